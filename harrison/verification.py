"""Checking a proof against its problem, in formula text or SMT-LIB."""

import re
from os import PathLike

from harrison.errors import HarrisonError, Undecided
from harrison.evidence.checker import check
from harrison.evidence.proof import BadProof, Proof
from harrison.smtlib.context import last_problem
from harrison.syntax.nodes import Node
from harrison.syntax.parser import as_formula
from harrison.syntax.source import read_text

_SCRIPT = re.compile(
    r"(?:[\s\ufeff]|;[^\n]*+)*+\(\s*(?:(?:set|declare|define|check|get)-|(?:assert|push|echo|reset)[\s()])"
)


def check_proof(proof: Proof | str | PathLike[str], *problem: str | Node | PathLike[str]) -> Proof:
    """The proof, if it holds. Raises `BadProof` with the step that does not."""
    if not isinstance(proof, Proof | str | PathLike):
        raise HarrisonError(f"expected a proof, its JSON text or its path, not {type(proof).__name__}")
    if not isinstance(proof, Proof):
        proof = Proof.from_json(proof if isinstance(proof, str) else read_text(proof))
    formulas = []
    for part in problem:
        given = read_text(part) if isinstance(part, PathLike) else part
        is_script = isinstance(given, str) and _SCRIPT.match(given)
        if is_script and proof.claim == "valid":
            raise BadProof("the proof is of validity, but a script asks for satisfiability")
        formulas += last_problem(str(given)) if is_script else [as_formula(given)]
    try:
        check(proof, formulas)
    except Undecided as undecided:
        raise BadProof(f"it cannot be checked: {undecided}") from None
    return proof


def verify(proof: Proof | str | PathLike[str], *problem: str | Node | PathLike[str]) -> bool:
    """Whether the proof shows its claim, that the problem is valid or that it is unsatisfiable.

    The proof is a `Proof`, its JSON text or a `Path`. The problem is what `prove` or `solve` was given,
    the text of an SMT-LIB script, or the `Path` of either. What cannot be read raises `HarrisonError`.
    """
    try:
        check_proof(proof, *problem)
    except BadProof:
        return False
    return True
