"""What `persistent` and `trail` take and give. Both run de Moura's algorithm, on numbered nodes.

A union relabels the lighter class, so each member, use, disequality and watched equation moves O(log n)
times. Literals are the caller's numbers: 2v for an equation, and 2v + 1 for its negation.
"""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

S = TypeVar("S")
T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)

Signature = tuple[int, ...]  # a symbol, then its arguments; empty for a constant
Reason = int | None  # why two nodes were merged: an assumed literal, or None for a congruence
Edge = tuple[int, Reason] | None  # a node's parent in the proof forest, and why they are equal
Values = Sequence[bool | None]  # by literal; one that has a value is not reported as implied
Observer = Callable[[int, int, Reason], None] | None  # is told of each union

SPREAD = 40_000_003  # a < b are filed under a * SPREAD + b; it exceeds every node, and scatters the low bits


class Equation(NamedTuple):
    """a = b if the literal is even, and a != b if it is odd."""

    a: int
    b: int
    literal: int


# Watched literals that now hold. With a negative one comes the disequality between its two classes.
Implications = dict[int, Equation | None]


class Closed(NamedTuple, Generic[S]):
    state: S
    implied: Implications


class Explanation(NamedTuple):
    literals: list[int]  # that were assumed
    congruences: list[tuple[int, int]]  # pairs of applications that it goes through


class Clash(NamedTuple):
    violated: Equation
    why: Explanation


class ByNode(Protocol[T_co]):
    def __getitem__(self, node: int, /) -> T_co: ...
    def __len__(self) -> int: ...


class Writable(ByNode[T], Protocol[T]):
    """A `list`, or the evolver of a persistent vector."""

    def __setitem__(self, node: int, value: T, /) -> None: ...
    def append(self, value: T, /) -> object: ...


class Graph(Protocol):
    """As much of a closure as it takes to read off classes and explanations."""

    @property
    def root(self) -> ByNode[int]: ...
    @property
    def proof(self) -> ByNode[Edge]: ...
    @property
    def signatures(self) -> ByNode[Signature]: ...


class Design(Protocol[S]):
    """For `persistent`, S is the closure. For `trail` it is a mark, whose use destroys later ones."""

    def empty(self, size: int) -> S:
        """No nodes yet; about `size` will come."""

    def extend(
        self,
        state: S,
        signatures: Sequence[Signature],
        watched: Sequence[Equation] = (),
        values: Values = (),
        observe: Observer = None,
    ) -> Closed[S]:
        """Add a node for each signature, and equations to report on once they or their negations follow."""

    def assume(
        self, state: S, equations: Sequence[Equation], values: Values = (), observe: Observer = None
    ) -> Closed[S] | Clash: ...

    def graph(self, state: S) -> Graph: ...
