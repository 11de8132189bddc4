"""`equal.ml`: equations."""

from harrison.book.formulas import atom_union
from harrison.book.lib import Failure
from harrison.syntax.nodes import Atom, Formula, R, Term, is_equation


def is_eq(fm: Formula) -> bool:
    return isinstance(fm, Atom) and fm.name == "="


def mk_eq(s: Term, t: Term) -> Formula:
    return Atom(R("=", (s, t)))


def dest_eq(fm: Formula) -> tuple[Term, Term]:
    if not is_equation(fm):
        raise Failure("dest_eq: not an equation")
    return fm.args  # type: ignore[return-value]


def lhs(eq: Formula) -> Term:
    return dest_eq(eq)[0]


def rhs(eq: Formula) -> Term:
    return dest_eq(eq)[1]


def predicates(fm: Formula) -> tuple[tuple[str, int], ...]:
    return atom_union(lambda atom: [(atom.name, len(atom.args))], fm)
