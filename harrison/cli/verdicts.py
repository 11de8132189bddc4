"""`harrison prove`, `solve` and `verify`."""

import os
import re
from types import SimpleNamespace
from typing import Any

from harrison.api import Query, Unsat
from harrison.cli import UNKNOWN, complain
from harrison.cli.common import check_not_input, formula_texts, method_of, reading, write_file
from harrison.decide import read_theories
from harrison.errors import HarrisonError, Undecided
from harrison.limits import building, time_limit
from harrison.syntax.nodes import And, Node, Var, conjunction
from harrison.syntax.parser import parse
from harrison.syntax.source import read_text
from harrison.syntax.walk import postorder

_EXIT_STATUS = {"valid": 0, "sat": 0, "invalid": 1, "unsat": 1, "unknown": UNKNOWN}


def prove(options: SimpleNamespace) -> int:
    method, theories = method_of(options), read_theories(options.theory)
    for flag in ("proof", "explain", "dimacs"):
        if theories and getattr(options, flag):
            raise HarrisonError(f"--{flag} works for the theory euf only, not {options.theory}")
    for output in (options.proof, options.dimacs):
        check_not_input(output, options.file)
    texts = formula_texts(options)
    result: dict[str, Any] = {"status": "unknown"}
    try:
        with time_limit(options.timeout):
            with reading(options.file), building():
                formulas = tuple(map(parse, texts))
            query = Query(formulas, options.command == "prove", theories)
            if options.dimacs:
                from harrison.searches.eager import to_dimacs

                write_file(options.dimacs, to_dimacs(conjunction(query.formulas()[0])))
            model = query.model(method)
            result["status"] = query.verdict(model is not None)
            if model:
                result |= {
                    "model": model._rows() if options.json else str(model),
                    "notes": _notes(formulas, theories),
                }
            else:
                _add_evidence(result, query, texts, options)
    except Undecided as undecided:
        if result["status"] == "unknown":
            result["reason"] = str(undecided)
        else:
            result["notes"] = [f"the evidence is incomplete: {undecided}"]
    _report(result, options.json)
    if options.proof and "proof" not in result:
        complain(f"{options.proof} was not written: there is no proof")
        if result["status"] in ("valid", "unsat"):
            return UNKNOWN
    return _EXIT_STATUS[result["status"]]


solve = prove


def _add_evidence(result: dict[str, Any], query: Query, texts: list[str], options: SimpleNamespace) -> None:
    if options.proof:
        write_file(options.proof, query.proof().to_json())
        result["proof"] = options.proof
    if not query.negated:
        from harrison.syntax.printer import readable

        parts: list[Any] = [*texts]
        if len(texts) == 1:
            nodes = postorder(
                [parse(texts[0])], below=lambda node: node.args if isinstance(node, And) else ()
            )
            parts = [node for node in nodes if not isinstance(node, And)]
        core = Unsat(_query=query._replace(given=tuple(parts))).core
        result["core"] = [part if isinstance(part, str) else readable(part) for part in core]
    if options.explain:
        from harrison.proving.explanation import explain

        result["explanation"] = explain(query.formulas()[0], query.negated)


def _notes(formulas: tuple[Node, ...], theories: frozenset[str]) -> list[str]:
    """The symbols to which the model gives another meaning than the user may have in mind."""
    from harrison.syntax.sorts import theory_of

    symbols: dict[str, dict[str, None]] = {}
    for node in postorder(formulas):
        theory = theory_of(node)
        if theory and theory not in theories and not (theory == "reals" and "integers" in theories):
            advice = f"try --theory {'integers or --theory reals' if theory == 'reals' else theory}"
            symbols.setdefault(advice, {})[node.name] = None
        elif isinstance(node, Var) and node.name in ("true", "false"):
            symbols.setdefault("write P(a) or ~P(a), not P(a) = true", {})[node.name] = None
        elif node.name in ("distinct", "ite") and node.args:
            symbols.setdefault("only SMT-LIB scripts have ite and distinct", {})[node.name] = None
    return [
        f"uninterpreted in this model: {' '.join(list(names)[:12])} ({advice})"
        for advice, names in symbols.items()
    ]


def _report(result: dict[str, Any], as_json: bool) -> None:
    if as_json:
        import json

        print(json.dumps(result, ensure_ascii=False))
        return
    lines = [result[key] for key in ("status", "reason", "model") if result.get(key)]
    if "core" in result:
        lines += ["core:", *(f"  {part}" for part in result["core"])]
    print(
        *lines,
        *result.get("explanation", ()),
        *(f"note: {note}" for note in result.get("notes", ())),
        sep="\n",
    )


def verify(options: SimpleNamespace) -> int:
    from harrison.evidence.proof import BadProof
    from harrison.verification import check_proof

    def is_file(argument: str) -> bool:
        return (
            argument == "-"
            or os.path.exists(argument)
            or bool(re.fullmatch(r"[^\s=]*\.[A-Za-z]\w*", argument))
        )

    text = read_text(options.proof)
    try:
        with reading(next(filter(is_file, options.problem), None)):
            proof = check_proof(
                text, *[read_text(part) if is_file(part) else part for part in options.problem]
            )
    except BadProof as bad:
        print(f"rejected: {bad}")
        return 1
    print(f"verified: the problem is {proof.claim} ({len(proof.steps):,} steps)")
    return 0
