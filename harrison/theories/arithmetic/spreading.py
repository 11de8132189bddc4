"""Moving a solution within its bounds, so that values are equal only where they must be.

Every accidental equality would cost the search a case split (de Moura and Bjørner, "Model-based theory
combination"). This is only a heuristic: what stays equal is still split on.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from math import ceil, floor, inf
from typing import NamedTuple

from harrison.limits import timed
from harrison.syntax.operators import Number
from harrison.theories.arithmetic.atoms import Hole
from harrison.theories.arithmetic.bounds import Point, Tightest, Variables, dot, magnitude, quotient, sign


class Affine(NamedTuple):
    coefficients: Point
    constant: Number


class Tenant(NamedTuple):
    """A term that would rather not share its value with another party of the same house."""

    term: Affine
    house: Hashable
    party: int


class Room(NamedTuple):
    """How far some unknowns can move together."""

    least: Number | float
    most: Number | float
    excluded: set[Number]

    def admits(self, shift: Number) -> bool:
        return self.least <= shift <= self.most and shift not in self.excluded


class Spreader:
    def __init__(
        self,
        variables: Variables,
        point: Point,
        bounds: Tightest,
        holes: Iterable[Hole],
        partners: Mapping[int, Sequence[int]],
    ) -> None:
        """`partners` are unknowns that must stay equal."""
        self.variables, self.point, self.bounds = variables, point, bounds
        self.partners = partners
        self.holes: dict[int, list[Number]] = {}  # by variable
        for x, value in holes:
            self.holes.setdefault(x, []).append(value)
        self.residents: dict[tuple[Hashable, Number], int] = {}  # the party, by house and value
        self.tenants: dict[int, list[Tenant]] = {}  # by unknown
        self.tried: set[int] = set()
        self.last_shift: Number = 0
        self.crowd = 0

    def settle(self) -> None:
        """Bring each value as near to 0 as the others allow."""
        for x in [*self.point, *self.point]:
            if not self.point[x]:
                continue
            group = self.group(x)
            room, values = self.room(group), [self.point[y] for y in group]
            integral = any(self.variables.integral[y] for y in group)
            value = sorted(values, key=magnitude)[0]
            nearest = value + min(max(-value, room.least), room.most)
            whole = floor(nearest) if nearest < 0 else ceil(nearest)
            for shift in (whole - value, whole + (1 if value > 0 else -1) - value):
                if room.admits(shift) and not (integral and shift % 1):
                    if value % 1 or magnitude(value + shift) < magnitude(value):
                        self.move(group, shift)
                    break

    def spread(self, tenants: Sequence[Tenant]) -> None:
        forms, point = self.variables.forms, self.point
        crowded = [
            tenant
            for tenant in sorted(tenants, key=lambda tenant: bool(tenant.term.coefficients))
            if self.residents.setdefault(self.address(tenant), tenant.party) != tenant.party
        ]
        fallen = [x for x, holes in self.holes.items() if dot(forms[x], point) in holes]
        if not crowded and not fallen:
            return
        self.crowd = len(crowded) + len(fallen)
        for tenant in tenants:
            for x in tenant.term.coefficients:
                self.tenants.setdefault(x, []).append(tenant)
        for tenant in timed(crowded):
            if self.residents.setdefault(self.address(tenant), tenant.party) != tenant.party:
                any(map(self.relocate, reversed(tenant.term.coefficients)))
        for x in timed(fallen):
            if dot(forms[x], point) in self.holes[x]:
                any(map(self.relocate, reversed(forms[x])))

    def address(self, tenant: Tenant) -> tuple[Hashable, Number]:
        return tenant.house, tenant.term.constant + dot(tenant.term.coefficients, self.point)

    def relocate(self, x: int) -> bool:
        """Move x to where nothing that it takes along meets anything else, if there is such a place."""
        if x in self.tried:
            return False
        group = self.group(x)
        self.tried.update(group)
        moving = [
            (tenant, *self.address(tenant), speed)
            for y in group
            for tenant in self.tenants.get(y, ())
            if (speed := dot(tenant.term.coefficients, group))
        ]
        residents, room = self.residents, self.room(group)
        for shift in self.shifts(room, any(self.variables.integral[y] for y in group)):
            if (
                shift
                and room.admits(shift)
                and all((h, v + shift * s) not in residents for _, h, v, s in moving)
            ):
                for tenant, house, value, speed in moving:
                    if residents.get((house, value)) == tenant.party:
                        del residents[house, value]
                    residents[house, value + shift * speed] = tenant.party
                self.move(group, shift)
                self.last_shift = shift
                return True
        return False

    def shifts(self, room: Room, integral: bool) -> Iterator[Number]:
        """From where the last search ended, so that many equal values fan out in linear time."""
        least, most, excluded = room
        step: Number = 1
        crowd = self.crowd + len(excluded)
        if not (integral or isinstance(least, float) or isinstance(most, float)) and most - least <= crowd:
            yield quotient(least + most, 2)
            step = quotient(most - least, crowd + 2) or 1
        start = self.last_shift // step * step if least <= self.last_shift <= most else 0
        onward = -step if start < 0 else step
        for shift, stride, end in ((start, onward, inf), (0, onward, start), (0, -onward, inf)):
            while least <= shift <= most and shift != end:
                yield shift
                shift += stride

    def group(self, x: int) -> dict[int, int]:
        """The unknowns that are tied to x, each with the speed 1."""
        group, members = {x: 1}, [x]
        for y in members:  # grows as we go
            tied = list(self.partners.get(y, ()))
            for variable in self.variables.uses[y]:
                form = self.variables.forms[variable]
                if self.bounds.fixes(variable) and len(form) == 2 and not sum(form.values()):
                    tied += form
            for z in tied:
                if z not in group:
                    group[z] = 1
                    members.append(z)
        return group

    def room(self, group: Mapping[int, int]) -> Room:
        least: Number | float = -inf
        most: Number | float = inf
        excluded: set[Number] = set()
        for variable in {variable for x in group for variable in self.variables.uses[x]}:
            form = self.variables.forms[variable]
            bounds = [self.bounds[side] for side in (2 * variable, 2 * variable + 1) if side in self.bounds]
            if not (bounds or variable in self.holes) or not (speed := dot(form, group)):
                continue
            value = dot(form, self.point)
            excluded.update([quotient(hole - value, speed) for hole in self.holes.get(variable, ())])
            for (level, strict), side, _ in bounds:
                shift = quotient(sign(side) * level - value, speed)
                if sign(side) * speed > 0:
                    least = max(least, shift)
                else:
                    most = min(most, shift)
                if strict:
                    excluded.add(shift)
        return Room(least, most, excluded)

    def move(self, group: Iterable[int], shift: Number) -> None:
        for x in group:
            self.point[x] += shift
