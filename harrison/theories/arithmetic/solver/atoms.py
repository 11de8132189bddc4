"""What each literal says to arithmetic.

An equation between two unknowns is left to the congruence closure while nothing arithmetical is said of them,
or of anything that other equations link to them. Such unknowns are inactive: each class needs only a value.
"""

from bisect import insort
from typing import NamedTuple

from harrison.syntax.nodes import Node, Not
from harrison.theories.arithmetic.linear import holds
from harrison.theories.arithmetic.solver.bounds import Comparison, LowerBound, Variables, sign
from harrison.theories.arithmetic.solver.polynomials import Expansions
from harrison.theories.arithmetic.terms import Number


class ExcludedValue(NamedTuple):
    """The value that a false equation denies to a variable."""

    variable: int
    value: Number


class Atoms:
    def __init__(self, variables: Variables) -> None:
        self.variables, self.polynomials = variables, Expansions()
        self.asserts: dict[int, list[LowerBound]] = {}  # by literal
        # By side: the bounds that literals assert, weakest first.
        self.sorted_bounds: dict[int, list[LowerBound]] = {}
        self.equations: dict[int, Node] = {}  # by the literal that denies them, the inactive ones too
        self.excluded: dict[int, ExcludedValue] = {}  # by literal
        self.equalities: dict[ExcludedValue, int] = {}  # a literal that gives the variable that value
        self.branches: set[int] = set()  # the literals that only steer the search: a model may ignore them
        self.inactive: dict[Node, list[int]] = {}  # by unknown: the literals that deny its equations
        self.fresh: list[int] = []  # the literals that have had a meaning since the theory last looked

    def meet(self, term: Node) -> None:
        """A new unknown."""
        self.inactive[term] = []

    def watch(self, atom: Node, literal: int) -> list[Node]:
        """Return the atom or its negation, if it is decided by itself."""
        if atom.name == "=":
            self.equations[literal ^ 1] = atom
            if all(term in self.inactive for term in atom.args):
                for term in atom.args:
                    self.inactive[term].append(literal ^ 1)
                return []
        for term in filter(self.inactive.__contains__, atom.args):
            self.variables.unknown(term)  # even if it cancels
        return self.interpret(atom, literal)

    def interpret(self, atom: Node, literal: int) -> list[Node]:
        comparison = self.variables.compare(self.polynomials.of(*atom.args))
        if not isinstance(comparison, Comparison):
            return [atom if holds(atom, comparison) else Not(atom)]
        (side, level, _), at_least = comparison, self.variables.at_least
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
            self.excluded[literal ^ 1] = ExcludedValue(side >> 1, sign(side) * level)
            self.equalities[self.excluded[literal ^ 1]] = literal
        return []

    def register(self, bounds: list[LowerBound]) -> None:
        """What one literal asserts."""
        self.asserts[bounds[0].literal] = bounds
        self.fresh.append(bounds[0].literal)
        for bound in bounds:
            insort(self.sorted_bounds.setdefault(bound.side, []), bound)

    def activate(self, x: int) -> None:
        """An unknown has entered arithmetic, and takes those that it is equated with along."""
        for denial in self.inactive.pop(self.variables.terms[x], ()):
            if denial ^ 1 not in self.asserts:
                self.interpret(self.equations[denial], denial ^ 1)
