"""The proof checker. It starts from the problem, and shares no code with the searches or the closures.

A step claims a clause of formulas. To check it, suppose that each of its literals is false, and reach
a contradiction by the step's rule:

    input        the clause is one formula of the problem
    axiom        the clause is one formula that gives the meaning of an ite, or of a formula as an argument
    definition   the truth table of the first literal's connective
    equality     the book's `ccsatisfiable`, on each disjunct of the book's `simpdnf`
    resolution   unit propagation through the premises, in their order

The last clause must be empty.
"""

from collections.abc import Callable, Hashable, Sequence
from itertools import product
from typing import cast

from harrison.book.cong import ccsatisfiable
from harrison.book.prop import list_conj, simpdnf
from harrison.evidence.axioms import is_axiom, without_distinct
from harrison.evidence.ground import ground
from harrison.evidence.proof import BadProof, Proof, Step
from harrison.limits import check_time
from harrison.syntax.connectives import Signed, is_gate, signed
from harrison.syntax.nodes import (
    BOOL,
    FALSE,
    TRUE,
    And,
    Atom,
    Fn,
    Formula,
    Iff,
    Imp,
    Node,
    Not,
    Op,
    Or,
    Var,
    conjunction,
    is_equation,
)
from harrison.syntax.walk import postorder

Literal = tuple[Hashable, bool]
_TRUTH_TABLES: dict[type, Callable[..., bool]] = {
    And: lambda p, q: p and q,
    Or: lambda p, q: p or q,
    Imp: lambda p, q: q or not p,
    Iff: lambda p, q: p == q,
    Op: lambda c, p, q: p if c else q,
}


def check(proof: Proof, problem: Sequence[Node]) -> None:
    """Raise `BadProof` unless the proof shows its claim about the conjunction of the problem."""
    refuted = [Not(conjunction(problem))] if proof.claim == "valid" else problem
    checker = _Checker(without_distinct(ground(refuted)))
    for index, step in enumerate(proof.steps):
        check_time()
        if not checker.follows(step):
            raise BadProof(f"step {index} does not hold by the rule '{step.rule[:20]}'")
    if not proof.steps or proof.steps[-1].clause:
        raise BadProof("the last step is not the empty clause")


def _literal(node: Node, sign: bool = True) -> Literal:
    """Negations are signs, and an equation has no direction."""
    node, sign = signed(node, sign)
    return frozenset(node.args) if is_equation(node) else node, sign


class _Checker:
    def __init__(self, formulas: Sequence[Node]) -> None:
        self.inputs = set(map(_literal, formulas))
        self.clauses: list[list[Literal]] = []
        self.terms: dict[Node, Node] = {}
        self.formulas: dict[Node, Node] = {TRUE: TRUE, FALSE: FALSE}

    def follows(self, step: Step) -> bool:
        """Whether the step holds, given those before it."""
        clause = [_literal(*literal) for literal in step.clause]
        supposed: dict[Hashable, bool] = {TRUE: True}
        trivial = any(supposed.setdefault(key, not sign) == sign for key, sign in clause)
        match step.rule:
            case "input":
                holds = len(clause) == 1 and clause[0] in self.inputs
            case "axiom":
                holds = len(clause) == 1 and step.clause[0][1] and is_axiom(step.clause[0][0])
            case "definition":
                holds = trivial or (
                    bool(clause) and self.by_truth_table(signed(*step.clause[0])[0], supposed)
                )
            case "equality":
                holds = self.by_congruence_closure(step.clause)
            case "resolution":
                holds = trivial or self.by_unit_propagation(step.premises, supposed)
            case _:
                holds = False
        self.clauses.append(clause)
        return holds

    def by_truth_table(self, gate: Node, supposed: dict[Hashable, bool]) -> bool:
        if type(gate) not in _TRUTH_TABLES or not is_gate(gate):
            return False
        operands = map(_literal, gate.args)
        choices = [[supposed[key] == sign] if key in supposed else [False, True] for key, sign in operands]
        return all(_TRUTH_TABLES[type(gate)](*row) != supposed[gate] for row in product(*choices))

    def by_unit_propagation(self, premises: Sequence[int], supposed: dict[Hashable, bool]) -> bool:
        for premise in premises:
            if not 0 <= premise < len(self.clauses):
                return False
            possible = {(key, sign) for key, sign in self.clauses[premise] if supposed.get(key, sign) == sign}
            if not possible:
                return True
            if len(possible) == 1:
                supposed.update(possible)
        return False

    def by_congruence_closure(self, clause: Sequence[Signed]) -> bool:
        literals = [Not(Atom(("=", (self.term(TRUE), self.term(FALSE)))))]
        literals += [Not(self.formula(node)) if sign else self.formula(node) for node, sign in clause]  # type: ignore[misc]
        return not any(map(ccsatisfiable, simpdnf(list_conj(literals))))

    def formula(self, root: Node) -> Formula:
        """The formula in the book's logic. A predicate p(t) is p(t) = true, and a proposition likewise."""
        for node in postorder([root], self.formulas, lambda node: node.args if is_gate(node) else ()):
            if is_equation(node):
                result: Node = node.rebuild(map(self.term, node.args))
            elif not is_gate(node):
                result = Atom(("=", (Fn("p" + node.name, map(self.term, node.args)), self.term(TRUE))))
            elif isinstance(node, Op):
                c, p, q = (self.formulas[arg] for arg in node.args)
                result = And(Imp(c, p), Or(c, q))
            else:
                result = node.rebuild(self.formulas[arg] for arg in node.args)
            self.formulas[node] = result
        return cast(Formula, self.formulas[root])

    def term(self, root: Node) -> Node:
        """The term in the book's logic. What is not an application is a constant of its own."""
        for node in postorder([root], self.terms, lambda node: node.args if type(node) is Fn else ()):
            if type(node) is Fn and node.args and node.sort is not BOOL:
                self.terms[node] = Fn("f" + node.name, [self.terms[arg] for arg in node.args])
            else:
                self.terms[node] = Var(str(len(self.terms)))
        return self.terms[root]
