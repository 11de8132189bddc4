"""`formulas.ml`: building formulas and taking them apart. The type itself is in `harrison.syntax.nodes`."""

from collections.abc import Callable, Iterable
from typing import Final, TypeVar

from harrison.book.lib import failwith, union
from harrison.errors import HarrisonError
from harrison.syntax.nodes import FALSE, TRUE, And, Atom, Exists, Forall, Formula, Iff, Imp, Not, Or, R
from harrison.syntax.recursion import recursive
from harrison.syntax.sequences import append

__all__ = [
    "FALSE", "TRUE", "And", "Atom", "Exists", "Forall", "Formula", "Iff", "Imp", "Is", "Not", "Or",
    "antecedent", "atom_union", "conjuncts", "consequent", "dest_and", "dest_iff", "dest_imp", "dest_or",
    "disjuncts", "mk_and", "mk_exists", "mk_forall", "mk_iff", "mk_imp", "mk_or", "onatoms", "overatoms",
    "strip_quant",
]  # fmt: skip

A = TypeVar("A")


class Is:
    """The constants, for patterns: without a dot, Python would take `FALSE` for a new variable."""

    FALSE: Final = FALSE
    TRUE: Final = TRUE


def no_case(value: object) -> HarrisonError:
    """For the end of a `match` that OCaml's types make exhaustive, and Python's do not."""
    return HarrisonError(f"{value!r} is not of the type that this function of the book takes")


@recursive
def strip_quant(fm: Formula) -> tuple[tuple[str, ...], Formula]:
    match fm:
        case Forall(x, Forall() as yp) | Exists(x, Exists() as yp):
            xs, q = strip_quant(yp)
            return (x, *xs), q
        case Forall(x, p) | Exists(x, p):
            return (x,), p
        case _:
            return (), fm


# Python's constructors are functions already.
mk_and, mk_or, mk_imp, mk_iff, mk_forall, mk_exists = And, Or, Imp, Iff, Forall, Exists


def dest_iff(fm: Formula) -> tuple[Formula, Formula]:
    return (fm.p, fm.q) if isinstance(fm, Iff) else failwith("dest_iff")


def dest_and(fm: Formula) -> tuple[Formula, Formula]:
    return (fm.p, fm.q) if isinstance(fm, And) else failwith("dest_and")


@recursive
def conjuncts(fm: Formula) -> tuple[Formula, ...]:
    match fm:
        case And(p, q):
            return append(conjuncts(p), conjuncts(q))
        case _:
            return (fm,)


def dest_or(fm: Formula) -> tuple[Formula, Formula]:
    return (fm.p, fm.q) if isinstance(fm, Or) else failwith("dest_or")


@recursive
def disjuncts(fm: Formula) -> tuple[Formula, ...]:
    match fm:
        case Or(p, q):
            return append(disjuncts(p), disjuncts(q))
        case _:
            return (fm,)


def dest_imp(fm: Formula) -> tuple[Formula, Formula]:
    return (fm.p, fm.q) if isinstance(fm, Imp) else failwith("dest_imp")


def antecedent(fm: Formula) -> Formula:
    return dest_imp(fm)[0]


def consequent(fm: Formula) -> Formula:
    return dest_imp(fm)[1]


@recursive
def onatoms(f: Callable[[R], Formula], fm: Formula) -> Formula:
    """Put a formula in the place of each atom."""
    match fm:
        case Atom(a):
            return f(a)
        case Not(p):
            return Not(onatoms(f, p))
        case And(p, q):
            return And(onatoms(f, p), onatoms(f, q))
        case Or(p, q):
            return Or(onatoms(f, p), onatoms(f, q))
        case Imp(p, q):
            return Imp(onatoms(f, p), onatoms(f, q))
        case Iff(p, q):
            return Iff(onatoms(f, p), onatoms(f, q))
        case Forall(x, p):
            return Forall(x, onatoms(f, p))
        case Exists(x, p):
            return Exists(x, onatoms(f, p))
        case _:
            return fm


@recursive
def overatoms(f: Callable[[R, A], A], fm: Formula, b: A) -> A:
    """Fold over the atoms, from the right."""
    match fm:
        case Atom(a):
            return f(a, b)
        case Not(p):
            return overatoms(f, p, b)
        case And(p, q) | Or(p, q) | Imp(p, q) | Iff(p, q):
            return overatoms(f, p, overatoms(f, q, b))
        case Forall(_, p) | Exists(_, p):
            return overatoms(f, p, b)
        case _:
            return b


def atom_union(f: Callable[[R], Iterable[A]], fm: Formula) -> tuple[A, ...]:
    nothing: tuple[A, ...] = ()
    return overatoms(lambda h, t: union(t, f(h)), fm, nothing)
