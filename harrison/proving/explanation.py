"""Why formulas have no model, in words: case splits, and in each case a chain of equalities.

Each case is first cut down to a minimal core, so no split or assumption is shown that is not needed.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from harrison.closure.terms import Assumption, no_terms
from harrison.solver.cores import minimal_core
from harrison.syntax.connectives import Signed, flatten, is_gate, signed, unsigned
from harrison.syntax.nodes import TRUE, And, Iff, Node, Not, is_equation
from harrison.syntax.printer import brief

_MOST_LINES = 2_000
_DEEPEST_INDENT = 30


def explain(formulas: Sequence[Node], negated: bool) -> list[str]:
    """The formulas are EUF, without quantifiers, and unsatisfiable."""
    facts = _conjuncts(formulas)
    lines = [f"Suppose{' it is false, so that' * negated} {', '.join(map(brief, _core(facts)))}."]
    lines += ["  " * min(depth, _DEEPEST_INDENT) + text for depth, text in islice(_cases(facts), _MOST_LINES)]
    if len(lines) > _MOST_LINES:
        lines.append(f"(cut short after {_MOST_LINES:,} lines; --proof writes the whole argument)")
    return lines


def _conjuncts(formulas: Sequence[Node]) -> list[Node]:
    return [unsigned(part) for formula in formulas for part in flatten(signed(formula), conjunctive=True)]


def _core(facts: list[Node]) -> list[Node]:
    return [facts[index] for index in minimal_core(facts)]


def _cases(facts: list[Node]) -> Iterator[tuple[int, str]]:
    stack: list[tuple[int, Node | None, list[Node]]] = [(0, None, facts)]
    while stack:
        depth, case, facts = stack.pop()
        if case:
            yield depth - 1, f"Case {brief(case)}:"
        facts = _core(facts)
        split = next((fact for fact in facts if is_gate(signed(fact)[0])), None)
        if split is None:
            yield from _contradiction([signed(fact) for fact in facts], depth)
            continue
        node, sign = signed(split)
        cases = [unsigned(part) for part in flatten((node, sign), conjunctive=False)]
        if isinstance(node, Iff):
            cases = [
                And(unsigned(signed(node.p, p)), unsigned(signed(node.q, p == sign))) for p in (True, False)
            ]
        yield depth, f"Split on {brief(split)}."
        rest = [fact for fact in facts if fact is not split]
        stack += [(depth + 1, case, rest + _conjuncts([case])) for case in reversed(cases)]


def _contradiction(literals: list[Signed], depth: int) -> Iterator[tuple[int, str]]:
    """The literals are a minimal conflict, so exactly one of them is negative."""
    [denied] = [atom for atom, sign in literals if not sign]
    if denied is TRUE or (denied, True) in literals:
        yield (
            depth,
            "That is false." if denied is TRUE else f"{brief(denied)} contradicts {brief(Not(denied))}.",
        )
        return
    s, t = denied.args if is_equation(denied) else (denied, TRUE)
    closure = no_terms().assume([Assumption(atom, [(atom, True)]) for atom, sign in literals if sign])
    closure = closure.with_terms([s, t])
    shown: set[frozenset[Node]] = set()
    stack = [(depth, link) for link in reversed(closure.chain(s, t))]
    while stack:
        level, (left, right, assumption) = stack.pop()
        claim = (
            brief(left)
            if right is TRUE
            else f"{brief(left)} {'<=>' if left.sort is TRUE.sort else '='} {brief(right)}"
        )
        if assumption:
            yield level, f"{claim}   by assumption"
        elif frozenset((left, right)) in shown:
            yield level, f"{claim}   as above"
        else:
            shown.add(frozenset((left, right)))
            yield level, f"{claim}   by congruence, since"
            pairs = dict.fromkeys(zip(left.args, right.args, strict=True))
            stack += reversed([(level + 1, link) for pair in pairs for link in closure.chain(*pair)])
    yield depth, f"So {brief(denied)}, which contradicts {brief(Not(denied))}."
