"""The search for formulas that have quantifiers after Skolemization."""

from collections.abc import Sequence

from harrison.closure.events import Listener
from harrison.errors import Undecided
from harrison.evidence.model import Model
from harrison.syntax.nodes import Node


def search(formulas: Sequence[Node], closure: str, listener: Listener = None) -> Model | None:
    """A model that was checked against the formulas, or None if they have none. Raises `Undecided`."""
    raise Undecided("a quantifier ranges over all values here, and Skolemization cannot remove it")
