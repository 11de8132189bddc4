"""Incremental linearisation (Cimatti, Griggio, Irfan, Roveri and Sebastiani).

Each monomial is an unknown to linear arithmetic. A candidate is a model once each has the product of its
factors' values. Until then it gets lemmas that rule it out, and guesses at factors that make it linear.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import inf

from harrison.errors import Undecided
from harrison.support.limits import time_left
from harrison.syntax.nodes import INT, Node, Not, conjunction, disjunction
from harrison.theories.arithmetic.linear import Sum
from harrison.theories.arithmetic.solver.atoms import Atoms
from harrison.theories.arithmetic.solver.bounds import LowerBound, Point, Tightest, dot, sign
from harrison.theories.arithmetic.solver.intervals import Intervals
from harrison.theories.arithmetic.solver.linearization import (
    PRECISION,
    Linearization,
    exact_at,
    is_zero,
    minus,
)
from harrison.theories.arithmetic.solver.polynomials import Polynomial
from harrison.theories.arithmetic.terms import factors, monomial
from harrison.theories.interface import case_split

MOST_ROUNDS = 60  # for one question, unless it has a timeout
_MOST_LEMMAS = 20  # of the algebraic ones, in one round
_WORK, _WORK_IF_FINITE = 1_500, 20_000  # steps of branch and prune in one round, times the number of bounds
_LARGEST_MODULUS = 30


class Products:
    def __init__(self, atoms: Atoms) -> None:
        self.variables, self.polynomials = atoms.variables, atoms.polynomials
        self.monomials: dict[Node, tuple[Node, Node]] = {}  # each as an earlier one times its last factor
        self.written: list[Node] = []  # the products that the problem has
        self.derived: set[int] = set()  # the literals that it does not have
        self.rounds = 0  # for the present question
        self.intervals: Intervals | None = None
        self.avoided: list[Node] = []  # regions where the precision ran out

    def meet(self, term: Node) -> None:
        if term in self.polynomials.products[term].coefficients:
            *others, last = factors(term)
            self.monomials[term] = monomial(others), last
            self.variables.unknown(term)
        if not self.rounds:
            self.written.append(term)

    def forget_work(self) -> None:
        self.rounds, self.intervals, self.avoided = 0, None, []

    def make_exact(self, point: Point, bounds: Tightest) -> bool:
        """Give each monomial its right value, if the bounds allow it. New bounds then keep it there."""
        unknowns, forms, exact = self.variables.unknowns, self.variables.forms, dict(point)
        for term, (x, y) in self.monomials.items():
            exact[unknowns[term]] = exact[unknowns[x]] * exact[unknowns[y]]
        if any((sign(side) * dot(forms[side >> 1], exact), 0) < least for least, side, _ in bounds.values()):
            return False
        point |= exact
        for used in {unknowns[part] for term, pair in self.monomials.items() for part in (term, *pair)}:
            for side in 2 * used, 2 * used + 1:
                bounds.include(LowerBound((sign(side) * point[used], 0), side))
        return True

    def lemmas(self, point: Point, asserted: Sequence[LowerBound]) -> list[Node]:
        self.rounds += 1
        values = {term: point[x] for term, x in self.variables.unknowns.items()}
        wrong = [term for term, (x, y) in self.monomials.items() if values[term] != values[x] * values[y]]
        given = Tightest(bound for bound in asserted if bound.literal not in self.derived)
        intervals = self.intervals_within(given)
        if self.rounds > MOST_ROUNDS and time_left() == inf:
            self.check_finite(wrong, intervals)
        candidate = Linearization(values, self.monomials)
        pairs = [[*map(self.polynomials.of, term.args)] for term in dict.fromkeys(wrong + self.written)]
        lemmas = [lemma for s, t in pairs for lemma in candidate.signs(s, t)]
        lemmas += islice(self.algebraic(candidate, wrong, given), _MOST_LEMMAS)
        lemmas += [*self.guess(intervals)] or self.numeric(candidate, wrong)
        if self.avoided:
            lemmas.append(case_split(Not(disjunction(self.avoided))))
        return list(dict.fromkeys(lemmas))

    def check_finite(self, wrong: list[Node], intervals: Intervals) -> None:
        """Give up, unless all factors but one have finitely many values, so that the guesses run out."""
        for term in wrong:
            if sum(not intervals.is_finite(self.variables.unknowns[x]) for x in factors(term)) > 1:
                irrational = "" if term.sort is INT else ", and the only solutions may be irrational"
                raise Undecided(
                    f"no proof and no model in {MOST_ROUNDS} rounds of lemmas about products{irrational}: "
                    "give a timeout to search for that long"
                )

    def algebraic(self, candidate: Linearization, wrong: list[Node], given: Tightest) -> Iterator[Node]:
        """The lemmas that do not depend on the candidate's size, and so can settle unbounded cases."""
        equations = [self.excess(given[side]) for side in given if given.fixes(side >> 1) and not side & 1]
        inequalities = [self.excess(given[side]) for side in given if not given.fixes(side >> 1)]
        moduli = dict.fromkeys([modulus for equation in equations for modulus in self.moduli(equation)])
        yield from candidate.squares()
        for term in wrong:
            yield from candidate.residues(term, moduli)
            yield from candidate.multiples(term, equations, inequalities)
        for term in wrong:
            yield from candidate.order(term)

    def excess(self, bound: LowerBound) -> Polynomial:
        """Of a variable over its bound."""
        terms, form = self.variables.terms, self.variables.forms[bound.side >> 1]
        return Sum({terms[x]: sign(bound.side) * c for x, c in form.items()}, -bound.least[0])

    def moduli(self, equation: Polynomial) -> list[int]:
        """As the 2 in n * n + n = 2k, where k is no factor."""
        if self.monomials.keys().isdisjoint(equation.coefficients):
            return []
        taken = {*self.monomials, *[x for pair in self.monomials.values() for x in pair]}
        sizes = [abs(c.numerator) for x, c in equation.coefficients.items() if x not in taken]
        return [size for size in sizes if 1 < size <= _LARGEST_MODULUS]

    def numeric(self, candidate: Linearization, wrong: list[Node]) -> Iterator[Node]:
        """Tangent planes and guesses near the candidate, for the innermost monomials that are wrong."""
        for term in wrong:
            x, y = self.monomials[term]
            if x in wrong:
                continue
            planes, width = candidate.planes(term)
            if not planes:
                self.avoid(candidate.surroundings(x, y))
                continue
            at_x, at_y = candidate.simple_value(x, width), candidate.simple_value(y, width)
            yield from [
                *planes,
                exact_at(at_x, minus(y, 0)),
                exact_at(at_y, minus(x, 0)),
                case_split(is_zero(at_y)),
            ]
            if x is y:
                yield from candidate.signs(at_x, at_x)

    def avoid(self, region: Node) -> None:
        """Another case may have rational solutions. Give up only if the search comes back."""
        if region in self.avoided:
            raise Undecided(
                f"no proof and no model to {PRECISION} binary places: the only solutions may be irrational"
            )
        self.avoided.append(region)

    def intervals_within(self, given: Tightest) -> Intervals:
        """Their search goes on from round to round, while the bounds stay the same."""
        if not self.intervals or self.intervals.bounds != given:
            unknowns, own = self.variables.unknowns, filter(self.monomials.__contains__, self.written)
            products = {unknowns[term]: [unknowns[x] for x in self.monomials[term]] for term in own}
            self.intervals = Intervals(self.variables, given, products)
        return self.intervals

    def guess(self, intervals: Intervals) -> Iterator[Node]:
        """At all factors together, if they are integers."""
        if self.rounds == 1 or any(term.sort is not INT for term in self.monomials):
            return
        work = _WORK_IF_FINITE if all(map(intervals.is_finite, intervals.factors)) else _WORK
        steps = work // (1 + len(intervals.bounds))
        if point := next(filter(None, islice(intervals.points, steps)), None):
            at = {self.variables.terms[x]: minus(self.variables.terms[x], point[x]) for x in point}
            yield from (exact_at(at[y], minus(x, 0)) for x, y in self.monomials.values() if y in at)
            yield case_split(conjunction([*map(is_zero, at.values())]))
