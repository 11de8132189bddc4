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

from collections import Counter
from collections.abc import Container, Sequence
from functools import reduce
from operator import or_

from harrison.solver.preprocess.domains import FiniteDomain
from harrison.solver.preprocess.shapes import Shape
from harrison.syntax.connectives import Signed, flatten, operands, signed, unsigned
from harrison.syntax.nodes import TRUE, Imp, Node, Or, conjunction, equal, is_equation
from harrison.syntax.walk import fold

_ATOMS_COMPARED = 60  # for each swap


def break_symmetries(formulas: Sequence[Node], domain: FiniteDomain) -> list[Node]:
    """Constraints that leave the formulas satisfiable if they are."""
    whole = signed(conjunction(formulas))
    classes = sorted(Shape([whole]).interchangeable(domain.constants), key=len)
    facts = flatten(whole, conjunctive=True)
    constraints: list[Node] = []
    if case := _typical_case(facts, classes[-1]):
        constraints.append(unsigned(case))
        classes[-1:] = Shape([case]).interchangeable(classes[-1])
    constants = [constant for group in sorted(classes, key=len) for constant in group]
    terms = _in_order(domain.terms, constants, {*_side_issues(domain.terms, [fact for fact, _ in facts])})
    atoms = [equal(term, constant) for term in terms for constant in constants]
    swaps = [(a, b) for group in classes for i, a in enumerate(group) for b in group[i + 1 : i + 3]]
    return constraints + [_no_smaller(atoms, a, b) for a, b in swaps]  # more swaps cost as much as they prune


def _in_order(terms: Sequence[Node], constants: Sequence[Node], last: Container[Node]) -> list[Node]:
    """Terms that mention only early constants come first: the later constants are then plain values to them.

    Among those, f(a,a) comes before f(a,b), since more swaps leave it in place.
    """
    mentioned: dict[Node, set[int]] = {constant: {index} for index, constant in enumerate(constants)}

    def rank(term: Node) -> tuple[bool, int, int]:
        indices = fold(term, lambda _, below: set[int]().union(*below), mentioned)
        return term in last, max(indices, default=-1), len(indices)

    return sorted(terms, key=rank)


def _side_issues(terms: Sequence[Node], facts: Sequence[Node]) -> list[Node]:
    """The unknowns that share no fact with another, but for the most used.

    Each is the witness of a claim of its own. Fixing them all would use up the swaps, and prune little.
    """
    unknowns = [term for term in terms if not term.args]
    if len(unknowns) < 2:
        return []
    within = {x: 1 << index for index, x in enumerate(unknowns)}  # the unknowns in each node, as bits
    related = 0
    for fact in facts:
        group = fold(fact, lambda _, below: reduce(or_, below, 0), within)
        if group.bit_count() > 1:
            related |= group
    uses = Counter(arg for node in within for arg in node.args)
    return sorted([x for x in unknowns if not within[x] & related], key=lambda x: -uses[x])[1:]


def _typical_case(facts: Sequence[Signed], constants: Sequence[Node]) -> Signed | None:
    """D(c1), for a fact D(c1) | ... | D(cn). Of several, the one with most equations, as it prunes most."""
    disjunctions = [flatten(fact, conjunctive=False) for fact in facts]
    candidates = [cases for cases in disjunctions if len(cases) == len(constants) > 1]
    candidates = [cases for cases in candidates if operands(cases[0], conjunctive=True)]
    for cases in sorted(candidates, key=lambda cases: -_equations_in(cases[0])):
        subject, *_ = min(Shape(cases[:1]).interchangeable(constants), key=len)
        shape = Shape(cases)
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
