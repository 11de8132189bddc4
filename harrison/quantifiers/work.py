"""Work is counted and not timed, so that a call without a timeout gives the same answer on every machine."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf

from harrison.errors import Undecided
from harrison.limits import check_time, time_left

MAX_WORK = 1_500_000  # steps; one is about the work of evaluating one symbol


class Postponed(Exception):
    """A task has used up its allowance."""


class Work:
    def __init__(self, is_decidable: Callable[[], bool]) -> None:
        """`is_decidable` is asked only when the limit is reached."""
        self.is_decidable = is_decidable
        self.spent = 0
        self.limit = MAX_WORK if time_left() == inf else inf
        self.ceiling = inf

    def spend(self, steps: int) -> None:
        check_time()
        self.spent += steps
        if self.spent > self.limit:
            if not self.is_decidable():
                raise Undecided(
                    f"no proof and no model in {MAX_WORK:,} steps, and these quantifiers are in no class "
                    "that is known to be decidable: give a timeout to search for that long"
                )
            self.limit = inf
        if self.spent > self.ceiling:
            raise Postponed

    def end_after(self, steps: int) -> None:
        self.limit, self.is_decidable = self.spent + steps, lambda: False

    @contextmanager
    def allowance(self, steps: float) -> Iterator[None]:
        """The block raises `Postponed` if it takes more."""
        self.ceiling = self.spent + steps
        try:
            yield
        finally:
            self.ceiling = inf
