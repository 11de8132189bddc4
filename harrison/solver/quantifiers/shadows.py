"""Fourier and Motzkin's rule, wherever it is exact. Its results are far shorter than instances give.

    (exists x. l1 <= x /\\ ... /\\ x <= u1 /\\ ...)  <=>  l1 <= u1 /\\ ...      for each pair of bounds

For an integer it is exact if each coefficient of x is 1 or -1 (Pugh's exact shadow).
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from harrison.evidence.cases import goal
from harrison.syntax.binders import Binder, Bound, FreeVariables
from harrison.syntax.connectives import Signed, flatten, signed, unsigned
from harrison.syntax.gates import negation
from harrison.syntax.nodes import INT, Node, conjunction, disjunction
from harrison.syntax.walk import fold
from harrison.theories.arithmetic.linear import Sum, magnitude, sum_of, term_of
from harrison.theories.arithmetic.terms import as_inequality, at_most, is_strict, less

_MOST_PAIRS = 400


class _Limit(NamedTuple):
    sum: Sum[Node]
    strict: bool


def with_shadows(formula: Node, free: FreeVariables) -> Node:
    """An equivalent formula, without the variables that the rule applies to."""

    def combine(node: Node, args: list[Node]) -> Node:
        node = node.rebuild(args)
        if not isinstance(node, Binder):
            return node
        cases = [_exists(node.variables, flatten(case, True), free) for case in flatten(goal(node), False)]
        if all(isinstance(case, Binder) and case.variables == node.variables for case in cases):
            return node
        return disjunction(cases) if node.name == "exists" else negation(disjunction(cases))

    return fold(formula, combine)


def _exists(variables: Sequence[Bound], conjuncts: list[Signed], free: FreeVariables) -> Node:
    remaining: list[Bound] = []
    for x in variables:
        shadow = _shadow(x, [conjunct for conjunct in conjuncts if x in free[conjunct[0]]], free)
        if shadow is None:
            remaining.append(x)
        else:
            conjuncts = [conjunct for conjunct in conjuncts if x not in free[conjunct[0]]] + shadow
    body = conjunction([*map(unsigned, conjuncts)])
    return Binder("exists", remaining, body) if remaining else body


def _shadow(x: Bound, bounds: Sequence[Signed], free: FreeVariables) -> list[Signed] | None:
    lower: list[_Limit] = []
    upper: list[_Limit] = []
    for bound in bounds:
        inequality = as_inequality(bound)
        if not inequality or inequality.args[0].sort is not x.sort:
            return None
        difference, strict = sum_of(*inequality.args), is_strict(inequality)
        if [unknown for unknown in difference.coefficients if x in free[unknown]] != [x]:
            return None
        if x.sort is INT:
            if magnitude(difference.coefficients[x]) != 1:
                return None
            difference, strict = difference.offset(int(strict)), False
        side = upper if difference.coefficients[x] > 0 else lower
        side.append(_Limit(difference.solved_for(x), strict))
    if len(lower) * len(upper) > _MOST_PAIRS:
        return None
    shadow = []
    for low, high in product(lower, upper):
        relation = less if low.strict or high.strict else at_most
        shadow.append(signed(relation(term_of(low.sum, x.sort), term_of(high.sum, x.sort))))
    return shadow
