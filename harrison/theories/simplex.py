"""The simplex method of Dutertre and de Moura (CAV 2006), in exact arithmetic.

The bounds are the logical state, and are a persistent vector. The tableau and the current values are not
taken back: any basis says the same, and values within tight bounds are within looser ones.

A strict bound x < c is x <= c - δ for an infinitesimal δ, so a quantity is a pair (real part, δ part).
Rows have integer coefficients, and a basic variable's value is kept multiplied by its row's scale.
Where the bounds are integers, then, no fraction is ever built.
"""

from fractions import Fraction
from math import gcd, lcm
from typing import Any

from harrison.closure.vectors import Vector, pvector
from harrison.limits import check_time
from harrison.syntax.operators import Number
from harrison.theories.interface import Clause

Quantity = tuple[Number, Number]
Bounds = Vector[tuple[Quantity, int] | None]
LOWER, UPPER = 0, 1
_PIVOTS_BEFORE_BLAND = 50


class Simplex:
    def __init__(self) -> None:
        self.bounds: Any = pvector(()).evolver()  # at 2x + LOWER or UPPER: (quantity, literal), or None
        self.rows: dict[int, dict[int, int]] = {}  # scale[b] * b = the sum of rows[b][x] * x
        self.scale: list[int] = []  # 1 for a variable that is not basic
        self.columns: list[set[int]] = []  # the rows in which a variable occurs
        self.real: list[Number] = []
        self.delta: list[Number] = []
        self.suspects: set[int] = set()  # every basic variable that is out of bounds is here

    def new_variable(self, definition: dict[int, int] | None = None) -> int:
        variable = len(self.scale)
        self.scale.append(1)
        self.columns.append(set())
        self.real.append(0)
        self.delta.append(0)
        if definition:
            self.scale[variable] = scale = lcm(*[self.scale[x] for x in definition])
            self.rows[variable] = {}
            for x, c in definition.items():
                self.add_to_row(variable, c * scale // self.scale[x], self.rows.get(x, {x: 1}))
            self.evaluate(variable)
        return variable

    def value(self, x: int) -> Quantity:
        if self.scale[x] == 1:
            return self.real[x], self.delta[x]
        return Fraction(self.real[x], self.scale[x]), Fraction(self.delta[x], self.scale[x])

    def tighten(self, x: int, side: int, bound: Quantity, literal: int) -> Clause | None:
        known, opposite = self.bounds[2 * x + side], self.bounds[2 * x + 1 - side]
        if known and (known[0] <= bound if side else known[0] >= bound):
            return None
        if opposite and (opposite[0] > bound if side else opposite[0] < bound):
            return [literal ^ 1, opposite[1] ^ 1]
        self.bounds[2 * x + side] = (bound, literal)
        if x in self.rows:
            self.suspects.add(x)
        elif self.violated_side(x) is not None:
            real, delta = bound[0] - self.real[x], bound[1] - self.delta[x]
            self.real[x], self.delta[x] = bound
            for b in self.columns[x]:
                self.real[b] += self.rows[b][x] * real
                self.delta[b] += self.rows[b][x] * delta
            self.suspects |= self.columns[x]
        return None

    def violated_side(self, x: int) -> int | None:
        value, scale = (self.real[x], self.delta[x]), self.scale[x]
        if (lower := self.bounds[2 * x]) and value < (lower[0][0] * scale, lower[0][1] * scale):
            return LOWER
        if (upper := self.bounds[2 * x + 1]) and value > (upper[0][0] * scale, upper[0][1] * scale):
            return UPPER
        return None

    def check(self) -> Clause | None:
        """Bring every variable within its bounds, or return the bounds of a row that forbid it."""
        pivots = 0
        while True:
            self.suspects = {b for b in self.suspects if self.violated_side(b) is not None}
            if not self.suspects:
                return None
            check_time()
            pivots += 1
            bland = pivots > _PIVOTS_BEFORE_BLAND  # slower, but it cannot cycle
            b = min(self.suspects) if bland else min(self.suspects, key=lambda b: len(self.rows[b]))
            side = UPPER if self.violated_side(b) else LOWER
            movable, blocking = [], [self.bounds[2 * b + side][1] ^ 1]
            for x, c in self.rows[b].items():
                limit = self.bounds[2 * x + (side ^ (c > 0))]
                if limit and limit[0] == (self.real[x], self.delta[x]):
                    blocking.append(limit[1] ^ 1)
                else:
                    movable.append(x)
            if not movable:
                return blocking
            entering = min(movable) if bland else min(movable, key=lambda x: len(self.columns[x]))
            self.pivot(b, entering, self.bounds[2 * b + side][0])

    def pivot(self, leaving: int, entering: int, bound: Quantity) -> None:
        """Solve the row of `leaving` for `entering`, and put `leaving` at its bound."""
        old = self.rows.pop(leaving)
        for x in old:
            self.columns[x].remove(leaving)
        a = old.pop(entering)
        old[leaving] = -self.scale[leaving]
        self.scale[leaving], self.scale[entering] = 1, abs(a)
        self.real[leaving], self.delta[leaving] = bound
        self.rows[entering] = {}
        self.add_to_row(entering, -1 if a > 0 else 1, old)
        self.evaluate(entering)
        affected, self.columns[entering] = self.columns[entering], set()
        for b in affected:
            check_time()
            c = self.rows[b].pop(entering)
            common = gcd(a, c)
            if (factor := abs(a) // common) != 1:
                self.rows[b] = {x: factor * d for x, d in self.rows[b].items()}
                self.scale[b] *= factor
            self.add_to_row(b, c // common, self.rows[entering])
            self.evaluate(b)
        self.suspects |= affected | {entering}

    def add_to_row(self, b: int, factor: int, other: dict[int, int]) -> None:
        row = self.rows[b]
        for x, c in other.items():
            if x not in row:
                row[x] = factor * c
                self.columns[x].add(b)
            elif total := row[x] + factor * c:
                row[x] = total
            else:
                del row[x]
                self.columns[x].remove(b)

    def evaluate(self, b: int) -> None:
        """Reduce the row to lowest terms, and compute its value."""
        row, real, delta = self.rows[b], self.real, self.delta
        if self.scale[b] != 1 and (common := gcd(self.scale[b], *row.values())) != 1:
            self.scale[b] //= common
            row = self.rows[b] = {x: c // common for x, c in row.items()}
        real[b] = sum([c * real[x] for x, c in row.items() if real[x]])
        delta[b] = sum([c * delta[x] for x, c in row.items() if delta[x]])

    def solution(self) -> list[Number]:
        """The values, with a δ that is small enough for every bound."""
        values = [self.value(x) for x in range(len(self.scale))]
        small: Number = 1
        for x, value in enumerate(values):
            lower, upper = self.bounds[2 * x], self.bounds[2 * x + 1]
            for low, high in ((lower[0] if lower else value, value), (value, upper[0] if upper else value)):
                if low[1] > high[1]:
                    small = min(small, Fraction(high[0] - low[0], low[1] - high[1]))
        return [real + delta * small for real, delta in values]
