"""Linear arithmetic over the reals and the integers.

Each inequality is a bound on one variable of the simplex, which stands for its left side in lowest terms.
An equation is two inequalities. Integers are found by branching on a fractional value. Branching may never
end on an unbounded problem, so each branch earns the Omega test some work, and that test always ends.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import ceil, floor, gcd, lcm

from harrison.syntax.nodes import (
    BOOL,
    INT,
    REAL,
    And,
    Iff,
    Node,
    Not,
    Num,
    Op,
    Or,
    Sort,
    disjunction,
    equal,
    is_equation,
)
from harrison.syntax.operators import Number, add, compare, multiply
from harrison.theories.interface import Assignment, Candidate, Conflict, Implied, Theory, Why
from harrison.theories.linear import linear_form
from harrison.theories.omega import Inequality, Omega, OutOfWork
from harrison.theories.simplex import LOWER, UPPER, Bounds, Quantity, Simplex

_WORK_PER_BRANCH = 500
_FIRST_ALLOWANCE = 2_000


class Arithmetic(Theory[Bounds]):
    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment
        self.simplex = Simplex()
        self.start = self.simplex.bounds.persistent()
        self.unknowns: dict[Node, int] = {}
        self.sums: dict[tuple[tuple[int, int], ...], int] = {}
        self.bounds: dict[int, tuple[int, int, Quantity]] = {}  # by literal: variable, side, bound
        self.uppers: dict[
            int, list[tuple[Quantity, int]]
        ] = {}  # by variable: each upper bound, with its literal
        self.integer_atoms: dict[int, tuple[Node, dict[int, int]]] = {}  # by literal, branches apart
        self.integer_solution: dict[int, int] | None = None  # from the Omega test, in place of the simplex's
        self.credit, self.allowance = 0, _FIRST_ALLOWANCE

    def owns(self, sort: Sort) -> bool:
        return sort is INT or sort is REAL

    def operands(self, term: Node) -> Sequence[Node]:
        return term.args if type(term) is Op and term.name in ("+", "*") else ()

    def introduce(self, term: Node) -> Iterable[Node]:
        match term:
            case Op("div" | "mod", [x, Num(d) as divisor]):
                quotient, remainder = Op("div", term.args, INT), Op("mod", term.args, INT)
                yield equal(x, add(multiply(divisor, quotient), remainder))
                yield compare("<=", Num(0, INT), remainder)
                yield compare("<", remainder, Num(max(d, -d), INT))

    def watch(self, atom: Node, literal: int) -> Iterable[Node]:
        if is_equation(atom) and atom.args[0].sort in (INT, REAL):
            return [Iff(atom, And(compare("<=", *atom.args), compare(">=", *atom.args)))]
        if type(atom) is not Op or atom.name not in ("<", "<=", "branch"):
            return ()
        coefficients, constant = linear_form(*atom.args)
        strict = atom.name == "<"
        if not coefficients:
            return [atom if constant < 0 or (constant == 0 and not strict) else Not(atom)]
        terms = sorted((self.unknown(term), c) for term, c in coefficients.items())
        unit = Fraction(gcd(*[c.numerator for _, c in terms]), lcm(*[c.denominator for _, c in terms]))
        flipped = terms[0][1] < 0  # then it is the negation of the atom that is an upper bound
        unit = -unit if flipped else unit
        form = {x: int(c / unit) for x, c in terms}
        x, limit, strict = self.variable(form), -constant / unit, strict != flipped
        if atom.args[0].sort is INT:
            most = ceil(limit) - 1 if strict else floor(limit)
            upper: Quantity = (most, 0)
            lower: Quantity = (most + 1, 0)
            if atom.name != "branch":
                self.integer_atoms[literal ^ flipped] = Not(atom) if flipped else atom, form
        else:
            real = limit.numerator if limit.denominator == 1 else limit
            upper, lower = (real, -strict), (real, 1 - strict)
        self.bounds[literal ^ flipped] = x, UPPER, upper
        self.bounds[literal ^ flipped ^ 1] = x, LOWER, lower
        self.uppers.setdefault(x, []).append((upper, literal ^ flipped))
        return ()

    def unknown(self, term: Node) -> int:
        if term not in self.unknowns:
            self.unknowns[term] = self.simplex.new_variable()
        return self.unknowns[term]

    def variable(self, form: dict[int, int]) -> int:
        key = tuple(form.items())
        if key not in self.sums:
            self.sums[key] = self.simplex.new_variable(form) if len(form) > 1 else key[0][0]
        return self.sums[key]

    def assume(self, state: Bounds, literals: Sequence[int]) -> Implied[Bounds] | Conflict:
        simplex, values = self.simplex, self.assignment.values
        simplex.bounds = state.extend([None] * (2 * len(simplex.scale) - len(state))).evolver()
        implied: dict[int, Why] = {}
        for literal in literals:
            if literal in self.bounds:
                x, side, bound = self.bounds[literal]
                if conflict := simplex.tighten(x, side, bound, literal):
                    return Conflict(conflict)
                for upper, other in self.uppers[x]:
                    if values[other] is None and (bound <= upper) == (side == UPPER):
                        implied[other if side == UPPER else other ^ 1] = [literal ^ 1]
        # With literals implied, the search calls again before it decides anything.
        if not implied and (conflict := simplex.check()):
            return Conflict(conflict)
        return Implied(simplex.bounds.persistent(), implied)

    def complete(self, state: Bounds, candidate: Candidate) -> list[Node]:
        self.integer_solution = None
        values = [(term, self.simplex.value(x)[0]) for term, x in self.unknowns.items() if term.sort is INT]
        fractional = [(term, value) for term, value in values if value.denominator != 1]
        if not fractional:
            return []
        self.credit += _WORK_PER_BRANCH
        if self.credit >= self.allowance:
            try:
                return self.omega_test()
            except OutOfWork:
                self.credit, self.allowance = 0, 2 * self.allowance
        term, value = min(fractional, key=lambda pair: len(self.uppers.get(self.unknowns[pair[0]], ())))
        branch: Node = Op("branch", (term, Num(floor(value), INT)), BOOL)
        first = branch if value > 0 else Not(branch)  # toward zero
        return [Or(first, Not(first))]

    def omega_test(self) -> list[Node]:
        """Solve the problem's own inequalities, or return a lemma that rules out their present values."""
        system = []
        for upper, (_, form) in self.integer_atoms.items():
            literal, sign = (upper, -1) if self.assignment.values[upper] else (upper ^ 1, 1)
            limit = int(self.bounds[literal][2][0])
            system.append(
                Inequality({x: sign * c for x, c in form.items()}, -sign * limit, frozenset([literal]))
            )
        omega = Omega(self.allowance)
        outcome = omega.solve(system)
        self.credit -= self.allowance - omega.allowance
        if isinstance(outcome, dict):
            self.integer_solution = outcome
            return []
        atoms = self.integer_atoms
        return [disjunction([Not(atoms[l][0]) if l in atoms else atoms[l ^ 1][0] for l in sorted(outcome)])]

    def valuation(self, state: Bounds, candidate: Candidate) -> Callable[[Node], Number]:
        solution = self.simplex.solution()
        known = {term: solution[x] for term, x in self.unknowns.items()}
        if self.integer_solution is not None:
            known |= {
                term: self.integer_solution.get(x, 0) for term, x in self.unknowns.items() if term.sort is INT
            }

        def value_of(term: Node) -> Number:
            coefficients, constant = linear_form(term)
            value = constant + sum(c * known.get(unknown, 0) for unknown, c in coefficients.items())
            return value.numerator if value.denominator == 1 else value

        return value_of
