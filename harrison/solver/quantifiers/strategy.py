"""The search for formulas with quantifiers: instances look for a proof or a model, beside finite models."""

from collections.abc import Sequence
from contextlib import suppress

from harrison.closure.designs import CLOSURES
from harrison.closure.events import Listener
from harrison.errors import Undecided
from harrison.evidence.structure import Structure
from harrison.solver.quantifiers.finite import FiniteModels
from harrison.solver.quantifiers.instantiation import Instantiation
from harrison.solver.quantifiers.lemmas import Lemma
from harrison.solver.quantifiers.prefixes import joined
from harrison.solver.quantifiers.problem import QuantifiedProblem
from harrison.syntax.nodes import Node

_HEAD_START = 10_000  # steps of the instances, before finite models are tried
_SHARE = 3  # steps of the instances for each step of the finite models
_SHRINKING = 300_000  # steps that a smaller model is worth, once there is a model


def search(formulas: Sequence[Node], closure: str, listener: Listener = None) -> Structure | None:
    """A model that was checked against the formulas, or None if they have none. Raises `Undecided`."""
    problem = QuantifiedProblem(joined(formulas), closure, listener, explains=listener is not None)
    instantiation = Instantiation(problem)
    try:
        outcome = _run(instantiation)
    except Undecided as undecided:
        undecided.candidate = instantiation.grounding.last_model
        raise
    return outcome if isinstance(outcome, Structure) else None


def refutation(formulas: Sequence[Node]) -> list[Lemma] | None:
    """Lemmas that contradict the formulas even if binders are opaque atoms, or None if there is a model."""
    outcome = _run(Instantiation(QuantifiedProblem(formulas, CLOSURES[0], None, explains=True)))
    return None if isinstance(outcome, Structure) else outcome


def _run(instantiation: Instantiation) -> Structure | list[Lemma]:
    problem, work = instantiation.problem, instantiation.problem.work
    finite: FiniteModels | None = None
    on_instances = 0
    while True:
        before = work.spent
        is_due = _SHARE * (work.spent - on_instances) < on_instances - _HEAD_START
        if is_due and problem.sorts and not (finite := finite or FiniteModels(problem)).is_stuck:
            if model := finite.step():
                return model
        elif (outcome := instantiation.step()) is None:
            on_instances += work.spent - before
        else:
            return _smallest(outcome, problem, finite) if isinstance(outcome, Structure) else outcome


def _smallest(model: Structure, problem: QuantifiedProblem, finite: FiniteModels | None) -> Structure:
    """The model, unless a smaller one comes soon."""
    size = max([len(model.universes.get(sort, ())) for sort in problem.sorts], default=1)
    if size > 1:
        problem.work.end_after(_SHRINKING)
        with suppress(Undecided):
            finite = finite or FiniteModels(problem)
            while finite.size < size and not finite.is_stuck:
                if smaller := finite.step():
                    return smaller
    return model
