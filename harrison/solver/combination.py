"""Several theories as one, whose state is a tuple of theirs.

They are combined through their models (de Moura and Bjørner). Each finds values for itself. If two
applications of a function then have equal arguments and different values, the search is asked to decide
whether those terms are equal. Splitting in the search keeps this complete where a theory is not convex.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

from harrison.evidence.structure import Structure
from harrison.support.limits import timed
from harrison.syntax.binders import Binder
from harrison.syntax.nodes import BOOL, Node, equal, symbol_of
from harrison.syntax.walk import postorder
from harrison.theories.equality.solver import Equality
from harrison.theories.interface import Assignment, Conflict, Implied, Theory, Valuation, Why, case_split
from harrison.theories.registry import EQUALITY, Folder, owner
from harrison.theories.values import Value

Member = Theory[Any]  # each has its own type of state, and gets back only what it gave
States = tuple[object, ...]


class Combination(Theory[States]):
    def __init__(self, core: Equality[Any], others: Mapping[Folder, Member], assignment: Assignment) -> None:
        self.core, self.assignment = core, assignment
        self.theories: list[Member] = [core, *others.values()]
        self.positions = {theory: position for position, theory in enumerate([EQUALITY, *others])}
        self.start = tuple(theory.start for theory in self.theories)
        self.terms: dict[Node, None] = {}  # all that were introduced, in that order
        self.propositions: dict[Node, int] = {}  # the atoms that have no terms, with their literals

    def operands(self, term: Node) -> Sequence[Node]:
        for theory in self.theories:
            if operands := theory.operands(term):
                return operands
        return ()

    def watch(self, atom: Node, literal: int) -> list[Node]:
        axioms: list[Node] = []
        if not atom.args or isinstance(atom, Binder):
            self.propositions[atom] = literal
        else:
            for term in postorder(atom.args, self.terms, self.operands):
                self.terms[term] = None
                for theory in self.theories:
                    axioms += theory.introduce(term)
        for theory in self.theories:
            axioms += theory.watch(atom, literal)
        return axioms

    def assume(self, state: States, literals: Sequence[int]) -> Implied[States] | Conflict:
        states = []
        implied: dict[int, Why] = {}
        for theory, own in zip(self.theories, state, strict=True):
            outcome = theory.assume(own, literals)
            if isinstance(outcome, Conflict):
                return outcome
            states.append(outcome.state)
            implied |= outcome.literals
        return Implied(tuple(states), implied)

    def phase(self, state: States, literal: int) -> int:
        for theory, own in zip(self.theories, state, strict=True):
            literal = theory.phase(own, literal)
        return literal

    def at_restart(self) -> list[Node]:
        return [lemma for theory in self.theories for lemma in theory.at_restart()]

    def at_answer(self) -> None:
        for theory in self.theories:
            theory.at_answer()


class FullAssignment:
    """With the values that the theories give to terms under it. They know it as their `Candidate`."""

    def __init__(self, combination: Combination, state: States) -> None:
        self.combination = combination
        self.parts = list(zip(combination.theories, state, strict=True))
        self.classes = combination.core.classes(state[0])
        self.valuations: dict[Folder, Valuation] = {}
        self.values: dict[Node, Value] = {
            atom: combination.assignment.values[literal] for atom, literal in combination.propositions.items()
        }

    def value_of(self, term: Node) -> Value:
        if term not in self.values:
            if (folder := owner(term.sort)) not in self.valuations:
                theory, state = self.parts[self.combination.positions[folder]]
                self.valuations[folder] = theory.valuation(state, self)
            self.values[term] = self.valuations[folder](term)
        return self.values[term]

    def lemmas(self) -> list[Node]:
        """What stands in the way of a model."""
        for theory, state in self.parts:
            if lemmas := theory.complete(state, self):
                return lemmas
        if len(self.parts) == 1:
            return []
        return [*map(case_split, dict.fromkeys(self.undecided_equations()))]

    def undecided_equations(self) -> Iterator[Node]:
        class_of = self.classes.class_of
        # Pairing neighbours can part n terms at once; pairing all with one cannot.
        latest: dict[object, Node] = {}
        for s in timed(self.classes.applications):
            key = symbol_of(s), *self.inputs(s)
            t, latest[key] = latest.get(key, s), s
            if s is not t and self.value_of(s) != self.value_of(t):
                pairs = [(x, y) for x, y in zip(s.args, t.args, strict=True) if class_of(x) != class_of(y)]
                yield from (equal(x, y) for x, y in pairs or [(s, t)])

    def inputs(self, application: Node) -> Sequence[Hashable]:
        for theory, _ in self.parts:
            if (inputs := theory.inputs(application, self)) is not None:
                return inputs
        return [self.value_of(arg) for arg in application.args]

    def model(self) -> Structure:
        """Only if there are no `lemmas`."""
        terms = [term for term in self.combination.terms if term.sort is not BOOL]
        predicates = [atom for atom in self.classes.applications if atom.sort is BOOL]
        nodes = [*terms, *predicates, *self.combination.propositions]
        return Structure.of(nodes, self.value_of, self.classes.elements.values())
