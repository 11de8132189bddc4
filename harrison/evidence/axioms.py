"""How EUF sees what is not a plain term. The solver asserts these axioms, and the checker accepts them."""

from collections.abc import Sequence

from harrison.syntax.nodes import (
    BOOL,
    FALSE,
    TRUE,
    Atom,
    DeclaredSort,
    Fn,
    Imp,
    Node,
    Op,
    Or,
    Truth,
    is_equation,
)
from harrison.syntax.walk import postorder

_CONGRUENT_OPERATORS = {
    "select",
    "store",
    "const",
    "default",
    "cons",
    "car",
    "cdr",
    "atom",
    "/0",
    "div0",
    "mod0",
}


def is_application(node: Node) -> bool:
    """Whether congruence applies to the node. Any other term is a constant to the closure."""
    if type(node) is Op:
        return node.name in _CONGRUENT_OPERATORS
    return bool(node.args) and (type(node) is Fn or (type(node) is Atom and not is_equation(node)))


def beyond_euf(formulas: Sequence[Node]) -> Node | None:
    """A term that only another theory can interpret, if there is one."""
    for node in postorder(formulas):
        interpreted = type(node) is Op and node.name not in ("ite", "distinct")
        if interpreted or not (node.sort is BOOL or type(node.sort) is DeclaredSort):
            return node
    return None


def axioms_of(term: Node) -> tuple[Node, ...]:
    """The meaning of an `ite`, or of a formula that is an argument: it equals `TRUE` or `FALSE`."""
    then: Node
    otherwise: Node
    if term.sort is BOOL and type(term) is not Truth:
        condition, then, otherwise = term, TRUE, FALSE
    elif type(term) is Op and term.name == "ite":
        condition, then, otherwise = term.args
    else:
        return ()
    return Imp(condition, Atom(("=", (term, then)))), Or(condition, Atom(("=", (term, otherwise))))


def is_axiom(formula: Node) -> bool:
    return (
        isinstance(formula, Imp | Or) and is_equation(formula.q) and formula in axioms_of(formula.q.args[0])
    )
