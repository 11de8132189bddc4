"""A quantifier read as a search for the values that settle it: those that refute `forall`, or prove `exists`.

The body falls into cases, each a conjunction. A conjunct is tested as soon as its variables have values,
which does for the evaluator what miniscoping does for a formula.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from harrison.syntax.binders import Binder, Bound
from harrison.syntax.connectives import Signed, flatten, signed
from harrison.syntax.nodes import INT, Node, Op, is_equation
from harrison.syntax.walk import fold, postorder


def outside_binders(node: Node) -> Sequence[Node]:
    """For `postorder`: a binder is a leaf."""
    return () if type(node) is Binder else node.args


def settling(binder: Binder) -> Signed:
    """What a counterexample or a witness makes true."""
    return signed(binder.body, binder.name == "exists")


class Scopes(dict[Node, frozenset[Node]]):
    """The `Bound` variables that are free in each node."""

    def __missing__(self, root: Node) -> frozenset[Node]:
        return fold(root, _free_variables, self)


def _free_variables(node: Node, below: list[frozenset[Node]]) -> frozenset[Node]:
    if isinstance(node, Binder):
        return below[-1].difference(node.variables)
    return frozenset([node]) if type(node) is Bound else frozenset[Node]().union(*below)


class Test(NamedTuple):
    steps: list[Node]  # the parts of the conjunct that no earlier test has evaluated, innermost first
    conjunct: Signed


class Level(NamedTuple):
    """A variable, and the tests that wait for it."""

    variable: Bound
    tests: list[Test]
    lower: list[Node]  # of an integer: terms without the binder's variables that the case puts below it
    upper: list[Node]


class Case(NamedTuple):
    tests: list[Test]  # those that need no variable
    levels: list[Level]  # for the variables that occur


class Cases(dict[Binder, list[Case]]):
    def __init__(self) -> None:
        self.free = Scopes()

    def __missing__(self, binder: Binder) -> list[Case]:
        self[binder] = [self.case(binder, flatten(part, True)) for part in flatten(settling(binder), False)]
        return self[binder]

    def case(self, binder: Binder, conjuncts: list[Signed]) -> Case:
        used = frozenset[Node]().union(*[self.free[node] for node, _ in conjuncts])
        variables = [variable for variable in dict.fromkeys(binder.variables) if variable in used]
        depths: dict[Node, int] = {variable: depth for depth, variable in enumerate(variables, 1)}

        def depth(conjunct: Signed) -> int:
            return max([depths.get(variable, 0) for variable in self.free[conjunct[0]]], default=0)

        tests: list[list[Test]] = [[] for _ in range(len(variables) + 1)]
        done: set[Node] = set(used)
        for conjunct in sorted(conjuncts, key=depth):
            steps = list(postorder([conjunct[0]], done, outside_binders))
            done.update(steps)
            tests[depth(conjunct)].append(Test(steps, conjunct))
        below, above = _order(self.with_inner(binder, conjuncts))

        def limits(variable: Node, neighbours: Mapping[Node, list[Node]]) -> list[Node]:
            reached = postorder([variable], below=lambda node: neighbours.get(node, ()))
            return [term for term in reached if self.free[term] <= self.free[binder]]

        levels = [Level(x, tests[depths[x]], limits(x, below), limits(x, above)) for x in variables]
        return Case(tests[0], levels)

    def with_inner(self, binder: Binder, conjuncts: list[Signed]) -> list[Signed]:
        """With the conjuncts under each `exists` among them, as far as no name is bound twice."""
        taken, found = {*binder.variables, *self.free[binder]}, list(conjuncts)
        for node, sign in found:  # grows as we go
            if (
                isinstance(node, Binder)
                and sign == (node.name == "exists")
                and taken.isdisjoint(node.variables)
            ):
                taken.update(node.variables)
                found += flatten(settling(node), True)
        return found


def _order(conjuncts: list[Signed]) -> list[dict[Node, list[Node]]]:
    """For each integer term, those that a conjunct says are no greater, and those that are no less."""
    below: dict[Node, list[Node]] = {}
    above: dict[Node, list[Node]] = {}
    for node, sign in conjuncts:
        if type(node) is Op and node.name in ("<", "<="):
            pairs = [node.args if sign else node.args[::-1]]
        else:
            pairs = [node.args, node.args[::-1]] if sign and is_equation(node) else []
        for low, high in pairs:
            if low.sort is INT:
                below.setdefault(high, []).append(low)
                above.setdefault(low, []).append(high)
    return [below, above]
