"""`fol.ml`: free variables and substitution, with the book's `parse` and `parset`."""

from collections.abc import Container
from typing import cast

from pyrsistent import PMap

from harrison.book.lib import define, itlist, setify, tryapplyd, undefine
from harrison.book.parsing import parse, parset
from harrison.syntax.nodes import Fn, Forall, Formula, Node, Quantifier, R, Term, Var
from harrison.syntax.recursion import Recursion, stackless
from harrison.syntax.walk import fold, postorder

__all__ = [
    "Fn",
    "R",
    "Term",
    "Var",
    "fv",
    "fvt",
    "generalize",
    "parse",
    "parset",
    "subst",
    "tsubst",
    "variant",
]


def fvt(tm: Term) -> tuple[str, ...]:
    return setify(part.name for part in postorder([tm]) if isinstance(part, Var))


def fv(fm: Formula) -> tuple[str, ...]:
    return setify(_free(fm))


@stackless
def _free(node: Node) -> Recursion[set[str]]:
    """One sweep for each scope, not a set for each subformula, which would be quadratic."""
    names: set[str] = set()
    bound = []
    while isinstance(node, Quantifier):
        bound.append(node.name)
        node = node.p
    for part in postorder([node], below=lambda part: () if isinstance(part, Quantifier) else part.args):
        if isinstance(part, Var):
            names.add(part.name)
        elif isinstance(part, Quantifier):
            names |= yield (part,)
    return names.difference(bound)


def generalize(fm: Formula) -> Formula:
    return itlist(Forall, fv(fm), fm)


def tsubst(sfn: "PMap[str, Term]", tm: Term) -> Term:
    def replace(part: Node, args: list[Node]) -> Node:
        return tryapplyd(sfn, part.name, part) if isinstance(part, Var) else part.rebuild(args)

    return cast(Term, fold(tm, replace))


def variant(x: str, names: Container[str]) -> str:
    while x in names:
        x += "'"
    return x


@stackless
def subst(subfn: "PMap[str, Term]", fm: Formula) -> Recursion[Formula]:
    """Substitute for free variables. A bound variable that would capture one is primed."""
    done: dict[Node, Node] = {}
    for part in postorder([fm], below=lambda part: () if isinstance(part, Quantifier) else part.args):
        match part:
            case Var(x):
                done[part] = tryapplyd(subfn, x, part)
            case Quantifier(x, p):
                capturing = [y for y, tm in subfn.items() if y != x and x in fvt(tm)]
                x1 = x
                if capturing and not _free(p).isdisjoint(capturing):
                    x1 = variant(x, fv((yield undefine(x, subfn), p)))
                done[part] = type(part)(
                    x1, (yield undefine(x, subfn) if x1 == x else define(x, Var(x1), subfn), p)
                )
            case _:
                done[part] = part.rebuild(done[arg] for arg in part.args)
    return cast(Formula, done[fm])
