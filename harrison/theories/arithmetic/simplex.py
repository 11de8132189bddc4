"""The simplex method of Dutertre and de Moura (CAV 2006), in exact arithmetic.

The tableau and the values are not taken back: any basis says the same, and values within tight bounds are
within looser ones. Rows have integer coefficients, and a basic variable's value is kept multiplied by its
row's scale. Where the bounds are integers, then, no fraction is ever built.

A basic variable without bounds cannot be violated, so its row sleeps: pivots pass it by. It then mentions
variables that have become basic since, and is brought up to date when it gets a bound. This keeps chains
sparse, and makes atoms that are not in use free. When very many bounds come at once, a long row may doze
likewise although it has bounds. Its value is then worked out at the end of each check.
"""

from collections.abc import Iterable
from heapq import heappop, heappush
from math import gcd, inf

from harrison.limits import check_time
from harrison.syntax.operators import Number
from harrison.theories.arithmetic.bounds import Bound, Bounds, Form, Point, Quantity, opposite, quotient, sign

_REPEATS_BEFORE_BLAND = 30  # how often variables may leave the basis again in one check
_SHORT = 6  # variables in a row
_MANY, _LONG = 200, 16  # variables in one check, and in a row that may then doze


class _Queue:
    """Violated rows by rank, or by Bland's rule once they keep coming back. That one cannot cycle."""

    def __init__(self) -> None:
        self.ranks: dict[int, float] = {}
        self.heap: list[tuple[float, int]] = []  # an entry counts while `ranks` agrees
        self.left: set[int] = set()
        self.repeats, self.bland = 0, False

    def push(self, b: int, rank: float) -> None:
        self.ranks[b] = 0 if self.bland else rank
        heappush(self.heap, (self.ranks[b], b))

    def pop(self) -> int | None:
        while self.heap:
            rank, b = heappop(self.heap)
            if self.ranks.get(b) == rank:
                del self.ranks[b]
                return b
        return None

    def has_left(self, b: int) -> None:
        self.repeats += b in self.left
        self.left.add(b)
        if not self.bland and self.repeats > _REPEATS_BEFORE_BLAND + len(self.left):
            self.bland = True
            for waiting in self.ranks:
                self.push(waiting, 0)


