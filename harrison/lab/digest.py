"""A run of DPLL(T), condensed to the steps that its verdict rests on.

Those are the literals that are true at the end, and the learned clauses that force them. Each such clause is
told on its own: suppose that it is false, and propagate to the conflict. The guesses that led there, and the
branches that led nowhere, are left out.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass

from harrison.closure.events import Event
from harrison.lab.literals import cases_of, negation, restated
from harrison.syntax.nodes import Node


@dataclass(eq=False)
class _Entry:
    """A literal or a union on the trail; or a lemma, or a learned clause with the events that derive it."""

    events: Sequence[Event]
    level: int = 0
    causes: Sequence[_Entry] = ()  # literals
    clauses: Sequence[_Entry] = ()  # the learned ones that it uses


class Digest:
    def __init__(self) -> None:
        self.history: list[_Entry] = []  # level 0 of the trail, the lemmas and the learned clauses
        self.branch: list[_Entry] = []  # the trail above level 0
        self.level = 0
        self.assigned: dict[Node, _Entry] = {}  # by literal, the latest
        self.learned: dict[frozenset[Node], _Entry] = {}
        self.conflict: list[Event] = []  # which has not been learned from yet

    def listen(self, event: Event) -> None:
        match event.kind:
            case "decide" | "propagate" | "imply":
                self.assign(event)
            case "union" | "congruence":
                self.push(_Entry([event], self.level))
            case "violated" | "conflict":
                self.conflict.append(event)
            case "learn":
                self.learn(event)
            case "backjump":
                self.level = event.level
                self.branch = [entry for entry in self.branch if entry.level <= event.level]
            case _:
                self.history.append(_Entry([event]))

    def push(self, entry: _Entry) -> None:
        (self.branch if entry.level else self.history).append(entry)

    def assign(self, event: Event) -> None:
        [literal], causes = event.nodes, event.causes()
        clause = self.learned.get(frozenset([literal, *map(negation, causes)]))
        self.level = event.level
        self.assigned[literal] = _Entry(
            [event], event.level, self.entries(causes), [clause] if clause else []
        )
        self.push(self.assigned[literal])

    def entries(self, literals: Iterable[Node]) -> list[_Entry]:
        return [self.assigned[literal] for literal in literals if literal in self.assigned]

    def learn(self, event: Event) -> None:
        conflict, self.conflict = self.conflict, []
        false = conflict[-1].nodes if conflict else ()
        supposed = tuple(map(negation, event.nodes))
        given = set(self.entries(supposed))
        used = set(self.entries(map(negation, false)))
        for entry in reversed(self.branch):
            if entry in used and entry not in given:
                used.update(entry.causes)
        literals = [entry.events[0].nodes[0] for entry in self.branch if entry in used]
        steps = [
            entry
            for entry in self.branch
            if (entry in used and entry not in given) or _follows(entry.events[0], literals)
        ]
        clauses = [clause for entry in steps for clause in entry.clauses]
        if frozenset(false) in self.learned:
            clauses.append(self.learned[frozenset(false)])
        opening = [Event("suppose", supposed[::-1], level=1)] if supposed else []
        violation = [event for event in conflict if event.kind == "violated"]
        ending = violation or [Event("refuted", tuple(map(negation, false)))] * bool(false)
        events = [*opening, *(entry.events[0] for entry in steps), *ending, event]
        self.learned[frozenset(event.nodes)] = derivation = _Entry(events, clauses=clauses)
        self.history.append(derivation)

    def events(self) -> list[Event]:
        """Once the search has ended."""
        needed = {clause for entry in self.branch for clause in entry.clauses}
        kept = []
        for entry in reversed(self.history):
            last = entry.events[-1]
            if entry in needed or last.kind != "learn" or not last.nodes:
                needed.update(entry.clauses)
                kept.append(entry)
        events = [event for entry in [*reversed(kept), *self.branch] for event in entry.events]
        mentioned = {restated(node) for event in events for node in event.nodes}
        return [event for event in events if not _is_idle_split(event, mentioned)]


def _follows(event: Event, literals: Sequence[Node]) -> bool:
    """Whether the event is a union that may come from these literals."""
    if event.kind != "union":
        return event.kind == "congruence"
    s, t = event.nodes
    return any(literal.args in ((s, t), (t, s)) or s in (literal, negation(literal)) for literal in literals)


def _is_idle_split(event: Event, mentioned: Container[Node]) -> bool:
    cases = cases_of(event.nodes[0]) if event.kind == "lemma" else []
    return bool(cases) and not any(case in mentioned for case in cases)
