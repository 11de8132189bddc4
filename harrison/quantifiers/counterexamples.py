"""Instances that the candidate model falsifies (Ge and de Moura), and the check that there is none.

    the candidate assumes forall x. P(x),      P(t) is false in its model
    --------------------------------------------------------------------
                                   P(t)

The term t is the oldest that has the right value. For a variable that occurs only in arithmetic it comes
from `project`, and for one with an explicit range it is a numeral: either way there are finitely many.
"""

from functools import cached_property

from harrison.evidence.cases import settling
from harrison.evidence.evaluator import Point
from harrison.evidence.model import Model
from harrison.evidence.structure import Settled
from harrison.evidence.values import Element, Value, is_number
from harrison.quantifiers.grounding import Snapshot
from harrison.quantifiers.lemmas import Lemma
from harrison.quantifiers.projection import project
from harrison.quantifiers.sums import is_numeric
from harrison.syntax.binders import Binder, instantiate
from harrison.syntax.connectives import unsigned
from harrison.syntax.nodes import Node, Num, Sort
from harrison.syntax.operators import Number

_MOST_IN_A_RANGE = 500  # instances of one quantifier from one model


class Counterexamples:
    def __init__(self, snapshot: Snapshot, model: Model, reason: str) -> None:
        self.snapshot, self.grounding, self.problem = snapshot, snapshot.grounding, snapshot.grounding.problem
        self.model, self.judge, self.reason = model, snapshot.judge(model), reason

    def instances(self, binder: Binder, most: int) -> list[Lemma]:
        """Some that are false in the model. There are none only if the model agrees with the candidate."""
        kinds, variables = self.problem.variables, binder.variables
        pure = [x for x in kinds.pure(binder) if is_numeric(x)]
        if pure and kinds.is_pure(binder):
            terms = self.projected(binder)
            return [Lemma("instance", binder, terms, "a bound that a counterexample meets")] if terms else []
        ranged = [x for x in kinds.finite(binder) if is_numeric(x)]
        if all(x in ranged or x in pure for x in variables if is_numeric(x)) and (ranged or pure):
            points = self.judge.settle(binder, {}, _MOST_IN_A_RANGE)
        else:
            points = self.among_terms(binder, most) or self.judge.settle(binder, {}, most)
        lemmas = []
        for point in points:
            chosen: dict[Node, Node] = {
                x: self.term(value, x.sort, is_numeral=x in ranged)
                for x, value in zip(variables, point, strict=True)
            }
            if rest := [x for x in pure if x not in ranged]:
                body = instantiate(binder.body, {x: t for x, t in chosen.items() if x not in rest})
                chosen.update(zip(rest, self.projected(Binder(binder.name, rest, body)), strict=False))
            lemmas.append(Lemma("instance", binder, tuple([chosen[x] for x in variables]), self.reason))
        return lemmas

    def projected(self, binder: Binder) -> tuple[Node, ...]:
        formula = self.problem.elimination.without_quantifiers(unsigned(settling(binder)))
        variables = binder.variables
        if not (points := self.judge.settle(Binder("exists", variables, formula), {})):
            return ()
        known: dict[Node, Value] = dict(zip(variables, points[0], strict=True))
        return tuple(
            project(formula, variables, lambda node: self.judge.value(node, known), self.problem.free)
        )

    def among_terms(self, binder: Binder, most: int) -> list[Point]:
        """Counterexamples among the values of the oldest term, then of the two oldest, the four oldest..."""
        values = {x.sort: list(self.snapshot.terms.get(x.sort, ())) for x in binder.variables}
        width = len(self.grounding.seeds) or 1
        while True:
            oldest = {sort: values[sort][:width] for sort in values}
            points = self.judge.settle(binder, {}, most, oldest.__getitem__)
            if points or oldest == values:
                return points
            width *= 2

    def term(self, value: Value, sort: Sort, is_numeral: bool) -> Node:
        if not is_numeral and (term := self.snapshot.terms.get(sort, {}).get(value)):
            return term
        if is_number(value):
            return Num(value, sort)
        return self.individuals.get(value) or self.grounding.some(sort)

    @cached_property
    def individuals(self) -> dict[Value, Node]:
        value_of = self.snapshot.candidate.value_of
        return {value_of(term): term for term in reversed(self.grounding.solver.equality.individuals)}

    def checked_model(self) -> Model | None:
        """The model, if the input is true in it."""
        judge = self.judge
        for binder in self.snapshot.existentials:
            judge.hints[binder] = tuple(
                [judge.value(c, {}) for c in self.grounding.witnesses[binder][0].terms]
            )
        known: dict[Node, Value] = {}
        if not all(judge.value(formula, known) for formula in self.problem.formulas):
            return None
        tables = self.model._tables
        self.model._tables = {
            s: dict(sorted(tables[s].items(), key=lambda row: _order(row[0]))) for s in tables
        }
        self.model._settled = [
            Settled(binder, point)
            for binder in self.snapshot.existentials
            if binder in known
            for point in judge.settle(binder, {})
        ]
        return self.model


def _order(args: Point) -> list[Number]:
    """Of the rows of a table, for the reader."""
    return [arg.number if isinstance(arg, Element) else arg if is_number(arg) else 0 for arg in args]
