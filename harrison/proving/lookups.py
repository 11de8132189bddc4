"""A read through a long run of writes, which the reasoner would take a round for each of."""

from collections.abc import Sequence

from harrison.proving.facts import Fact, is_operator
from harrison.proving.knowledge import Knowledge
from harrison.syntax.nodes import BOOL, equal, is_equation, select


def look_up(supposed: Sequence[Fact], nothing: Knowledge) -> Fact | None:
    """A contradiction, if the last fact denies the value of a read, and the others settle its index."""
    *conditions, denial = supposed
    match denial.formula:
        case equation, False if is_equation(equation) and is_operator(equation.args[0], "select"):
            (array, j), value = equation.args[0].args, equation.args[1]
        case _:
            return None
    known, premises = nothing.copy(), [denial]
    for condition in conditions:
        known.add(condition)
    while (read := select(array, j)) is not value:
        if not is_operator(array, "store") or j.sort is BOOL:
            return None
        below, i, written = array.args
        fact = known.facts.get(equal(i, j))
        if i is j or (fact and fact.formula[1]):
            premises += [
                Fact([(equal(select(array, i), written), True)], "array", terms=[array]),
                *filter(None, [fact]),
            ]
            return Fact([], "equality", premises) if written is value else None
        if not (apart := fact or known.by_arithmetic((equal(i, j), False))) or not apart.cases:
            return apart
        premises.append(Fact([(equal(read, select(below, j)), True)], "array", [apart], terms=[read]))
        array = below
    return Fact([], "equality", premises)
