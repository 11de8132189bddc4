"""Truth tables, by the book's `eval`."""

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import NamedTuple, cast

from harrison.book import prop
from harrison.support.limits import MAX_PRINTED, check_size
from harrison.syntax.nodes import BOOL, Atom, Binary, Formula, Iff, Node, Not, Truth
from harrison.syntax.notation import Overloaded
from harrison.syntax.printer import spelled
from harrison.syntax.symbols import Symbols, tabular
from harrison.syntax.walk import fold, postorder

_MOST_ATOMS = 12
_MOST_COLUMNS = 200


class _Xor(Overloaded):
    """Only a table has it. Its name is the sign that is printed."""

    __slots__ = ()


class TruthTable(NamedTuple):
    atoms: list[Node]
    compounds: list[Node]  # each after its operands
    rows: list[dict[Node, bool]]


def truth_table(formulas: Sequence[Node]) -> TruthTable:
    """What has no connective at the top is an atom, even if it has a quantifier."""
    parts = list(postorder(formulas, below=_operands))
    atoms = sorted(part for part in parts if not _operands(part) and not isinstance(part, Truth))
    compounds = [part for part in parts if _operands(part) or (isinstance(part, Truth) and part in formulas)]
    check_size(len(atoms), _MOST_ATOMS, "the number of atoms in a truth table")
    check_size(len(atoms + compounds), _MOST_COLUMNS, "the number of columns in a truth table")
    rows, value = [], cache(_value)
    for values in product((True, False), repeat=len(atoms)):
        row = dict(zip(atoms, values, strict=True))
        for part in parts:
            if part not in row:
                row[part] = value(part, tuple(row[operand] for operand in part.args))
        rows.append(row)
    return TruthTable(atoms, compounds, rows)


def with_exclusive_ors(formulas: Sequence[Node], written: int, symbols: Symbols) -> list[Node]:
    """The parser gives ~(p <=> q) for each xor that is written. This undoes that, if there are no others."""
    sign = "xor" if symbols.spell("~") in ("~", "!") else "⊕"

    def is_xor(node: Node) -> bool:
        return isinstance(node, Not) and isinstance(node.p, Iff)

    def restore(node: Node, args: list[Node]) -> Node:
        return _Xor(sign, args[0].args, BOOL) if is_xor(node) else node.rebuild(args)

    parsed = sum(fold(formula, lambda node, inner: is_xor(node) + sum(inner)) for formula in formulas)
    return [fold(formula, restore) if parsed == written else formula for formula in formulas]


def _operands(node: Node) -> Sequence[Node]:
    return node.args if isinstance(node, Not | Binary | _Xor) else ()


def _value(compound: Node, operands: tuple[bool, ...]) -> bool:
    letters = [Atom((str(position), ())) for position in range(len(operands))]
    formula = Not(Iff(*letters)) if isinstance(compound, _Xor) else compound.rebuild(letters)
    return prop.eval(cast(Formula, formula), lambda letter: operands[int(letter.name)])


def table_lines(table: TruthTable, argument: Sequence[Node], symbols: Symbols) -> list[str]:
    """If there is an argument, the rows in which only its last formula is false are marked."""
    columns = table.atoms + table.compounds
    heading = [symbols.inline(spelled(column, symbols)) for column in columns]
    size = len(table.rows) * sum(map(len, heading))
    check_size(size, MAX_PRINTED, "the number of characters in a truth table")
    rows = [["T" if row[column] else "F" for column in columns] for row in table.rows]
    marks = ["refutes the argument" * _refutes(row, argument) for row in table.rows]
    if symbols.is_latex:
        layout = "c" * len(table.atoms) + "|c" * len(table.compounds) + "l"
        marked = [[*row, mark] for row, mark in zip(rows, marks, strict=True)]
        return tabular(layout, [heading, *marked], has_heading=True)
    lines = ["   ".join(heading), "   ".join("-" * len(title) for title in heading)]
    for row, mark in zip(rows, marks, strict=True):
        cells = [cell.center(len(title)) for cell, title in zip(row, heading, strict=True)]
        lines.append("   ".join([*cells, mark]).rstrip())
    return lines


def _refutes(row: dict[Node, bool], argument: Sequence[Node]) -> bool:
    return bool(argument) and all(row[premise] for premise in argument[:-1]) and not row[argument[-1]]
