"""Lemmas for a disequality that the values break.

    split    s = t  \\/  s < t  \\/  t < s
    domain   low <= x <= high  ==>  x = low  \\/  ...  \\/  x = high

Where integers have few values and many disequalities, as in a puzzle, splitting would guess an order first.
With domains the search tries values, and each is struck from the neighbours' domains at once: Haralick and
Elliott's forward checking.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from harrison.limits import timed
from harrison.syntax.nodes import INT, And, Imp, Node, Num, disjunction, equal
from harrison.syntax.operators import compare
from harrison.theories.arithmetic.atoms import Atoms, Hole
from harrison.theories.arithmetic.bounds import Bound, Bounds, Form, Tightest, opposite
from harrison.theories.interface import Assignment, Why

_WIDEST = 64  # values, beyond those that disequalities with constants rule out


class Neighbour(NamedTuple):
    """If the literal is true, own · x + factor · unknown is not the total."""

    literal: int
    own: int
    factor: int
    unknown: int
    total: int


def split(equation: Node) -> Node:
    s, t = equation.args
    return disjunction([equation, compare("<", s, t), compare("<", t, s)])


class Domains:
    def __init__(self, atoms: Atoms, assignment: Assignment) -> None:
        self.atoms, self.variables, self.assignment = atoms, atoms.variables, assignment
        self.given: set[Node] = set()  # lemmas
        self.neighbours: dict[int, dict[int, Neighbour]] = {}  # of the unknowns with domains, by literal
        self.fresh: list[int] = []  # those that have new neighbours, and may be fixed already

    def lemmas(self, broken: Sequence[int], denials: Sequence[int], bounds: Iterable[Bound]) -> list[Node]:
        """For the broken ones among the literals that deny equations. The bounds are in the trail's order."""
        forms = {literal: self.variables.forms[self.atoms.holes[literal].variable] for literal in denials}
        ranges = self.narrow_ranges(forms.values(), bounds)
        involving: dict[int, list[int]] = {x: [] for x in ranges}
        for literal, form in timed(forms.items()):
            if len(form) <= 2 and form.keys() <= ranges.keys():
                for x in form:
                    involving[x].append(literal)
        finite = {literal for literals in involving.values() for literal in literals}
        puzzle = list(dict.fromkeys(x for literal in broken if literal in finite for x in forms[literal]))
        members, domains = set(puzzle), {}
        for x in timed(puzzle):  # grows as we go
            for literal in involving[x]:
                for y in forms[literal].keys() - {x}:
                    form, total = forms[literal], int(self.atoms.holes[literal].value)
                    self.neighbours.setdefault(x, {})[literal] = Neighbour(
                        literal, form[x], form[y], y, total
                    )
                    if y not in members:
                        members.add(y)
                        puzzle.append(y)
            if (lemma := _domain(self.variables.terms[x], ranges[x])) not in self.given:
                self.given.add(lemma)
                domains[x] = lemma
        self.fresh = puzzle
        rest = [l for l in broken if l not in finite or domains.keys().isdisjoint(forms[l])]
        return [*domains.values(), *[split(self.atoms.equations[literal]) for literal in rest]]

    def narrow_ranges(self, denied: Iterable[Form], bounds: Iterable[Bound]) -> dict[int, range]:
        """By unknown, the first range that its disequalities might fill. Later ones rest on more guesses."""
        constants, others = Counter[int](), Counter[int]()
        for form in denied:
            (constants if len(form) == 1 else others).update(form.keys())
        ranges: dict[int, range] = {}
        known = Tightest()
        for bound in bounds:
            x = bound.side >> 1
            if x not in ranges and (x in constants or x in others) and self.variables.integral[x]:
                known.include(bound)
                if 2 * x in known and 2 * x + 1 in known:
                    low, high = int(known[2 * x].least[0]), -int(known[2 * x + 1].least[0])
                    if high - low <= 2 * constants[x] + min(2 * others[x], _WIDEST):
                        ranges[x] = range(low, high + 1)
        return ranges

    def strike(self, x: int, bounds: Bounds, implied: dict[int, Why]) -> None:
        """If x is fixed, deny its neighbours the values that would clash with it."""
        low, high = bounds[2 * x], bounds[2 * x + 1]
        if not (low and high and low.least == opposite(high.least)):
            return
        value, values, pins = low.least[0], self.assignment.values, self.atoms.pins
        for literal, own, factor, y, total in self.neighbours.get(x, {}).values():
            clash, remainder = divmod(total - own * value, factor)
            pin = pins.get(Hole(y, clash))
            if pin and values[pin] is not False and values[literal] and not remainder:
                implied[pin ^ 1] = [low.literal ^ 1, high.literal ^ 1, literal ^ 1]


def _domain(term: Node, values: range) -> Node:
    numerals = [Num(n, INT) for n in values]
    within = And(compare("<=", numerals[0], term), compare("<=", term, numerals[-1]))
    return Imp(within, disjunction([equal(term, numeral) for numeral in numerals]))
