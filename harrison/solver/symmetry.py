"""Symmetry breaking on interchangeable constants.

Problems over a finite domain say t = c1 | ... | t = cn for many terms t. If swapping two of the constants
gives back the same formulas, up to the order of operands, it maps models to models (Déharbe, Fontaine, Merz
and Woltzenlogel Paleo, CADE 2011). Read the atoms t = c of a model, in one fixed order, as a binary number.
If there is a model, there is one whose number no swap increases, so we may ask for that (Crawford,
Ginsberg, Luks and Roy, KR 1996).

These constraints do not follow from the formulas. They hold for one check of exactly these formulas, and
must never reach a core or a proof.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

from harrison.limits import check_time
from harrison.syntax.connectives import Signed, flatten, operands, signed
from harrison.syntax.nodes import TRUE, Fn, Iff, Imp, Node, Op, Or, Var, conjunction, equal, is_equation
from harrison.syntax.walk import fold, postorder

_LARGEST_DOMAIN = 30
_ATOMS_COMPARED = 60  # for each swap
_LARGEST_SHAPE = 2_000_000  # operands, once shared conjunctions are flattened


def break_symmetries(formulas: Sequence[Node]) -> list[Node]:
    """Constraints that leave the formulas satisfiable if they are."""
    whole = signed(conjunction(formulas))
    ranges = [found for part in flatten(whole, conjunctive=True) if (found := _range_of(part))]
    if not ranges:
        return []
    [(members, _)] = Counter(frozenset(domain) for _, domain in ranges).most_common(1)
    domain = sorted(members)
    classes = _Shape(whole).interchangeable(domain)
    domain = [constant for group in sorted(classes, key=len) for constant in group]

    # Terms that mention only early constants come first: the later constants are then plain values to them.
    # Among those, f(a,a) comes before f(a,b), since more swaps leave it in place.
    mentioned: dict[Node, set[int]] = {constant: {index} for index, constant in enumerate(domain)}

    def rank(term: Node) -> tuple[int, int]:
        indices = fold(term, lambda _, below: set[int]().union(*below), mentioned)
        return max(indices, default=-1), len(indices)

    ordered = sorted(dict.fromkeys(term for term, values in ranges if members.issuperset(values)), key=rank)
    atoms = [equal(term, constant) for term in ordered for constant in domain]
    swaps = [(a, b) for group in classes for i, a in enumerate(group) for b in group[i + 1 : i + 3]]
    return [_no_smaller(atoms, a, b) for a, b in swaps]  # more swaps cost as much as they prune


def _range_of(formula: Signed) -> tuple[Node, list[Node]] | None:
    """t and the constants, if the formula is t = c1 | ... | t = cn."""
    cases = flatten(formula, conjunctive=False)
    if 2 <= len(cases) <= _LARGEST_DOMAIN and all(sign and is_equation(node) for node, sign in cases):
        for term in cases[0][0].args:
            values = [node.args[node.args[0] is term] for node, _ in cases if term in node.args]
            if len(values) == len(cases) and all(isinstance(c, Fn | Var) and not c.args for c in values):
                return term, values
    return None


def _no_smaller(atoms: Sequence[Node], a: Node, b: Node) -> Node:
    """The atoms, as a binary number, are at least what they are with a and b swapped."""
    swapped: dict[Node, Node] = {a: b, b: a}
    pairs: dict[Node, Node] = {}
    for atom in atoms:
        image = fold(atom, Node.rebuild, swapped)
        if image is not atom and image not in pairs:  # else the two are equal when their turn comes
            pairs[atom] = image
            if len(pairs) == _ATOMS_COMPARED:
                break
    rest: Node = TRUE
    for atom, image in reversed(pairs.items()):
        rest = conjunction([Imp(image, atom), Or(atom, rest), Imp(image, rest)])
    return rest


class _Shape:
    """A formula as rows over earlier rows, in which the grouping and order of operands no longer show."""

    def __init__(self, root: Signed) -> None:
        self.rows: list[tuple[Hashable, bool, list[int]]] = []  # label, whether order matters, operands
        self.numbers: dict[Hashable, int] = {}
        parts: dict[Node, tuple[Hashable, bool, Sequence[Signed]]] = {}
        size = 0

        def below(node: Node) -> list[Node]:
            nonlocal size
            conjunctive = [sign for sign in (True, False) if operands((node, sign), conjunctive=True)]
            if conjunctive and size < _LARGEST_SHAPE:
                parts[node] = conjunctive[0], False, flatten((node, conjunctive[0]), conjunctive=True)
            else:
                ordered = not (
                    is_equation(node) or isinstance(node, Iff) or (type(node), node.name) == (Op, "distinct")
                )
                label: Any = (type(node), node.name, node.sort) if node.args else node
                parts[node] = label, ordered, [signed(arg) for arg in node.args]
            size += len(parts[node][2])
            return [part for part, _ in parts[node][2]]

        row: dict[Node, int] = {}
        for node in postorder([root[0]], below=below):
            label, ordered, args = parts[node]
            row[node] = len(self.rows)
            self.rows.append((label, ordered, [2 * row[arg] + sign for arg, sign in args]))
        self.original = self.number({})

    def number(self, renaming: dict[Hashable, Hashable]) -> int:
        """Equal numbers mean equivalent formulas."""
        check_time()
        numbers = self.numbers
        signed_numbers: list[int] = []
        for label, ordered, args in self.rows:
            values = [signed_numbers[arg] for arg in args]
            key = (
                renaming.get(label, label),
                tuple(values if ordered else sorted(set(values) if type(label) is bool else values)),
            )
            number = numbers.setdefault(key, 2 * len(numbers))
            signed_numbers += number, number + 1
        return signed_numbers[-1]

    def interchangeable(self, constants: Sequence[Node]) -> list[list[Node]]:
        """If a can be swapped with b, and b with c, then so can a with c."""
        classes: list[list[Node]] = []
        for constant in constants:
            for group in classes:
                if self.number({constant: group[0], group[0]: constant}) == self.original:
                    group.append(constant)
                    break
            else:
                classes.append([constant])
        return classes
