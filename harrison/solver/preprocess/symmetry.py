"""Symmetry breaking on interchangeable constants.

If swapping two constants of a finite domain gives back the same formulas, up to the order of operands, it
maps models to models (Déharbe, Fontaine, Merz and Woltzenlogel Paleo, CADE 2011). Read the atoms t = c of a
model, in one fixed order, as a binary number. If there is a model, there is one whose number no swap
increases, so we may ask for that (Crawford, Ginsberg, Luks and Roy, KR 1996). Before that, if the cases of a
disjunction differ only by such swaps, we take the first without loss of generality, and keep the swaps that
leave it as it is.

These constraints do not follow from the formulas. They hold for one check of exactly these formulas, and
must never reach a core or a proof.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from harrison.solver.preprocess.domains import Domain
from harrison.support.limits import check_time
from harrison.syntax.connectives import Signed, flatten, operands, signed, unsigned
from harrison.syntax.nodes import TRUE, Iff, Imp, Node, Op, Or, conjunction, equal, is_equation
from harrison.syntax.walk import fold, postorder

_ATOMS_COMPARED = 60  # for each swap
_LARGEST_SHAPE = 2_000_000  # operands, once shared conjunctions are flattened


def break_symmetries(formulas: Sequence[Node], domain: Domain) -> list[Node]:
    """Constraints that leave the formulas satisfiable if they are."""
    whole = signed(conjunction(formulas))
    classes = sorted(_Shape([whole]).interchangeable(domain.constants), key=len)
    constraints: list[Node] = []
    if case := _typical_case(flatten(whole, conjunctive=True), classes[-1]):
        constraints.append(unsigned(case))
        classes[-1:] = _Shape([case]).interchangeable(classes[-1])
    constants = [constant for group in sorted(classes, key=len) for constant in group]

    # Terms that mention only early constants come first: the later constants are then plain values to them.
    # Among those, f(a,a) comes before f(a,b), since more swaps leave it in place.
    mentioned: dict[Node, set[int]] = {constant: {index} for index, constant in enumerate(constants)}

    def rank(term: Node) -> tuple[int, int]:
        indices = fold(term, lambda _, below: set[int]().union(*below), mentioned)
        return max(indices, default=-1), len(indices)

    atoms = [equal(term, constant) for term in sorted(domain.terms, key=rank) for constant in constants]
    swaps = [(a, b) for group in classes for i, a in enumerate(group) for b in group[i + 1 : i + 3]]
    return constraints + [_no_smaller(atoms, a, b) for a, b in swaps]  # more swaps cost as much as they prune


def _typical_case(facts: Sequence[Signed], constants: Sequence[Node]) -> Signed | None:
    """D(c1), for a fact D(c1) | ... | D(cn). Of several, the one with most equations, as it prunes most."""
    disjunctions = [flatten(fact, conjunctive=False) for fact in facts]
    candidates = [cases for cases in disjunctions if len(cases) == len(constants) > 1]
    candidates = [cases for cases in candidates if operands(cases[0], conjunctive=True)]
    for cases in sorted(candidates, key=lambda cases: -_equations_in(cases[0])):
        subject, *_ = min(_Shape(cases[:1]).interchangeable(constants), key=len)
        shape = _Shape(cases)
        images = {shape.swapped(subject, constant)[0] for constant in constants}
        if images.issuperset(shape.original):
            return cases[0]
    return None


def _equations_in(case: Signed) -> int:
    return sum(sign and is_equation(node) for node, sign in flatten(case, conjunctive=True))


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


class _Shape:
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
