"""From formulas as users give them to formulas in which no name hides a meaning."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from harrison.evidence.ground import ground
from harrison.syntax.nodes import Node, Sort, Symbol
from harrison.syntax.sorts import Signature, interpret


class Elaborated(NamedTuple):
    formulas: list[Node]  # one for each that was given
    theories: frozenset[str]  # those asked for, and those that the notation brings in
    signature: Signature


def elaborate(
    formulas: Sequence[Node], theories: frozenset[str], known: Mapping[Symbol, list[Sort]]
) -> Elaborated:
    """`known` has the sorts that earlier formulas gave to their symbols."""
    formulas = ground(formulas)
    if not theories:
        return Elaborated(formulas, theories, {})
    formulas, signature = interpret(formulas, theories, dict(known))
    return Elaborated(formulas, theories, signature)
