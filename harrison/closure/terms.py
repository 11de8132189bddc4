"""The persistent closure on terms and literals, in place of numbered nodes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from harrison.closure.engine import Conflict
from harrison.closure.minimal import minimal_subset
from harrison.closure.persistent import PersistentEngine, Version, empty_version
from harrison.closure.vectors import Paged
from harrison.syntax.connectives import Signed, flatten, signed
from harrison.syntax.nodes import TRUE, Atom, Node, is_equation, symbol_of
from harrison.syntax.walk import postorder

_BUCKETS = 1 << 15  # fixed, since growing would cost every branch from the version that is about to grow


class Assumption(NamedTuple):
    given: str | Node
    literals: list[Signed]


class State(NamedTuple):
    version: Version  # its table also maps each term to its node, and each symbol to its number
    terms: Paged  # by node
    assumptions: Paged
    conflict: Conflict | None = None  # after the first, further assumptions are only recorded


class Draft:
    """The next state while it is being written. Each call has its own, so states can be shared by threads."""

    def __init__(self, state: State) -> None:
        self.engine = PersistentEngine(state.version)
        self.terms, self.assumptions = state.terms.evolver(), state.assumptions.evolver()
        self.conflict = state.conflict

    def state(self) -> State:
        return State(
            self.engine.save(), self.terms.persistent(), self.assumptions.persistent(), self.conflict
        )

    def __contains__(self, term: object) -> bool:
        return self.engine.look_up(term) is not None

    def node(self, term: Node) -> int:
        engine = self.engine
        for new in postorder([term], self):
            signature = [engine.look_up(arg) for arg in new.args]
            if signature:
                signature.insert(0, engine.enter(symbol_of(new), len(self.terms)))
            engine.enter(new, engine.add(tuple(signature)))
            self.terms.append(new)
        return engine.look_up(term)  # type: ignore[no-any-return]

    def class_of(self, term: Node) -> int:
        node = self.node(term)
        return self.engine.root[node]

    def assume(self, assumptions: Iterable[Assumption]) -> Draft:
        for assumption in assumptions:
            reason = len(self.assumptions)
            self.assumptions.append(assumption)
            for atom, sign in assumption.literals:
                a, b = map(self.node, atom.args if is_equation(atom) else (atom, TRUE))
                if not self.conflict:
                    self.conflict = (
                        self.engine.merge(a, b, reason) if sign else self.engine.separate(a, b, reason)
                    )
                self.engine.pending.clear()
        return self


@cache
def empty_state() -> State:
    return State(empty_version(Paged, _BUCKETS), Paged(), Paged())


def as_literals(formula: Node) -> list[Signed] | None:
    """The literals of a conjunction of literals."""
    literals = flatten(signed(formula), conjunctive=True)
    return literals if all(atom is TRUE or isinstance(atom, Atom) for atom, _ in literals) else None


def needed(draft: Draft, goal: Sequence[Node] = ()) -> list[Assumption]:
    """A minimal set of the assumptions that is inconsistent, or that makes the two terms of the goal equal.

    The proof forest gives a small set, but one that may be redundant: de Moura's notes have an example.
    """
    conflict = draft.conflict or ((draft.node(goal[0]), draft.node(goal[1]), None), None)
    candidates = [draft.assumptions[reason] for reason in sorted(set(draft.engine.explain(*conflict)))]
    start = Draft(empty_state())
    nodes = [start.node(term) for term in goal]

    def suffices(state: State) -> bool:
        root = state.version[0].evolver()
        return bool(state.conflict or (nodes and root[nodes[0]] == root[nodes[1]]))

    return minimal_subset(
        candidates, start.state(), lambda state, more: Draft(state).assume(more).state(), suffices
    )
