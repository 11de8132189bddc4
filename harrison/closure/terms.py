"""The persistent closure on terms and literals, in place of numbered nodes."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from harrison.closure import forest, persistent, tables
from harrison.closure.interface import Clash, Equation, Reason, Signature
from harrison.closure.minimal import minimal_subset
from harrison.closure.tables import Table
from harrison.closure.vectors import Paged
from harrison.syntax.connectives import Signed, flatten, signed
from harrison.syntax.nodes import TRUE, Atom, Node, Symbol, is_equation, symbol_of
from harrison.syntax.notation import Given
from harrison.syntax.walk import postorder

_ROOM = 30_000  # so many terms from the start, since every branch from a full table pays for its growth


class Assumption(NamedTuple):
    given: Given
    literals: list[Signed]


class Link(NamedTuple):
    left: Node
    right: Node
    assumption: Assumption | None  # None for a congruence


class Terms(NamedTuple):
    """A closure with its terms. The assumption numbered n has the literals 2n and 2n + 1."""

    closure: persistent.State
    numbers: Table[Node | Symbol, int]
    terms: Paged[Node]  # by node
    assumptions: Paged[Assumption]
    clash: Clash | None = None  # after the first, assumptions are only recorded

    def node(self, term: Node) -> int:
        return self.numbers[hash(term) & len(self.numbers) - 1][term]

    def class_of(self, term: Node) -> int:
        return self.closure.root[self.node(term)]

    def with_terms(self, terms: Iterable[Node]) -> "Terms":
        def is_new(term: Node) -> bool:
            return tables.look_up(self.numbers, term) is None

        found = postorder(terms, below=lambda term: term.args if is_new(term) else ())
        new = list(filter(is_new, found))
        if not new:
            return self
        numbers = tables.with_room(self.numbers, len(self.terms) + len(new)).evolver()
        signatures: list[Signature] = []
        for node, term in enumerate(new, len(self.terms)):
            keys: list[Node | Symbol] = [symbol_of(term), *term.args] if term.args else []
            signatures.append(tuple([tables.enter(numbers, key, node) for key in keys]))
            tables.enter(numbers, term, node)
        closure = persistent.extend(self.closure, signatures).state
        return self._replace(closure=closure, numbers=numbers.persistent(), terms=self.terms.extend(new))

    def assume(self, assumptions: Sequence[Assumption]) -> "Terms":
        claims = [
            (_sides(atom), 2 * number + (not sign))
            for number, assumption in enumerate(assumptions, len(self.assumptions))
            for atom, sign in assumption.literals
        ]
        larger = self.with_terms(term for sides, _ in claims for term in sides)
        larger = larger._replace(assumptions=self.assumptions.extend(assumptions))
        if self.clash:
            return larger
        equations = [Equation(larger.node(s), larger.node(t), literal) for (s, t), literal in claims]
        outcome = persistent.assume(larger.closure, equations)
        if isinstance(outcome, Clash):
            return larger._replace(clash=outcome)
        return larger._replace(closure=outcome.state)

    def needed(self, *goal: Node) -> list[Assumption]:
        """A minimal set of the assumptions that is inconsistent, or makes the goal's two terms equal.

        The proof forest gives a small set, but one that may be redundant: de Moura's notes have an example.
        """
        if self.clash:
            why = self.clash.why
        else:
            larger = self.with_terms(goal)
            why = forest.explain(larger.closure, larger.node(goal[0]), larger.node(goal[1]))
        numbers = sorted({literal >> 1 for literal in why.literals})

        def suffices(some: Terms) -> bool:
            return bool(some.clash or (goal and some.class_of(goal[0]) == some.class_of(goal[1])))

        candidates = [self.assumptions[number] for number in numbers]
        return minimal_subset(candidates, no_terms().with_terms(goal), Terms.assume, suffices)

    def chain(self, s: Node, t: Node) -> list[Link]:
        """The equations that lead from s to t, two terms of one class."""

        def link(left: int, right: int, reason: Reason) -> Link:
            assumption = None if reason is None else self.assumptions[reason >> 1]
            return Link(self.terms[left], self.terms[right], assumption)

        here = self.node(s)
        rising, falling = [], []
        for child, parent, reason in forest.path(self.closure.proof, here, self.node(t)):
            if child == here:
                rising.append(link(child, parent, reason))
                here = parent
            else:
                falling.append(link(parent, child, reason))
        return rising + falling[::-1]


@cache
def no_terms() -> Terms:
    return Terms(persistent.empty(_ROOM, Paged), tables.empty(Paged, _ROOM), Paged(), Paged())


def as_literals(formula: Node) -> list[Signed] | None:
    """The literals of a conjunction of literals."""
    literals = flatten(signed(formula), conjunctive=True)
    return literals if all(atom is TRUE or isinstance(atom, Atom) for atom, _ in literals) else None


def _sides(atom: Node) -> Sequence[Node]:
    """A predicate is a term that equals `TRUE` where it holds."""
    return atom.args if is_equation(atom) else (atom, TRUE)
