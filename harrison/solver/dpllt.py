"""DPLL(T): the SAT core and the theories, with the clausifier between them."""

from collections.abc import Container, Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

from harrison.closure.designs import backtracking
from harrison.closure.events import Event, Kind, Listener
from harrison.closure.interface import Design
from harrison.solver.combination import Combination, FullAssignment
from harrison.solver.preprocess.diamonds import cases_among, common_equations
from harrison.solver.sat.cdcl import Cdcl
from harrison.solver.sat.cnf import Clausifier
from harrison.solver.sat.narrator import Narrator
from harrison.syntax.binders import Binder
from harrison.syntax.connectives import is_gate, unsigned
from harrison.syntax.nodes import Imp, Node, Not, Or, Sort, is_equation
from harrison.syntax.walk import postorder
from harrison.theories.equality.solver import Equality
from harrison.theories.interface import Assignment
from harrison.theories.parts import Rules
from harrison.theories.registry import Folder, domain_of, theories_in


class Survey(NamedTuple):
    nodes: list[Node]  # each after its arguments
    theories: dict[Folder, Rules]  # those that the nodes need beside equality

    @property
    def quantified(self) -> bool:
        return Binder in map(type, self.nodes)

    @property
    def depends_on_universe(self) -> bool:
        """Whether a formula's value can depend on elements that none of its terms denotes."""
        if not self.theories:
            return False
        sorts = [sort for sort in postorder({node.sort for node in self.nodes}) if isinstance(sort, Sort)]
        generates = any(theory.semantics.generators for theory in self.theories)
        return generates or any(domain_of(sort).depends_on_universe(sort) for sort in sorts)


def survey(formulas: Iterable[Node], known: Container[Node] = ()) -> Survey:
    nodes = list(postorder(formulas, known))
    return Survey(nodes, {theory: theory.rules(nodes) for theory in theories_in(nodes)})


class Solver:
    """Formulas can be added between checks, and what has been learned stays. Nothing is ever taken out."""

    candidate: FullAssignment  # after a check has succeeded

    def __init__(
        self, problem: Sequence[Node] | Survey, closure: str | Design[Any], listener: Listener = None
    ) -> None:
        """`problem` has the sorts and operators of all formulas to come, which decide the theories."""
        nodes, self.theories = problem if isinstance(problem, Survey) else survey(problem)
        assignment = Assignment()
        self.listener = listener
        size = sum([1 for node in nodes if node.name and node.name != "="])  # about the number of terms
        design = backtracking(closure) if isinstance(closure, str) else closure
        self.equality = Equality(design, size, assignment, listener)
        others = {theory: theory.part("solver")(assignment, rules) for theory, rules in self.theories.items()}
        self.theory = Combination(self.equality, others, assignment)
        self.sat: Cdcl[Any] = Cdcl(self.theory if others else self.equality, assignment)
        self.axioms = axioms = list[Node]()  # of the atoms met so far, and not yet asserted
        watch = self.theory.watch  # not `self`: without a cycle, a solver is freed at once
        self.cnf = Clausifier(self.sat, lambda atom, literal: axioms.extend(watch(atom, literal)))
        if listener:
            self.sat.observer = Narrator(assignment, self.cnf.formulas, listener)

    def covers(self, later: Survey) -> bool:
        """Whether it has the theories for these formulas too."""
        return all(
            theory in self.theories and self.theories[theory].parameter == rules.parameter
            for theory, rules in later.theories.items()
        )

    def start(self, formulas: Sequence[Node]) -> None:
        """Assert the problem, and the equations that all cases of one of its disjunctions share."""
        self.add(formulas)
        self.prefer_values()
        for guard, disjuncts in self.cnf.choices[:]:
            cases = cases_among(disjuncts)
            for equation in common_equations(cases):
                self.add_lemmas([Imp(unsigned(case), equation) for case in cases])
                others = [*guard, *[self.cnf.literal(d) for d in disjuncts if d not in cases]]
                # This search fails at once, and so learns: the equation, or else one of the others.
                self.sat.search([*[literal ^ 1 for literal in others], *self.assumptions([Not(equation)])])

    def prefer_values(self) -> None:
        """Decide the cases of t = c1 | ... | t = cn first: the closure then settles most other atoms."""
        atoms = self.cnf.formulas
        ranges = [c for c in self.sat.clauses if all(not l & 1 and is_equation(atoms[l >> 1]) for l in c)]
        for literal in dict.fromkeys(chain.from_iterable(ranges)):
            self.sat.order.prefer(literal)

    def add(self, formulas: Sequence[Node]) -> None:
        self.sat.backjump(0)
        self.cnf.add(formulas)
        while axioms := self.axioms[:]:
            self.axioms.clear()
            self.announce(axioms)
            self.cnf.add(axioms)

    def assumptions(self, formulas: Sequence[Node]) -> list[int]:
        """Literals that imply the formulas."""
        self.sat.backjump(0)
        literals = self.cnf.assumptions(formulas)
        self.add([])
        return literals

    def select(self, formulas: Sequence[Node], parent: int) -> int:
        """A new literal that implies the formulas, and the literal `parent`."""
        self.sat.backjump(0)
        selector = self.cnf.guarded(formulas)
        self.sat.add_clause([selector ^ 1, parent])
        self.add([])
        return selector

    def add_lemmas(self, lemmas: Sequence[Node]) -> None:
        self.announce(lemmas)
        self.add(lemmas)
        for lemma in lemmas:
            match lemma:
                case Or(p, Not(q)) if p is q:  # a compound p is a guess at a whole case
                    self.sat.order.prefer(self.cnf.assumptions([p])[0], first=is_gate(p))

    def check(self, assumptions: Sequence[int] = ()) -> bool:
        """Whether there is a model in which the assumptions hold. If not, see `sat.core`."""
        while (outcome := self.round(assumptions)) is None:
            pass
        return outcome

    def round(self, assumptions: Sequence[int] = ()) -> bool | None:
        """Like `check`, but None after a restart or after new lemmas."""
        outcome = self.sat.search(assumptions)
        if outcome is False:
            self.theory.at_answer()
            return False
        if outcome is None:
            self.add_lemmas(self.theory.at_restart())
            return None
        alone = self.sat.theory is self.equality
        self.candidate = FullAssignment(self.theory, (self.sat.state,) if alone else self.sat.state)
        if lemmas := self.candidate.lemmas():
            self.add_lemmas(lemmas)
            return None
        self.theory.at_answer()
        return True

    def announce(self, formulas: Sequence[Node], kind: Kind = "lemma") -> None:
        if self.listener:
            for formula in formulas:
                self.listener(Event(kind, (formula,)))
