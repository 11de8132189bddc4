"""`cong.ml`: congruence closure.

The state is a pair: `eqv`, the equivalence so far, and `pfn`, which maps each representative to the terms
that have a member of its class as an argument. Each step takes a state and returns the next.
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
    forall,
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
from harrison.syntax.recursion import recursive

Terms = tuple[Term, ...]
Predecessors = PMap[Term, Terms]
State = tuple[Partition[Term], Predecessors]


@recursive
def subterms(tm: Term) -> Terms:
    itself: Terms = (tm,)
    match tm:
        case Fn(_, args):
            return itlist(lambda arg, found: union(subterms(arg), found), args, itself)
        case _:
            return itself


def congruent(eqv: Partition[Term], pair: tuple[Term, Term]) -> bool:
    """Whether both terms apply the same function to equivalent arguments."""
    match pair:
        case Fn(f, a1), Fn(g, a2):
            return f == g and forall2(partial(equivalent, eqv), a1, a2)
        case _:
            return False


@recursive
def emerge(pair: tuple[Term, Term], state: State) -> State:
    """Merge two terms, and then every pair of their predecessors that has become congruent."""
    (s, t), (eqv, pfn) = pair, state
    s1, t1 = canonize(eqv, s), canonize(eqv, t)
    if s1 == t1:
        return eqv, pfn
    sp, tp = tryapplyl(pfn, s1), tryapplyl(pfn, t1)
    eqv1 = equate((s, t), eqv)
    st1 = canonize(eqv1, s1)
    pfn1 = define(st1, union(sp, tp), pfn)
    return itlist(
        lambda uv, state: emerge(uv, state) if congruent(state[0], uv) else state,
        allpairs(lambda u, v: (u, v), sp, tp),
        (eqv1, pfn1),
    )


def predecessors(t: Term, pfn: Predecessors) -> Predecessors:
    """Record t as a predecessor of each of its arguments."""
    match t:
        case Fn(_, a):
            return itlist(lambda s, f: define(s, insert(t, tryapplyl(f, s)), f), setify(a), pfn)
        case _:
            return pfn


def ccsatisfiable(fms: Sequence[Formula]) -> bool:
    """Whether a conjunction of ground equations and negated equations has a model."""
    pos, neg = partition(positive, fms)
    eqps, eqns = [dest_eq(p) for p in pos], [dest_eq(negate(n)) for n in neg]
    lrs = [side for pair in eqps + eqns for side in pair]
    pfn = itlist(predecessors, unions(map(subterms, lrs)), undefined)
    eqv, _ = itlist(emerge, eqps, (unequal, pfn))
    return forall(lambda lr: not equivalent(eqv, *lr), eqns)


def ccvalid(fm: Formula) -> bool:
    """Whether a universal formula whose only predicate is equality is valid."""
    fms = simpdnf(askolemize(Not(generalize(fm))))
    return not exists(ccsatisfiable, fms)
