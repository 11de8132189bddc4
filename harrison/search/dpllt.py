"""DPLL(T): the SAT core and the theories, with the clausifier between them."""

from collections.abc import Sequence

from harrison.closure.designs import new_engine
from harrison.closure.events import Event, Listener
from harrison.evidence.model import Model
from harrison.search.cnf import Clausifier
from harrison.search.sat import Sat
from harrison.syntax.nodes import Node, Not, Or
from harrison.syntax.walk import postorder
from harrison.theories.combination import Combination
from harrison.theories.equality import Equality
from harrison.theories.interface import Assignment


class Solver:
    def __init__(self, problem: Sequence[Node], closure: str, listener: Listener = None) -> None:
        """`problem` has every formula that may be added or assumed; it decides which theories take part."""
        nodes = list(postorder(problem))
        assignment = Assignment()
        self.listener = listener
        self.equality = Equality(new_engine(closure, len(nodes)), assignment, listener)
        self.theory = Combination(self.equality, assignment, nodes)
        self.sat = Sat(assignment, self.theory if self.theory.arithmetic else self.equality)
        self.cnf = Clausifier(self.sat, self.theory.register)
        if listener:
            from harrison.search.narrator import Narrator

            self.sat.observer = Narrator(assignment, self.cnf.formulas, listener)

    def start(self, formulas: Sequence[Node]) -> None:
        """Assert the problem."""
        self.add(formulas)

    def add(self, formulas: Sequence[Node]) -> None:
        self.sat.backjump(0)
        self.cnf.add(formulas)
        while axioms := self.theory.axioms:
            self.theory.axioms = []
            self.announce(axioms)
            self.cnf.add(axioms)

    def assumptions(self, formulas: Sequence[Node]) -> list[int]:
        literals = self.cnf.assumptions(formulas)
        self.add([])
        return literals

    def check(self, assumptions: Sequence[int] = ()) -> bool:
        """Whether there is a model in which the assumptions hold."""
        while (outcome := self.sat.search(assumptions)) is not False:
            lemmas = self.theory.complete() if outcome else self.equality.frequent_congruences()
            if outcome and not lemmas:
                return True
            self.announce(lemmas)
            self.add(lemmas)
            for lemma in lemmas:
                match lemma:
                    case Or(p, Not(q)) if p is q:
                        self.sat.order.prefer(self.cnf.assumptions([p])[0])
        return False

    def announce(self, lemmas: Sequence[Node]) -> None:
        if self.listener:
            for lemma in lemmas:
                self.listener(Event("lemma", (lemma,)))


def search(formulas: Sequence[Node], closure: str, listener: Listener = None) -> Model | None:
    solver = Solver(formulas, closure, listener)
    solver.start(formulas)
    return solver.theory.model() if solver.check() else None
