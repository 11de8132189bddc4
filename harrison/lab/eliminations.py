"""The trace of Fourier-Motzkin elimination, on each disjunct of a formula about real variables."""

from collections.abc import Sequence

from harrison.api.query import Query
from harrison.errors import Undecided
from harrison.lab.steps import TraceStep
from harrison.lab.trace import Trace
from harrison.solver.textbook.dnf import disjuncts
from harrison.solver.textbook.fourier_motzkin import Elimination, fourier_motzkin
from harrison.support.limits import check_size
from harrison.syntax.blackboard import Blackboard
from harrison.syntax.connectives import unsigned
from harrison.syntax.nodes import (
    BOOL,
    REAL,
    And,
    Atom,
    Compound,
    Fn,
    Node,
    Op,
    Truth,
    Var,
    conjunction,
    is_equation,
    show_number,
)
from harrison.syntax.symbols import BOOK, Symbols
from harrison.syntax.walk import fold, postorder
from harrison.theories.arithmetic.linear import is_linear
from harrison.theories.arithmetic.terms import is_inequality

_LONGEST = 5_000_000  # characters


def is_pure_arithmetic(query: Query) -> bool:
    """Whether the query is about real variables alone, with no function, predicate or quantifier."""
    if query.theories != {"reals"}:
        return False
    try:
        return all(map(_is_linear, postorder(query.elaborated().formulas)))
    except Undecided:
        return False


def _is_linear(node: Node) -> bool:
    if isinstance(node, Op):
        return is_linear(node) or is_inequality(node)
    return isinstance(node, Compound | Truth) or is_equation(node) or (node.sort is REAL and not node.args)


def _as_atoms(node: Node, args: list[Node]) -> Node:
    """With two inequalities for an equation, and each inequality as an atom that `disjuncts` reports."""
    if is_equation(node):
        return And(Atom(("<=", args)), Atom(("<=", args[::-1])))
    return Atom((node.name, args)) if isinstance(node, Op) and node.sort is BOOL else node.rebuild(args)


def _as_parsed(node: Node, args: list[Node]) -> Node:
    """`fourier_motzkin` is public, and so takes terms as the parser gives them."""
    if isinstance(node, Op | Fn):
        return Fn(node.name, args)
    return Var(node.name) if isinstance(node, Var) else node.rebuild(args)


def trace_eliminations(query: Query, order: Sequence[str], symbols: Symbols = BOOK) -> Trace:
    written = Blackboard(symbols)
    lines: list[str] = []
    length = 0

    def say(text: str) -> None:
        nonlocal length
        length += len(text)
        check_size(length, _LONGEST, "the length of the trace")
        lines.append(text.replace(" <= ", f" {symbols.spell('<=')} "))

    def on_step(step: Elimination) -> None:
        bounds = [row.solved_for(step.variable) for row in step.lower + step.upper]
        say(f"eliminate {step.variable}\n  bounds: {', '.join(bounds) or 'none'}")
        say(f"  left: {', '.join(map(str, step.remaining)) or 'true'}")

    verdict, witness = query.verdict(False), []
    try:
        formula = conjunction(query.elaborated().formulas)
        for disjunct in disjuncts(fold(formula, _as_atoms)):
            literals = [unsigned((Op(atom.name, atom.args, BOOL), sign)) for atom, sign in disjunct]
            say(f"disjunct: {', '.join(map(written, literals)) or 'true'}")
            constraints = [fold(unsigned(literal), _as_parsed) for literal in disjunct]
            if (values := fourier_motzkin(*constraints, order=order, on_step=on_step)) is not None:
                verdict, witness = query.verdict(True), [f"{x} = {show_number(v)}" for x, v in values.items()]
                break
            say("violated: an inequality between constants is false")
    except Undecided as undecided:
        verdict, witness = "unknown", [str(undecided)]
    return Trace([*map(TraceStep, lines), TraceStep("\n".join([verdict, *witness]))], verdict, query.negated)
