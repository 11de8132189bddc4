"""`prop.ml`: simplification and normal forms. Here a quantified formula counts as an atom."""

from collections.abc import Sequence
from typing import cast

from harrison.book.lib import allpairs, image, partition, setify, union
from harrison.limits import MAX_EXPANSION, check_size, check_time
from harrison.syntax.nodes import (
    FALSE,
    TRUE,
    And,
    Binary,
    Formula,
    Iff,
    Imp,
    Not,
    Or,
    conjunction,
    disjunction,
)
from harrison.syntax.recursion import Recursion, recursive

Clauses = tuple[tuple[Formula, ...], ...]


def psimplify1(fm: Formula) -> Formula:
    match fm:
        case Not(Not(p)):
            return p
        case Not(p) if p in (TRUE, FALSE):
            return FALSE if p is TRUE else TRUE
        case And(p, q):
            return FALSE if FALSE in (p, q) else p if q is TRUE else q if p is TRUE else fm
        case Or(p, q):
            return TRUE if TRUE in (p, q) else p if q is FALSE else q if p is FALSE else fm
        case Imp(p, q):
            return TRUE if p is FALSE or q is TRUE else q if p is TRUE else Not(p) if q is FALSE else fm
        case Iff(p, q) if TRUE in (p, q):
            return p if q is TRUE else q
        case Iff(p, q) if FALSE in (p, q):
            return TRUE if p is q else Not(p if q is FALSE else q)
    return fm


@recursive
def psimplify(fm: Formula) -> Recursion[Formula]:
    match fm:
        case Not(p):
            return psimplify1(Not((yield p)))
        case Binary(p, q):
            return psimplify1(type(fm)((yield p), (yield q)))
    return fm


def negative(lit: Formula) -> bool:
    return isinstance(lit, Not)


def positive(lit: Formula) -> bool:
    return not isinstance(lit, Not)


def negate(lit: Formula) -> Formula:
    return lit.p if isinstance(lit, Not) else Not(lit)


def _nnf_step(fm: Formula) -> Recursion[Formula]:
    match fm:
        case And(p, q) | Or(p, q):
            return type(fm)((yield p), (yield q))
        case Not(Not(p)):
            return cast(Formula, (yield p))
        case Not(And(p, q)):
            return Or((yield Not(p)), (yield Not(q)))
        case Not(Or(p, q)):
            return And((yield Not(p)), (yield Not(q)))
        case Imp(p, q):
            return Or((yield Not(p)), (yield q))
        case Not(Imp(p, q)):
            return And((yield p), (yield Not(q)))
        case Iff(p, q):
            return Or(And((yield p), (yield q)), And((yield Not(p)), (yield Not(q))))
        case Not(Iff(p, q)):
            return Or(And((yield p), (yield Not(q))), And((yield Not(p)), (yield q)))
    return fm


def nnf(fm: Formula) -> Formula:
    return recursive(_nnf_step)(psimplify(fm))


def list_conj(l: Sequence[Formula]) -> Formula:
    return cast(Formula, conjunction(l))


def list_disj(l: Sequence[Formula]) -> Formula:
    return cast(Formula, disjunction(l))


def distrib(s1: Clauses, s2: Clauses) -> Clauses:
    check_time()
    literals = len(s1) * sum(map(len, s2)) + len(s2) * sum(map(len, s1))
    check_size(literals, MAX_EXPANSION, "the number of literals in the normal form")
    return setify(allpairs(union, s1, s2))


@recursive
def purednf(fm: Formula) -> Recursion[Clauses]:
    match fm:
        case And(p, q):
            return distrib((yield p), (yield q))
        case Or(p, q):
            return union((yield p), (yield q))
    return ((fm,),)


def trivial(lits: Sequence[Formula]) -> bool:
    pos, neg = partition(positive, lits)
    return not set(pos).isdisjoint(map(negate, neg))


def _essential(clauses: Clauses) -> Clauses:
    """Those that are not trivial and have no proper subset among the rest."""
    sets = {clause: frozenset(clause) for clause in clauses if not trivial(clause)}
    minimal: dict[int, list[frozenset[Formula]]] = {}
    for clause in sorted(sets, key=len):
        check_time()
        lits = sets[clause]
        if any(any(map(lits.issuperset, smaller)) for size, smaller in minimal.items() if size < len(lits)):
            del sets[clause]
        else:
            minimal.setdefault(len(lits), []).append(lits)
    return tuple(sets)


def simpdnf(fm: Formula) -> Clauses:
    return () if fm is FALSE else ((),) if fm is TRUE else _essential(purednf(nnf(fm)))


def dnf(fm: Formula) -> Formula:
    return list_disj([list_conj(d) for d in simpdnf(fm)])


def purecnf(fm: Formula) -> Clauses:
    return image(lambda d: image(negate, d), purednf(nnf(Not(fm))))


def simpcnf(fm: Formula) -> Clauses:
    return ((),) if fm is FALSE else () if fm is TRUE else _essential(purecnf(fm))


def cnf(fm: Formula) -> Formula:
    return list_conj([list_disj(c) for c in simpcnf(fm)])
