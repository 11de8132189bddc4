"""A persistent index from each constant to the formulas that mention it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from harrison.layers import updated
from harrison.syntax.connectives import flatten, signed, unsigned
from harrison.syntax.nodes import Node, Num
from harrison.syntax.walk import postorder


class _Use(NamedTuple):
    """A cell in the linked list of a node's uses."""

    user: Node
    is_claim: bool  # then the user is the node or its negation, and is a conjunct; otherwise it is a parent
    rest: _Use | None


class Neighbourhood(NamedTuple):
    nodes: list[Node]  # that contain one of the constants
    conjuncts: list[Node]  # likewise


class Occurrences(NamedTuple):
    uses: Mapping[Node, _Use | None] = {}
    size: int = 0  # in nodes

    def extended(self, formulas: Sequence[Node]) -> Occurrences:
        new: dict[Node, _Use | None] = {}

        def note(node: Node, user: Node, is_claim: bool) -> None:
            new[node] = _Use(user, is_claim, new[node] if node in new else self.uses[node])

        conjuncts = [part for formula in formulas for part in flatten(signed(formula), conjunctive=True)]
        nodes = list(postorder([node for node, _ in conjuncts], self.uses))
        for node in nodes:
            new[node] = None
            for arg in node.args:
                if type(arg) is not Num:
                    note(arg, node, False)
        for conjunct in conjuncts:
            note(conjunct[0], unsigned(conjunct), True)
        return Occurrences(updated(self.uses, new), self.size + len(nodes))

    def around(self, constants: Sequence[Node], most: int) -> Neighbourhood | None:
        """None if that takes more than so many steps to find."""
        nodes, seen, conjuncts = list(constants), set(constants), []
        for node in nodes:
            use = self.uses.get(node)
            while use:
                user, is_claim, use = use
                if is_claim:
                    conjuncts.append(user)
                elif user not in seen:
                    seen.add(user)
                    nodes.append(user)
                if (most := most - 1) < 0:
                    return None
        return Neighbourhood(nodes, conjuncts)
