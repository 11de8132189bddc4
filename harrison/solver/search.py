"""DPLL(T) with what comes before and after it: simplification, symmetry breaking, and the model."""

from collections.abc import Iterable, Sequence

from harrison.closure.events import Listener
from harrison.evidence.structure import Structure
from harrison.solver.dpllt import Solver, Survey
from harrison.syntax.nodes import Node

ALWAYS = 0  # the literal that is true, and so the selector of the base


class Search:
    """A base that is asserted for good, and later formulas that count only when their selector is assumed."""

    def __init__(self, base: Sequence[Node], survey: Survey, closure: str, listener: Listener = None) -> None:
        """The survey covers the later formulas too."""
        self.simplified = None
        self.reusable = True
        if survey.theories and not listener:
            from harrison.solver.preprocess.simplification import Simplification

            self.simplified = Simplification(base, survey.theories)
        self.base = self.simplified.formulas if self.simplified else base
        self.solver = Solver(survey, closure, listener)
        self.solver.start(self.base)

    def add(self, formulas: Sequence[Node]) -> None:
        """Assert these for good too."""
        self.solver.add(self.rewritten(formulas))

    def select(self, formulas: Sequence[Node], parent: int) -> int:
        """A selector that implies the formulas, and the selector `parent`."""
        return self.solver.select(self.rewritten(formulas), parent)

    def rewritten(self, formulas: Sequence[Node]) -> Sequence[Node]:
        return self.simplified.rewrite(formulas) if self.simplified else formulas

    def model(
        self, selector: int = ALWAYS, selected: Iterable[Node] = (), symmetries: bool = True
    ) -> Structure | None:
        """Of the base and all formulas that the selector implies. It is not yet checked."""
        solver = self.solver
        assumptions = [] if selector == ALWAYS else [selector]
        solver.sat.restarts, outcome = 0, None
        while outcome is None and not (symmetries and solver.sat.restarts):
            outcome = solver.round(assumptions)
        if outcome is None:  # the problem is hard enough to repay a closer look
            self.use_finite_domain([*self.base, *self.rewritten([*selected])])
            outcome = solver.check(assumptions)
        if not outcome:
            return None
        model = solver.candidate.model()
        return self.simplified.restore(model) if self.simplified else model

    def use_finite_domain(self, formulas: Sequence[Node]) -> None:
        from harrison.solver.preprocess.domains import congruence_lemmas, finite_domain
        from harrison.solver.preprocess.symmetry import break_symmetries

        if not (domain := finite_domain(formulas)):
            return
        self.solver.add_lemmas(congruence_lemmas(formulas, domain))
        if constraints := break_symmetries(formulas, domain):
            self.reusable = False  # they hold for this question alone
            self.solver.announce(constraints, "symmetry")
            self.solver.add(constraints)
