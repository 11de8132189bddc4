"""Lemmas for a disequality that the values break.

    split    s = t  \\/  s < t  \\/  t < s
    domain   low <= t <= high  ==>  t = low  \\/  ...  \\/  t = high

Where an integer has few values and many disequalities, its domain hands the puzzle to the congruence closure,
which knows that a value taken by one term is lost to the others. Splitting would guess an order first.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from harrison.limits import timed
from harrison.syntax.nodes import INT, And, Imp, Node, Num, disjunction, equal
from harrison.syntax.operators import compare
from harrison.theories.arithmetic.bounds import Bound, Tightest, Variables
from harrison.theories.linear import linear_form

_WIDEST = 64  # values, beyond those that disequalities with constants rule out


class Multiple(NamedTuple):
    """factor · unknown + offset"""

    unknown: int
    factor: int
    offset: int


def split(equation: Node) -> Node:
    s, t = equation.args
    return disjunction([equation, compare("<", s, t), compare("<", t, s)])


class Domains:
    def __init__(self, variables: Variables) -> None:
        self.variables = variables
        self.given: set[Node] = set()  # lemmas

    def lemmas(self, broken: Sequence[Node], false: Iterable[Node], bounds: Iterable[Bound]) -> list[Node]:
        """For the broken ones among the false equations. The bounds come in the order of the trail."""
        neighbours: dict[Node, list[Node]] = {}
        for equation in timed(false):
            s, t = equation.args
            if s.sort is INT:
                neighbours.setdefault(s, []).append(t)
                neighbours.setdefault(t, []).append(s)
        multiples = {term: multiple for term in timed(neighbours) if (multiple := self.multiple(term))}
        ranges = _narrow_ranges(multiples, neighbours, bounds)
        finite = {term for term, multiple in multiples.items() if multiple.unknown in ranges}
        finite.update(term for term in neighbours if isinstance(term, Num))
        puzzle = dict.fromkeys(t for e in broken if finite.issuperset(e.args) for t in e.args)
        domains: dict[Node, Node] = {}
        for term in timed(_reachable(list(puzzle), neighbours, finite)):
            if term in multiples:
                lemma = _domain(term, multiples[term], ranges[multiples[term].unknown])
                if lemma not in self.given:
                    self.given.add(lemma)
                    domains[term] = lemma
        uncovered = [e for e in broken if not finite.issuperset(e.args) or domains.keys().isdisjoint(e.args)]
        return [*domains.values(), *map(split, uncovered)]

    def multiple(self, term: Node) -> Multiple | None:
        coefficients, constant = linear_form(term)
        if len(coefficients) != 1:
            return None
        [(unknown, factor)] = coefficients.items()
        return Multiple(self.variables.unknown(unknown), int(factor), int(constant))


def _narrow_ranges(
    multiples: Mapping[Node, Multiple], neighbours: Mapping[Node, Sequence[Node]], bounds: Iterable[Bound]
) -> dict[int, range]:
    """By unknown, the first range that its disequalities might fill. Later ones rest on more decisions."""
    constants, others = Counter[int](), Counter[int]()
    for term, multiple in multiples.items():
        for neighbour in neighbours[term]:
            (constants if isinstance(neighbour, Num) else others)[multiple.unknown] += 1
    ranges: dict[int, range] = {}
    known = Tightest()
    for bound in bounds:
        x = bound.side >> 1
        if x not in ranges and (x in constants or x in others):
            known.include(bound)
            if 2 * x in known and 2 * x + 1 in known:
                low, high = int(known[2 * x].least[0]), -int(known[2 * x + 1].least[0])
                if high - low <= 2 * constants[x] + min(2 * others[x], _WIDEST):
                    ranges[x] = range(low, high + 1)
    return ranges


def _reachable(
    terms: list[Node], neighbours: Mapping[Node, Sequence[Node]], within: set[Node]
) -> Iterator[Node]:
    seen = set(terms)
    for term in terms:  # grows as we go
        yield term
        for neighbour in () if isinstance(term, Num) else neighbours[term]:
            if neighbour in within and neighbour not in seen:
                seen.add(neighbour)
                terms.append(neighbour)


def _domain(term: Node, multiple: Multiple, values: range) -> Node:
    numerals = [Num(n, INT) for n in sorted(multiple.factor * v + multiple.offset for v in values)]
    within = And(compare("<=", numerals[0], term), compare("<=", term, numerals[-1]))
    return Imp(within, disjunction([equal(term, numeral) for numeral in numerals]))
