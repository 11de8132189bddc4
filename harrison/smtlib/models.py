"""Values and models in SMT-LIB's syntax."""

from collections.abc import Iterator, Mapping
from typing import Any

from harrison.evidence.model import Model
from harrison.evidence.values import show_value
from harrison.smtlib.builtins import show_sort
from harrison.smtlib.signature import Function
from harrison.syntax.nodes import BOOL, INT, REAL, Atom, Fn, Sort, is_array


def show(value: Any, sort: Sort) -> str:
    if sort is BOOL:
        return show_value(value)
    if sort in (INT, REAL):
        parts = [show_value(n) + ".0" * (sort is REAL) for n in (abs(value.numerator), value.denominator)]
        size = parts[0] if value.denominator == 1 else f"(/ {parts[0]} {parts[1]})"
        return f"(- {size})" if value < 0 else size
    if is_array(sort):
        index, element = sort.args
        writes = [f" {show(i, index)} {show(v, element)})" for i, v in value.entries.items()]
        return (
            "(store " * len(writes)
            + f"((as const {show_sort(sort)}) {show(value.default, element)})"
            + "".join(writes)
        )
    bars = "|" * sort.name.startswith("|")
    return f"(as {bars}@{sort.name.strip('|')}_{value.number}{bars} {show_sort(sort)})"


def definitions(model: Model, functions: Mapping[str, Function]) -> Iterator[str]:
    """A `define-fun` for each declared function."""
    for name, (parameters, sort, body, _) in functions.items():
        if body:
            continue
        table = model._tables.get((Atom if sort is BOOL else Fn, name, len(parameters)), {})
        default = table.get((), model._default(sort))
        cases = []
        for args, value in table.items():
            if value != default:
                tests = [f"(= {x.name} {show(arg, x.sort)})" for x, arg in zip(parameters, args, strict=True)]
                test = tests[0] if len(tests) == 1 else f"(and {' '.join(tests)})"
                cases.append(f"(ite {test} {show(value, sort)}")
        head = " ".join(f"({x.name} {show_sort(x.sort)})" for x in parameters)
        text = ("\n    " if cases else " ").join(
            [f"(define-fun {name} ({head}) {show_sort(sort)}", *cases, show(default, sort)]
        )
        yield text + ")" * (len(cases) + 1)
