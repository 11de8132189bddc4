"""pyrsistent's `PVector`, and stand-ins for the two cases that it serves badly."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Generic, Protocol, TypeVar

from harrison.closure.interface import Writable

T = TypeVar("T")


class Vector(Protocol[T]):
    def __getitem__(self, index: int, /) -> T: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[T]: ...
    def extend(self, items: Iterable[T], /) -> Vector[T]: ...
    def evolver(self) -> Evolver[T]: ...


class Evolver(Writable[T], Protocol[T]):
    def persistent(self) -> Vector[T]: ...


class VectorType(Protocol):
    def __call__(self, items: Iterable[T], /) -> Vector[T]: ...


pvector: VectorType
try:  # pyrsistent's C extension, which takes a twentieth of the time to import that the whole package takes
    import pvectorc

    pvector, _HAS_C_EXTENSION = pvectorc.pvector, True
except ImportError:
    import pyrsistent

    pvector, _HAS_C_EXTENSION = pyrsistent.pvector, False

_BITS = 7
_PAGE = 1 << _BITS
_LONGEST_COPIED = 3_000


def vector_for(size: int) -> VectorType:
    """The fastest kind for a search. Without the C extension a `PVector` takes 20 times as long to read."""
    return pvector if _HAS_C_EXTENSION else Copied if size <= _LONGEST_COPIED else Paged


class Copied(list[T]):
    """Each version is a whole copy, but still a value: only a copy that is still an evolver is written to."""

    __slots__ = ()

    def extend(self, items: Iterable[T], /) -> Copied[T]:  # type: ignore[override]
        return Copied(chain(self, items))

    def evolver(self) -> Copied[T]:
        return Copied(self)

    def persistent(self) -> Copied[T]:
        return self


class Paged(Generic[T]):
    """A `PVector` of tuples, for versions that outlive a call.

    The cycle collector walks every element of every new `PVector`, shared or not, which would make each
    version of a large closure cost its whole size. Here it walks the pages, and a shared page only once.
    """

    __slots__ = ("length", "pages")

    def __init__(self, items: Iterable[T] = (), /) -> None:
        values = tuple(items)
        self.length = len(values)
        self.pages = pvector(values[i : i + _PAGE] for i in range(0, len(values), _PAGE))

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, index: int) -> T:
        return self.pages[index >> _BITS][index & _PAGE - 1]

    def __iter__(self) -> Iterator[T]:
        return islice(chain.from_iterable(self.pages), self.length)

    def extend(self, items: Iterable[T], /) -> Paged[T]:
        evolver = self.evolver()
        for item in items:
            evolver.append(item)
        return evolver.persistent()

    def evolver(self) -> PagedEvolver[T]:
        return PagedEvolver(self)


class PagedEvolver(dict[int, T]):
    """The entries written so far; any other is read from the vector."""

    __slots__ = ("base", "length")

    def __init__(self, base: Paged[T]) -> None:
        self.base, self.length = base, base.length

    def __missing__(self, index: int) -> T:
        return self.base.pages[index >> _BITS][index & _PAGE - 1]

    def __len__(self) -> int:
        return self.length

    def append(self, value: T) -> None:
        self[self.length] = value
        self.length += 1

    def persistent(self) -> Paged[T]:
        if not self.keys():
            return self.base
        old, pages = self.base.pages, self.base.pages.evolver()
        changed: dict[int, list[T]] = {}
        for index, value in self.items():
            number = index >> _BITS
            if number not in changed:  # what fills up the last page is never read
                page = list(old[number]) if number < len(old) else []
                changed[number] = page + [value] * (_PAGE - len(page))
            changed[number][index & _PAGE - 1] = value
        for number in sorted(changed):
            if number < len(old):
                pages[number] = tuple(changed[number])
            else:
                pages.append(tuple(changed[number]))
        result: Paged[T] = Paged.__new__(Paged)
        result.length, result.pages = self.length, pages.persistent()
        return result
