"""Arithmetic as a theory: literals become bounds, and the bounds are the state.

While all of them are on differences a graph decides them, and otherwise the simplex method. Disequalities and
integrality wait for a full assignment, and are then met by moving the solution, or else by a case split.
So every conflict is a sum of bounds.
"""

from bisect import bisect_right, insort
from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple

from harrison.closure.vectors import Vector, pvector
from harrison.syntax.nodes import INT, REAL, Imp, Node, Not, Num, Op, Sort, equal, is_equation
from harrison.syntax.operators import Number, add, compare, multiply, to_real
from harrison.syntax.walk import postorder
from harrison.theories.arithmetic.bounds import (
    Bound,
    Bounds,
    Comparison,
    Point,
    Tightest,
    Variables,
    concrete,
    dot,
    opposite,
    quotient,
    sign,
)
from harrison.theories.arithmetic.branching import Branching
from harrison.theories.arithmetic.differences import Differences
from harrison.theories.arithmetic.domains import Domains
from harrison.theories.arithmetic.simplex import Simplex
from harrison.theories.arithmetic.spreading import Spreader, Tenant
from harrison.theories.interface import (
    Assignment,
    Candidate,
    Classes,
    Conflict,
    Implied,
    Theory,
    Valuation,
    Why,
)
from harrison.theories.linear import is_linear, linear_form

_READABLE = 40  # unknowns; nobody reads a larger model, so its values need not be small


class State(NamedTuple):
    bounds: Vector[Bound | None]  # by side
    general: bool = False  # whether any is on something other than a difference


class Hole(NamedTuple):
    """The value that a false equation denies to a variable."""

    variable: int
    value: Number
    equation: Node


