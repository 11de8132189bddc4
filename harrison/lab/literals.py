"""What the search's literals and lemmas mean to a reader.

Arithmetic takes `s = t` as `s <= t /\\ t <= s`. The search spends steps on that, and a trace does not.
"""

from harrison.syntax.nodes import BOOL, And, Iff, Node, Not, Op, Or, equal, is_equation


def negation(formula: Node) -> Node:
    return formula.p if isinstance(formula, Not) else Not(formula)


def restated(literal: Node) -> Node:
    """With an equation for a pair of inequalities."""
    match literal:
        case And(Op("<=", [s, t]), Op("<=", sides)) if sides == (t, s):
            return equal(s, t)
        case Not(And() as both):
            return Not(restated(both))
    return literal


def halves(literal: Node) -> list[Node]:
    """The inequalities that go without saying once the literal is true."""
    return [Op("<=", literal.args, BOOL), Op("<=", literal.args[::-1], BOOL)] if is_equation(literal) else []


def is_bookkeeping(lemma: Node) -> bool:
    return isinstance(lemma, Iff) and restated(lemma.q) is lemma.p


def cases_of(lemma: Node) -> list[Node]:
    """The cases of a lemma that only makes the search choose; of any other lemma, none."""
    match lemma:
        case Or(p, Not(q)) if p is q:
            return [p, negation(p)]
    return []
