"""Runs the designs on the same problems, and measures them.

A design's time is the best of a few runs. Then it runs with a listener that counts events and with
`tracemalloc`, both of which would distort the time.
"""

import gc
import tracemalloc
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from time import perf_counter
from typing import NamedTuple

from harrison.closure.designs import CLOSURES
from harrison.decide import Method, decide
from harrison.errors import Timeout, Undecided
from harrison.evidence.axioms import beyond_euf
from harrison.lab.families import FAMILIES
from harrison.lab.loads import LOADS, Run
from harrison.limits import collector_paused, time_limit
from harrison.syntax.nodes import Node

METHODS = [
    Method("persistent", "dpllt"),
    Method("trail", "dpllt"),
    *(Method(closure, "dnf") for closure in CLOSURES),
    Method("persistent", "lazy"),
    Method("persistent", "eager"),
]
SIZES = {
    "cycle": [10, 100, 1000],
    "chain": [10, 100, 1000],
    "diamond": [3, 6, 24],
    "learning": [3, 6, 24],
    "backtracking": [10_000],
    "branching": [2_000],
}
_COUNTED = {"union": "unions", "congruence": "unions", "decide": "decisions", "conflict": "conflicts"}
_COUNTED |= {"disjunct": "cases", "assignment": "cases", "triangle": "triangles"}
_REPEATS = 5  # at most; the first run also pays for imports
_SLOWDOWN = 12  # that the watched run is allowed

# Given a counter to fill, or None, this sets a design up and returns the part to measure.
Contestant = Callable[[Counter[str] | None], Callable[[], str]]


class Problem(NamedTuple):
    name: str
    size: int | None
    contestants: Callable[[], dict[str, Contestant]]


class Measurement(NamedTuple):
    problem: str
    size: int | None
    design: str
    verdict: str
    seconds: float | None = None
    peak_bytes: int | None = None
    operations: dict[str, int] | None = None


def family(name: str, size: int, methods: Sequence[Method]) -> Problem:
    if name in LOADS:
        return Problem(
            name, size, lambda: {design: partial(_load, run) for design, run in LOADS[name](size).items()}
        )
    return Problem(name, size, lambda: solvers(FAMILIES[name](size), methods))


def solvers(formulas: Sequence[Node], methods: Sequence[Method]) -> dict[str, Contestant]:
    """The methods that apply to the formulas."""
    usable = [method for method in methods if method.search == "dpllt"] if beyond_euf(formulas) else methods
    return {f"{m.search}/{m.closure}": partial(_solver, formulas, m) for m in usable or methods}


def _solver(formulas: Sequence[Node], method: Method, counts: Counter[str] | None) -> Callable[[], str]:
    listener = (
        None
        if counts is None
        else lambda event: counts.update([_COUNTED[event.kind]] if event.kind in _COUNTED else [])
    )
    return lambda: "sat" if decide(formulas, method, listener) else "unsat"


def _load(run: Run, counts: Counter[str] | None) -> Callable[[], str]:
    return run(None if counts is None else lambda *_: counts.update(["unions"]))


def compare(
    problems: Sequence[Problem], timeout: float | None, announce: Callable[[str], None]
) -> Iterator[Measurement]:
    """A design that runs out of time on a family is not tried on the sizes after that."""
    too_slow = set()
    for index, (name, size, contestants) in enumerate(problems, 1):
        for design, contestant in contestants().items():
            announce(f"{index}/{len(problems)} {name} {size or ''} {design}")
            result = Measurement(name, size, design, "skipped")
            if (name, design) not in too_slow:
                default = 0.2 if size and name in FAMILIES else 10
                result = _measure(result, contestant, default if timeout is None else timeout)
            if result.seconds is None:
                too_slow.add((name, design))
            yield result


def _measure(result: Measurement, contestant: Contestant, timeout: float) -> Measurement:
    counts: Counter[str] = Counter()
    times: list[float] = []
    try:
        while len(times) < _REPEATS and sum(times) <= timeout / 4:
            timed = contestant(None)
            with collector_paused(), time_limit(timeout):
                start = perf_counter()
                verdict = timed()
                times.append(perf_counter() - start)
            result = result._replace(verdict=verdict, seconds=min(times))
        watched = contestant(counts)
        gc.collect()
        with collector_paused(), time_limit(timeout * _SLOWDOWN):
            tracemalloc.start()
            watched()
        return result._replace(
            peak_bytes=tracemalloc.get_traced_memory()[1], operations=dict(sorted(counts.items()))
        )
    except Undecided as undecided:
        return (
            result
            if result.seconds
            else result._replace(verdict="timeout" if isinstance(undecided, Timeout) else "unknown")
        )
    finally:
        tracemalloc.stop()


def disagreements(results: Sequence[Measurement]) -> list[str]:
    """The problems on which two designs answered differently."""
    verdicts: dict[str, set[str]] = {}
    for result in results:
        if result.seconds is not None:
            verdicts.setdefault(f"{result.problem} {result.size or ''}".strip(), set()).add(result.verdict)
    return [problem for problem, answers in verdicts.items() if len(answers) > 1]
