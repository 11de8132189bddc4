"""A short formula without quantifiers that is equivalent to a given one.

Elimination gives a long one. Its atoms then make a cover of prime implicants, for it and for its negation.
"""

from collections.abc import Sequence

from harrison.closure.designs import CLOSURES
from harrison.closure.minimal import minimal_subset
from harrison.errors import Undecided
from harrison.evidence.structure import Structure
from harrison.solver.decide import Method, decide
from harrison.solver.dpllt import Solver
from harrison.solver.preprocess.folding import folded
from harrison.solver.quantifiers.elimination import QuantifierElimination
from harrison.solver.quantifiers.shadows import with_shadows
from harrison.solver.quantifiers.variables import VariableUses
from harrison.solver.quantifiers.work import Work
from harrison.syntax.binders import Binder
from harrison.syntax.connectives import is_gate, signed
from harrison.syntax.gates import negation
from harrison.syntax.nodes import Node, Not, Truth, conjunction, disjunction, equal
from harrison.syntax.walk import fold, postorder
from harrison.theories.arithmetic.balanced import congruences, tidied
from harrison.theories.arithmetic.terms import as_inequality, at_most, is_comparison, less

_MOST_IMPLICANTS = 24
_MOST_ATOMS = 60  # the smallest are tried


def quantifier_free(formula: Node) -> Node:
    """The formula is elaborated. Raises `Undecided` if a variable is bound outside linear arithmetic."""
    elimination = QuantifierElimination(CLOSURES[0], VariableUses(), Work(0, is_decidable=lambda: True))
    long = fold(elimination.without_quantifiers(with_shadows(formula, elimination.free)), _tidy)
    for node in postorder([long]):
        if isinstance(node, Binder):
            raise Undecided(
                f"the quantifier of {node!r} cannot be eliminated: "
                "that takes the theory reals or integers, and a variable that is only in linear arithmetic"
            )
    parts = postorder([long], below=lambda node: node.args if is_gate(node) else ())
    atoms = [part for part in parts if not is_gate(part) and not isinstance(part, Truth)]
    atoms = sorted([*atoms, *congruences(long)], key=lambda atom: (_size(atom), atom))[:_MOST_ATOMS]
    literals = [*dict.fromkeys(literal for atom in atoms for literal in _literals(atom))]
    forms = []
    if (cubes := _cover(long, literals)) is not None:
        forms.append(disjunction([*map(conjunction, cubes)]))
    if (cubes := _cover(negation(min([*forms, long], key=_size)), literals)) is not None:
        forms.append(conjunction([disjunction([*map(_opposite, cube)]) for cube in cubes]))
    return min([*forms, long], key=_size)


def _tidy(node: Node, args: list[Node]) -> Node:
    node = node.rebuild(args)
    if isinstance(node, Not):
        return _opposite(node.p)
    return tidied(node) if is_comparison(node) else folded(node)


def _opposite(formula: Node) -> Node:
    inequality = as_inequality(signed(formula, False))
    return tidied(inequality) if inequality else negation(formula)


def _size(formula: Node) -> int:
    return fold(formula, lambda _, sizes: 1 + sum(sizes))


def _literals(atom: Node) -> list[Node]:
    """For a comparison, all the ways to compare its sides, with the weakest first."""
    if not is_comparison(atom) or any(side.name == "mod" for side in atom.args):
        return [atom, _opposite(atom)]
    s, t = atom.args
    equation = tidied(equal(s, t))
    weak, strict = [at_most(s, t), at_most(t, s)], [less(s, t), less(t, s)]
    return [*map(tidied, weak), negation(equation), *map(tidied, strict), equation]


def _cover(formula: Node, literals: Sequence[Node]) -> list[list[Node]] | None:
    """Conjunctions of the literals whose disjunction is the formula, unless a few do not suffice."""
    solver = Solver([formula, *literals], CLOSURES[0])
    denial, *numbers = solver.assumptions([Not(formula), *literals])
    number = dict(zip(literals, numbers, strict=True))

    def implies_formula(cube: Sequence[Node]) -> bool:
        return not solver.check([denial, *[number[literal] for literal in cube]])

    cubes: list[list[Node]] = []
    while model := _uncovered([formula], cubes):
        true = [literal for literal, value in zip(literals, model.values(literals), strict=True) if value]
        if len(cubes) == _MOST_IMPLICANTS or not implies_formula(true):
            return None
        cube = minimal_subset(true, list[Node](), _joined, implies_formula)
        cubes.append(_merged(cube, true))
    for cube in sorted(cubes, key=len, reverse=True):
        others = [other for other in cubes if other is not cube]
        if not _uncovered(cube, others):
            cubes = others
    return sorted(cubes, key=lambda cube: [literals.index(literal) for literal in cube])


def _joined(some: list[Node], more: Sequence[Node]) -> list[Node]:
    return [*some, *more]


def _uncovered(formulas: Sequence[Node], cubes: Sequence[Sequence[Node]]) -> Structure | None:
    return decide([*formulas, *[Not(conjunction(cube)) for cube in cubes]], Method())


def _merged(cube: Sequence[Node], true: Sequence[Node]) -> list[Node]:
    """With s = t for s <= t and t <= s, and s < t for s <= t and s != t."""
    kept = set(cube)
    for literal in filter(is_comparison, true):
        s, t = literal.args
        other = tidied(at_most(t, s)) if literal.name == "=" else negation(tidied(equal(s, t)))
        if literal.name != "<=" and (pair := {tidied(at_most(s, t)), other}) <= kept:
            kept = kept - pair | {literal}
    return [literal for literal in true if literal in kept]
