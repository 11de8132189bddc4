"""The instances and witnesses with which the search for quantifiers refutes formulas."""

from collections.abc import Sequence
from typing import NamedTuple

from harrison.errors import Undecided
from harrison.syntax.binders import Binder
from harrison.syntax.connectives import Signed, unsigned
from harrison.syntax.nodes import Imp, Node
from harrison.syntax.walk import postorder


class Instance(NamedTuple):
    rule: str  # "instance" or "witness"
    premise: Signed  # a quantifier
    conclusion: Signed  # its body, at the terms
    terms: Sequence[Node]

    @property
    def formula(self) -> Node:
        return Imp(unsigned(self.premise), unsigned(self.conclusion))


def instances_for(formulas: Sequence[Node]) -> list[Instance]:
    """With these the formulas have no model, even if quantifiers count as atoms."""
    if any(isinstance(node, Binder) for node in postorder(formulas)):
        raise Undecided("there is no proof with quantifiers")
    return []
