"""`lib.ml`: lists, lists as sets, finite partial functions and the union-find.

A tuple has no cheap tail, so where OCaml walks down a list these use Python's own folds and slices.
They call their function arguments in OCaml's order, which is often from the right.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, combinations, compress, groupby, product
from operator import gt, lt, not_
from typing import Any, Generic, NamedTuple, NoReturn, TypeVar

from pyrsistent import PMap, pmap

from harrison.errors import HarrisonError
from harrison.syntax.recursion import recursive
from harrison.syntax.sequences import OrderedSet, Overridden, each, fold_left, interleave, listed, ordered

A = TypeVar("A")
B = TypeVar("B")
C = TypeVar("C")

_Set = OrderedSet  # the name under which stored sets look for their class


class Failure(HarrisonError):
    """OCaml's `Failure`, with OCaml's message."""


def failwith(message: str) -> NoReturn:
    raise Failure(message)


# Functions.


def identity(x: A) -> A:
    return x


def non(p: Callable[[A], bool]) -> Callable[[A], bool]:
    return lambda x: not p(x)


def check(p: Callable[[A], bool], x: A) -> A:
    return x if p(x) else failwith("check")


def funpow(n: int, f: Callable[[A], A], x: A) -> A:
    return fold_left(lambda y, _: f(y), x, range(n))


def can(f: Callable[[A], object], x: A) -> bool:
    try:
        f(x)
    except Failure:
        return False
    return True


@recursive
def repeat(f: Callable[[A], A], x: A) -> A:
    try:
        return repeat(f, f(x))
    except Failure:
        return x


def valmod(a: A, y: B, f: Callable[[A], B]) -> Callable[[A], B]:
    """The function that gives y for a, and is otherwise f."""
    return Overridden(f, a, y)


def undef(x: object) -> NoReturn:
    raise Failure("undefined function")


# Lists.


def upto(m: int, n: int) -> tuple[int, ...]:
    """`m--n`"""
    return listed(range(m, n + 1))


def map2(f: Callable[[A, B], C], l1: Sequence[A], l2: Sequence[B]) -> tuple[C, ...]:
    results = listed(map(f, l1, l2))
    return results if len(l1) == len(l2) else failwith("map2: length mismatch")


def itlist(f: Callable[[A, B], B], l: Sequence[A], b: B) -> B:
    """Fold from the right."""
    return fold_left(lambda rest, x: f(x, rest), b, reversed(l))


def end_itlist(f: Callable[[A, A], A], l: Sequence[A]) -> A:
    return itlist(f, l[:-1], l[-1]) if l else failwith("end_itlist")


def itlist2(f: Callable[[A, B, C], C], l1: Sequence[A], l2: Sequence[B], b: C) -> C:
    if len(l1) != len(l2):
        raise Failure("itlist2")
    return itlist(lambda pair, rest: f(*pair, rest), tuple(zip(l1, l2, strict=True)), b)


def forall(p: Callable[[A], bool], l: Iterable[A]) -> bool:
    return all(each(p, l))


def exists(p: Callable[[A], bool], l: Iterable[A]) -> bool:
    return any(each(p, l))


def partition(p: Callable[[A], bool], l: Iterable[A]) -> tuple[tuple[A, ...], tuple[A, ...]]:
    items = tuple(l)
    answers = tuple(each(p, reversed(items)))[::-1]
    return tuple(compress(items, answers)), tuple(compress(items, map(not_, answers)))


def filter(p: Callable[[A], bool], l: Iterable[A]) -> tuple[A, ...]:
    return partition(p, l)[0]


def last(l: Sequence[A]) -> A:
    return l[-1] if l else failwith("last")


def butlast(l: Sequence[A]) -> tuple[A, ...]:
    return tuple(l[:-1]) if l else failwith("butlast")


def find(p: Callable[[A], bool], l: Iterable[A]) -> A:
    try:
        return next(x for x in l if p(x))
    except StopIteration:
        raise Failure("find") from None


def el(n: int, l: Sequence[A]) -> A:
    return l[n] if 0 <= n < len(l) else failwith("hd" if n == len(l) else "tl")


def allpairs(f: Callable[[A, B], C], l1: Sequence[A], l2: Sequence[B]) -> tuple[C, ...]:
    return listed(f(x, y) for x, y in product(reversed(l1), reversed(l2)))[::-1]


def distinctpairs(l: Sequence[A]) -> tuple[tuple[A, A], ...]:
    return listed(combinations(l, 2))


def chop_list(n: int, l: Sequence[A]) -> tuple[tuple[A, ...], tuple[A, ...]]:
    return (tuple(l[:n]), tuple(l[n:])) if 0 <= n <= len(l) else failwith("chop_list")


def replicate(n: int, a: A) -> tuple[A, ...]:
    return listed(a for _ in range(n))


def insertat(i: int, x: A, l: Sequence[A]) -> tuple[A, ...]:
    if not 0 <= i <= len(l):
        raise Failure("insertat: list too short for position to exist")
    return (*l[:i], x, *l[i:])


def forall2(p: Callable[[A, B], bool], l1: Sequence[A], l2: Sequence[B]) -> bool:
    return len(l1) == len(l2) and all(map(p, l1, l2))


def index(x: A, l: Sequence[A]) -> int:
    return l.index(x) if x in l else failwith("index")


def unzip(l: Sequence[tuple[A, B]]) -> tuple[tuple[A, ...], tuple[B, ...]]:
    return tuple(x for x, _ in l), tuple(y for _, y in l)


def earlier(l: Sequence[A], x: A, y: A) -> bool:
    """Whether the list has x, with no y up to there."""
    return x in l and y not in l[: index(x, l) + 1]


def assoc(a: A, l: Iterable[tuple[A, B]]) -> B:
    return find(lambda pair: pair[0] == a, l)[1]


def rev_assoc(a: B, l: Iterable[tuple[A, B]]) -> A:
    return find(lambda pair: pair[1] == a, l)[0]


def merge(ord: Callable[[A, A], bool], l1: Sequence[A], l2: Sequence[A]) -> tuple[A, ...]:
    return interleave(ord, l1, l2)


def sort(ord: Callable[[A, A], bool], l: Iterable[A]) -> tuple[A, ...]:
    """Merge sort. Each round reverses the order of the runs, as OCaml's does, which decides the ties."""

    def mergepairs(runs: Sequence[tuple[A, ...]]) -> tuple[A, ...]:
        if len(runs) <= 1:
            return runs[0] if runs else ()
        merged = listed(map(partial(merge, ord), runs[::2], runs[1::2]))
        return mergepairs((*merged, *runs[2 * len(merged) :])[::-1])

    return mergepairs([(x,) for x in l])


