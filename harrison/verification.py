"""Checking a proof against its problem, in formula text or SMT-LIB."""

from os import PathLike

from harrison.errors import HarrisonError, Undecided
from harrison.evidence.checker import check
from harrison.evidence.proof import BadProof, Proof
from harrison.smtlib.context import is_script, last_problem
from harrison.syntax.nodes import Node
from harrison.syntax.parser import as_formula
from harrison.syntax.source import read_text


def check_proof(proof: Proof | str | PathLike[str], *problem: str | Node | PathLike[str]) -> Proof:
    """The proof, if it holds. Raises `BadProof` with the step that does not."""
    if not isinstance(proof, Proof | str | PathLike):
        raise HarrisonError(f"expected a proof, its JSON text or its path, not {type(proof).__name__}")
    if not isinstance(proof, Proof):
        proof = Proof.from_json(proof if isinstance(proof, str) else read_text(proof))
    formulas = []
    for part in problem:
        given = read_text(part) if isinstance(part, PathLike) else part
        if not (isinstance(given, str) and is_script(given)):
            formulas.append(as_formula(given))
        elif proof.claim == "valid":
            raise BadProof("the proof is of validity, but a script asks for satisfiability")
        else:
            formulas += last_problem(given)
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
