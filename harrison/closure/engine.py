"""What the two backtracking closures share: their fields, and the steps that need no undoing of their own.

The algorithm is de Moura's. Terms are numbered nodes. A union relabels the lighter class, so each member,
use, disequality and watched equation moves O(log n) times. `persistent` and `trail` differ only in how they
write, and in how they go back.

Lists are linked, `(item..., rest)` or None, so that adding to one leaves the old list intact.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, Protocol, TypeVar

from harrison.limits import check_time

T = TypeVar("T")

Signature = tuple[int, ...]  # a symbol, then its arguments
Reason = (
    int | tuple[Signature, Signature]
)  # the caller's number for an assumption, or two congruent signatures
Disequality = tuple[int, int, int]  # two nodes, and the number of the assumption
Implication = tuple[int, int, Disequality | None]  # two nodes are equal, or each equals one side of this
Conflict = tuple[Implication, Reason]  # what holds of two nodes, and a reason for the opposite
Linked = Any
SPREAD = 40_000_003  # a < b are filed under a * SPREAD + b; it exceeds every node, and scatters the low bits


class Field(Protocol[T]):
    """A value for each node: a `list`, or the evolver of a persistent vector."""

    def __getitem__(self, node: int, /) -> T: ...
    def __setitem__(self, node: int, value: T, /) -> None: ...
    def __len__(self) -> int: ...
    def append(self, value: T, /) -> Any: ...


class Engine(ABC):
    root: Field[int]  # the representative of the node's class
    next: Field[int]  # the members of a class form a ring
    proof: Field[Any]  # (parent, reason) or None: an edge for each union, a tree for each class
    # These are meaningful at roots only.
    size: Field[int]  # members, plus entries ever put on the three lists
    uses: Field[Linked]  # ((application, signature)): one for each signature with an argument in the class
    apart: Field[Linked]  # (other node, disequality): at least one for each class that is known to differ
    watched: Field[Linked]  # (own node, other node, literal): every equation that is still open

    def __init__(self) -> None:
        self.pending: list[tuple[int, int, Reason]] = []
        self.congruences: list[tuple[int, int]] = []  # those that explanations have used
        # For theory propagation: which literals have a value, and where to report one that follows.
        self.values: Sequence[bool | None] = ()
        self.imply: Callable[[int, Implication], None] = lambda literal, why: None
        self.on_union: Callable[[int, int, Reason], None] | None = None

    @abstractmethod
    def save(self) -> Any:
        """The present state, for `restore`."""

    @abstractmethod
    def restore(self, saved: Any) -> None:
        """Go back to a saved state."""

    @abstractmethod
    def union(self, a: int, b: int, reason: Reason) -> None:
        """Move the class of b into that of a, and queue the congruences that follow."""

    @abstractmethod
    def enter(self, key: Hashable, value: T) -> T:
        """What the table has under the key: the given value, if it had nothing."""

    @abstractmethod
    def disequality(self, a: int, b: int) -> Disequality | None:
        """One that separates the classes of these two roots."""

    @abstractmethod
    def keep_apart(self, a: int, b: int, disequality: Disequality) -> None:
        """Record the first disequality between the classes of these two roots."""

    def add(self, signature: Signature = ()) -> int:
        """A new node: a constant, or an application. In `trail`, no state may have been saved."""
        node = len(self.root)
        self.root.append(node)
        self.next.append(node)
        self.size.append(1)
        for field in (self.proof, self.uses, self.apart, self.watched):
            field.append(None)
        if signature:
            roots = [self.root[arg] for arg in signature[1:]]
            twin, its_signature = self.enter((signature[0], *roots), (node, signature))
            if twin != node:
                self.merge(twin, node, (its_signature, signature))
            else:
                for root in dict.fromkeys(roots):
                    self.uses[root] = ((node, signature), self.uses[root])
                    self.size[root] += 1
        return node

    def watch(self, a: int, b: int, literal: int) -> None:
        """Report the literal when a = b follows, and its negation when a != b does. See `add` on `trail`."""
        root_a, root_b = self.root[a], self.root[b]
        if root_a == root_b:
            self.imply(literal, (a, b, None))
        elif witness := self.disequality(root_a, root_b):
            self.imply(literal ^ 1, (a, b, witness))
        else:
            for root, own, other in ((root_a, a, b), (root_b, b, a)):
                self.watched[root] = (own, other, literal, self.watched[root])
                self.size[root] += 1

    def merge(self, a: int, b: int, reason: Reason) -> Conflict | None:
        """Assume a = b. It stops short of a union that a disequality forbids, and returns that conflict."""
        root, size, pending = self.root, self.size, self.pending
        pending.append((a, b, reason))
        steps = 0
        while pending:
            a, b, reason = pending.pop()
            root_a, root_b = root[a], root[b]
            if root_a == root_b:
                continue
            if self.on_union:
                self.on_union(a, b, reason)
            if witness := self.disequality(root_a, root_b):
                return (a, b, witness), reason
            if size[root_a] < size[root_b]:
                a, b = b, a
            self.union(a, b, reason)
            steps += 1
            if not steps & 255:
                check_time()
        return None

    def separate(self, a: int, b: int, reason: int) -> Conflict | None:
        """Assume a != b."""
        root_a, root_b = self.root[a], self.root[b]
        if root_a == root_b:
            return (a, b, None), reason
        if not self.disequality(root_a, root_b):
            self.keep_apart(root_a, root_b, (a, b, reason))
            self.refute_between(root_a, root_b, (a, b, reason))
        return None

    def refute_between(self, a: int, b: int, witness: Disequality) -> None:
        """Report the open equations between two roots' classes as false."""
        if self.size[a] > self.size[b]:
            a, b = b, a
        root, values, rest = self.root, self.values, self.watched[a]
        while rest:
            own, other, literal, rest = rest
            if values[literal] is None and root[other] == b:
                self.imply(literal ^ 1, (own, other, witness))

    def link(self, a: int, b: int, reason: Reason) -> None:
        """Add the proof edge from b to a, after turning b's tree so that b is its root."""
        proof = self.proof
        edge, proof[b] = proof[b], (a, reason)
        while edge:
            parent, reason = edge
            edge, proof[parent] = proof[parent], (b, reason)
            b = parent

    def path(self, a: int, b: int) -> list[tuple[int, int, Reason]]:
        """The proof edges between two nodes of one class: from a, then from b, up to where they meet."""
        proof, edges, depth = self.proof, [], {a: 0}
        while a != b and (edge := proof[a]):
            edges.append((a, edge[0], edge[1]))
            a = edge[0]
            depth[a] = len(edges)
        others = []
        while b not in depth and (edge := proof[b]):
            others.append((b, edge[0], edge[1]))
            b = edge[0]
        return edges[: depth[b]] + others

    def explain(self, implication: Implication, opposite: Reason | None = None) -> list[int]:
        """The assumptions behind an implication, or behind a conflict."""
        a, b, witness = implication
        assumptions, pairs, explained = [], [(a, b)], set()
        if witness:
            x, y, reason = witness
            assumptions.append(reason)
            pairs = [(a, x), (b, y)] if self.root[a] == self.root[x] else [(a, y), (b, x)]
        if isinstance(opposite, int):
            assumptions.append(opposite)
        elif opposite:
            pairs += self.arguments(a, b, opposite)
        for a, b in pairs:  # grows as we go
            if a != b:
                for child, parent, why in self.path(a, b):
                    if child not in explained:
                        explained.add(child)
                        if isinstance(why, int):
                            assumptions.append(why)
                        else:
                            pairs += self.arguments(child, parent, why)
        return assumptions

    def arguments(self, a: int, b: int, signatures: tuple[Signature, Signature]) -> Iterable[tuple[int, int]]:
        self.congruences.append((a, b) if a < b else (b, a))
        return zip(signatures[0][1:], signatures[1][1:], strict=True)
