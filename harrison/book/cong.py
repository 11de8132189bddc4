"""`cong.ml`: congruence closure.

The state is a pair: `eqv`, the equivalence so far, and `pfn`, which maps each representative to the terms
that have a member of its class as an argument. `(yield ...)` is a recursive call, of any depth.
"""

from collections.abc import Sequence
from functools import partial

from pyrsistent import PMap

from harrison.book.equal import dest_eq
from harrison.book.fol import generalize
from harrison.book.lib import (
    Partition,
    allpairs,
    canonize,
    define,
    equate,
    equivalent,
    exists,
    forall2,
    insert,
    itlist,
    partition,
    setify,
    tryapplyl,
    undefined,
    unequal,
    union,
    unions,
)
from harrison.book.prop import negate, positive, simpdnf
from harrison.book.skolem import askolemize
from harrison.syntax.nodes import Fn, Formula, Not, Term
from harrison.syntax.recursion import Recursion, recursive, stackless

Predecessors = PMap[Term, tuple[Term, ...]]
State = tuple[Partition[Term], Predecessors]


@recursive
def subterms(tm: Term) -> Recursion[tuple[Term, ...]]:
    found: tuple[Term, ...] = (tm,)
    for arg in reversed(tm.args):
        found = union((yield arg), found)
    return found


def congruent(eqv: Partition[Term], pair: tuple[Term, Term]) -> bool:
    """Whether both terms apply the same function to equivalent arguments."""
    match pair:
        case Fn() as s, Fn() as t:
            return s.name == t.name and forall2(partial(equivalent, eqv), s.args, t.args)
    return False


@stackless
def emerge(pair: tuple[Term, Term], state: State) -> Recursion[State]:
    """Merge two terms, and then every pair of their predecessors that has become congruent."""
    (s, t), (eqv, pfn) = pair, state
    s1, t1 = canonize(eqv, s), canonize(eqv, t)
    if s1 == t1:
        return eqv, pfn
    sp, tp = tryapplyl(pfn, s1), tryapplyl(pfn, t1)
    eqv = equate((s, t), eqv)
    st1 = canonize(eqv, s1)
    pfn = define(st1, union(sp, tp), pfn)
    for u, v in reversed(allpairs(lambda u, v: (u, v), sp, tp)):
        if congruent(eqv, (u, v)):
            eqv, pfn = yield (u, v), (eqv, pfn)
    return eqv, pfn


def predecessors(t: Term, pfn: Predecessors) -> Predecessors:
    """Record t as a predecessor of each of its arguments."""
    match t:
        case Fn(_, a):
            return itlist(lambda s, f: define(s, insert(t, tryapplyl(f, s)), f), setify(a), pfn)
    return pfn


def ccsatisfiable(fms: Sequence[Formula]) -> bool:
    """Whether a conjunction of ground equations and negated equations has a model."""
    pos, neg = partition(positive, fms)
    eqps, eqns = [dest_eq(p) for p in pos], [dest_eq(negate(n)) for n in neg]
    lrs = [side for pair in eqps + eqns for side in pair]
    pfn = itlist(predecessors, unions(map(subterms, lrs)), undefined)
    eqv, _ = itlist(emerge, eqps, (unequal, pfn))
    return all(not equivalent(eqv, l, r) for l, r in eqns)


def ccvalid(fm: Formula) -> bool:
    """Whether a universal formula whose only predicate is equality is valid."""
    fms = simpdnf(askolemize(Not(generalize(fm))))
    return not exists(ccsatisfiable, fms)
