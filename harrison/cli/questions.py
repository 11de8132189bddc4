"""Reading the formulas that a command is given, and the notes on them."""

import sys
from collections.abc import Sequence
from contextlib import suppress

from harrison.cli.common import reading
from harrison.errors import Undecided
from harrison.text.elaboration.batches import Elaborated, elaborate
from harrison.text.elaboration.notes import notes
from harrison.text.elaboration.spellings import number_sort
from harrison.text.question import Question, read_question


def question_of(texts: Sequence[str], theories: frozenset[str], path: str | None) -> Question:
    with reading(path):
        return read_question(texts, number_sort(theories))


def sequent_notes(question: Question, advice: str) -> list[str]:
    """For a command that looks for a model: whoever writes a sequent most likely asks whether it is valid."""
    note = f"this asks whether the sequent, as an implication, has a model; for its validity, {advice}"
    return [note] if "turnstile" in question.desugared else []


def symbol_notes(elaborated: Elaborated) -> list[str]:
    signature = elaborated.signature
    return [note.text for note in notes(signature, signature, elaborated.theories, "command")]


def show_notes(question: Question, theories: frozenset[str]) -> None:
    """On standard error, for a command whose output has no place for them."""
    texts = question.notes
    with suppress(Undecided):  # the command says so itself
        texts = symbol_notes(elaborate(question.formulas, theories, {}, for_model=True)) + texts
    for text in texts:
        print(f"note: {text}", file=sys.stderr)
