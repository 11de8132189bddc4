"""Pugh's Omega test, which decides a conjunction of linear inequalities over the integers, bounded or not.

    equation      Solve it for a variable with coefficient ±1; changes of variable, as in Euclid's
                  algorithm, produce one.
    real shadow   From a·x >= L and b·x <= U follows b·L <= a·U. If that has no solution, there is none.
    dark shadow   If a·U - b·L >= (a-1)(b-1), an integer x fits between them.
    splinters     Any other solution lies close to a lower bound: try a·x = L + i for each small i.

When a or b is 1 the two shadows are the same. Each inequality carries the inputs that it came from.
"""

from collections.abc import Iterable
from math import gcd
from typing import NamedTuple

from harrison.limits import check_time
from harrison.syntax.recursion import Recursion, stackless

Sources = frozenset[int]
Outcome = dict[int, int] | Sources  # a solution, in which a missing variable is 0, or a conflict


class Inequality(NamedTuple):
    """The sum of the terms and the constant is at least 0."""

    terms: dict[int, int]
    constant: int
    sources: Sources

    def at(self, solution: dict[int, int]) -> int:
        return self.constant + sum(c * solution.get(x, 0) for x, c in self.terms.items())

    def plus(self, own_factor: int, other: "Inequality", factor: int, extra: int = 0) -> "Inequality":
        terms = {x: own_factor * c for x, c in self.terms.items()}
        for x, c in other.terms.items():
            terms[x] = terms.get(x, 0) + factor * c
        constant = own_factor * self.constant + factor * other.constant + extra
        return Inequality({x: c for x, c in terms.items() if c}, constant, self.sources | other.sources)


class OutOfWork(Exception):
    """The test can take exponential time, so it runs on an allowance."""


class Omega:
    def __init__(self, allowance: int) -> None:
        self.allowance = allowance  # of inequalities to look at

    def spend(self, work: int) -> None:
        check_time()
        self.allowance -= work
        if self.allowance < 0:
            raise OutOfWork

    def solve(self, system: list[Inequality]) -> Outcome:
        return stackless(self.step)(system)

    def step(self, system: list[Inequality]) -> Recursion[Outcome]:
        self.spend(len(system))
        tightest = _normalize(system)
        equations = []
        for key, row in tightest.items():
            opposite = tightest.get(tuple([(x, -c) for x, c in key]))
            if opposite and row.constant + opposite.constant < 0:
                return row.sources | opposite.sources
            if opposite and row.constant + opposite.constant == 0:
                equations.append(row._replace(sources=row.sources | opposite.sources))
        system = list(tightest.values())
        if equations:
            return (yield from self.substitute(system, equations))
        return (yield from self.eliminate(system)) if system else {}

    def substitute(self, system: list[Inequality], equations: list[Inequality]) -> Recursion[Outcome]:
        _, _, index, x = min(
            (abs(c), len(e.terms), i, x) for i, e in enumerate(equations) for x, c in e.terms.items()
        )
        terms, constant, sources = equations[index]
        a = terms[x]
        # x becomes x + change. With a = ±1 that removes x; otherwise it shrinks the other coefficients.
        if abs(a) == 1:
            change = Inequality({y: -a * c for y, c in terms.items()}, -a * constant, sources)
        else:
            change = Inequality({y: -(c // a) for y, c in terms.items() if y != x}, 0, frozenset())
        outcome: Outcome = yield (
            [row.plus(1, change, row.terms[x]) if x in row.terms else row for row in system],
        )
        return outcome | {x: outcome.get(x, 0) + change.at(outcome)} if isinstance(outcome, dict) else outcome

    def eliminate(self, system: list[Inequality]) -> Recursion[Outcome]:
        bounds: dict[int, tuple[list[Inequality], list[Inequality]]] = {}
        for row in system:
            for y, c in row.terms.items():
                bounds.setdefault(y, ([], []))[c < 0].append(row)

        def cost(y: int) -> tuple[bool, int]:
            inexact = all(any(abs(row.terms[y]) > 1 for row in side) for side in bounds[y])
            return inexact, len(bounds[y][0]) * len(bounds[y][1])

        x = min(bounds, key=cost)
        (lowers, uppers), (inexact, pairs) = bounds[x], cost(x)
        self.spend(pairs)

        def shadow(dark: bool) -> list[Inequality]:
            rows = [row for row in system if x not in row.terms]
            for lower in lowers:
                check_time()
                for upper in uppers:
                    a, b = lower.terms[x], -upper.terms[x]
                    rows.append(lower.plus(b, upper, a, -(a - 1) * (b - 1) * dark))
            return rows

        outcome: Outcome = yield (shadow(dark=True),)
        if isinstance(outcome, dict):
            least = [-(row.at(outcome) // row.terms[x]) for row in lowers]
            most = [row.at(outcome) // -row.terms[x] for row in uppers]
            return outcome | {x: min([max([0, *least]), *most])}
        if not inexact:
            return outcome
        if isinstance(conflict := (yield (shadow(dark=False),)), frozenset):
            return conflict
        sources = outcome.union(*[row.sources for row in lowers + uppers])
        largest = max(-row.terms[x] for row in uppers)
        for lower in lowers:
            a = lower.terms[x]
            for i in range((a * largest - a - largest) // largest + 1):
                at_least = lower._replace(constant=lower.constant - i)
                outcome = yield ([*system, at_least, at_least.plus(0, at_least, -1)],)
                if isinstance(outcome, dict):
                    return outcome
                sources |= outcome
        return sources


def _normalize(system: Iterable[Inequality]) -> dict[tuple[tuple[int, int], ...], Inequality]:
    """The tightest inequality for each left side, in lowest terms. A constant one stays only if false."""
    tightest: dict[tuple[tuple[int, int], ...], Inequality] = {}
    for row in system:
        if (common := gcd(*row.terms.values())) > 1:
            row = Inequality(
                {x: c // common for x, c in row.terms.items()}, row.constant // common, row.sources
            )
        key = tuple(sorted(row.terms.items()))
        if (key or row.constant < 0) and (key not in tightest or row.constant < tightest[key].constant):
            tightest[key] = row
    return tightest
