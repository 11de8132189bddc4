"""`harrison table` and `normalize`."""

import sys
from types import SimpleNamespace
from typing import cast

from harrison.api.elimination import eliminate
from harrison.cli.common import formula_texts
from harrison.cli.questions import question_of
from harrison.lab import normal_forms
from harrison.lab.normal_forms import Rewrite, in_connectives
from harrison.lab.truth_tables import table_lines, truth_table, with_exclusive_ors
from harrison.support.limits import time_limit
from harrison.syntax.connectives import premises_and_conclusion
from harrison.syntax.nodes import Formula
from harrison.syntax.printer import spelled
from harrison.syntax.symbols import LATEX, Symbols, in_columns, symbols_of
from harrison.text.question import Question
from harrison.theories.registry import read_theories


def table(options: SimpleNamespace) -> int:
    with time_limit(options.timeout):
        question, symbols = _question(options)
        given = [*map(in_connectives, question.formulas)]
        formulas = with_exclusive_ors(given, question.desugared.count("xor"), symbols)
        is_argument = len(formulas) == 1 and "premises" in question.desugared
        argument = premises_and_conclusion(formulas[0]) if is_argument else []
        found = truth_table(argument or formulas)
        if any(atom.args for atom in found.atoms):
            _note("each atom is taken as a letter, so there may be rows that no structure has")
        print(*table_lines(found, argument, symbols), sep="\n")
    return 0


def normalize(options: SimpleNamespace) -> int:
    with time_limit(options.timeout):
        question, symbols = _question(options)
        given = cast(Formula, question.formulas[0])
        if options.to == "quantifier-free":
            way = [Rewrite(given, "given")]
            rewrites = [Rewrite(eliminate(given, theory=options.theory), "quantifier elimination")]
        else:
            way = [Rewrite(in_connectives(given), "given")]
            rewrites = [*normal_forms.normalize(way[0].formula, options.to, options.steps)]
        if not options.steps:
            print(symbols.inline(spelled(rewrites[-1].formula, symbols)))
            return 0
        rows: list[tuple[str, str]] = []
        for formula, law in way + rewrites:
            text = symbols.inline(spelled(formula, symbols))
            if not rows or text != rows[-1][0]:
                rows.append((text, f"by {law}" if rows else law))
        print(*in_columns(rows, symbols), sep="\n")
    return 0


def _question(options: SimpleNamespace) -> tuple[Question, Symbols]:
    texts = formula_texts(options)
    question = question_of(texts, read_theories(options.theory), options.file)
    for note in question.notes:
        _note(note)
    return question, LATEX if options.latex else symbols_of(texts)


def _note(text: str) -> None:
    print(f"note: {text}", file=sys.stderr)
