"""`harrison trace` and `compare`."""

import re
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from types import SimpleNamespace

from harrison.api.query import Query
from harrison.cli import UNKNOWN, complain
from harrison.cli.common import check_not_input, formula_texts, progress, reading, write_file
from harrison.cli.questions import question_of, sequent_notes, show_notes
from harrison.closure.drawing import dot
from harrison.errors import HarrisonError
from harrison.lab import compare as comparing
from harrison.lab import eliminations, report
from harrison.lab import trace as tracing
from harrison.lab.page import page
from harrison.smtlib.script import is_script, last_problem
from harrison.solver.decide import Method
from harrison.support.limits import time_limit
from harrison.syntax.nodes import conjunction
from harrison.syntax.symbols import symbols_of
from harrison.text.elaboration.batches import Elaborated
from harrison.text.source import legible, read_text
from harrison.theories.registry import read_theories


class _ScriptQuery(Query):
    """Its one given text is a script, whose formulas have their sorts already."""

    def elaborated(self, *, for_model: bool = False) -> Elaborated:
        return Elaborated(last_problem(str(self.given[0])), frozenset(), {})


def trace(options: SimpleNamespace) -> int:
    check_not_input(options.html, options.file)
    texts, theories = formula_texts(options), read_theories(options.theory)
    closure = options.closure or Method().closure
    Method(closure, options.search or ("dpllt" if theories else "dnf")).checked(theories)
    with time_limit(options.timeout):
        if len(texts) == 1 and is_script(texts[0]):
            if options.prove:
                raise HarrisonError(
                    "--prove takes a formula: a script asks whether its assertions have a model"
                )
            result = tracing.trace(_ScriptQuery((texts[0],), False, frozenset()), closure, options.search)
        else:
            question = question_of(texts, theories, options.file)
            query = Query((conjunction(question.formulas),), options.prove, theories)
            if not options.prove:
                question.notes.extend(sequent_notes(question, "add --prove"))
            show_notes(question, theories)
            if not options.search and eliminations.is_pure_arithmetic(query):
                order = options.order.replace(",", " ").split()
                result = eliminations.trace_eliminations(query, order, symbols_of(texts))
            else:
                result = tracing.trace(query, closure, options.search, symbols_of(texts))
    if options.html:
        write_file(options.html, page(", ".join(texts).strip(), result))
    if options.dot:
        print(dot(*result.steps[-1].scene))
    else:
        print(*(step.text for step in result.steps[-1 if options.html else 0 :]), sep="\n")
    return UNKNOWN if result.verdict == "unknown" else 0


def compare(options: SimpleNamespace) -> int:
    check_not_input(options.plot, *options.files)
    plot = _plotter(options.plot) if options.plot else None
    methods = _methods(options)
    problems = [_file(path, options.theory, methods) for path in dict.fromkeys(options.files)]
    if options.family or not problems:
        problems += comparing.families(options.family or (), options.sizes or (), methods)
    try:
        results = list(comparing.compare(problems, options.timeout, _announce))
    finally:
        progress()
    disagreements = comparing.disagreements(results)
    if options.json:
        print(report.as_json(results, agree=not disagreements))
    else:
        print(report.table(results))
        print("The verdicts differ." if disagreements else "The verdicts agree.")
    if plot:
        write_file(options.plot, plot(results))
    for problem in disagreements:
        complain(f"the designs disagree on {report.escaped(problem)}; please report this as a bug")
    return int(bool(disagreements))


def _announce(run: str) -> None:
    """On standard error, which leaves the table or the JSON alone. A log gets a line for each run."""
    if sys.stderr.isatty():
        progress(report.escaped(run))
    else:
        print(report.escaped(run), file=sys.stderr, flush=True)


def _plotter(path: str) -> Callable[[Sequence[comparing.Measurement]], bytes]:
    """Fails before anything is measured, if it is going to."""
    form = Path(path).suffix[1:].lower()
    if form not in ("png", "svg", "pdf"):
        raise HarrisonError("a plot's name must end in .png, .svg or .pdf")
    try:
        from harrison.lab.plot import plot  # matplotlib is optional
    except ImportError:
        raise HarrisonError("a plot needs the package matplotlib: pip install matplotlib") from None
    return partial(plot, form=form)


def _methods(options: SimpleNamespace) -> list[Method]:
    closure, search = options.closure, options.search
    chosen = [m for m in comparing.METHODS if closure in (None, m.closure) and search in (None, m.search)]
    return chosen or [Method(closure or Method().closure, search or "dnf").checked()]


def _file(path: str, theory: str, methods: list[Method]) -> comparing.Problem:
    text = read_text(path, exact=True)
    with reading(path):
        if is_script(text):
            formulas = last_problem(text)
        else:
            text = re.sub(r"\r\n?", "\n", legible(text))
            theories = read_theories(theory)
            question = question_of([text], theories, path)
            show_notes(question, theories)
            formulas = Query(tuple(question.formulas), False, theories).elaborated().formulas
    return comparing.Problem(path, None, partial(comparing.solvers, formulas, methods))
