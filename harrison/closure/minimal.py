"""A minimal sufficient subset, by halving (Junker's QuickXplain)."""

from collections.abc import Callable, Sequence
from typing import TypeVar

S = TypeVar("S")
T = TypeVar("T")


def minimal_subset(
    items: Sequence[T], state: S, extend: Callable[[S, Sequence[T]], S], suffices: Callable[[S], bool]
) -> list[T]:
    """Items that suffice when added to the state, none of which can be left out. All together must suffice.

    Each state is extended twice. With a persistent closure as the state, n items cost n log n assumptions.
    """
    if suffices(state):
        return []
    if len(items) <= 1:
        return list(items)
    left, right = items[: len(items) // 2], items[len(items) // 2 :]
    from_right = minimal_subset(right, extend(state, left), extend, suffices)
    return minimal_subset(left, extend(state, from_right), extend, suffices) + from_right
