"""A comparison of a number with an `ite` that has numbers for leaves, as a formula over its conditions.

Such a term is a program counter or a table, and arithmetic has nothing to say about it. Knowing the leaves
under each `ite` prunes the branches that cannot matter (Kim, Somenzi and Jin, "Efficient term-ITE conversion
for satisfiability modulo theories").
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from harrison.simplify.folding import RELATIONS, conditional, truth
from harrison.syntax.nodes import Node, Num
from harrison.syntax.operators import Number
from harrison.syntax.walk import postorder

_MOST_LEAVES = 500  # that are remembered for one term


class Leaves(NamedTuple):
    numbers: frozenset[Number]
    others: int  # how many leaves are not among them, up to 2


class Test(NamedTuple):
    """term ~ constant, or if mirrored, constant ~ term."""

    relation: str
    constant: Number
    mirrored: bool

    def holds(self, value: Number) -> bool:
        relation = RELATIONS[self.relation]
        return relation(self.constant, value) if self.mirrored else relation(value, self.constant)


class Cases:
    def __init__(self) -> None:
        self.leaves: dict[Node, Leaves] = {}  # by `ite`
        self.formulas: dict[Test, dict[Node, Node]] = {}
        self.allowance = 0  # of formulas; each term may be compared with many numbers

    def leaves_of(self, term: Node) -> Leaves:
        if isinstance(term, Num):
            return Leaves(frozenset([term.value]), 0)
        return self.leaves.get(term, Leaves(frozenset(), 1))

    def meet(self, term: Node) -> None:
        """An `ite`, after those in its branches."""
        then, otherwise = map(self.leaves_of, term.args[1:])
        numbers, others = then.numbers | otherwise.numbers, min(2, then.others + otherwise.others)
        if len(numbers) > _MOST_LEAVES:
            numbers, others = frozenset(), 1
        self.leaves[term] = Leaves(numbers, others)

    def applies(self, term: Node) -> bool:
        return term in self.leaves and self.leaves[term].others < 2 and self.allowance > 0

    def formula(self, root: Node, test: Test, at_leaf: Callable[[Node], Node]) -> Node:
        known = self.formulas.setdefault(test, {})

        def branches(term: Node) -> Sequence[Node]:
            numbers, others = self.leaves_of(term)
            if others:
                return term.args[1:] if term in self.leaves else ()
            if test.relation == "=":
                outcomes = {False, test.constant in numbers} if len(numbers) > 1 else {test.holds(*numbers)}
            else:
                outcomes = {test.holds(min(numbers)), test.holds(max(numbers))}
            if len(outcomes) > 1:
                return term.args[1:]
            known[term] = truth(*outcomes)
            return ()

        for term in postorder([root], known, branches):
            if term not in known:
                self.allowance -= 1
                if term in self.leaves:
                    condition, then, otherwise = term.args
                    known[term] = conditional(condition, known[then], known[otherwise])
                else:
                    known[term] = at_leaf(term)
        return known[root]
