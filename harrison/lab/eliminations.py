"""The trace of Fourier-Motzkin elimination, on each disjunct of a formula about real variables."""

from collections.abc import Sequence

from harrison.api import Query
from harrison.errors import Undecided
from harrison.evidence.ground import ground
from harrison.lab.trace import Step, Trace
from harrison.limits import check_size
from harrison.searches.dnf import disjuncts
from harrison.syntax.connectives import unsigned
from harrison.syntax.nodes import And, Atom, Node, Not, Op, conjunction, is_equation, show_number
from harrison.syntax.parser import as_formula
from harrison.syntax.printer import brief
from harrison.syntax.walk import fold, postorder
from harrison.theories.fourier_motzkin import Elimination, fourier_motzkin

_LONGEST = 5_000_000  # characters


def is_pure_arithmetic(query: Query) -> bool:
    """Whether the query is about real variables alone, with no function, predicate or `abs`."""
    try:
        nodes = list(postorder(query.formulas()[0]))
    except Undecided:
        return False
    others = [n for n in nodes if n.name and (n.args or isinstance(n, Atom)) and not is_equation(n)]
    return query.theories == {"reals"} and all(isinstance(n, Op) and n.name != "ite" for n in others)


def trace_eliminations(query: Query, order: Sequence[str]) -> Trace:
    def split_equation(node: Node, args: list[Node]) -> Node:
        return And(Atom(("<=", args)), Atom((">=", args))) if is_equation(node) else node.rebuild(args)

    formula = conjunction([as_formula(given) for given in query.given])
    [formula] = ground([Not(formula) if query.negated else formula])
    lines: list[str] = []
    length = 0

    def say(text: str) -> None:
        nonlocal length
        length += len(text)
        check_size(length, _LONGEST, "the length of the trace")
        lines.append(text)

    def on_step(step: Elimination) -> None:
        bounds = [row.solved_for(step.variable) for row in step.lower + step.upper]
        say(f"eliminate {step.variable}\n  bounds: {', '.join(bounds) or 'none'}")
        say(f"  left: {', '.join(map(str, step.remaining)) or 'true'}")

    verdict, witness = query.verdict(False), []
    try:
        for disjunct in disjuncts(fold(formula, split_equation)):
            literals = [unsigned(literal) for literal in disjunct]
            say(f"disjunct: {', '.join(map(brief, literals)) or 'true'}")
            if (values := fourier_motzkin(*literals, order=order, on_step=on_step)) is not None:
                verdict, witness = query.verdict(True), [f"{x} = {show_number(v)}" for x, v in values.items()]
                break
            say("violated: an inequality between constants is false")
    except Undecided as undecided:
        verdict, witness = "unknown", [str(undecided)]
    return Trace([*map(Step, lines), Step("\n".join([verdict, *witness]))], verdict)
