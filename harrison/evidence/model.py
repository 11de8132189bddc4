"""A model as users meet it: it reads their text, and prints."""

from collections.abc import Mapping
from typing import Any

from harrison.errors import Undecided
from harrison.evidence.structure import Structure
from harrison.evidence.structure import evaluate as evaluate
from harrison.evidence.tables import Tables, as_html, as_text, tabulate
from harrison.evidence.values import Value
from harrison.syntax.nodes import Node, Quantifier, Sort, Symbol
from harrison.syntax.walk import postorder


class Model(Structure):
    # How formula text is read; see `harrison.syntax.sorts`.
    _theories: frozenset[str] = frozenset()
    _signature: Mapping[Symbol, list[Sort]] = {}

    def holds(self, formula: str | Node) -> bool:
        """Whether the formula is true. Under "euf" it may have any quantifiers."""
        from harrison.syntax.parser import as_formula

        return bool(self._read_and_evaluate(as_formula(formula)))

    def value(self, term: str | Node) -> Any:
        """What the term stands for: an `int` or `Fraction`, an element of the universe, or an array."""
        from harrison.syntax.parser import as_term

        return self._read_and_evaluate(as_term(term))

    def _read_and_evaluate(self, node: Node) -> Value:
        if self._theories:
            from harrison.evidence.elaboration import resolve

            if any(isinstance(part, Quantifier) for part in postorder([node])):
                raise Undecided("quantifiers can be evaluated only in a finite model, under the theory euf")
            node = resolve(node, self._theories, self._signature)
        return evaluate(self, [node])[0]

    def _rows(self) -> Tables:
        return tabulate(self, with_universe=bool(self._universes) or not self._theories)

    def __str__(self) -> str:
        return as_text(self._rows())

    def __repr__(self) -> str:
        return f"<Model of {len(self._tables)} symbols>"

    def _repr_html_(self) -> str:
        return as_html(self._rows())
