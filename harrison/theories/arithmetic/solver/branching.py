"""Branch and bound: on unknowns, which is cheap, and at times on a polyhedron's axes, which always ends."""

from collections import Counter
from collections.abc import Iterable
from math import floor
from typing import NamedTuple

from harrison.support.limits import timed
from harrison.syntax.nodes import BOOL, INT, Node, Not, Num, Op
from harrison.theories.arithmetic.solver.bounds import Form, LowerBound, Point, Tightest, Variables, dot
from harrison.theories.arithmetic.solver.integers import Branch, Polyhedron
from harrison.theories.interface import case_split

_SMALL = 32  # unknowns; a larger part has its turn less often
_REMEMBERED = 200  # polyhedra


class Part(NamedTuple):
    """Unknowns that share no bound with any others, fixed ones apart."""

    unknowns: tuple[int, ...]
    bounds: tuple[LowerBound, ...]


def parts(variables: Variables, bounds: Tightest, seeds: Iterable[int]) -> list[Part]:
    """Those that have the seeds."""
    found, placed = [], set[int]()
    for seed in timed(seeds):
        if seed in placed:
            continue
        unknowns, members, met = [seed], {seed}, set[int]()
        for x in unknowns:  # grows as we go
            for variable in [x] if bounds.fixes(x) else variables.uses[x]:
                if variable not in met and (2 * variable in bounds or 2 * variable + 1 in bounds):
                    met.add(variable)
                    unknowns += [y for y in variables.forms[variable] if y not in members]
                    members.update(variables.forms[variable])
        placed |= members
        sides = [side for x in sorted(met) for side in (2 * x, 2 * x + 1) if side in bounds]
        found.append(Part(tuple(sorted(members)), tuple(bounds[side] for side in sides)))
    return found


class Branching:
    def __init__(self, variables: Variables) -> None:
        self.variables = variables
        self.polyhedra: dict[Part, Polyhedron] = {}
        self.branches: Counter[int] = Counter()  # by unknown
        self.rounds = 0

    def make_whole(self, point: Point, bounds: Tightest) -> list[Form]:
        """Move the point so that its integers are whole, or return forms to branch on, which are not."""
        fractional = {
            x for x, value in point.items() if value.denominator != 1 and self.variables.integral[x]
        }
        if not fractional:
            return []
        self.rounds += 1
        largest = _SMALL * (self.rounds & -self.rounds)  # 1, 2, 1, 4, 1, 2, 1, 8, ... times as large
        forms = []
        solved: Point = {}
        for part in parts(self.variables, bounds, sorted(fractional)):
            if part not in self.polyhedra and len(part.unknowns) > largest:
                x = min(fractional.intersection(part.unknowns), key=lambda x: (self.branches[x], x))
                self.branches[x] += 1
                forms.append({x: 1})
            elif isinstance(outcome := self.polyhedron(part).solution(point), Branch):
                forms.append(outcome.form)
            else:
                solved |= outcome
        if not forms:
            point |= solved
        # A form reads better if it starts with a positive coefficient.
        return [form if form[min(form)] > 0 else {x: -c for x, c in form.items()} for form in forms]

    def polyhedron(self, part: Part) -> Polyhedron:
        if part not in self.polyhedra:
            if len(self.polyhedra) >= _REMEMBERED:
                self.polyhedra.clear()
            self.polyhedra[part] = Polyhedron(self.variables, part.unknowns, Tightest(part.bounds))
        return self.polyhedra[part]

    def split(self, form: Form, point: Point) -> Node:
        value = dot(form, point)
        branch: Node = Op("branch", (self.variables.term_of(form), Num(floor(value), INT)), BOOL)
        first = branch if value > 0 else Not(branch)  # toward zero
        return case_split(first)
