"""Skolemization that keeps the formula's shape and the user's names.

The solver and the proof checker both start from its result.
"""

from collections.abc import Sequence
from itertools import count
from typing import cast

from pyrsistent import pmap

from harrison.errors import Undecided
from harrison.limits import MAX_EXPANSION, check_size
from harrison.syntax.nodes import Compound, Exists, Formula, Iff, Imp, Node, Not, Quantifier, Term, Var
from harrison.syntax.recursion import Recursion, stackless
from harrison.syntax.walk import postorder


def ground(formulas: Sequence[Node]) -> list[Node]:
    """Quantifier-free formulas, each subset of which is satisfiable exactly if that subset of these is."""
    quantified: set[Node] = set()
    for node in postorder(formulas, below=lambda node: node.args if isinstance(node, Compound) else ()):
        if isinstance(node, Quantifier) or not quantified.isdisjoint(node.args):
            quantified.add(node)
    if not quantified:
        return list(formulas)

    from harrison.book.fol import fv, subst
    from harrison.book.skolem import simplify

    simplified = [simplify(cast(Formula, formula)) for formula in formulas]
    taken = {name for formula in formulas for name in fv(cast(Formula, formula))}
    names = {node.name for node in postorder(simplified)}
    done: dict[tuple[Node, bool | None], Node] = {}

    def witness(name: str) -> str:
        """A new variable: of the same name if that is free, else of a name that occurs nowhere."""
        if name in taken:
            name = next(
                new for n in count(len(taken)) if (new := f"{name}_{n}") not in names and new not in taken
            )
        taken.add(name)
        check_size(len(taken), MAX_EXPANSION, "the number of variables")
        return name

    @stackless
    def remove(node: Node, asserted: bool | None) -> Recursion[Node]:
        """`asserted` tells if the node is claimed true, false, or (under <=>) both."""
        if not isinstance(node, Compound):
            return node
        if (node, asserted) not in done:
            if isinstance(node, Quantifier):
                renaming = {}
                body: Formula = node
                while isinstance(body, Quantifier):
                    if asserted is not isinstance(body, Exists):
                        raise Undecided(
                            f"the quantifier '{type(body).__name__.lower()} {body.name}' "
                            "ranges over all values here, and Skolemization cannot remove it"
                        )
                    renaming[body.name] = witness(body.name)
                    body = body.p
                changes: dict[str, Term] = {old: Var(new) for old, new in renaming.items() if old != new}
                result = yield subst(pmap(changes), body) if changes else body, asserted
            else:
                args = []
                for index, arg in enumerate(node.args):
                    flips = isinstance(node, Not | Imp) and index == 0
                    args.append(
                        (yield arg, None if asserted is None or isinstance(node, Iff) else asserted != flips)
                    )
                result = node.rebuild(args)
            done[node, asserted] = result
        return done[node, asserted]

    return [remove(formula, True) for formula in simplified]
