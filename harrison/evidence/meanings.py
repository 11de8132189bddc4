"""What the theories' operators mean, as functions on values."""

import operator
from collections.abc import Callable, Mapping, Sequence

from harrison.evidence.values import Array, Element, Value
from harrison.syntax.nodes import BOOL, INT, REAL, Atom, Fn, Node, Op, Sort, Var, is_array, is_equation

OPERATORS: dict[str, Callable[..., Value]] = {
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
