"""Recursion of any depth."""

from collections.abc import Callable, Generator, Hashable
from functools import wraps
from itertools import count
from typing import Any, ParamSpec, TypeVar

from harrison.errors import HarrisonError
from harrison.limits import check_time

A = TypeVar("A", bound=Hashable)
P = ParamSpec("P")
T = TypeVar("T")
Recursion = Generator[Any, Any, T]


def stackless(function: Callable[P, Recursion[T]]) -> Callable[P, T]:
    """Recursion of any depth: in the function, `(yield x, y)` stands for the call `function(x, y)`."""

    @wraps(function)
    def call(*args: P.args, **keywords: P.kwargs) -> T:
        stack = [function(*args, **keywords)]
        resume: Callable[[Any], Any] = stack[-1].send
        outcome: Any = None
        for step in count(1):
            if not step & 1023:
                check_time()
            try:
                stack.append(function(*resume(outcome)))  # type: ignore[call-arg]
                resume, outcome = stack[-1].send, None
            except StopIteration as returned:
                stack.pop()
                outcome = returned.value
                if not stack:
                    break
                resume = stack[-1].send
            except HarrisonError as raised:
                stack.pop()
                if not stack:
                    raise
                resume, outcome = stack[-1].throw, raised.with_traceback(None)
        return outcome  # type: ignore[no-any-return]

    return call


def recursive(function: Callable[[A], Recursion[T]]) -> Callable[[A], T]:
    """Like `stackless`, for one argument and with a memo, so that a shared subformula is visited once."""

    @stackless
    def memoized(argument: A, results: dict[A, T]) -> Recursion[T]:
        steps, result = function(argument), None
        try:
            while True:
                part = steps.send(result)
                result = results[part] if part in results else (yield part, results)
        except StopIteration as returned:
            results[argument] = returned.value
            return results[argument]

    return wraps(function)(lambda argument: memoized(argument, {}))
