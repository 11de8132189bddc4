"""Telling whether two formulas differ only in the grouping and order of their operands."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from harrison.support.limits import check_time
from harrison.syntax.connectives import Signed, flatten, operands, signed
from harrison.syntax.nodes import Iff, Node, Op, is_equation
from harrison.syntax.walk import postorder

_LARGEST_SHAPE = 2_000_000  # operands, once shared conjunctions are flattened


class _Part(NamedTuple):
    label: Hashable
    ordered: bool  # whether the order of its operands matters
    operands: Sequence[Signed]


class _Row(NamedTuple):
    label: Hashable
    ordered: bool
    operands: list[int]  # twice the number of an earlier row, plus its sign


def _is_commutative(node: Node) -> bool:
    return is_equation(node) or isinstance(node, Iff) or (type(node) is Op and node.name == "distinct")


class Shape:
    """Formulas as rows over earlier rows, in which the grouping and order of operands no longer show."""

    def __init__(self, roots: Sequence[Signed]) -> None:
        self.rows: list[_Row] = []
        self.numbers: dict[Hashable, int] = {}
        parts: dict[Node, _Part] = {}
        size = 0

        def below(node: Node) -> list[Node]:
            nonlocal size
            conjunctive = [sign for sign in (True, False) if operands((node, sign), conjunctive=True)]
            if conjunctive and size < _LARGEST_SHAPE:
                [sign] = conjunctive
                part = _Part(sign, False, flatten((node, sign), conjunctive=True))
            else:
                label = (node.rank, node.name, node.sort) if node.args else node
                part = _Part(label, not _is_commutative(node), [signed(arg) for arg in node.args])
            parts[node] = part
            size += len(part.operands)
            return [operand for operand, _ in part.operands]

        row: dict[Node, int] = {}
        for node in postorder([root for root, _ in roots], below=below):
            label, ordered, args = parts[node]
            row[node] = len(self.rows)
            self.rows.append(_Row(label, ordered, [2 * row[arg] + sign for arg, sign in args]))
        self.roots = [2 * row[root] + sign for root, sign in roots]
        self.original = self.renamed({})

    def swapped(self, a: Node, b: Node) -> list[int]:
        return self.renamed({a: b, b: a})

    def renamed(self, renaming: dict[Hashable, Hashable]) -> list[int]:
        """A number for each formula. Equal numbers mean equivalent formulas."""
        check_time()
        numbers = self.numbers
        signed_numbers: list[int] = []
        for label, ordered, args in self.rows:
            values = [signed_numbers[arg] for arg in args]
            if not ordered:
                is_conjunction = type(label) is bool
                values = sorted(set(values) if is_conjunction else values)
            key = renaming.get(label, label), tuple(values)
            number = numbers.setdefault(key, 2 * len(numbers))
            signed_numbers += number, number + 1
        return [signed_numbers[root] for root in self.roots]

    def interchangeable(self, constants: Sequence[Node]) -> list[list[Node]]:
        """If a can be swapped with b, and b with c, then so can a with c."""
        classes: list[list[Node]] = []
        for constant in constants:
            for group in classes:
                if self.swapped(constant, group[0]) == self.original:
                    group.append(constant)
                    break
            else:
                classes.append([constant])
        return classes
