"""The theories together. Equality always takes part; another joins if the problem has its sorts or symbols.

They are combined through their models (de Moura and Bjørner). Each finds values for itself. If two
applications of a function then have equal arguments and different values, the search is asked to decide
whether those terms are equal. Splitting in the search keeps this complete where a theory is not convex.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from harrison.evidence.axioms import is_application
from harrison.evidence.model import Model, default_value
from harrison.evidence.values import Array, Value, name_classes
from harrison.syntax.nodes import BOOL, INT, REAL, TRUE, DeclaredSort, Node, Not, Op, Or, equal, is_array
from harrison.syntax.walk import postorder
from harrison.theories.equality import Equality
from harrison.theories.interface import Assignment, Clause, Theory

if TYPE_CHECKING:
    from harrison.theories.arithmetic import Arithmetic


class Combination(Theory):
    def __init__(self, equality: Equality, assignment: Assignment, nodes: Sequence[Node]) -> None:
        self.equality, self.assignment = equality, assignment
        self.theories: list[Theory] = [equality]
        self.arithmetic: Arithmetic | None = None
        self.terms: dict[Node, None] = {}  # all that were introduced, in that order
        self.propositions: dict[Node, int] = {}
        self.axioms: list[Node] = []  # for the search to assert
        sorts = set(postorder({node.sort: None for node in nodes}))
        if not sorts.isdisjoint((INT, REAL)):
            from harrison.theories import arithmetic

            self.arithmetic = arithmetic.Arithmetic(assignment)
            self.theories.append(self.arithmetic)
        if any(map(is_array, sorts)):
            from harrison.theories.arrays import Arrays

            self.theories.append(Arrays(equality, assignment))
        if cells := [node for node in nodes if type(node) is Op and node.name in ("cons", "car", "atom")]:
            from harrison.theories.lists import Lists

            self.theories.append(Lists(cells))

    def register(self, atom: Node, literal: int) -> None:
        if not atom.args:
            self.propositions[atom] = literal
            return
        for term in postorder(atom.args, self.terms, _subterms):
            self.terms[term] = None
            for theory in self.theories:
                self.axioms += theory.introduce(term)
        for theory in self.theories:
            self.axioms += theory.watch(atom, literal)

    def assume(self, literals: Sequence[int]) -> Clause | None:
        for theory in self.theories:
            if (conflict := theory.assume(literals)) is not None:
                return conflict
        return None

    def explain(self, why: tuple[Any, ...]) -> Clause:
        return self.equality.explain(why)  # the others give their reasons at once

    def save(self) -> Any:
        return [theory.save() for theory in self.theories]

    def restore(self, saved: Any) -> None:
        for theory, state in zip(self.theories, saved, strict=True):
            theory.restore(state)

    def complete(self) -> list[Node]:
        for theory in self.theories:
            if lemmas := theory.complete():
                return lemmas
        return [Or(p, Not(p)) for p in dict.fromkeys(self.undecided_equations())] if self.theories[1:] else []

    def undecided_equations(self) -> Iterable[Node]:
        value_of, _ = self.valuation()
        class_of = self.equality.class_of
        first: dict[object, Node] = {}
        for s in self.equality.applications:
            if s.name == "store" and type(s) is Op:
                continue
            args: list[object] = [*map(value_of, s.args)]
            if s.name == "select" and type(s) is Op:  # the array's value is made from these
                args[0] = class_of(s.args[0])
            t = first.setdefault((type(s), s.name, *args), s)
            if value_of(s) != value_of(t):
                pairs = [(x, y) for x, y in zip(s.args, t.args, strict=True) if class_of(x) != class_of(y)]
                yield from (equal(x, y) for x, y in pairs or [(s, t)])

    def valuation(self) -> tuple[Callable[[Node], Value], list[Any]]:
        """The value of each term and predicate under the full assignment, and the elements among them."""
        equality, root = self.equality, self.equality.engine.root
        individuals = [term for term in self.terms if type(term.sort) is DeclaredSort]
        elements = name_classes((term, equality.class_of(term)) for term in individuals)
        universes = {element.sort: [element] for element in reversed(elements.values())}
        numbers = self.arithmetic.valuation() if self.arithmetic else None
        reads: dict[int, list[Node]] = {}
        for term in equality.applications:
            if term.name == "select" and type(term) is Op:
                reads.setdefault(equality.class_of(term.args[0]), []).append(term)
        arrays: dict[int, Array] = {}

        def value_of(term: Node) -> Value:
            sort = term.sort
            if type(sort) is DeclaredSort:
                return elements[equality.class_of(term)]
            if sort is BOOL:
                if term in self.propositions:
                    return self.assignment.values[self.propositions[term]]
                return root[equality.applications.get(term) or equality.nodes[term]] == equality.class_of(
                    TRUE
                )
            if numbers and not is_array(sort):
                return numbers(term)
            key = equality.class_of(term)
            if key not in arrays:
                entries = {value_of(read.args[1]): value_of(read) for read in reads.get(key, ())}
                arrays[key] = Array(entries, default_value(sort.args[1], universes))
            return arrays[key]

        return value_of, list(elements.values())

    def model(self) -> Model:
        """Only after `complete` has had nothing to add."""
        terms = [term for term in self.terms if term.sort is not BOOL]
        predicates = [atom for atom in self.equality.applications if atom.sort is BOOL]
        return Model([*terms, *predicates, *self.propositions], *self.valuation())


def _subterms(term: Node) -> Sequence[Node]:
    """The parts of a formula or an `ite` come in later, with the atoms of its axioms."""
    if term.sort is BOOL or not (is_application(term) or term.name in ("+", "*")):
        return ()
    return term.args
