"""Formulas in the order in which they were assumed: a linked list of batches, whose tails are shared."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Generic, Self, TypeVar

T = TypeVar("T")


class History(Generic[T]):
    __slots__ = ("formulas", "key", "length", "parent")

    def __init__(self, formulas: Sequence[T], parent: Self | None = None) -> None:
        self.formulas, self.parent = tuple(formulas), parent
        self.length: int = len(formulas) + (parent.length if parent else 0)
        self.key = object()  # stands for it where a reference would keep it alive

    def lineage(self, until: object = None) -> Iterator[Self]:
        """Itself, its parent, and so on, short of the one whose key is `until`."""
        history: Self | None = self
        while history and history.key is not until:
            yield history
            history = history.parent

    def since(self, key: object = None) -> Iterator[T]:
        """The formulas that the ancestor with that key lacks, oldest first."""
        for history in reversed(list(self.lineage(key))):
            yield from history.formulas

    def __reduce__(self) -> tuple[object, ...]:
        return History, (list(self.since()),)
