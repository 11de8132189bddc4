"""Oppen's procedure: congruence closure with projections, and lemmas on demand against clashes and cycles.

The state is all in the closure. A term is split into its cases only where a model needs that: if a selector
is applied to it, or if its sort runs out of values (Barrett, Shikanian and Tinelli).
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import chain

from harrison.support.limits import timed
from harrison.syntax.nodes import BOOL, Node, Not, Op, Sort, disjunction, equal, is_equation, is_operator
from harrison.syntax.walk import postorder
from harrison.theories.datatypes.rules import Constructions
from harrison.theories.datatypes.semantics import Tree
from harrison.theories.datatypes.signature import (
    constructor_of,
    is_construction,
    is_datatype,
    is_selection,
    is_test,
    sorts_within,
)
from harrison.theories.interface import Assignment, Candidate, Stateless, Valuation, case_split
from harrison.theories.parts import Rules
from harrison.theories.registry import domain_of, most_values
from harrison.theories.values import Value

_FEW = 16  # with fewer values than this, cases are quicker than sharing the values
_Apart = Callable[[Node], list[Node]]  # the terms that a term's class is assumed to differ from


class _Forest:
    """A different tree for each class, as far as that can be done. There is no clash and no cycle.

    A class with no constructor term is free. It gets a value that is no subtree of one given before, and then
    the classes that waited only for it get theirs. So two trees are equal only if their leaves happen to be,
    or if a sort has run out of values. Then a class avoids those of the classes that it must differ from.
    """

    def __init__(self, terms: Sequence[Node], apart: _Apart, candidate: Candidate) -> None:
        self.value_of, self.class_of = candidate.value_of, candidate.classes.class_of
        self.universes = candidate.classes.universes()
        self.chosen, self.apart = _one_of_each_class(terms, self.class_of), apart
        self.trees: dict[int, Value] = {}  # by class
        self.valued: set[Sort] = set()

    def tree(self, term: Node) -> Value:
        if self.class_of(term) not in self.trees:
            for sort in sorts_within(term.sort):  # inner ones first, or deep records would recurse
                if is_datatype(sort) and sort not in self.valued:
                    within = sorts_within(sort)
                    self.give_values([part for part in within if len(sorts_within(part)) == len(within)])
        return self.trees[self.class_of(term)]

    def give_values(self, sorts: list[Sort]) -> None:
        """To the classes of some sorts that all contain each other."""
        self.valued.update(sorts)
        used: set[Value] = set()
        supplies = {sort: domain_of(sort).values(sort, self.universes) for sort in sorts}
        for term in timed(self.in_order(sorts)):
            if is_construction(term):
                tree: Value = Tree(constructor_of(term), [*map(self.value_of, term.args)])
            else:
                unused = (value for value in supplies[term.sort] if value not in used)
                tree = next(unused, None) or self.reused(term)
            self.trees[self.class_of(term)] = tree
            subtrees = [tree]
            for part in subtrees:  # grows as we go
                if type(part) is Tree and part not in used:
                    used.add(part)
                    subtrees += part.args

    def reused(self, term: Node) -> Value:
        taken = {self.trees.get(self.class_of(other)) for other in self.apart(term)}
        values = domain_of(term.sort).values(term.sort, self.universes)
        first = next(values)
        return next((value for value in chain([first], values) if value not in taken), first)

    def in_order(self, sorts: list[Sort]) -> list[Node]:
        """A term of each class, after its fields, and before any free class that it does not wait for."""

        def fields(term: Node) -> list[Node]:
            args = term.args if is_construction(term) else ()
            return [self.chosen[self.class_of(arg)] for arg in args if arg.sort in sorts]

        turns: dict[Node, int] = {}
        for term in postorder([term for term in self.chosen.values() if term.sort in sorts], below=fields):
            last = max([turns[field] for field in fields(term)], default=0)
            turns[term] = last if is_construction(term) else len(turns) + 1
        return sorted(turns, key=turns.__getitem__)


def _one_of_each_class(terms: Sequence[Node], class_of: Callable[[Node], int]) -> dict[int, Node]:
    """Constructor terms come first."""
    chosen: dict[int, Node] = {}
    for term in [*filter(is_construction, terms), *terms]:
        chosen.setdefault(class_of(term), term)
    return chosen


class Datatypes(Stateless):
    def __init__(self, assignment: Assignment, rules: Rules) -> None:
        super().__init__(assignment, rules)
        self.terms: list[Node] = []
        self.separators: dict[Node, int] = {}  # equations and `distinct`s, with the literal that parts them
        self.asked: set[Node] = set()  # the equations between leaves that the search has been given

    def axioms(self, terms: Iterable[Node]) -> list[Node]:
        return [axiom.formula for term in terms for axiom in self.rules.axioms(term)]

    def introduce(self, term: Node) -> Iterable[Node]:
        if is_datatype(term.sort):
            self.terms.append(term)
        return self.axioms([term]) if is_construction(term) or is_selection(term) else ()

    def watch(self, atom: Node, literal: int) -> Iterable[Node]:
        is_distinct = is_operator(atom, "distinct")
        if (is_distinct or is_equation(atom)) and is_datatype(atom.args[0].sort):
            self.separators[atom] = literal if is_distinct else literal ^ 1
        return self.axioms([atom]) if is_test(atom) or is_selection(atom) or is_distinct else ()

    def apart(self, class_of: Callable[[Node], int]) -> _Apart:
        atoms: dict[int, list[Node]] = {}
        for atom, literal in self.separators.items():
            for term in atom.args if self.assignment.values[literal] else ():
                atoms.setdefault(class_of(term), []).append(atom)
        return lambda s: [t for p in atoms.get(class_of(s), ()) for t in p.args if class_of(t) != class_of(s)]

    def complete(self, state: None, candidate: Candidate) -> list[Node]:
        class_of = candidate.classes.class_of
        found = Constructions(self.terms, class_of)
        if found.clashes:
            return [Not(equation) for equation in found.clashes]
        if steps := [equal(term, found.equal_to[term]) for term in found.cycle if term in found.equal_to]:
            return [disjunction([*map(Not, steps)])]
        latest: dict[Value, Node] = {}
        apart, unvalued, coincidences = self.apart(class_of), [], []
        for s in _one_of_each_class(self.terms, class_of).values():
            value = candidate.value_of(s)
            t, latest[value] = latest.get(value, s), s
            if is_construction(s):
                pairs = zip(s.args, t.args, strict=True)
                coincidences += [equal(x, y) for x, y in pairs if class_of(x) != class_of(y)]
            elif s is not t and (most_values(s.sort) < _FEW or value in map(candidate.value_of, apart(s))):
                unvalued.append(s)
        if unvalued:
            return self.pigeonhole(unvalued[0], apart, class_of) or self.axioms(unvalued)
        return self.ask(coincidences)

    def pigeonhole(self, term: Node, apart: _Apart, class_of: Callable[[Node], int]) -> list[Node]:
        """If a greedy clique is too large. Cases would take exponential time to show it."""
        clique, others = [term], apart(term)
        while others:
            clique.append(others[0])
            classes = set(map(class_of, apart(others[0])))
            others = [other for other in others if class_of(other) in classes]
        return self.axioms([Op("distinct", clique, BOOL)])

    def ask(self, equations: Iterable[Node]) -> list[Node]:
        """If one that is decided still differs from the values, the theory of its sort will see to that."""
        new = [p for p in dict.fromkeys(equations) if p not in self.asked]
        self.asked.update(new)
        return [*map(case_split, new)]

    def valuation(self, state: None, candidate: Candidate) -> Valuation:
        return _Forest(self.terms, self.apart(candidate.classes.class_of), candidate).tree

    def inputs(self, application: Node, candidate: Candidate) -> Sequence[Hashable] | None:
        """A constructor term's value is made from those of its arguments."""
        return [application] if is_construction(application) else None


SOLVER = Datatypes
