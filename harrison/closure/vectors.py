"""pyrsistent's `PVector`, and stand-ins for the two cases that it serves badly."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import Any

try:  # pyrsistent's C extension, which takes a twentieth of the time to import that the whole package takes
    from pvectorc import pvector

    _HAS_C_EXTENSION = True
except ImportError:
    from pyrsistent import pvector

    _HAS_C_EXTENSION = False

_BITS = 7
_PAGE = 1 << _BITS
_LONGEST_TUPLE = 3_000


def vector_for(size: int) -> Callable[[Iterable[Any]], Any]:
    """The fastest kind for a search.

    Without the C extension a `PVector` takes 20 times as long to read. A short vector is then a `tuple`,
    whose evolver is a `list`: each version is a whole copy, but still a value that nothing changes.
    """
    return pvector if _HAS_C_EXTENSION else tuple if size <= _LONGEST_TUPLE else Paged


class Paged:
    """A `PVector` of tuples, for versions that outlive a call.

    The cycle collector walks every element of every new `PVector`, shared or not, which would make each
    version of a large closure cost its whole size. Here it walks the pages, and a shared page only once.
    """

    __slots__ = ("length", "pages")

    def __init__(self, items: Iterable[Any] = ()) -> None:
        values = tuple(items)
        self.length = len(values)
        self.pages: Any = pvector(values[i : i + _PAGE] for i in range(0, len(values), _PAGE))

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, index: int) -> Any:
        if not 0 <= index < self.length:
            raise IndexError(index)
        return self.pages[index >> _BITS][index & _PAGE - 1]

    def __iter__(self) -> Iterator[Any]:
        return islice(chain.from_iterable(self.pages), self.length)

    def evolver(self) -> PagedEvolver:
        return PagedEvolver(self)


class PagedEvolver(dict[int, Any]):
    """The entries written so far; any other is read from the vector."""

    __slots__ = ("base", "length")

    def __init__(self, base: Paged) -> None:
        self.base, self.length = base, base.length

    def __missing__(self, index: int) -> Any:
        return self.base.pages[index >> _BITS][index & _PAGE - 1]

    def __len__(self) -> int:
        return self.length

    def append(self, value: Any) -> None:
        self[self.length] = value
        self.length += 1

    def persistent(self) -> Paged:
        if self.keys():
            pages, changed = self.base.pages, {}
            for index, value in self.items():
                number = index >> _BITS
                if number not in changed:
                    changed[number] = list(pages[number]) if number < len(pages) else [None] * _PAGE
                changed[number][index & _PAGE - 1] = value
            self.base = Paged.__new__(Paged)
            self.base.length = self.length
            for number in sorted(changed):
                pages = pages.set(number, tuple(changed[number]))
            self.base.pages = pages
            self.clear()
        return self.base