class Simplex:
    def __init__(self) -> None:
        self.unknowns: dict[int, None] = {}
        self.rows: dict[int, Form] = {}  # scale[b] * b = the sum of rows[b][x] * x
        self.scale: dict[int, int] = {}  # 1 for a variable that is not basic
        self.columns: dict[int, set[int]] = {}  # the waking rows in which a variable occurs
        # Since when each row has slept. It mentions no variable whose row fell asleep earlier.
        self.asleep: dict[int, int] = {}
        self.clock = 0
        self.dozing: set[int] = set()
        self.alert: set[int] | None = None  # the rows that may not doze again in this check; None for all
        self.real: dict[int, Number] = {}
        self.delta: dict[int, Number] = {}
        self.touched: set[int] = set()  # every variable that may be out of bounds

    def add(self, x: int, form: Form) -> None:
        """Meet an unknown, or a sum of those already met."""
        self.scale[x], self.columns[x], self.real[x], self.delta[x] = 1, set(), 0, 0
        if x in form:
            self.unknowns[x] = None
        else:
            self.rows[x], self.asleep[x] = dict(form), 0

    def check(self, bounds: Bounds) -> dict[int, int] | None:
        """Satisfy every bound, or return weights for some sides, whose sum is 0 but is bounded above 0."""
        self.alert = set() if len(self.touched) > _MANY else None
        while not (weights := self.repair(bounds)) and self.dozing:
            self.dozing = {
                b for b in self.dozing if b in self.asleep and (bounds[2 * b] or bounds[2 * b + 1])
            }
            for scaled in (self.real, self.delta):
                values = self.unscaled(scaled)
                scaled |= {b: values[b] * self.scale[b] for b in self.dozing}
            few = len(self.dozing) < _MANY // 4
            self.touched = {b for b in self.dozing if few or self.violated(b, bounds) is not None}
            if not self.touched:
                break
            if self.alert is not None:
                self.alert |= self.touched
        return weights

    def repair(self, bounds: Bounds) -> dict[int, int] | None:
        """Like `check`, for the rows that are awake or touched."""
        for x in sorted(self.touched):
            if x in self.asleep:
                if bounds[2 * x] or bounds[2 * x + 1]:
                    self.wake(x)
            elif x not in self.rows and (side := self.violated(x, bounds)) is not None:
                self.move(x, _limit(side, bounds))
        queue = _Queue()
        self.enqueue(queue, self.touched, bounds)
        while (b := queue.pop()) is not None:
            if b in self.asleep or (side := self.violated(b, bounds)) is None:
                continue
            check_time()
            row = self.rows[b]
            if len(row) > _LONG and not queue.bland:
                self.flip(side, bounds)
            if not (movable := self.movable(side, bounds)):
                self.touched = {b, *queue.ranks}
                return {side: self.scale[b]} | {_against(side, x, c): abs(c) for x, c in row.items()}
            entering = min(movable) if queue.bland else self.cheapest(movable, row, bounds)
            self.enqueue(queue, self.pivot(b, entering, _limit(side, bounds), bounds), bounds)
            queue.has_left(b)
        self.touched.clear()
        return None

    def enqueue(self, queue: _Queue, variables: Iterable[int], bounds: Bounds) -> None:
        """Short rows go first, which keeps the tableau sparse. Among long ones, the most violated."""
        for b in variables:
            if b in self.rows and b not in self.asleep and (side := self.violated(b, bounds)) is not None:
                row = self.rows[b]
                rank: float = len(row)
                if rank > _SHORT:
                    gap = int(_limit(side, bounds)[0] * self.scale[b] - self.real[b])
                    norm = sum([c * c for c in row.values()])
                    rank = _SHORT + len(row).bit_length() + norm / (norm + gap * gap)
                queue.push(b, rank)

    def cheapest(self, movable: list[int], row: Form, bounds: Bounds) -> int:
        """The variable whose pivot changes about the fewest rows, and of those the one that moves least."""

        def cost(x: int) -> tuple[int, int]:
            stays_awake = bool(bounds[2 * x] or bounds[2 * x + 1])
            return (len(self.columns[x]) + stays_awake).bit_length(), -abs(row[x])

        return min(movable, key=cost)

    def violated(self, x: int, bounds: Bounds) -> int | None:
        """The side that is below its bound."""
        real, delta, scale = self.real[x], self.delta[x], self.scale[x]
        if (bound := bounds[2 * x]) and (real, delta) < (bound[0][0] * scale, bound[0][1] * scale):
            return 2 * x
        if (bound := bounds[2 * x + 1]) and (-real, -delta) < (bound[0][0] * scale, bound[0][1] * scale):
            return 2 * x + 1
        return None

    def movable(self, side: int, bounds: Bounds) -> list[int]:
        """The variables of its row that have room to raise the side."""
        real, delta, found = self.real, self.delta, []
        for x, c in self.rows[side >> 1].items():
            if (c > 0) != side & 1:
                free = not (bound := bounds[2 * x + 1]) or bound[0] != (-real[x], -delta[x])
            else:
                free = not (bound := bounds[2 * x]) or bound[0] != (real[x], delta[x])
            if free:
                found.append(x)
        return found

    def flip(self, side: int, bounds: Bounds) -> None:
        """Spare the pivots on variables that are in this row alone, and too narrow to mend it."""
        b = side >> 1
        for x, c in self.rows[b].items():
            if len(self.columns[x]) == 1 and bounds[against := _against(side, x, c)]:
                before = self.real[x], self.delta[x]
                self.move(x, _limit(against, bounds))
                if self.violated(b, bounds) != side:
                    self.move(x, before)
                    return

    def move(self, x: int, value: Quantity) -> None:
        """Change a variable that is not basic."""
        real, delta = value[0] - self.real[x], value[1] - self.delta[x]
        self.real[x], self.delta[x] = value
        for b in self.columns[x]:
            self.real[b] += self.rows[b][x] * real
            self.delta[b] += self.rows[b][x] * delta
        self.touched |= self.columns[x]

    def pivot(self, leaving: int, entering: int, value: Quantity, bounds: Bounds) -> list[int]:
        """Solve the row of `leaving` for `entering`, put `leaving` at the value; return the changed rows."""
        row = self.rows.pop(leaving)
        for x in row:
            self.columns[x].remove(leaving)
        a = row.pop(entering)
        row[leaving] = -self.scale[leaving]
        self.rows[entering] = row = {x: -c for x, c in row.items()} if a > 0 else row
        self.scale[leaving], self.scale[entering] = 1, abs(a)
        self.real[leaving], self.delta[leaving] = value
        for x in row:
            self.columns[x].add(entering)
        changed = []
        for b in [*self.columns[entering], entering]:
            if not (bounds[2 * b] or bounds[2 * b + 1]):
                self.sleep(b)
                continue
            if self.alert is not None and len(row) > _LONG and b not in self.alert and b in self.unknowns:
                self.sleep(b)
                self.dozing.add(b)
                continue
            if b != entering:
                self.substitute(b, entering)
            self.evaluate(b)
            changed.append(b)
        return changed

    def sleep(self, b: int) -> None:
        self.asleep[b] = self.clock = self.clock + 1
        for x in self.rows[b]:
            self.columns[x].remove(b)

    def wake(self, b: int) -> None:
        del self.asleep[b]
        for x in self.rows[b]:
            self.columns[x].add(b)
        stale = sorted([(self.asleep.get(x, inf), x) for x in self.rows[b] if x in self.rows])
        while stale:  # oldest first, so that none comes back
            _, x = heappop(stale)
            if x in self.rows[b]:
                self.substitute(b, x)
                if x in self.asleep:
                    for y in self.rows[x]:
                        if y in self.rows:
                            heappush(stale, (self.asleep.get(y, inf), y))
        self.evaluate(b)

    def substitute(self, b: int, basic: int) -> None:
        """In the row of b, replace a basic variable by its own row."""
        row, columns = self.rows[b], self.columns
        factor = row.pop(basic)
        columns[basic].remove(b)
        if (scale := self.scale[basic]) != 1:
            check_time()
            common = gcd(scale, factor)
            factor, scale = factor // common, scale // common
            row = self.rows[b] = {x: scale * c for x, c in row.items()}
            self.scale[b] *= scale
        for x, c in self.rows[basic].items():
            if x not in row:
                row[x] = factor * c
                columns[x].add(b)
            elif total := row[x] + factor * c:
                row[x] = total
            else:
                del row[x]
                columns[x].remove(b)

    def evaluate(self, b: int) -> None:
        """Reduce the row to lowest terms, and compute its value."""
        row, real, delta = self.rows[b], self.real, self.delta
        if self.scale[b] != 1 and (common := gcd(self.scale[b], *row.values())) != 1:
            self.scale[b] //= common
            row = self.rows[b] = {x: c // common for x, c in row.items()}
        real[b] = sum([c * real[x] for x, c in row.items() if real[x]])
        delta[b] = sum([c * delta[x] for x, c in row.items() if delta[x]])

    def meets(self, bound: Bound) -> bool:
        """Whether the present values are within a bound, which need not be asserted."""
        (least, strictness), side, _ = bound
        x, direction = side >> 1, sign(side)
        if x in self.asleep:
            self.wake(x)
            self.touched.add(x)
        value: Quantity = direction * self.real[x], direction * self.delta[x]
        return value >= (least * self.scale[x], strictness * self.scale[x])

    def solution(self) -> tuple[Point, Point]:
        """The unknowns' real parts, and their multiples of δ."""
        real, delta = self.unscaled(self.real), self.unscaled(self.delta)
        return {x: real[x] for x in self.unknowns}, {x: delta[x] for x in self.unknowns}

    def unscaled(self, scaled: Point) -> Point:
        values, scale = dict(scaled), self.scale
        if any(values.values()):
            for b in self.rows:
                if scale[b] != 1:
                    values[b] = quotient(values[b], scale[b])
            for b, since in reversed(self.asleep.items()):
                if since:  # otherwise it has never been awake, and nothing mentions it
                    total = sum([c * values[x] for x, c in self.rows[b].items()])
                    values[b] = quotient(total, scale[b])
        return values


def _limit(side: int, bounds: Bounds) -> Quantity:
    """The value of a variable at which this side meets its bound."""
    bound = bounds[side]
    assert bound
    return opposite(bound.least) if side & 1 else bound.least


def _against(side: int, x: int, coefficient: int) -> int:
    """The side of x whose bound keeps it from raising a side in whose row it has this coefficient."""
    return 2 * x + ((coefficient > 0) != side & 1)
