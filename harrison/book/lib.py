"""`lib.ml`: lists as sets, finite partial functions and the union-find."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from pyrsistent import PMap, pmap

from harrison.errors import HarrisonError
from harrison.limits import check_time, timed

A = TypeVar("A")
B = TypeVar("B")
C = TypeVar("C")


class Failure(HarrisonError):
    """OCaml's `Failure`, with OCaml's message."""


def itlist(f: Callable[[A, B], B], l: Sequence[A], b: B) -> B:
    """Fold from the right."""
    for x in timed(reversed(l)):
        b = f(x, b)
    return b


def forall(p: Callable[[A], bool], l: Iterable[A]) -> bool:
    return all(map(p, l))


def exists(p: Callable[[A], bool], l: Iterable[A]) -> bool:
    return any(map(p, l))


def forall2(p: Callable[[A, B], bool], l1: Sequence[A], l2: Sequence[B]) -> bool:
    check_time()
    return len(l1) == len(l2) and all(map(p, l1, l2))


def partition(p: Callable[[A], bool], l: Iterable[A]) -> tuple[tuple[A, ...], tuple[A, ...]]:
    yes: list[A] = []
    no: list[A] = []
    for x in l:
        (yes if p(x) else no).append(x)
    return tuple(yes), tuple(no)


def allpairs(f: Callable[[A, B], C], l1: Sequence[A], l2: Sequence[B]) -> tuple[C, ...]:
    return tuple(f(x, y) for x in timed(l1) for y in l2)


# Sets are sorted tuples without repeats.


class _Set(tuple[A, ...]):
    """A tuple that is known to be a set. OCaml finds that out again on every use, by comparing terms."""

    __slots__ = ()


def setify(l: Iterable[A]) -> tuple[A, ...]:
    return l if type(l) is _Set else _Set(sorted(dict.fromkeys(l)))  # type: ignore[type-var]


def union(s1: Iterable[A], s2: Iterable[A]) -> tuple[A, ...]:
    small, large = sorted((setify(s1), setify(s2)), key=len)
    if not small:
        return large
    if len(small) > 4:
        return setify(large + small)
    result: list[Any] = list(large)
    x: Any
    for x in small:
        if x not in large:
            result.insert(len(result) if result[-1] < x else bisect_left(result, x), x)
    return _Set(result)


def unions(sets: Iterable[Iterable[A]]) -> tuple[A, ...]:
    return setify(x for s in sets for x in s)


def insert(x: A, s: Iterable[A]) -> tuple[A, ...]:
    return union(_Set((x,)), s)


def intersect(s1: Iterable[A], s2: Iterable[A]) -> tuple[A, ...]:
    return _Set(filter(set(s2).__contains__, setify(s1)))


def subtract(s1: Iterable[A], s2: Iterable[A]) -> tuple[A, ...]:
    unwanted = set(s2)
    return _Set(x for x in setify(s1) if x not in unwanted)


def subset(s1: Iterable[A], s2: Iterable[A]) -> bool:
    return set(s1) <= set(s2)


def psubset(s1: Iterable[A], s2: Iterable[A]) -> bool:
    return set(s1) < set(s2)


def image(f: Callable[[A], B], s: Iterable[A]) -> tuple[B, ...]:
    return setify(map(f, s))


def mem(x: A, l: Iterable[A]) -> bool:
    return x in l


# Finite partial functions are persistent maps.

undefined: "PMap[Any, Any]" = pmap()


def define(x: A, y: B, f: "PMap[A, B]") -> "PMap[A, B]":
    """`(x |-> y) f`"""
    return f.set(x, y)


def singleton(x: A, y: B) -> "PMap[A, B]":
    """`x |=> y`"""
    return undefined.set(x, y)


def undefine(x: A, f: "PMap[A, B]") -> "PMap[A, B]":
    return f.discard(x)


def defined(f: "PMap[A, B]", x: A) -> bool:
    return x in f


def apply(f: "PMap[A, B]", x: A) -> B:
    if x not in f:
        raise Failure("apply")
    return f[x]


def tryapplyd(f: "PMap[A, B]", x: A, default: B) -> B:
    return f[x] if x in f else default  # noqa: SIM401 (a miss in PMap.get costs an exception)


def tryapplyl(f: "PMap[A, tuple[B, ...]]", x: A) -> tuple[B, ...]:
    return tryapplyd(f, x, _Set())


def dom(f: "PMap[A, B]") -> tuple[A, ...]:
    return setify(f)


def graph(f: "PMap[A, B]") -> tuple[tuple[A, B], ...]:
    return _Set((x, f[x]) for x in dom(f))


# The union-find joins by size and never compresses a path, so it needs no mutation.


class Nonterminal(NamedTuple, Generic[A]):
    parent: A


class Terminal(NamedTuple, Generic[A]):
    root: A
    size: int


class Partition(Generic[A]):
    """An equivalence relation. An element that `f` does not mention is in a class of its own."""

    __slots__ = ("_termini", "f")
    __match_args__ = ("f",)

    def __init__(self, f: "PMap[A, Nonterminal[A] | Terminal[A]]") -> None:
        self.f = f
        self._termini: dict[A, Terminal[A]] = {}  # a memo of `tryterminus`, which `f` alone determines

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Partition) and self.f == other.f

    def __hash__(self) -> int:
        return hash(self.f)

    def __repr__(self) -> str:
        return f"Partition({dict(graph(self.f))})"


unequal: Partition[Any] = Partition(undefined)


def tryterminus(ptn: Partition[A], a: A) -> Terminal[A]:
    if known := ptn._termini.get(a):
        return known
    if a not in ptn.f:
        return Terminal(a, 1)
    node = ptn.f[a]
    terminus = ptn._termini[a] = node if type(node) is Terminal else tryterminus(ptn, node[0])
    return terminus


def canonize(ptn: Partition[A], a: A) -> A:
    return tryterminus(ptn, a).root


def equivalent(eqv: Partition[A], a: A, b: A) -> bool:
    return tryterminus(eqv, a).root == tryterminus(eqv, b).root


def equate(pair: tuple[A, A], ptn: Partition[A]) -> Partition[A]:
    """Join two classes. The root of the larger survives; on a tie, that of the second."""
    (a, na), (b, nb) = tryterminus(ptn, pair[0]), tryterminus(ptn, pair[1])
    if a == b:
        return ptn
    if na > nb:
        a, b = b, a
    terminus = Terminal(b, na + nb)
    joined = Partition(ptn.f.evolver().set(a, Nonterminal(b)).set(b, terminus).persistent())
    joined._termini = {a: terminus, b: terminus}
    return joined


def equated(ptn: Partition[A]) -> tuple[A, ...]:
    return dom(ptn.f)