class Arithmetic(Theory[State]):
    start = State(pvector(()))

    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment
        self.variables = Variables()
        self.graph, self.simplex = Differences(), Simplex()
        self.branching, self.domains = Branching(self.variables), Domains(self.variables)
        self.asserts: dict[int, list[Bound]] = {}  # by literal
        self.holes: dict[int, Hole] = {}  # by literal
        self.branches: set[int] = set()  # the literals that only steer the search: a model may ignore them
        self.distincts: dict[Node, int] = {}  # with their literals
        self.ladders: list[list[Bound]] = []  # by side: the bounds that literals assert, weakest first
        self.fresh: list[Bound] = []  # those that the state may refute already
        self.shapes: dict[Node, tuple[Point, Number]] = {}  # coefficients and constant, by term
        self.point: Point = {}  # what `complete` has accepted

    def owns(self, sort: Sort) -> bool:
        return sort is INT or sort is REAL

    def operands(self, term: Node) -> Sequence[Node]:
        return term.args if is_linear(term) else ()

    def introduce(self, term: Node) -> Iterable[Node]:
        if not self.owns(term.sort) or is_linear(term) or isinstance(term, Num):
            return
        self.variables.unknown(term)
        match term:
            case Op("div" | "mod", [x, Num(d) as divisor]):
                whole, remainder = Op("div", term.args, INT), Op("mod", term.args, INT)
                yield equal(x, add(multiply(divisor, whole), remainder))
                yield compare("<=", Num(0, INT), remainder)
                yield compare("<", remainder, Num(max(d, -d), INT))
            case Op("to_int", [x]):
                yield compare("<=", to_real(term), x)
                yield compare("<", x, add(to_real(term), Num(1, REAL)))

    def watch(self, atom: Node, literal: int) -> Iterable[Node]:
        relation = type(atom) is Op and atom.name in ("<", "<=", "branch", "distinct")
        if not (relation or is_equation(atom)) or not self.owns(atom.args[0].sort):
            return ()
        if atom.name == "distinct":
            self.distincts[atom] = literal
            return ()
        comparison = self.variables.compare(*atom.args)
        if not isinstance(comparison, Comparison):
            holds = atom.name != "<" if comparison == 0 else atom.name != "=" and comparison < 0
            return [atom if holds else Not(atom)]
        (side, level), at_least = comparison, self.variables.at_least
        at_most = at_least(side ^ 1, -level, atom.name == "<", literal)
        if atom.name != "=":
            self.register([at_most])
            self.register([at_least(side, level, atom.name != "<", literal ^ 1)])
            if atom.name == "branch":
                self.branches |= {literal, literal ^ 1}
        elif at_most.least[0] != -level:  # it was rounded
            return [Not(atom)]
        else:
            self.register([at_most, at_least(side, level, False, literal)])
            self.holes[literal ^ 1] = Hole(side >> 1, sign(side) * level, atom)
        return ()

    def register(self, bounds: list[Bound]) -> None:
        """What one literal asserts."""
        self.meet_variables()
        self.asserts[bounds[0].literal] = bounds
        self.fresh += bounds
        for bound in bounds:
            insort(self.ladders[bound.side], bound)

    def meet_variables(self) -> None:
        for x in range(len(self.ladders) // 2, len(self.variables.forms)):
            self.ladders += [], []
            self.graph.add(x, self.variables.forms[x], self.variables.integral[x])
            self.simplex.add(x, self.variables.forms[x])

    def assume(self, state: State, literals: Sequence[int]) -> Implied[State] | Conflict:
        vector, general = state
        values, ladders = self.assignment.values, self.ladders
        implied: dict[int, Why] = {}
        if len(vector) < len(ladders):
            vector = vector.extend([None] * (len(ladders) - len(vector)))
        if self.fresh:
            for least, side, literal in self.fresh:
                if (other := vector[side ^ 1]) and least > opposite(other.least):
                    implied[literal ^ 1] = [other.literal ^ 1]
            self.fresh = []
        bounds = vector.evolver()
        for literal in literals:
            for bound in self.asserts.get(literal, ()):
                least, side, _ = bound
                known, other = bounds[side], bounds[side ^ 1]
                if known and known.least >= least:
                    continue
                most = opposite(least)
                if other and other.least > most:
                    return Conflict([literal ^ 1, other.literal ^ 1])
                bounds[side] = bound
                self.graph.touched.add(side)
                self.simplex.touched.add(side >> 1)
                general = general or side not in self.graph.edges
                ladder = ladders[side ^ 1]
                start = bisect_right(ladder, (most, inf))
                end = bisect_right(ladder, (opposite(known.least), inf)) if known else len(ladder)
                for _, _, refuted in ladder[start:end]:
                    if values[refuted] is None:
                        implied[refuted ^ 1] = [literal ^ 1]
                if other and other.least == most:
                    for level, _, equation in ladder[bisect_right(ladder, (most,)) : start]:
                        if equation ^ 1 in self.holes and not values[equation] and level == most:
                            implied[equation] = [literal ^ 1, other.literal ^ 1]
        # With literals implied, the search calls again before it decides anything.
        if all(values[literal] for literal in implied) and (sides := self.check(bounds, general)):
            return Conflict([cause.literal ^ 1 for side in sides if (cause := bounds[side])])
        return Implied(State(bounds.persistent(), general), implied)

    def check(self, bounds: Bounds, general: bool) -> Iterable[int] | None:
        """Sides whose bounds contradict each other."""
        if general:
            return self.simplex.check(bounds) if self.simplex.touched else None
        return self.graph.check(bounds) if self.graph.touched else None

    def complete(self, state: State, candidate: Candidate) -> list[Node]:
        self.meet_variables()
        trail, forms = self.assignment.trail, self.variables.forms
        real, delta = (self.simplex if state.general else self.graph).solution()
        point = concrete(real, delta, filter(None, state.bounds), forms)
        asserted = [
            bound for l in trail if l in self.asserts and l not in self.branches for bound in self.asserts[l]
        ]
        bounds = Tightest(asserted)
        if lemmas := self.branching.make_whole(point, bounds):
            return lemmas
        holes = [self.holes[literal] for literal in trail if literal in self.holes]
        self.point = point
        self.spread(bounds, holes, candidate.classes)
        if broken := [equation for x, value, equation in holes if dot(forms[x], point) == value]:
            return self.domains.lemmas(broken, [hole.equation for hole in holes], asserted)
        return list(self.broken_distincts())

    def spread(self, bounds: Tightest, holes: Iterable[Hole], classes: Classes) -> None:
        denied: dict[int, list[Number]] = {}
        for x, value, _ in holes:
            denied.setdefault(x, []).append(value)
        unknowns, class_of = self.variables.unknowns, classes.class_of
        results: dict[tuple[int, Number], list[int]] = {}
        partners: dict[int, list[int]] = {}
        arguments: dict[Node, None] = {}
        for application in classes.applications:
            arguments |= {arg: None for arg in application.args if self.owns(arg.sort)}
            if application in unknowns:
                x = unknowns[application]
                equals = results.setdefault((class_of(application), self.point[x]), [x])
                partners[x] = [equals[0]]
                partners[equals[0]].append(x)
        tenants = [Tenant(*self.shape(term), term.sort, class_of(term)) for term in arguments]
        for atom, literal in self.distincts.items():
            if self.assignment.values[literal]:
                tenants += [Tenant(*self.shape(term), atom, i) for i, term in enumerate(atom.args)]
        spreader = Spreader(self.variables, self.point, bounds, denied, partners)
        if len(self.point) <= _READABLE:
            spreader.settle()
        spreader.spread(tenants)

    def broken_distincts(self) -> Iterable[Node]:
        for atom, literal in self.distincts.items():
            if self.assignment.values[literal]:
                latest: dict[Number, Node] = {}
                for term in atom.args:
                    if (value := self.value_of(term)) in latest:
                        yield Imp(atom, Not(equal(latest[value], term)))
                    latest[value] = term

    def shape(self, term: Node) -> tuple[Point, Number]:
        if term not in self.shapes:
            coefficients, constant = linear_form(term)
            self.shapes[term] = {self.variables.unknowns[t]: c for t, c in coefficients.items()}, constant
        return self.shapes[term]

    def value_of(self, term: Node) -> Number:
        coefficients, constant = self.shape(term)
        return constant + dot(coefficients, self.point)

    def valuation(self, state: State, candidate: Candidate) -> Valuation:
        point = self.point
        values = {term: quotient(point[x], 1) for term, x in self.variables.unknowns.items()}

        def value_of(root: Node) -> Number:
            if root not in values:
                for term in postorder([root], values, self.operands):
                    parts = [values[arg] for arg in self.operands(term)]
                    total = parts[0] * parts[1] if term.name == "*" and parts else sum(parts)
                    values[term] = term.value if isinstance(term, Num) else quotient(total, 1)
            return values[root]

        return value_of
