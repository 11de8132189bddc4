"""What the search and a theory know of each other.

Variable v has the literals 2v and 2v + 1, its negation, so `literal ^ 1` negates.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from harrison.syntax.nodes import Node

Clause = list[int]
# Why a literal is true: None for a decision, a clause whose other literals are false (it may leave the
# literal itself out), or a tuple that `Theory.explain` turns into such a clause if it is ever needed.
Why = Clause | tuple[Any, ...] | None


class Assignment:
    """The search's partial assignment. A theory reads it, and assigns the open literals that it implies."""

    def __init__(self) -> None:
        self.values: list[bool | None] = []  # by literal
        self.reasons: list[Why] = []  # by variable
        self.levels: list[int] = []  # by variable
        self.trail: list[int] = []  # the true literals, in order
        self.level = 0

    def assign(self, literal: int, why: Why) -> None:
        self.values[literal], self.values[literal ^ 1] = True, False
        self.reasons[literal >> 1], self.levels[literal >> 1] = why, self.level
        self.trail.append(literal)


class Theory:
    """Each method has the behaviour of a theory that has nothing to say there."""

    def introduce(self, term: Node) -> Iterable[Node]:
        """Meet a term, after its arguments, and return axioms about it. Only at level 0."""
        return ()

    def watch(self, atom: Node, literal: int) -> Iterable[Node]:
        """Meet an atom, after its terms, and return axioms about it. Only at level 0."""
        return ()

    def assume(self, literals: Sequence[int]) -> Clause | None:
        """Take in literals that have become true. Return a valid clause that is false, on a conflict."""
        return None

    def explain(self, why: tuple[Any, ...]) -> Clause:
        raise NotImplementedError

    def save(self) -> Any:
        """The state, as a value. The search keeps one for each decision level."""
        return None

    def restore(self, saved: Any) -> None:
        """Continue from a saved state."""

    def complete(self) -> list[Node]:
        """With every literal assumed: lemmas that stand in the way of a model. `p \\/ ~p` asks to try p."""
        return []
