"""What rules out a model that has been listed."""

from collections.abc import Sequence
from fractions import Fraction

from harrison.errors import HarrisonError
from harrison.evidence.values import Value
from harrison.syntax.nodes import BOOL, Node, Not, Num, disjunction, equal, is_array


def other_values(terms: Sequence[Node], values: Sequence[Value]) -> Node:
    """A term has another value. Elements have no names, so for them: other terms are equal."""
    changes: list[Node] = []
    first: dict[Value, Node] = {}
    for term, value in zip(terms, values, strict=True):
        if is_array(term.sort):
            raise HarrisonError(f"{term!r} is an array: ask for models by some of its elements")
        if term.sort is BOOL:
            changes.append(Not(term) if value else term)
        elif isinstance(value, int | Fraction):
            changes.append(Not(equal(term, Num(value, term.sort))))
        elif value in first:
            changes.append(Not(equal(term, first[value])))
        else:
            changes += [equal(term, other) for other in first.values()]
            first[value] = term
    return disjunction(changes)
