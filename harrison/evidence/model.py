"""A model as users meet it: it reads their text, reads like a dict, and prints."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Self

from harrison.evidence.structure import Structure
from harrison.evidence.structure import evaluate as evaluate
from harrison.evidence.tables import Tables, as_html, as_text, tabulate
from harrison.evidence.values import Value
from harrison.syntax.binders import Binder
from harrison.syntax.nodes import Atom, Node, Sort, Symbol, Var
from harrison.syntax.notation import Given
from harrison.syntax.walk import postorder

_LONGEST_REPR = 400


class Model(Structure, Mapping[Any, Any]):
    """Its keys are the names of its variables and propositions, but any term or formula can be looked up."""

    # How text is read; see `harrison.elaboration.batches`.
    _theories: frozenset[str] = frozenset()
    _signature: Mapping[Symbol, list[Sort]] = {}

    def holds(self, formula: Given) -> bool:
        """Whether the formula is true."""
        return bool(self._evaluate([self._resolve(formula, is_formula=True)])[0])

    def value(self, term: Given) -> Any:
        """What the term stands for: a `bool`, an `int` or `Fraction`, an element, or an array."""
        if isinstance(term, str) and (symbol := self._variable(term)):
            return self._tables[symbol][()]
        return self._evaluate([self._resolve(term)])[0]

    __getitem__ = value

    def get(self, key: Given, default: Any = None) -> Any:
        """The default is for a name that the problem does not have."""
        is_unknown = isinstance(key, str) and key.isidentifier() and key not in self
        return default if is_unknown else self[key]

    def __iter__(self) -> Iterator[str]:
        return iter(sorted({name for kind, name, arity in self._tables if kind in (Var, Atom) and not arity}))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __contains__(self, key: object) -> bool:
        node = getattr(key, "_node", key)
        name = node.name if isinstance(node, Node) and not node.args else node
        return isinstance(name, str) and self._variable(name) is not None

    # Unlike a dict, a model is true even if it is empty, and is equal to itself alone.
    def __bool__(self) -> bool:
        return True

    __eq__, __hash__ = object.__eq__, object.__hash__

    def _variable(self, name: str) -> Symbol | None:
        return next((symbol for symbol in [(Var, name, 0), (Atom, name, 0)] if symbol in self._tables), None)

    def _reading(self, theories: frozenset[str], signature: Mapping[Symbol, list[Sort]]) -> Self:
        """The same model, which reads text as its problem was read."""
        twin = self._with(())
        twin._theories, twin._signature = theories, signature
        return twin

    def _resolve(self, given: Given, is_formula: bool = False) -> Node:
        # A door: a script's model reads no text, and so does not load the parser.
        from harrison.elaboration.batches import resolve
        from harrison.text.parser import as_expression, as_formula

        if isinstance(given, str) and not is_formula and (symbol := self._variable(given)):
            return Var(given, self._sorts[symbol]) if symbol[0] is Var else Atom((given, ()))
        node = as_formula(given) if is_formula else as_expression(given)
        return resolve(node, self._theories, self._signature)

    def _evaluate(self, nodes: Sequence[Node]) -> list[Value]:
        if Binder not in map(type, postorder(nodes)):
            return evaluate(self, nodes)
        from harrison.quantifiers import truth  # a door: a quantifier over numbers takes a search

        return truth.evaluate(self, nodes)

    def _rows(self) -> Tables:
        return tabulate(self, with_universe=bool(self._universes) or not self._theories)

    def __str__(self) -> str:
        return as_text(self._rows())

    def __repr__(self) -> str:
        tables = self._rows()
        parts = [f"{name} = {value}" for name, value in tables["constants"].items()]
        for function in tables["functions"]:
            rows = [f"{' '.join(row['args'])} -> {row['value']}" for row in function["rows"]]
            parts.append(f"{function['name']} = {{{', '.join([*rows, 'else -> ' + function['default']])}}}")
        text = ", ".join(parts)
        if len(text) > _LONGEST_REPR:
            text = text[:_LONGEST_REPR].rpartition(", ")[0] + ", ..."
        return f"<Model {text}>" if text else "<Model>"

    def _repr_html_(self) -> str:
        return as_html(self._rows())
