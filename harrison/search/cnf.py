"""Definitional CNF that keeps sharing, after Tseitin, and Plaisted and Greenbaum.

A variable stands for a subformula. Its clauses say only that each literal in use implies what it stands
for. Conjunctions and disjunctions are flattened, except through a subformula that is shared.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from harrison.limits import check_time
from harrison.search.sat import Sat
from harrison.syntax.connectives import Signed, conditional_clauses, flatten, is_gate, signed
from harrison.syntax.nodes import TRUE, Node, Not, is_equation
from harrison.syntax.walk import postorder


class Origin(NamedTuple):
    """Where a clause comes from, for a proof: it has these disjuncts of this conjunct of this formula."""

    guarded: bool  # by the formula's negation; otherwise the formula is asserted
    formula: Signed
    conjunct: Signed
    disjuncts: list[Signed]


class Clausifier:
    def __init__(self, sat: Sat, on_atom: Callable[[Node, int], None] = lambda atom, literal: None) -> None:
        self.sat, self.on_atom = sat, on_atom
        self.formulas: list[Node] = [TRUE]  # by variable
        self.literals: dict[object, int] = {TRUE: sat.new_variable()}  # an equation is also under its sides
        self.parents: Counter[Node] = Counter()
        self.counted: set[Node] = set()
        self.defined: set[int] = set()
        self.undefined: list[tuple[int, Signed]] = []
        self.choices: list[list[Signed]] = []  # the asserted clauses that have a compound disjunct
        self.on_clause: Callable[[list[int], Origin], None] | None = None
        sat.add_clause([0])

    def add(self, formulas: Sequence[Node]) -> None:
        """Assert the formulas. Only at level 0."""
        self.count(formulas)
        for formula in formulas:
            self.require([], signed(formula))
        self.define()

    def assumptions(self, formulas: Sequence[Node]) -> list[int]:
        """Literals that imply the formulas."""
        self.count(formulas)
        literals = [self.literal(signed(formula)) for formula in formulas]
        self.define()
        return literals

    def count(self, formulas: Iterable[Node]) -> None:
        gates = list(
            postorder(filter(is_gate, formulas), self.counted, lambda node: [*filter(is_gate, node.args)])
        )
        self.counted.update(gates)
        self.parents.update(arg for gate in gates for arg in gate.args)
        for gate in reversed(gates):
            if type(gate) is Not and self.parents[gate] > 1:  # a negation has no variable to share
                self.parents[gate.args[0]] += 1

    def is_shared(self, node: Node) -> bool:
        return self.parents[node] > 1

    def literal(self, formula: Signed) -> int:
        node, sign = formula
        positive = self.literals.get(node)
        if positive is None:
            positive = self.literals.get(node.args[::-1]) if is_equation(node) else None
            if positive is None:
                positive = self.sat.new_variable()
                self.formulas.append(node)
                if is_equation(node):
                    self.literals[node.args] = positive
                if not is_gate(node):
                    self.on_atom(node, positive)
            self.literals[node] = positive
        literal = positive if sign else positive ^ 1
        if literal not in self.defined:
            self.defined.add(literal)
            if is_gate(node):
                self.undefined.append((literal, formula))
        return literal

    def define(self) -> None:
        while self.undefined:
            literal, formula = self.undefined.pop()
            self.require([literal ^ 1], formula)

    def require(self, guard: list[int], formula: Signed) -> None:
        """Add clauses for: the guard, or else the formula."""
        for conjunct in flatten(formula, True, self.is_shared):
            check_time()
            if conjunct is not formula and self.is_shared(conjunct[0]):
                clauses = [[conjunct]]
            else:
                clauses = conditional_clauses(conjunct) or [flatten(conjunct, False, self.is_shared)]
            for clause in clauses:
                literals = guard + [self.literal(part) for part in clause]
                if not guard and len(clause) > 1 and any(node.args and is_gate(node) for node, _ in clause):
                    self.choices.append(clause)
                if self.on_clause:
                    self.on_clause(literals, Origin(bool(guard), formula, conjunct, clause))
                self.sat.add_clause(literals)
