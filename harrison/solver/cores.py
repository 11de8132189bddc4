"""Minimal unsatisfiable cores."""

from collections.abc import Sequence

from harrison.closure.terms import Assumption, as_literals, no_terms
from harrison.limits import collector_paused
from harrison.solver.dpllt import Solver
from harrison.syntax.nodes import INDIVIDUAL, Fn, Node, Var
from harrison.syntax.walk import postorder


def minimal_core(candidates: Sequence[Node], background: Sequence[Node] = ()) -> list[int]:
    """The positions of candidates that contradict the background, none of which can be left out.

    All of them together must contradict it.
    """
    position = {formula: index for index, formula in reversed(list(enumerate(candidates)))}
    formulas = list(dict.fromkeys(candidates))
    with collector_paused():
        core = (None if background else _of_literals(formulas)) or _by_deletion(formulas, background)
    return sorted(position[formula] for formula in core)


def _of_literals(formulas: Sequence[Node]) -> list[Node] | None:
    """Plain literals need no search, and the persistent closure shares work between the subsets."""
    assumptions = []
    for formula in formulas:
        if (literals := as_literals(formula)) is None:
            return None
        assumptions.append(Assumption(formula, literals))
    terms = postorder(
        arg for assumption in assumptions for atom, _ in assumption.literals for arg in atom.args
    )
    if not all(isinstance(term, Var | Fn) and term.sort is INDIVIDUAL for term in terms):
        return None
    return [given for given, _ in no_terms().assume(assumptions).needed() if isinstance(given, Node)]


def _by_deletion(formulas: Sequence[Node], background: Sequence[Node]) -> list[Node]:
    """Try without each formula in turn. Every refutation also shows which others were not used."""
    solver = Solver([*formulas, *background], "persistent")
    solver.add(background)
    formula_of = dict(zip(solver.assumptions(formulas), formulas, strict=True))
    solver.check(list(formula_of))
    necessary: list[int] = []
    untried = list(dict.fromkeys(solver.sat.core))
    while untried:
        literal = untried.pop()
        if solver.check(necessary + untried):
            necessary.append(literal)
        else:
            untried = list(filter(set(solver.sat.core).__contains__, untried))
    return [formula_of[literal] for literal in necessary]
