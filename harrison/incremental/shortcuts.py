"""Answers that need a look at the newest formulas only. Each gives up early, and then decides nothing."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal

from harrison.evidence.meanings import has_table
from harrison.evidence.model import Model
from harrison.evidence.values import Element, Value
from harrison.incremental.models import has_row, settle
from harrison.solver.dpllt import Solver, survey
from harrison.syntax.nodes import BOOL, FALSE, TRUE, Node, Num, Op, Var
from harrison.syntax.walk import postorder

_MOST_NODES = 500
_ROUNDS = 10  # of lemmas


def extension(model: Model, formulas: Sequence[Node], closure: str) -> Model | None:
    """Keep the values that the model has, and solve for the rest."""
    residue = _Residue(model, formulas)
    if not residue.is_open or FALSE in residue.formulas:
        return None
    guide = _attempt(residue.formulas, closure)
    if not guide:
        return None
    same: dict[Value, Value] = {guide._apply(pin, ()): element for element, pin in residue.pins.items()}
    return settle(model, formulas, guide, same)


def is_contradictory(formulas: Sequence[Node], closure: str) -> bool:
    return _attempt(formulas, closure) is False


def _attempt(formulas: Sequence[Node], closure: str) -> Model | Literal[False] | None:
    """A model, False if there is none, or None: a part of a problem can be harder than the whole."""
    found = survey(formulas)
    if len(found.nodes) > _MOST_NODES or found.quantified:
        return None
    solver = Solver(found, closure)
    solver.add(formulas)
    for _ in range(_ROUNDS):
        outcome = solver.round()
        if outcome is not None:
            return outcome and solver.candidate.model()
        if solver.sat.restarts:
            break
    return None


class _Residue:
    """The formulas, with a constant in the place of each term that the model has a value for."""

    def __init__(self, model: Model, formulas: Sequence[Node]) -> None:
        self.pins: dict[Element, Node] = {}  # the constants for elements
        self.is_open = False
        values: dict[Node, Value] = {}
        left: dict[Node, Node] = {}
        for node in postorder(formulas):
            args = tuple([values[arg] for arg in node.args if arg in values])
            constant = None
            if len(args) == len(node.args) and (not has_table(node) or has_row(model, node, args)):
                values[node] = model._apply(node, args)
                constant = self.constant(node, values[node])
            else:
                self.is_open = True
            left[node] = constant or node.rebuild([left[arg] for arg in node.args])
        self.formulas = [left[formula] for formula in formulas]
        for sort in dict.fromkeys(element.sort for element in self.pins):
            pins = [pin for pin in self.pins.values() if pin.sort is sort]
            if len(pins) > 1:
                self.formulas.append(Op("distinct", pins, BOOL))

    def constant(self, node: Node, value: Value) -> Node | None:
        if node.sort is BOOL:
            return TRUE if value else FALSE
        if isinstance(value, int | Fraction):
            return Num(value, node.sort)
        if isinstance(value, Element):
            return self.pins.setdefault(value, Var(f"#{len(self.pins)}", value.sort))
        return None
