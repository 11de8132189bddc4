"""Total models, and the evaluator that checks each one against its problem."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from typing import TYPE_CHECKING, Any

from harrison.errors import Undecided
from harrison.evidence.values import Array, Element, Pair, Value, constant_name, show_value
from harrison.limits import MAX_EXPANSION, check_size, timed
from harrison.syntax.nodes import (
    BOOL,
    INDIVIDUAL,
    INT,
    REAL,
    TRUE,
    And,
    Atom,
    Fn,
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
    is_array,
    is_equation,
    symbol_of,
)
from harrison.syntax.recursion import Recursion, stackless
from harrison.syntax.walk import postorder

if TYPE_CHECKING:
    from harrison.syntax.sorts import Signature

Table = dict[tuple[Value, ...], Value]

_CONNECTIVES: dict[type, Callable[..., Value]] = {
    Not: operator.not_,
    And: operator.and_,
    Or: operator.or_,
    Imp: operator.le,
    Iff: operator.eq,
}
_OPERATORS: dict[str, Callable[..., Value]] = {
    "ite": lambda condition, s, t: s if condition else t,
    "distinct": lambda *values: len(set(values)) == len(values),
    "+": operator.add,
    "*": operator.mul,
    "<": operator.lt,
    "<=": operator.le,
    "div": lambda x, d: (x - x % abs(d)) // d,
    "mod": lambda x, d: x % abs(d),
    "select": operator.getitem,
    "store": lambda array, index, value: Array(array.entries | {index: value}, array.default),
}


class Model:
    """A universe, and for each symbol a table. Arguments that have no row get the default of the sort."""

    def __init__(
        self, nodes: Iterable[Node], value_of: Callable[[Node], Value], elements: Iterable[Element]
    ) -> None:
        self._tables: dict[Symbol, Table] = {}
        self._sorts: dict[Symbol, Sort] = {}
        for node in timed(nodes):
            if has_table(node):
                symbol = symbol_of(node)
                self._sorts[symbol] = node.sort
                self._tables.setdefault(symbol, {})[tuple(map(value_of, node.args))] = value_of(node)
        self._universes: dict[Sort, list[Element]] = {}
        for element in elements:
            self._universes.setdefault(element.sort, []).append(element)
        self._cells = {cell: parts for parts, cell in self._tables.get((Op, "cons", 2), {}).items()}
        # How formula text is read; see `harrison.syntax.sorts`.
        self._theories: frozenset[str] = frozenset()
        self._signature: Signature = {}

    @property
    def universe(self) -> tuple[Element, ...]:
        """The individuals. Numbers and arrays are not listed."""
        return tuple(self._universes.get(INDIVIDUAL, [Element(INDIVIDUAL, 0)]))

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
            from harrison.syntax.sorts import interpret

            if any(isinstance(part, Quantifier) for part in postorder([node])):
                raise Undecided("quantifiers can be evaluated only in a finite model, under the theory euf")
            [node], _ = interpret([node], self._theories, self._signature)
        return evaluate(self, [node])[0]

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
        if kind is Op and name in _OPERATORS:
            return _OPERATORS[name](*args)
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

    def _rows(self) -> dict[str, Any]:
        """The model as plain data, for printing."""
        constants, functions = {}, []
        for symbol in sorted(self._tables, key=lambda symbol: (symbol[1:], symbol[0].rank)):
            (kind, name, arity), table = symbol, self._tables[symbol]
            if arity:
                rows = [
                    {"args": [*map(show_value, args)], "value": show_value(v)} for args, v in table.items()
                ]
                default = show_value(self._default(self._sorts[symbol]))
                if kind is Op:
                    default = {"cons": "a new pair", "atom": "true, except of a cons"}.get(name, default)
                functions.append({"name": name, "rows": rows, "default": default})
            else:
                label = constant_name(name) if kind is Fn else name
                constants[label + " (as a formula)" * (label in constants)] = show_value(table[()])
        universe = (
            [str(element) for element in self.universe] if self._universes or not self._theories else []
        )
        return {"universe": universe, "constants": constants, "functions": functions}

    def __str__(self) -> str:
        data = self._rows()
        lines = [f"universe: {', '.join(data['universe'])}"] if data["universe"] else []
        lines += [f"{name} = {value}" for name, value in data["constants"].items()]
        for function in data["functions"]:
            rows = [(", ".join(row["args"]), row["value"]) for row in function["rows"]]
            rows.append(("else", function["default"]))
            width = max(len(args) for args, _ in rows)
            lines += [f"{function['name']}:", *(f"  {args:{width}} -> {value}" for args, value in rows)]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Model of {len(self._tables)} symbols>"

    def _repr_html_(self) -> str:
        from harrison.evidence.tables import draw_model

        return draw_model(self._rows())


def has_table(node: Node) -> bool:
    if type(node) is Op:
        return node.name in ("cons", "car", "cdr", "atom")
    return isinstance(node, Var | Fn | Atom) and not is_equation(node)


def default_value(sort: Sort, universes: Mapping[Sort, Sequence[Element]]) -> Value:
    if is_array(sort):
        return Array({}, default_value(sort.args[1], universes))
    if sort in (BOOL, INT, REAL):
        return False if sort is BOOL else 0
    return universes[sort][0] if sort in universes else Element(sort, 0)


def evaluate(model: Model, nodes: Sequence[Node]) -> list[Value]:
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
