"""Equality with uninterpreted functions, as a theory.

Every atom is a pair of nodes, merged when it is true and separated when it is false. A predicate is
a function whose value is compared with the node of `TRUE`. Any other operator is opaque here: `ite` and
formulas as arguments are constants, tied to their meaning by axioms.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from harrison.closure.designs import report_unions
from harrison.closure.engine import Engine
from harrison.closure.events import Event, Listener
from harrison.evidence.axioms import axioms_of, is_application
from harrison.syntax.nodes import (
    BOOL,
    FALSE,
    TRUE,
    Atom,
    Iff,
    Imp,
    Node,
    Not,
    Op,
    Sort,
    Symbol,
    conjunction,
    equal,
    is_equation,
    pairwise_distinct,
    symbol_of,
)
from harrison.theories.interface import Assignment, Clause, Theory

TRUE_LITERAL = 0
_ACKERMANN_USES = 10  # how often conflicts must rest on a congruence before it becomes a clause


class Equality(Theory):
    def __init__(self, engine: Engine, assignment: Assignment, listener: Listener = None) -> None:
        self.engine, self.assignment, self.listener = engine, assignment, listener
        engine.values, engine.imply = assignment.values, assignment.assign
        self.save, self.restore = engine.save, engine.restore  # type: ignore[method-assign]
        self.terms: list[Node] = []  # by node
        self.nodes: dict[Node, int] = {}  # of terms; a formula as an argument is a term
        self.applications: dict[Node, int] = {}  # of functions and predicates
        self.symbols: dict[tuple[Symbol, Sort], int] = {}
        self.pairs: dict[int, tuple[int, int]] = {}  # by variable
        self.distincts: dict[Node, int] = {}
        self.congruence_uses: Counter[tuple[int, int]] = Counter()
        self.conflicts = 0
        engine.separate(self.node(TRUE), self.node(FALSE), TRUE_LITERAL)
        report_unions(engine, self.terms, listener)

    def node(self, term: Node) -> int:
        if term not in self.nodes:
            self.terms.append(term)
            self.nodes[term] = self.engine.add()
        return self.nodes[term]

    def application(self, term: Node) -> int:
        symbol = self.symbols.setdefault((symbol_of(term), term.args[0].sort), len(self.symbols))
        signature = (symbol, *map(self.node, term.args))
        self.terms.append(term)
        self.applications[term] = node = self.engine.add(signature)
        return node

    def class_of(self, term: Node) -> int:
        return self.engine.root[self.nodes[term]]

    def introduce(self, term: Node) -> Iterable[Node]:
        if term.sort is not BOOL and is_application(term):
            self.nodes[term] = self.application(term)
            return ()
        return axioms_of(term)

    def watch(self, atom: Node, literal: int) -> Iterable[Node]:
        if is_equation(atom):
            pair = self.node(atom.args[0]), self.node(atom.args[1])
        elif is_application(atom):
            pair = self.application(atom), self.nodes[TRUE]
        else:
            if type(atom) is Op and atom.name == "distinct":
                self.distincts[atom] = literal
                for term in atom.args:
                    self.node(term)
            return ()
        self.pairs[literal >> 1] = pair
        self.engine.watch(*pair, literal)
        return ()

    def assume(self, literals: Sequence[int]) -> Clause | None:
        pairs, reasons, engine = self.pairs, self.assignment.reasons, self.engine
        for literal in literals:
            variable = literal >> 1
            if variable in pairs and type(reasons[variable]) is not tuple:  # else it came from the closure
                a, b = pairs[variable]
                if conflict := engine.separate(a, b, literal) if literal & 1 else engine.merge(a, b, literal):
                    if self.listener:
                        a, b, _ = conflict[0][2] or conflict[0]
                        self.listener(Event("violated", (self.terms[a], self.terms[b])))
                    self.conflicts += 1
                    return [cause ^ 1 for cause in engine.explain(*conflict)]
        return None

    def explain(self, why: tuple[Any, ...]) -> Clause:
        return [cause ^ 1 for cause in self.engine.explain(why)]

    def frequent_congruences(self) -> list[Node]:
        """Dynamic Ackermannization: congruences as clauses, whose new atoms let the search learn more."""
        uses = self.congruence_uses
        uses.update(self.engine.congruences)
        self.engine.congruences.clear()
        lemmas: list[Node] = []
        for (a, b), count in uses.most_common(self.conflicts // 10):
            if count >= _ACKERMANN_USES:
                uses[a, b] = -(10**9)
                s, t = self.terms[a], self.terms[b]
                premises = [
                    Atom(("=", pair)) for pair in zip(s.args, t.args, strict=True) if pair[0] is not pair[1]
                ]
                lemmas.append(Imp(conjunction(premises), equal(s, t)))
        self.conflicts = 0
        return lemmas

    def complete(self) -> list[Node]:
        """A long `distinct` is an atom, and only the pairs that it turns out to need are written down."""
        lemmas: list[Node] = []
        for atom, literal in list(self.distincts.items()):
            if not self.assignment.values[literal]:
                del self.distincts[atom]
                lemmas.append(Iff(pairwise_distinct(atom.args), atom))
                continue
            first: dict[int, int] = {}
            for index, term in enumerate(atom.args):
                if first.setdefault(self.class_of(term), index) != index:
                    lemmas.append(Imp(atom, Not(equal(atom.args[first[self.class_of(term)]], term))))
        return lemmas
