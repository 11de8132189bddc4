"""From the book's quantifiers, which bind a name, to binders, and Skolemization of the outermost ones.

Unlike the book's, this Skolemization keeps the formula's shape and the user's names.
Proofs refer to its results and to its witnesses, so neither may change.
"""

from collections.abc import Callable, Sequence
from itertools import count, groupby
from typing import NamedTuple

from harrison.book.prop import psimplify1
from harrison.limits import MAX_EXPANSION, check_size, check_time
from harrison.syntax.binders import Binder, Bound
from harrison.syntax.nodes import Compound, DeclaredSort, Iff, Imp, Node, Not, Quantifier
from harrison.syntax.notation import is_variable
from harrison.syntax.walk import postorder, substitute


class _Run(NamedTuple):
    """Quantifiers in a row. They share one pass over their body."""

    prefix: list[Quantifier]
    body: Node


def _run(node: Node) -> _Run:
    prefix = []
    while isinstance(node, Quantifier):
        prefix.append(node)
        node = node.p
    return _Run(prefix, node)


def _past_runs(node: Node) -> Sequence[Node]:
    return [_run(node).body] if isinstance(node, Quantifier) else node.args


def free_variables(roots: Sequence[Node]) -> set[str]:
    free_in: dict[Node, set[str]] = {}

    def sweep(tops: Sequence[Node]) -> set[str]:
        names = set()
        for node in postorder(tops, below=lambda node: () if node in free_in else node.args):
            if is_variable(node):
                names.add(node.name)
            elif node in free_in:
                names |= free_in[node]
        return names

    for node in postorder(roots, below=_past_runs):
        if isinstance(node, Quantifier):
            prefix, body = _run(node)
            free_in[node] = sweep([body]) - {quantifier.name for quantifier in prefix}
    return sweep(roots)


def bind(roots: Sequence[Node]) -> list[Node]:
    """The book's `simplify`, with binders in the place of quantifiers.

    Until sorts are inferred, a variable's sort is a tag that tells it from those of other scopes.
    """
    tags: dict[Node, DeclaredSort] = {}
    done: dict[Node, Node] = {}
    for node in postorder(roots, below=_past_runs):
        if isinstance(node, Quantifier):
            prefix, body = _run(node)
            tag = tags.setdefault(done[body], DeclaredSort(str(len(tags))))
            done[node] = _bind_run(prefix, done[body], tag)
        else:
            rebuilt = node.rebuild([done[arg] for arg in node.args])
            done[node] = psimplify1(rebuilt) if isinstance(rebuilt, Compound) else rebuilt
    return [done[root] for root in roots]


def _bind_run(prefix: list[Quantifier], body: Node, tag: DeclaredSort) -> Node:
    variables = [node for node in postorder([body]) if is_variable(node)]
    free = {variable.name for variable in variables}
    binding: dict[str, Quantifier] = {}  # the innermost of each name that occurs, from the inside out
    for quantifier in reversed(prefix):
        if quantifier.name in free:
            binding.setdefault(quantifier.name, quantifier)
    body = substitute(body, {old: Bound(old.name, tag) for old in variables if old.name in binding})
    for kind, group in groupby(binding.values(), type):
        body = Binder(kind.__name__.lower(), [Bound(each.name, tag) for each in group][::-1], body)
    return body


class Witnesses:
    """Names for the values that existential quantifiers promise."""

    def __init__(
        self, taken: set[str], formulas: Sequence[Node], taken_earlier: Callable[[str], bool]
    ) -> None:
        self.taken, self.taken_earlier = taken, taken_earlier
        self.occurring = {node.name for node in postorder(formulas)}
        self.names: list[str] = []

    def fresh(self, name: str) -> str:
        """The same name if that is free, else one that occurs nowhere."""
        if self._is_taken(name):
            candidates = (f"{name}_{n}" for n in count(len(self.taken)))
            name = next(new for new in candidates if new not in self.occurring and not self._is_taken(new))
        self.taken.add(name)
        self.names.append(name)
        check_size(len(self.taken), MAX_EXPANSION, "the number of variables")
        return name

    def _is_taken(self, name: str) -> bool:
        return name in self.taken or self.taken_earlier(name)


class _Claim(NamedTuple):
    formula: Node
    holds: bool


def skolemize(formulas: Sequence[Node], witness: Callable[[str], Node]) -> list[Node]:
    """Formulas each subset of which is satisfiable exactly if that subset of these is.

    A binder goes if it promises a value, and only connectives of one polarity and such binders are above it.
    """
    parts: dict[_Claim, list[_Claim]] = {}
    done: dict[_Claim, Node] = {}
    pending = [_Claim(formula, True) for formula in reversed(formulas)]
    while pending:
        check_time()
        claim = pending[-1]
        if claim not in parts:
            parts[claim] = _parts(claim, witness)
            pending += reversed(parts[claim])
            continue
        pending.pop()
        results = [done[part] for part in parts[claim]]
        if not results:
            done[claim] = claim.formula
        else:
            done[claim] = results[0] if isinstance(claim.formula, Binder) else claim.formula.rebuild(results)
    return [done[_Claim(formula, True)] for formula in formulas]


def _parts(claim: _Claim, witness: Callable[[str], Node]) -> list[_Claim]:
    node, holds = claim
    if isinstance(node, Binder) and holds == (node.name == "exists"):
        return [_Claim(substitute(node.body, {x: witness(x.name) for x in node.variables}), holds)]
    if not isinstance(node, Compound) or isinstance(node, Iff):
        return []
    first = _Claim(node.p, holds != isinstance(node, Not | Imp))
    return [first, *(_Claim(arg, holds) for arg in node.args[1:])]
