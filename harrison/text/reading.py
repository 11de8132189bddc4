"""One text, read by itself: its words are put into the parser's spellings, and then parsed."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from harrison.errors import HarrisonError, ParseError
from harrison.support.limits import MAX_INPUT, check_size
from harrison.syntax.nodes import Node
from harrison.text.names import Names
from harrison.text.operators import Parser, Sugar
from harrison.text.spacing import drop_equation_numbers
from harrison.text.tokens import VULGAR_FRACTIONS, Tokens

Wanted = Literal["formula", "term", "either"]

_MAY_NEED_REWRITING = re.compile(rf"[$\\{{0-9{VULGAR_FRACTIONS}]")
_MAY_BE_LATEX = re.compile(r"\$|\\(?<!/\\)(?!/)|[_^]\{")
_MAY_HAVE_NUMERAL = re.compile(rf"[0-9{VULGAR_FRACTIONS}](?:(?<![0-9])|[eE][-+−]?[0-9])")
_MAY_HAVE_MULTIPLE = re.compile(r"[0-9][^\W\d]")
_MAY_HAVE_LABEL = re.compile(r"\((?<=\s\()[0-9]")


class Reading(NamedTuple):
    """What the other texts of its question may yet change, or show to be ambiguous."""

    node: Node
    is_doubtful: bool  # the writer may have meant a comma, a scope or the like otherwise
    names: Names
    tokens: Tokens
    desugared: list[Sugar]


def read(text: str, wanted: Wanted, has_numbers: bool = False) -> Reading:
    """In the book `if` is a name and `|-` is "or minus". Text that cannot be read so gets another try."""
    if not isinstance(text, str):
        advice = "; put a * before it to pass its items" * isinstance(text, list | tuple | Iterator)
        raise HarrisonError(f"expected text or a parsed formula, not {type(text).__name__}{advice}")
    check_size(len(text), MAX_INPUT, "the length of the text")
    errors: list[ParseError] = []
    for has_turnstile in (False, True) if "|-" in text or "|−" in text else (False,):
        for has_if in (False, True) if "then" in text else (False,):
            tokens, names = _tokens(text, has_numbers), Names()
            parser = Parser(tokens, names, has_if and "then" in tokens.words, has_turnstile)
            try:
                node = parser.read(wanted)
                return Reading(node, parser.is_doubtful, names, tokens, parser.desugared)
            except ParseError as error:
                errors.append(error)
    raise max(reversed(errors), key=lambda error: (error.line, error.column))


def _tokens(text: str, has_numbers: bool) -> Tokens:
    # The imports come late, so that other text does not pay for them.
    tokens = Tokens(text)
    tokens.has_numbers = has_numbers
    if not _MAY_NEED_REWRITING.search(text):
        return tokens
    is_latex = _MAY_BE_LATEX.search(text)
    if is_latex:
        from harrison.text.latex import translate

        translate(tokens)
    if is_latex or _MAY_HAVE_LABEL.search(text):
        drop_equation_numbers(tokens)
    if _MAY_HAVE_NUMERAL.search(text):
        from harrison.text.numerals import rewrite_numerals

        rewrite_numerals(tokens)
    if has_numbers and _MAY_HAVE_MULTIPLE.search(text):
        from harrison.text.numerals import separate_coefficients

        separate_coefficients(tokens)
    return tokens
