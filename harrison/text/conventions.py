"""What the texts of one question show of each other: that `Fa` is `F(a)`, or that `xy` may be a product."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from harrison.errors import ParseError
from harrison.syntax.nodes import INT, Atom, Node, Sort, Symbol
from harrison.text.advice import DIVISIBILITY
from harrison.text.juxtaposition import (
    check_bound_letters,
    juxtaposes,
    possible_applications,
    possible_products,
    with_applications,
)
from harrison.text.names import Names, without_coefficient
from harrison.text.reading import Reading
from harrison.text.tokens import Ambiguity, Tokens

_TELLING = re.compile(r"\D[_\d₀-₉']{0,2}")  # other names settle no ambiguity, and so are not kept
_OTHER_NUMERAL = re.compile(r"[0-9]+_[0-9_]+|0[xX][0-9A-Fa-f]{2,}|0[bo][0-9]{2,}")
_FOR_NEIGHBOUR = {
    "|": f"| is or; {DIVISIBILITY}",
    "=>": "=> is implication, and >= compares",
    ",": "write 1000 and 0.5 without a comma, and x = 1 | x = 2 in full",
    "≡": "≡ is <->; write a congruence as x mod n = y mod n",
}
_OTHERWISE = "write true or false, or a whole relation"


class Conventions(NamedTuple):
    juxtaposes: bool = False  # `Fa` is `F(a)`
    variables: frozenset[str] = frozenset()
    ambiguities: tuple[Ambiguity, ...] = ()  # a later text may bring the variables that they lack
    applications: Mapping[Symbol, Atom] = {}  # see `possible_applications`


NONE_YET = Conventions()


def alone(reading: Reading) -> Node:
    """The meaning of a text whose question and theory are not known."""
    return meaning(reading, settle([reading], None, NONE_YET))


def meaning(reading: Reading, conventions: Conventions) -> Node:
    return with_applications(reading.node) if conventions.juxtaposes else reading.node


def settle(readings: Collection[Reading], numbers: Sort | None, earlier: Conventions) -> Conventions:
    """The conventions with these texts as well. Raises `ParseError` where two readings stay plausible."""
    is_juxtaposed = earlier.juxtaposes
    for reading in readings:
        if reading.names.bindings and not is_juxtaposed:
            is_juxtaposed = juxtaposes(reading.names, reading.tokens)
    ambiguities, variables = [*earlier.ambiguities], {*earlier.variables}
    applications = {**earlier.applications}
    for reading in readings:
        names, tokens = reading.names, reading.tokens
        if names.bindings:
            check_bound_letters(names, tokens, is_juxtaposed)
        ambiguities += tokens.ambiguities
        if numbers:
            ambiguities += possible_products(names, tokens)
            ambiguities += _possible_numbers(names, tokens)
        elif names.propositions and not is_juxtaposed:
            ambiguities += possible_applications(names, tokens, applications)
        for word in names.terms:
            if len(word) == 1 or _TELLING.fullmatch(word := without_coefficient(word)):
                variables.add(word)
    waiting: dict[frozenset[str], Ambiguity] = {}
    for ambiguity in ambiguities:
        if ambiguity.variables <= variables:
            raise ambiguity.error()
        waiting.setdefault(ambiguity.variables, ambiguity)
    return Conventions(is_juxtaposed, frozenset(variables), tuple(waiting.values()), applications)


def check_number_sets(reading: Reading, numbers: Sort | None) -> None:
    """`∀n ∈ ℕ` and `∀x ∈ ℝ` say which numbers they mean, and a question has only one kind."""
    number_sets = reading.tokens.number_sets
    for needed, offset in number_sets.items():
        if needed is not numbers:
            cause = f"this range needs the theory {'integers' if needed is INT else 'reals'}"
            if len(number_sets) > 1:
                cause = "text cannot mix integers and reals"
            raise ParseError.at(cause, reading.tokens.text, offset)


def _possible_numbers(names: Names, tokens: Tokens) -> Iterator[Ambiguity]:
    """Under arithmetic, the misread numbers of `2 | n`, `x => 0`, `x < 1,000` and `0xff`."""
    for name, position in names.numerals_as_formulas.items():
        neighbours = tokens.words[position - 1], tokens.words[position + 1]
        advice = next((_FOR_NEIGHBOUR[word] for word in neighbours if word in _FOR_NEIGHBOUR), _OTHERWISE)
        yield tokens.ambiguity(f"{name} is a number, but stands as a formula; {advice}", position, ())
    for name, position in names.terms.items():
        if name[0].isdigit() and _OTHER_NUMERAL.fullmatch(name):
            yield tokens.ambiguity(
                f"{name} has two readings: write decimal digits alone, or put * in", position, ()
            )
    for (left, right), position in names.beside_bars.items():
        cause = f"{left} and {right} are numbers elsewhere, but | is or; {DIVISIBILITY}"
        yield tokens.ambiguity(cause, position, [left, right])


def possible_divisors(names: Names) -> list[str]:
    """Under the integers, each `a | b` whose letters are more usual for numbers than for propositions."""
    return [f"{left} | {right}" for left, right in names.beside_bars if {left, right} <= set("abcdkmn")]