def increasing(f: Callable[[A], Any], x: A, y: A) -> bool:
    return bool(f(x) < f(y))


def decreasing(f: Callable[[A], Any], x: A, y: A) -> bool:
    return bool(f(x) > f(y))


def uniq(l: Iterable[A]) -> tuple[A, ...]:
    return tuple(x for x, _ in groupby(l))


def repetitions(l: Iterable[A]) -> tuple[tuple[A, int], ...]:
    return tuple((x, len(tuple(run))) for x, run in groupby(l))


def _attempt(f: Callable[[A], B], x: A) -> tuple[B, ...]:
    """The result alone in a list, or the empty list on a failure."""
    try:
        return (f(x),)
    except Failure:
        return ()


def tryfind(f: Callable[[A], B], l: Iterable[A]) -> B:
    try:
        return next(y for x in l for y in _attempt(f, x))
    except StopIteration:
        raise Failure("tryfind") from None


def mapfilter(f: Callable[[A], B], l: Sequence[A]) -> tuple[B, ...]:
    return listed(y for x in reversed(l) for y in _attempt(f, x))[::-1]


def optimize(ord: Callable[[B, B], bool], f: Callable[[A], B], l: Iterable[A]) -> A:
    return end_itlist(lambda p, q: p if ord(p[1], q[1]) else q, [(x, f(x)) for x in l])[0]


def maximize(f: Callable[[A], Any], l: Iterable[A]) -> A:
    return optimize(gt, f, l)


def minimize(f: Callable[[A], Any], l: Iterable[A]) -> A:
    return optimize(lt, f, l)


def explode(s: str) -> tuple[str, ...]:
    return tuple(s)


def implode(l: Iterable[str]) -> str:
    return "".join(l)


# Sets are sorted tuples without repeats.


def setify(l: Iterable[A]) -> tuple[A, ...]:
    return ordered(l)


def union(s1: Iterable[A], s2: Iterable[A]) -> tuple[A, ...]:
    return ordered(s1).union(ordered(s2))


def intersect(s1: Iterable[A], s2: Iterable[A]) -> tuple[A, ...]:
    return ordered(s1).intersection(s2)


def subtract(s1: Iterable[A], s2: Iterable[A]) -> tuple[A, ...]:
    return ordered(s1).difference(s2)


def subset(s1: Iterable[A], s2: Iterable[A]) -> bool:
    return set(s1) <= set(s2)


def psubset(s1: Iterable[A], s2: Iterable[A]) -> bool:
    small, large = ordered(s1), ordered(s2)
    return len(small) < len(large) and subset(small, large)


def set_eq(s1: Iterable[A], s2: Iterable[A]) -> bool:
    return setify(s1) == setify(s2)


def insert(x: A, s: Iterable[A]) -> tuple[A, ...]:
    return union((x,), s)


def image(f: Callable[[A], B], s: Iterable[A]) -> tuple[B, ...]:
    return setify(each(f, s))


def unions(sets: Iterable[Iterable[A]]) -> tuple[A, ...]:
    return setify(chain.from_iterable(sets))


def mem(x: A, l: Iterable[A]) -> bool:
    return x in l


def allsets(m: int, l: Sequence[A]) -> tuple[tuple[A, ...], ...]:
    return setify(listed(combinations(l, m))) if 0 <= m <= len(l) else ()


def allsubsets(s: Sequence[A]) -> tuple[tuple[A, ...], ...]:
    return setify(listed(part for m in upto(0, len(s)) for part in combinations(s, m)))


