"""Total interpretations of symbols, and the evaluator that checks each one against its problem."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple, Self

from harrison.evidence.meanings import OPERATORS, default_value, has_table
from harrison.evidence.values import Element, Pair, Value
from harrison.layers import updated
from harrison.limits import MAX_EXPANSION, check_size, timed
from harrison.syntax.nodes import (
    INDIVIDUAL,
    TRUE,
    And,
    Atom,
    Forall,
    Iff,
    Imp,
    Node,
    Not,
    Num,
    Op,
    Or,
    Quantifier,
    Sort,
    Symbol,
    Truth,
    Var,
    symbol_of,
)
from harrison.syntax.recursion import Recursion, stackless
from harrison.syntax.walk import postorder

Table = Mapping[tuple[Value, ...], Value]

_CONNECTIVES: dict[type, Callable[..., Value]] = {
    Not: operator.not_,
    And: operator.and_,
    Or: operator.or_,
    Imp: operator.le,
    Iff: operator.eq,
}


class Entry(NamedTuple):
    """A row for the table of the node's symbol."""

    node: Node
    args: tuple[Value, ...]
    value: Value


class Structure:
    """A universe, and for each symbol a table. Arguments that have no row get the default of the sort."""

    def __init__(
        self, nodes: Iterable[Node], value_of: Callable[[Node], Value], elements: Iterable[Element]
    ) -> None:
        tables: dict[Symbol, dict[tuple[Value, ...], Value]] = {}
        sorts: dict[Symbol, Sort] = {}
        for node in timed(nodes):
            if has_table(node):
                symbol = symbol_of(node)
                sorts[symbol] = node.sort
                tables.setdefault(symbol, {})[tuple(map(value_of, node.args))] = value_of(node)
        self._tables: Mapping[Symbol, Table] = tables
        self._sorts: Mapping[Symbol, Sort] = sorts
        self._universes: dict[Sort, list[Element]] = {}
        for element in elements:
            self._universes.setdefault(element.sort, []).append(element)
        self._cells = {cell: parts for parts, cell in self._tables.get((Op, "cons", 2), {}).items()}

    @property
    def universe(self) -> tuple[Element, ...]:
        """The individuals. Numbers and arrays are not listed."""
        return tuple(self._universes.get(INDIVIDUAL, [Element(INDIVIDUAL, 0)]))

    def _with(self, entries: Iterable[Entry], elements: Iterable[Element] = ()) -> Self:
        """A structure with these rows and elements as well, which shares the rest with this one."""
        rows: dict[Symbol, dict[tuple[Value, ...], Value]] = {}
        sorts: dict[Symbol, Sort] = {}
        for node, args, value in entries:
            rows.setdefault(symbol_of(node), {})[args] = value
            sorts[symbol_of(node)] = node.sort
        larger = object.__new__(type(self))
        vars(larger).update(vars(self))
        tables = {symbol: updated(self._tables.get(symbol, {}), new) for symbol, new in rows.items()}
        larger._tables, larger._sorts = updated(self._tables, tables), updated(self._sorts, sorts)
        new_elements: dict[Sort, list[Element]] = {}
        for element in elements:
            new_elements.setdefault(element.sort, [*self._universes.get(element.sort, ())]).append(element)
        larger._universes = self._universes | new_elements
        return larger

    def _default(self, sort: Sort) -> Value:
        return default_value(sort, self._universes)

    def _apply(self, node: Node, args: tuple[Any, ...]) -> Value:
        kind, name = type(node), node.name
        if kind in _CONNECTIVES:
            return _CONNECTIVES[kind](*args)
        if kind is Atom and name == "=" and len(args) == 2:
            return bool(args[0] == args[1])
        if kind is Truth:
            return node is TRUE
        if isinstance(node, Num):
            return node.value
        if kind is Op and name in OPERATORS:
            return OPERATORS[name](*args)
        table = self._tables.get((kind, name, len(args)), {})
        if kind is Op:  # Hoenicke's model of lists
            if name == "cons":
                return table.get(args, Pair(*args))
            parts = args[0] if isinstance(args[0], Pair) else self._cells.get(args[0])
            if name == "atom":
                return parts is None
            if parts is not None:
                return parts[name == "cdr"]
        return table[args] if args in table else self._default(node.sort)


def evaluate(model: Structure, nodes: Sequence[Node]) -> list[Value]:
    """The values of nodes whose operators are already interpreted."""
    work = count()

    @stackless
    def under(roots: Sequence[Node], bound: dict[Node, Value]) -> Recursion[list[Value]]:
        values = dict(bound)
        for node in postorder(roots, values, lambda node: () if isinstance(node, Quantifier) else node.args):
            if not isinstance(node, Quantifier):
                values[node] = model._apply(node, tuple([values[arg] for arg in node.args]))
                continue
            # A witness that the solver found is the likeliest to settle the quantifier.
            variable, values[node] = Var(node.name), isinstance(node, Forall)
            for element in dict.fromkeys([model._apply(variable, ()), *model.universe]):
                check_size(next(work), MAX_EXPANSION, "the number of instances of quantifiers")
                if (yield node.args, bound | {variable: element}) != [values[node]]:
                    values[node] = not values[node]
                    break
        return [values[root] for root in roots]

    return under(nodes, {})
