"""OCaml's values in Python, in a form that the port can take and return.

Integers, strings and booleans are Python's. Tuples, lists, options and unit are tuples, though a list may
also be a `Link`. Terms, formulas, finite functions and partitions are the port's own.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import total_ordering
from typing import Any, NamedTuple, NoReturn

from harrison.book.lib import Failure
from harrison.book.prop import MatchFailure
from harrison.errors import HarrisonError
from harrison.limits import MAX_PRINTED, check_size
from harrison.syntax.recursion import StackOverflow, TailCall, effectful

Value = Any  # of the type that was inferred for it, which Python's types cannot follow
Values = tuple[Value, ...]


class Function:
    """`run` is called once it has all its arguments. It gives the result, or a `TailCall` of `apply`."""

    __slots__ = ("arity", "given", "run")

    def __init__(self, run: Callable[..., Value], arity: int, given: Values = ()) -> None:
        self.run, self.arity, self.given = run, arity, given

    def __call__(self, *arguments: Value) -> Value:
        return apply(self, arguments)

    def __eq__(self, other: object) -> NoReturn:
        throw(Exn("Invalid_argument", ("compare: functional value",)))

    __lt__ = __le__ = __gt__ = __ge__ = __eq__
    __hash__ = object.__hash__


class Primitive(Function):
    """A function so quick and harmless that it need not go through `apply`."""

    __slots__ = ()


@effectful
def apply(function: Value, arguments: Values) -> Value:
    if not isinstance(function, Function):
        function = Function(function, 1)  # made by the port, as a valuation is
    missing = function.arity - len(function.given)
    if len(arguments) == missing:
        return function.run(*function.given, *arguments)
    if len(arguments) < missing:
        return Function(function.run, function.arity, function.given + arguments)
    return TailCall(apply(function, arguments[:missing]), arguments[missing:])


@total_ordering
class Link:
    """The list `items[start:] @ rest`, never empty, so that `::` and `tl` need not copy.

    It compares and hashes as the tuple of its elements does.
    """

    __slots__ = ("items", "length", "rest", "start")

    def __init__(self, items: Values, start: int, rest: List) -> None:
        self.items, self.start, self.rest = items, start, rest
        self.length: int = len(items) - start + len(rest)

    def __len__(self) -> int:
        return self.length

    def __iter__(self) -> Iterator[Value]:
        l: List = self
        while isinstance(l, Link):
            yield from l.items[l.start :]
            l = l.rest
        yield from l

    def __reversed__(self) -> Iterator[Value]:
        return iter(tuple(self)[::-1])

    def __eq__(self, other: Value) -> bool:
        return self.length == len(other) and tuple(self) == tuple(other)

    def __lt__(self, other: List) -> bool:
        return tuple(self) < tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))


List = Values | Link


def cons(head: Value, tail: List) -> List:
    return Link((head,), 0, tail) if tail else (head,)


def uncons(l: List) -> tuple[Value, List] | None:
    if isinstance(l, Link):
        items, start, rest = l.items, l.start, l.rest
    elif l:
        items, start, rest = l, 0, ()
    else:
        return None
    return items[start], Link(items, start + 1, rest) if start + 1 < len(items) else rest


def concatenate(l1: List, l2: List) -> List:
    check_size(len(l1) + len(l2), MAX_PRINTED, "the length of a list")
    return Link(tuple(l1), 0, l2) if l1 and l2 else l1 or l2


class Exn(NamedTuple):
    """An exception as a value."""

    name: str
    fields: Values = ()


class Thrown(HarrisonError):
    """An exception on its way, if Python or the port has no class for it."""


class Quit(BaseException):
    """The user has ended the session, with this exit status."""


CATCHABLE = (Failure, MatchFailure, StackOverflow, ZeroDivisionError, Thrown)


def throw(exn: Exn) -> NoReturn:
    raise Failure(*exn.fields) if exn.name == "Failure" else Thrown(exn)


def caught(error: Exception) -> Exn:
    match error:
        case Failure():
            return Exn("Failure", error.args)
        case MatchFailure():
            return Exn("Match_failure", (error.args,))
        case StackOverflow():
            return Exn("Stack_overflow")
        case ZeroDivisionError():
            return Exn("Division_by_zero")
    exn: Exn = error.args[0]
    return exn
