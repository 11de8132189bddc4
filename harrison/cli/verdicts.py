"""`harrison prove`, `solve` and `verify`."""

import json
import os
import re
from functools import partial
from types import SimpleNamespace

from harrison.api.query import Query
from harrison.cli import UNKNOWN, complain
from harrison.cli.common import check_not_input, formula_texts, method_of, reading, write_file
from harrison.cli.models import describe
from harrison.cli.questions import question_of, sequent_notes, show_notes, symbol_notes
from harrison.cli.report import CommandReport, announce, details
from harrison.errors import HarrisonError, Undecided
from harrison.support.limits import time_limit
from harrison.syntax.connectives import conjuncts
from harrison.syntax.nodes import Not, conjunction
from harrison.syntax.printer import readable, spelled
from harrison.syntax.symbols import LATEX, symbols_of
from harrison.text.source import legible, read_text
from harrison.theories.registry import read_theories

_EXIT_STATUS = {"valid": 0, "sat": 0, "invalid": 1, "unsat": 1, "unbounded": 1, "unknown": UNKNOWN}


def prove(options: SimpleNamespace) -> int:
    if options.latex and options.command == "solve" and options.all:
        raise HarrisonError("--all cannot be combined with --latex")
    if options.dimacs and read_theories(options.theory):
        raise HarrisonError(f"--dimacs works for the theory euf only, not {options.theory}")
    for output in (options.proof, options.dimacs):
        check_not_input(output, options.file)
    report: CommandReport = {}
    notes: list[str] = []
    try:
        _decide(options, report, notes)
    except Undecided as undecided:
        if "status" in report:
            notes.append(f"the evidence is incomplete: {undecided}")
        else:
            announce(report, "unknown", options)
            report["reason"] = str(undecided)
    if notes:
        report["notes"] = notes
    if options.json:
        print(json.dumps(report, ensure_ascii=False))
    elif lines := details(report, options.latex):
        print(*lines, sep="\n")
    if options.proof and "proof" not in report:
        complain(f"{options.proof} was not written: there is no proof")
        if report["status"] in ("valid", "unsat"):
            return UNKNOWN
    is_cut_short = report["status"] == "sat" and "reason" in report
    return UNKNOWN if is_cut_short else _EXIT_STATUS[report["status"]]


solve = prove


def _decide(options: SimpleNamespace, report: CommandReport, notes: list[str]) -> None:
    """Fill in the report and its notes, as far as the time allows."""
    method, theories, texts = method_of(options), read_theories(options.theory), formula_texts(options)
    with time_limit(options.timeout):
        question = question_of(texts, theories, options.file)
        formulas = tuple(question.formulas)
        notes += question.notes
        if options.command == "solve":
            notes += sequent_notes(question, "use prove")
        symbols = LATEX if options.latex else symbols_of(texts)
        query = Query(formulas, options.command == "prove", theories)
        if options.dimacs:
            from harrison.solver.textbook.eager import to_dimacs

            write_file(
                options.dimacs, to_dimacs(Not(formulas[0]) if query.negated else conjunction(formulas))
            )
        elaborated = query.elaborated(for_model=True)
        notes[:0] = symbol_notes(elaborated)
        if options.command == "solve" and (options.all or options.objectives):
            from harrison.cli.choosing import choose_models

            choose_models(options, texts, report, notes)
        elif model := query.model(method, elaborated=elaborated):
            announce(report, query.verdict(has_model=True), options)
            report["model"] = model._rows()
            describe(model._structure, question.formulas, elaborated, symbols, options, report)
        if "status" in report:
            return
        announce(report, query.verdict(has_model=False), options)
        if not query.negated:  # all the formulas are a core, until a smaller one is found
            parts = tuple(conjuncts(formulas[0])) if len(texts) == 1 else formulas
            written = readable if options.json else partial(spelled, symbols=symbols_of(texts))
            report["core"] = shown = [*map(written, parts)] if len(texts) == 1 else texts
        if options.proof:
            write_file(options.proof, query.proof().to_json())
            report["proof"] = options.proof
        if not query.negated and len(parts) > 1:
            positions, doubt = query._replace(given=parts if len(texts) == 1 else tuple(texts)).core()
            report["core"] = [shown[position] for position in positions]
            if doubt:
                notes.append(f"the core may not be minimal: {doubt}")
        if options.explain:
            from harrison.proving.explanation import explain_question

            report["explanation"] = explain_question(question, query.negated, theories, symbols)


def verify(options: SimpleNamespace) -> int:
    from harrison.api.verification import check_proof
    from harrison.evidence.proof import BadProof
    from harrison.smtlib.script import is_script

    def is_file(argument: str) -> bool:
        return (
            argument == "-"
            or os.path.exists(argument)
            or bool(re.fullmatch(r"[^\s=]*\.[A-Za-z]\w*", argument))
        )

    text = read_text(options.proof)
    try:
        with reading(next(filter(is_file, options.problem), None)):
            problem = [read_text(part, exact=True) if is_file(part) else part for part in options.problem]
            proof = check_proof(text, *problem, theory=options.theory)
    except BadProof as bad:
        print(f"rejected: {bad}")
        return 1
    if proof.version > 1:
        texts = [legible(part) for part in problem if not is_script(part)]
        show_notes(question_of(texts, proof.theories, None), proof.theories)
    theory = f" in the theory {proof.theory}" if proof.theories else ""
    print(f"verified: the problem is {proof.claim}{theory} ({len(proof.steps):,} steps)")
    return 0
