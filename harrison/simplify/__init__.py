"""Rewriting before the search, with the way back for a model.

It substitutes definitions and otherwise uses only equivalences, so it holds whatever is assumed later.
"""

from collections.abc import Sequence

from harrison.evidence.model import Model
from harrison.evidence.structure import Entry, evaluate
from harrison.simplify.definitions import definitions_in
from harrison.simplify.rewriter import Rewriter
from harrison.syntax.nodes import TRUE, Node


class Simplified:
    """Formulas that have a model exactly if the given ones do."""

    def __init__(self, formulas: Sequence[Node]) -> None:
        self.rewriter = Rewriter(definitions_in(formulas))
        self.formulas = [formula for formula in self.rewrite(formulas) if formula is not TRUE]

    def rewrite(self, later: Sequence[Node]) -> list[Node]:
        """For each formula, one that is equivalent to it wherever the given formulas hold."""
        return self.rewriter.rewrite(later)

    def restore(self, model: Model) -> Model:
        """From a model of `formulas` and of rewritten ones, a model of the originals."""
        replaced = self.rewriter.replaced
        if not replaced:
            return model
        values = evaluate(model, list(replaced.values()))
        return model._with(Entry(name, (), value) for name, value in zip(replaced, values, strict=True))
