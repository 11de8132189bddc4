"""What the search and a theory know of each other.

Variable v has the literals 2v and 2v + 1, its negation, so `literal ^ 1` negates.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from typing import ClassVar, Generic, NamedTuple, Protocol, TypeVar

from harrison.syntax.nodes import Node, Not, Or, Sort
from harrison.theories.parts import Rules
from harrison.theories.values import Element, Universes, Value

S = TypeVar("S")

Clause = list[int]
# Why a literal is true: a clause whose other literals are false (it may leave the literal itself out), or a
# function that gives such a clause for the literal, if a conflict ever needs it.
Why = Clause | Callable[[int], Clause]
Valuation = Callable[[Node], Value]


class Assignment:
    """The search's partial assignment. A theory only reads it."""

    def __init__(self) -> None:
        self.values: list[bool | None] = []  # by literal
        self.reasons: list[Why | None] = []  # by variable; None for a decision
        self.levels: list[int] = []  # by variable
        self.trail: list[int] = []  # the true literals, in order
        self.level = 0
        self.used: set[int] = set()  # the literals in given clauses and assumptions; no other need hold

    def assign(self, literal: int, why: Why | None) -> None:
        self.values[literal], self.values[literal ^ 1] = True, False
        self.reasons[literal >> 1], self.levels[literal >> 1] = why, self.level
        self.trail.append(literal)


class Implied(NamedTuple, Generic[S]):
    """The next state, and literals that follow. The search assigns them, and then hands them back."""

    state: S
    literals: Mapping[int, Why] = {}


class Conflict(NamedTuple):
    clause: Clause  # valid in the theory, and false


class Classes(NamedTuple):
    """The congruence classes under a full assignment."""

    class_of: Callable[[Node], int]  # of an application, one of its arguments, or a side of an equation
    applications: Collection[Node]  # of functions and predicates
    elements: Mapping[Hashable, Element]  # by class, of those whose sort is uninterpreted

    def universes(self) -> Universes:
        found: dict[Sort, list[Element]] = {}
        for element in self.elements.values():
            found.setdefault(element.sort, []).append(element)
        return found


class Candidate(Protocol):
    """A full assignment that every theory has accepted so far, as the theories see it of each other."""

    @property
    def classes(self) -> Classes: ...

    def value_of(self, term: Node) -> Value:
        """From the theory that owns the term's sort."""


class Simplifier(Protocol):
    """The pass that rewrites a problem before the search, as a theory's part of it sees it."""

    allowance: int  # of new nodes, which a rewriting that may grow the problem takes from

    def step(self, node: Node) -> Node:
        """A simpler form of a node whose arguments are simplified already."""


class Rewriting:
    """A theory's part of simplification. It gets its operators, and the equations and `ite`s of its sorts."""

    def rewrite(self, node: Node, simplifier: Simplifier) -> Node:
        """An equivalent node. The arguments are simplified, and not all constants."""
        return node

    def may_substitute(self, term: Node) -> bool:
        """Whether a constant that is defined as the term should give way to it."""
        return False


def case_split(formula: Node) -> Node:
    """The lemma that asks the search to decide the formula, and to try it before its negation."""
    return Or(formula, Not(formula))


class Theory(Generic[S]):
    """The search keeps a state of type S for each decision level, and backtracks by passing an older one.

    What a theory keeps on itself is never taken back: the terms and atoms that it has met, and hints.
    Each method has the behaviour of a theory that has nothing to say there.
    """

    start: S
    rewriting: ClassVar[type[Rewriting]] = Rewriting

    def __init__(self, assignment: Assignment, rules: Rules) -> None:
        self.assignment, self.rules = assignment, rules

    def operands(self, term: Node) -> Sequence[Node]:
        """The arguments that must be introduced before the term, if its operator is this theory's."""
        return ()

    def introduce(self, term: Node) -> Iterable[Node]:
        """Meet a term, and return axioms about it. Only at level 0, where `assume` is called next."""
        return ()

    def watch(self, atom: Node, literal: int) -> Iterable[Node]:
        """Meet an atom, after its terms, and return axioms about it. Likewise."""
        return ()

    def assume(self, state: S, literals: Sequence[int]) -> Implied[S] | Conflict:
        """Take in the literals that have become true since the state."""
        return Implied(state)

    def phase(self, state: S, literal: int) -> int:
        """The search is about to decide the literal. Return it, or its negation if that would cost less."""
        return literal

    def at_restart(self) -> list[Node]:
        """Lemmas that may shorten the search."""
        return []

    def at_answer(self) -> None:
        """The search has found a model, or that there is none. Further work is for another question."""

    def complete(self, state: S, candidate: Candidate) -> list[Node]:
        """With every literal assumed: lemmas that stand in the way of a model, such as a `case_split`."""
        return []

    def valuation(self, state: S, candidate: Candidate) -> Valuation:
        """Values for the terms of its own sorts, once its own `complete` has had nothing to add."""
        raise NotImplementedError

    def inputs(self, application: Node, candidate: Candidate) -> Sequence[Hashable] | None:
        """What fixes the value of one of its applications, if that is not the values of the arguments."""
        return None


class Stateless(Theory[None]):
    start = None


class Axiomatic(Stateless):
    """A theory that congruence closure decides, given the axioms about each term and atom that it meets."""

    def introduce(self, term: Node) -> Iterable[Node]:
        return [axiom.formula for axiom in self.rules.axioms(term)]

    def watch(self, atom: Node, literal: int) -> Iterable[Node]:
        return self.introduce(atom)
