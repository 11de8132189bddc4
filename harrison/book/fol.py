"""`fol.ml`: finite interpretations, free variables and substitution, with the book's `parse` and `parset`."""

from collections.abc import Callable, Container, Sequence
from typing import Generic, NamedTuple, TypeVar

from pyrsistent import PMap

from harrison.book.formulas import Is, mk_exists, mk_forall, no_case, onatoms
from harrison.book.lib import (
    Failure,
    apply,
    define,
    exists,
    forall,
    insert,
    itlist,
    mem,
    subtract,
    tryapplyd,
    undefine,
    union,
    unions,
    upto,
)
from harrison.book.parsing import parse, parset
from harrison.syntax.nodes import And, Atom, Exists, Fn, Forall, Formula, Iff, Imp, Not, Or, R, Term, Var
from harrison.syntax.recursion import recursive

__all__ = [
    "Fn", "Interpretation", "R", "Term", "Var", "bool_interp", "fv", "fvt", "generalize", "holds",
    "mod_interp", "onformula", "parse", "parset", "subst", "substq", "termval", "tsubst", "var", "variant",
]  # fmt: skip

A = TypeVar("A")


def onformula(f: Callable[[Term], Term], fm: Formula) -> Formula:
    """Apply f to each argument of each atom."""
    return onatoms(lambda a: Atom(R(a.name, tuple(map(f, a.args)))), fm)


class Interpretation(NamedTuple, Generic[A]):
    """A finite domain, and what the functions and predicates mean in it. A plain triple will do."""

    domain: Sequence[A]
    func: Callable[[str, tuple[A, ...]], A]
    pred: Callable[[str, tuple[A, ...]], bool]


@recursive
def termval(m: Interpretation[A], v: "PMap[str, A]", tm: Term) -> A:
    _, func, _ = m
    match tm:
        case Var(x):
            return apply(v, x)
        case Fn(f, args):
            return func(f, tuple(termval(m, v, arg) for arg in args))
    raise no_case(tm)


@recursive
def holds(m: Interpretation[A], v: "PMap[str, A]", fm: Formula) -> bool:
    domain, _, pred = m
    match fm:
        case Is.FALSE:
            return False
        case Is.TRUE:
            return True
        case Atom(R(r, args)):
            return pred(r, tuple(termval(m, v, arg) for arg in args))
        case Not(p):
            return not holds(m, v, p)
        case And(p, q):
            return holds(m, v, p) and holds(m, v, q)
        case Or(p, q):
            return holds(m, v, p) or holds(m, v, q)
        case Imp(p, q):
            return not holds(m, v, p) or holds(m, v, q)
        case Iff(p, q):
            return holds(m, v, p) == holds(m, v, q)
        case Forall(x, p):
            return forall(lambda a: holds(m, define(x, a, v), p), domain)
        case Exists(x, p):
            return exists(lambda a: holds(m, define(x, a, v), p), domain)
    raise no_case(fm)


def _only_equality(p: str, args: tuple[object, ...]) -> bool:
    match p, args:
        case "=", (x, y):
            return x == y
        case _:
            raise Failure("uninterpreted predicate")


def _bool_func(f: str, args: tuple[bool, ...]) -> bool:
    match f, args:
        case "0", ():
            return False
        case "1", ():
            return True
        case "+", (x, y):
            return x != y
        case "*", (x, y):
            return x and y
        case _:
            raise Failure("uninterpreted function")


bool_interp = Interpretation((False, True), _bool_func, _only_equality)


def mod_interp(n: int) -> Interpretation[int]:
    def func(f: str, args: tuple[int, ...]) -> int:
        match f, args:
            case "0", ():
                return 0
            case "1", ():
                return 1 % n
            case "+", (x, y):
                return (x + y) % n
            case "*", (x, y):
                return (x * y) % n
            case _:
                raise Failure("uninterpreted function")

    return Interpretation(upto(0, n - 1), func, _only_equality)


@recursive
def fvt(tm: Term) -> tuple[str, ...]:
    match tm:
        case Var(x):
            return (x,)
        case Fn(_, args):
            return unions(map(fvt, args))
    raise no_case(tm)


@recursive
def var(fm: Formula) -> tuple[str, ...]:
    """All the variables, free or bound."""
    match fm:
        case Is.FALSE | Is.TRUE:
            return ()
        case Atom(R(_, args)):
            return unions(map(fvt, args))
        case Not(p):
            return var(p)
        case And(p, q) | Or(p, q) | Imp(p, q) | Iff(p, q):
            return union(var(p), var(q))
        case Forall(x, p) | Exists(x, p):
            return insert(x, var(p))
    raise no_case(fm)


@recursive
def fv(fm: Formula) -> tuple[str, ...]:
    match fm:
        case Is.FALSE | Is.TRUE:
            return ()
        case Atom(R(_, args)):
            return unions(map(fvt, args))
        case Not(p):
            return fv(p)
        case And(p, q) | Or(p, q) | Imp(p, q) | Iff(p, q):
            return union(fv(p), fv(q))
        case Forall(x, p) | Exists(x, p):
            return subtract(fv(p), [x])
    raise no_case(fm)


def generalize(fm: Formula) -> Formula:
    return itlist(mk_forall, fv(fm), fm)


@recursive
def tsubst(sfn: "PMap[str, Term]", tm: Term) -> Term:
    match tm:
        case Var(x):
            return tryapplyd(sfn, x, tm)
        case Fn(f, args):
            return Fn(f, [tsubst(sfn, arg) for arg in args])
    raise no_case(tm)


@recursive
def variant(x: str, names: Container[str]) -> str:
    return variant(x + "'", names) if x in names else x


@recursive
def subst(subfn: "PMap[str, Term]", fm: Formula) -> Formula:
    match fm:
        case Is.FALSE | Is.TRUE:
            return fm
        case Atom(R(r, args)):
            return Atom(R(r, tuple(tsubst(subfn, arg) for arg in args)))
        case Not(p):
            return Not(subst(subfn, p))
        case And(p, q):
            return And(subst(subfn, p), subst(subfn, q))
        case Or(p, q):
            return Or(subst(subfn, p), subst(subfn, q))
        case Imp(p, q):
            return Imp(subst(subfn, p), subst(subfn, q))
        case Iff(p, q):
            return Iff(subst(subfn, p), subst(subfn, q))
        case Forall(x, p):
            return substq(subfn, mk_forall, x, p)
        case Exists(x, p):
            return substq(subfn, mk_exists, x, p)
    raise no_case(fm)


def substq(subfn: "PMap[str, Term]", quant: Callable[[str, Formula], Formula], x: str, p: Formula) -> Formula:
    """Substitute under a quantifier. Its variable is primed if it would capture one that comes in."""
    captures = exists(lambda y: mem(x, fvt(tryapplyd(subfn, y, Var(y)))), subtract(fv(p), [x]))
    x1 = variant(x, fv(subst(undefine(x, subfn), p))) if captures else x
    return quant(x1, subst(define(x, Var(x1), subfn), p))
