"""A contradiction by congruence closure, told as a chain of equations."""

from collections.abc import Iterator
from typing import NamedTuple

from harrison.proving.congruence import no_literals
from harrison.proving.facts import Fact
from harrison.proving.wording import Wording
from harrison.syntax.nodes import FALSE, TRUE, Node, equal, is_equation


class Line(NamedTuple):
    depth: int
    text: str


def chain_lines(fact: Fact, words: Wording) -> Iterator[Line]:
    """The premises are a minimal conflict, so one of them is negative, or else they make false true."""
    equations = {premise.formula: premise for premise in fact.premises if premise.formula[1]}
    denied = next((premise.formula[0] for premise in fact.premises if not premise.formula[1]), FALSE)
    denial = words.formula((denied, False))
    s, t = denied.args if is_equation(denied) else (denied, TRUE)
    if denied is FALSE:
        yield Line(0, f"By congruence, {words.cite(fact.premises)} contradict each other.")
        return
    congruence = no_literals().assume([*equations]).with_terms([s, t])
    chain = congruence.chain(s, t)
    if all(link.reason for link in chain) and (len(chain) < 2 or not all(map(_is_assumed, fact.premises))):
        steps = " = ".join(words(term) for term in [s, *[link.right for link in chain]])
        if len(chain) > 1:
            yield Line(0, f"So {steps}, which contradicts {denial}.")
        else:
            yield Line(
                0,
                f"{words.cite(equations.values())} contradicts {denial}." if chain else f"{denial} is false.",
            )
        return
    shown: set[frozenset[Node]] = set()
    stack = [(0, link) for link in reversed(chain)]
    while stack:
        level, (left, right, reason) = stack.pop()
        claim = _equation(left, right, words)
        if reason and _is_assumed(equations[reason]):
            yield Line(level, f"{claim}   by assumption")
        elif reason or frozenset((left, right)) in shown:
            yield Line(level, f"{claim}   as above")
        else:
            shown.add(frozenset((left, right)))
            yield Line(level, f"{claim}   by congruence, since")
            pairs = dict.fromkeys(zip(left.args, right.args, strict=True))
            stack += reversed([(level + 1, link) for pair in pairs for link in congruence.chain(*pair)])
    yield Line(0, f"So {words(denied)}, which contradicts {denial}.")


def _equation(left: Node, right: Node, words: Wording) -> str:
    if TRUE in (left, right):
        return words(right if left is TRUE else left)
    return words(equal(left, right))


def _is_assumed(fact: Fact) -> bool:
    while fact.rule == "logic" and len(fact.premises) == 1:
        [fact] = fact.premises
    return fact.rule == "assumption"
