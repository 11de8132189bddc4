"""Reading the formulas of one question together. Whatever gives or checks a verdict reads them here."""

from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

from harrison.syntax.nodes import INT, Node, Not, Sort, Var
from harrison.syntax.notation import Built, Given
from harrison.syntax.printer import spelled
from harrison.syntax.walk import postorder
from harrison.text.advice import DIVISIBILITY
from harrison.text.conventions import (
    NONE_YET,
    Conventions,
    check_number_sets,
    meaning,
    possible_divisors,
    settle,
)
from harrison.text.elaboration.declarations import declarations
from harrison.text.elaboration.spellings import number_sort
from harrison.text.juxtaposition import as_application, is_vacuous
from harrison.text.operators import Sugar
from harrison.text.parser import as_formula
from harrison.text.reading import Reading, Wanted, read

_MOST_NOTES = 5
_MOST_EXAMPLES = 4


class Question(NamedTuple):
    formulas: list[Node]
    conventions: Conventions
    notes: list[str]  # on how the texts were read
    desugared: Sequence[Sugar] = ()  # each time that a text has it

    def asked(self, negated: bool) -> list[Node]:
        """The formulas to satisfy. To prove the last is to satisfy its negation."""
        return [*self.formulas[:-1], Not(self.formulas[-1])] if negated else self.formulas


def read_question(given: Sequence[Given], numbers: Sort | None, earlier: Conventions = NONE_YET) -> Question:
    """`numbers` is the sort of numerals, if they have one.

    If the result's conventions juxtapose and the earlier ones did not, the earlier texts must be read again.
    """
    readings: dict[int, Reading] = {}  # by the text's position
    formulas: list[Node] = []
    for position, each in enumerate(given):
        if isinstance(each, str):
            readings[position] = read(each, "formula", bool(numbers))
        formulas.append(readings[position].node if isinstance(each, str) else as_formula(each))
    if not readings:
        return Question(formulas, earlier, [])
    if not numbers and any(isinstance(each, Built) for each in given):
        declared = declarations([*postorder(formulas)], frozenset(), {})
        numbers = number_sort(declared.theories) if declared else None
    conventions = settle(readings.values(), numbers, earlier)
    notes = _applications(readings.values()) if conventions.juxtaposes else []
    for position, reading in readings.items():
        check_number_sets(reading, numbers)
        formulas[position] = meaning(reading, conventions)
        if len(notes) < _MOST_NOTES:
            notes += _notes(reading, formulas[position], numbers, given)
    desugared = [sugar for reading in readings.values() for sugar in reading.desugared]
    return Question(formulas, conventions, notes and [*dict.fromkeys(notes)][:_MOST_NOTES], desugared)


def read_about(
    text: str, wanted: Wanted, numbers: Sort | None, juxtaposes: bool, known: Container[str]
) -> Node:
    """A text about a question that has been read. Its variables and propositions are `known`."""
    reading = read(text, wanted, bool(numbers))
    if juxtaposes and type(reading.node) is Var and as_application(reading.node.name):
        reading = read(text, "formula", bool(numbers))
    for names in reading.names.terms, reading.names.propositions:
        for name in [name for name in names if name in known]:  # the question has settled what these are
            del names[name]
    check_number_sets(reading, numbers)
    # A known name may be a proposition, so it counts as a variable only against 2e-3 being a number.
    variables = frozenset(
        name for each in reading.tokens.ambiguities for name in each.variables if name in known
    )
    return meaning(reading, settle([reading], numbers, Conventions(juxtaposes, variables)))


def _applications(readings: Iterable[Reading]) -> list[str]:
    names = dict.fromkeys(name for reading in readings for name in reading.names.propositions)
    examples = [f"{name} as {application}" for name in names if (application := as_application(name))]
    more = ", and so on" * (len(examples) > _MOST_EXAMPLES)
    return [f"read {', '.join(examples[:_MOST_EXAMPLES])}{more}"] if examples else []


def _notes(reading: Reading, formula: Node, numbers: Sort | None, question: Sequence[Given]) -> list[str]:
    notes = [*reading.tokens.notes]
    if reading.names.bindings and (unused := [*filter(is_vacuous, reading.names.bindings)]):
        names = " ".join(dict.fromkeys(binding.name for binding in unused[:_MOST_EXAMPLES]))
        notes.append(f"bound by a quantifier, but never used: {names}")
    if numbers is INT and (divisors := possible_divisors(reading.names)):
        notes.append(f"{divisors[0]} is read as a disjunction ({DIVISIBILITY})")
    if reading.is_doubtful:
        from harrison.syntax.symbols import symbols_of

        notes.append(f"read as: {spelled(formula, symbols_of(question), is_brief=True)}")
    return notes
