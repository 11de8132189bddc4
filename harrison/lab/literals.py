"""What the search's literals and lemmas mean to a reader."""

from harrison.syntax.connectives import is_gate
from harrison.syntax.nodes import BOOL, Node, Not, Op, Or, equal, is_equation
from harrison.syntax.walk import postorder


def negation(formula: Node) -> Node:
    return formula.p if isinstance(formula, Not) else Not(formula)


def restated(literal: Node) -> Node:
    """The search has `y < x` and `~x <= y` as two literals, and a reader has them as one."""
    match literal:
        case Op("branch", sides):  # a bound that the search for integers made up
            return Op("<=", sides, BOOL)
        case Not(Op("<=" | "branch", sides)):
            return Op("<", sides[::-1], BOOL)
        case Not(Op("<", sides)):
            return Op("<=", sides[::-1], BOOL)
    return literal


def corollaries(literal: Node) -> list[Node]:
    """The inequalities that go without saying once the restated literal is true."""
    if is_equation(literal):
        return [Op("<=", literal.args, BOOL), Op("<=", literal.args[::-1], BOOL)]
    return [Op("<=", literal.args, BOOL)] if isinstance(literal, Op) and literal.name == "<" else []


def atoms_of(formula: Node) -> list[Node]:
    """With each equation both ways round, since the search knows only one of them."""
    parts = postorder([formula], below=lambda node: node.args if is_gate(node) else ())
    atoms = [part for part in parts if not is_gate(part)]
    return atoms + [equal(atom.args[1], atom.args[0]) for atom in atoms if is_equation(atom)]


def cases_of(lemma: Node) -> list[Node]:
    """The cases of a lemma that only makes the search choose; of any other lemma, none."""
    match lemma:
        case Or(p, Not(q)) if p is q:
            return [p, negation(p)]
        case Or(p, Or(Op("<", [s, t]) as less, Op("<", sides) as more)) if p is equal(s, t) and sides == (
            t,
            s,
        ):
            return [p, less, more]
    return []
