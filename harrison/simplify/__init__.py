"""Rewriting before the search, with the way back for a model."""

from collections.abc import Sequence

from harrison.evidence.model import Model
from harrison.syntax.nodes import Node


class Simplified:
    """Formulas that have a model exactly if the given ones do."""

    def __init__(self, formulas: Sequence[Node]) -> None:
        self.formulas = list(formulas)

    def rewrite(self, later: Sequence[Node]) -> list[Node]:
        """For each formula, one that is equivalent to it wherever the given formulas hold."""
        return list(later)

    def restore(self, model: Model) -> Model:
        """From a model of `formulas` and of rewritten ones, a model of the originals."""
        return model
