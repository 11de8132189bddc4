"""DPLL(T): the SAT core and the theories, with the clausifier between them."""

from collections.abc import Sequence

from harrison.closure.designs import new_engine
from harrison.closure.engine import Engine
from harrison.closure.events import Event, Kind, Listener
from harrison.evidence.model import Model
from harrison.limits import building
from harrison.sat.cdcl import Sat
from harrison.sat.cnf import Clausifier
from harrison.solver.diamonds import common_equations
from harrison.syntax.connectives import unsigned
from harrison.syntax.nodes import Imp, Node, Not, Or
from harrison.syntax.walk import postorder
from harrison.theories.combination import Combination
from harrison.theories.equality import Equality
from harrison.theories.interface import Assignment


class Solver:
    def __init__(self, problem: Sequence[Node], closure: str | Engine, listener: Listener = None) -> None:
        """`problem` has every formula that may be added or assumed; it decides which theories take part."""
        nodes = list(postorder(problem))
        assignment = Assignment()
        self.listener = listener
        size = sum([1 for node in nodes if node.name and node.name != "="])  # about the number of terms
        engine = new_engine(closure, size) if isinstance(closure, str) else closure
        self.equality = Equality(engine, assignment, listener)
        self.theory = Combination(self.equality, assignment, nodes)
        self.sat = Sat(assignment, self.theory if self.theory.arithmetic else self.equality)
        self.cnf = Clausifier(self.sat, self.theory.register)
        if listener:
            from harrison.sat.narrator import Narrator

            self.sat.observer = Narrator(assignment, self.cnf.formulas, listener)

    def start(self, formulas: Sequence[Node]) -> None:
        """Assert the problem, and the equations that all cases of one of its disjunctions share."""
        self.add(formulas)
        for cases in self.cnf.choices[:]:
            for equation in common_equations(cases):
                self.add_lemmas([Imp(unsigned(case), equation) for case in cases])
                self.sat.search(self.assumptions([Not(equation)]))  # fails at once, and so learns it

    def add(self, formulas: Sequence[Node]) -> None:
        self.sat.backjump(0)
        self.cnf.add(formulas)
        while axioms := self.theory.axioms:
            self.theory.axioms = []
            self.announce(axioms)
            self.cnf.add(axioms)

    def assumptions(self, formulas: Sequence[Node]) -> list[int]:
        self.sat.backjump(0)
        literals = self.cnf.assumptions(formulas)
        self.add([])
        return literals

    def add_lemmas(self, lemmas: Sequence[Node]) -> None:
        self.announce(lemmas)
        self.add(lemmas)
        for lemma in lemmas:
            match lemma:
                case Or(p, Not(q)) if p is q:
                    self.sat.order.prefer(self.cnf.assumptions([p])[0])

    def check(self, assumptions: Sequence[int] = ()) -> bool:
        """Whether there is a model in which the assumptions hold."""
        while (outcome := self.round(assumptions)) is None:
            pass
        return outcome

    def round(self, assumptions: Sequence[int] = ()) -> bool | None:
        """Like `check`, but None after a restart or after new lemmas."""
        outcome = self.sat.search(assumptions)
        if outcome is False:
            return False
        lemmas = self.theory.complete() if outcome else self.equality.frequent_congruences()
        if outcome and not lemmas:
            return True
        self.add_lemmas(lemmas)
        return None

    def announce(self, formulas: Sequence[Node], kind: Kind = "lemma") -> None:
        if self.listener:
            for formula in formulas:
                self.listener(Event(kind, (formula,)))


def search(formulas: Sequence[Node], closure: str, listener: Listener = None) -> Model | None:
    with building():
        solver = Solver(formulas, closure, listener)
        solver.start(formulas)
    outcome = None
    while outcome is None and not solver.sat.restarts:
        outcome = solver.round()
    if outcome is None:  # the problem is hard enough to repay a look for symmetries
        from harrison.solver.symmetry import break_symmetries

        constraints = break_symmetries(formulas)
        solver.announce(constraints, "symmetry")
        solver.add(constraints)
        outcome = solver.check()
    return solver.theory.model() if outcome else None