def allnonemptysubsets(s: Sequence[A]) -> tuple[tuple[A, ...], ...]:
    return subtract(allsubsets(s), [()])


# Finite partial functions are persistent maps.

undefined: "PMap[Any, Any]" = pmap()


def is_undefined(f: "PMap[A, B]") -> bool:
    return not f


def mapf(f: Callable[[B], C], t: "PMap[A, B]") -> "PMap[A, C]":
    return pmap({x: f(t[x]) for x in dom(t)})


def foldl(f: Callable[[C, A, B], C], a: C, t: "PMap[A, B]") -> C:
    return fold_left(lambda rest, x: f(rest, x, t[x]), a, dom(t))


def foldr(f: Callable[[A, B, C], C], t: "PMap[A, B]", a: C) -> C:
    return itlist(lambda x, rest: f(x, t[x], rest), dom(t), a)


def graph(f: "PMap[A, B]") -> tuple[tuple[A, B], ...]:
    return tuple((x, f[x]) for x in dom(f))


def dom(f: "PMap[A, B]") -> tuple[A, ...]:
    return setify(f)


def ran(f: "PMap[A, B]") -> tuple[B, ...]:
    return setify(f.values())


def applyd(f: "PMap[A, B]", d: Callable[[A], B], x: A) -> B:
    return f[x] if x in f else d(x)


def apply(f: "PMap[A, B]", x: A) -> B:
    return f[x] if x in f else failwith("apply")


def tryapplyd(f: "PMap[A, B]", x: A, default: B) -> B:
    return f[x] if defined(f, x) else default


def tryapplyl(f: "PMap[A, tuple[B, ...]]", x: A) -> tuple[B, ...]:
    return tryapplyd(f, x, ())


def defined(f: "PMap[A, B]", x: A) -> bool:
    return x in f


def undefine(x: A, f: "PMap[A, B]") -> "PMap[A, B]":
    return f.discard(x)


def define(x: A, y: B, f: "PMap[A, B]") -> "PMap[A, B]":
    """`(x |-> y) f`"""
    return f.set(x, y)


def combine(
    op: Callable[[B, B], B], z: Callable[[B], bool], t1: "PMap[A, B]", t2: "PMap[A, B]"
) -> "PMap[A, B]":
    """Both functions in one. Where both are defined `op` joins the values, unless `z` rejects the result."""

    def add(x: A, y: B, f: "PMap[A, B]") -> "PMap[A, B]":
        if not defined(f, x):
            return define(x, y, f)
        joined = op(y, f[x])
        return undefine(x, f) if z(joined) else define(x, joined, f)

    return foldr(add, t1, t2)


def singleton(x: A, y: B) -> "PMap[A, B]":
    """`x |=> y`"""
    return define(x, y, undefined)


def fpf(xs: Sequence[A], ys: Sequence[B]) -> "PMap[A, B]":
    return itlist2(define, xs, ys, undefined)


def choose(t: "PMap[A, B]") -> tuple[A, B]:
    return graph(t)[0] if t else failwith("choose: completely undefined function")


# The union-find joins by size, so its paths are short, and it never compresses one.


class Nonterminal(NamedTuple, Generic[A]):
    parent: A


class Terminal(NamedTuple, Generic[A]):
    root: A
    size: int


@dataclass(unsafe_hash=True)  # not `frozen`, which stored partitions could not be loaded into
class Partition(Generic[A]):
    """An equivalence relation. An element that `f` does not mention is in a class of its own."""

    f: "PMap[A, Nonterminal[A] | Terminal[A]]"

    def __repr__(self) -> str:
        return f"Partition({dict(graph(self.f))})"


def terminus(ptn: Partition[A], a: A) -> Terminal[A]:
    match apply(ptn.f, a):
        case Nonterminal(b):
            return terminus(ptn, b)
        case Terminal() as end:
            return end


def tryterminus(ptn: Partition[A], a: A) -> Terminal[A]:
    try:
        return terminus(ptn, a)
    except Failure:
        return Terminal(a, 1)


def canonize(ptn: Partition[A], a: A) -> A:
    return tryterminus(ptn, a).root


def equivalent(eqv: Partition[A], a: A, b: A) -> bool:
    return canonize(eqv, a) == canonize(eqv, b)


def equate(pair: tuple[A, A], ptn: Partition[A]) -> Partition[A]:
    """Join two classes. The root of the larger survives; on a tie, that of the second."""
    a, b = pair
    (a1, na), (b1, nb) = tryterminus(ptn, a), tryterminus(ptn, b)
    if a1 == b1:
        return ptn
    if na <= nb:
        return Partition(define(a1, Nonterminal(b1), define(b1, Terminal(b1, na + nb), ptn.f)))
    return Partition(define(b1, Nonterminal(a1), define(a1, Terminal(a1, na + nb), ptn.f)))


unequal: Partition[Any] = Partition(undefined)


def equated(ptn: Partition[A]) -> tuple[A, ...]:
    return dom(ptn.f)
