"""Many quantifiers in a row. Opening them one at a time would copy what follows them for each."""

from collections.abc import Sequence

from harrison.syntax.binders import Binder
from harrison.syntax.nodes import Node
from harrison.syntax.walk import postorder

_LONG = 5  # quantifiers, each directly under the last


def has_long_prefix(formula: Node) -> bool:
    for _ in range(_LONG):
        if not isinstance(formula, Binder):
            return False
        formula = formula.body
    return True


def joined(formulas: Sequence[Node]) -> list[Node]:
    """The formulas, with one binder for each long run of one quantifier."""

    def below(node: Node) -> Sequence[Node]:
        return [run[-1].body] if (run := _long_run(node)) else node.args

    done: dict[Node, Node] = {}
    for node in postorder(formulas, below=below):
        if run := _long_run(node):
            variables = dict.fromkeys(x for binder in run for x in binder.variables)
            done[node] = Binder(node.name, variables, done[run[-1].body])
        else:
            done[node] = node.rebuild([done[arg] for arg in node.args])
    return [done[formula] for formula in formulas]


def _long_run(start: Node) -> list[Binder]:
    run: list[Binder] = []
    node = start
    while isinstance(node, Binder) and node.name == start.name and not node.triggers:
        run.append(node)
        node = node.body
    return run if len(run) >= _LONG else []
