"""`Closure`: the persistent congruence closure as an immutable value, on terms and formula text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

from harrison.closure.engine import Conflict
from harrison.closure.minimal import minimal_subset
from harrison.closure.persistent import PersistentEngine, Version, empty_version
from harrison.closure.vectors import Paged
from harrison.errors import HarrisonError, Undecided
from harrison.evidence.model import Model, evaluate
from harrison.evidence.values import Value, name_classes
from harrison.syntax.connectives import Signed, flatten, signed, unsigned
from harrison.syntax.nodes import BOOL, TRUE, Atom, Node, is_equation, symbol_of
from harrison.syntax.parser import as_formula, as_term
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


class Closure:
    """What follows from some literals by equality and congruence. `assume` leaves every version as it was."""

    __slots__ = ("_state",)

    def __init__(self) -> None:
        self._state = empty_state()

    def assume(self, *formulas: str | Node) -> Closure:
        """This closure and the formulas, each a conjunction of equations, predicates and their negations."""
        assumptions = []
        for given in formulas:
            formula = as_formula(given)
            if (literals := as_literals(formula)) is None:
                raise HarrisonError(f"a Closure takes conjunctions of literals, not {formula!r}; use solve")
            assumptions.append(Assumption(given, literals))
        closure = Closure()
        closure._state = Draft(self._state).assume(assumptions).state()
        return closure

    @property
    def consistent(self) -> bool:
        return self._state.conflict is None

    def equal(self, s: str | Node, t: str | Node) -> bool:
        """Whether s = t follows. From inconsistent assumptions, everything does."""
        draft = Draft(self._state)
        a, b = draft.node(as_term(s)), draft.node(as_term(t))
        return not self.consistent or draft.engine.root[a] == draft.engine.root[b]

    def explain(self, s: str | Node, t: str | Node) -> tuple[str | Node, ...]:
        """Assumptions, as they were given, from which s = t follows. None of them can be left out."""
        goal = as_term(s), as_term(t)
        if not self.equal(*goal):
            raise HarrisonError(f"the assumptions do not make {goal[0]!r} and {goal[1]!r} equal")
        return tuple(assumption.given for assumption in needed(Draft(self._state), goal))

    def classes(self) -> tuple[tuple[Node, ...], ...]:
        """The terms of the assumptions, as the equations group them, in order of appearance."""
        draft = Draft(self._state)
        if not self.consistent:
            positive = [
                Assumption(given, [l for l in literals if l[1]])
                for given, literals in self._state.assumptions
            ]
            draft = Draft(empty_state()).assume(positive)
        classes: dict[int, list[Node]] = {}
        for term in self._state.terms:
            if term.sort is not BOOL:
                classes.setdefault(draft.class_of(term), []).append(term)
        return tuple(map(tuple, classes.values()))

    def model(self) -> Model:
        """A model of the assumptions in which the classes are distinct."""
        if not self.consistent:
            reasons = ", ".join(str(assumption.given) for assumption in needed(Draft(self._state))[:10])
            raise HarrisonError(f"there is no model, since these assumptions conflict: {reasons}")
        draft, terms = Draft(self._state), list(self._state.terms)
        elements = name_classes((term, draft.class_of(term)) for term in terms if term.sort is not BOOL)

        def value_of(term: Node) -> Value:
            return (
                draft.class_of(term) == draft.class_of(TRUE)
                if term.sort is BOOL
                else elements[draft.class_of(term)]
            )

        model = Model(terms, value_of, elements.values())
        if not all(
            evaluate(model, [unsigned(l) for _, literals in self._state.assumptions for l in literals])
        ):
            raise Undecided("the closure's model fails its check; please report these assumptions as a bug")
        return model

    def __reduce__(self) -> tuple[Any, ...]:
        given = [assumption.given for assumption in self._state.assumptions]
        return (Closure.assume, (Closure(), *given)) if given else (Closure, ())

    def __repr__(self) -> str:
        remark = "" if self.consistent else ", inconsistent"
        return f"<Closure of {len(self._state.assumptions)} assumptions{remark}>"

    def _repr_svg_(self) -> str:
        from harrison.evidence.drawing import draw_classes

        return draw_classes(self.classes())
