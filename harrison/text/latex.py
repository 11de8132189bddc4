"""LaTeX's mathematics, translated word by word into the parser's spellings."""

import re
from itertools import pairwise
from typing import NamedTuple

from harrison.errors import ParseError
from harrison.support.limits import timed
from harrison.syntax.symbols import LATEX_LETTERS
from harrison.text.tokens import CLOSERS, CONNECTIVES, RELATIONS, SYMBOLS, Tokens, is_name

_COMMANDS = {
    "\\" + command: spellings.split()[0]
    for spellings in (
        "∧ land wedge &",
        "∨ lor vee",
        "⊕ oplus veebar nleftrightarrow nLeftrightarrow",
        "¬ neg lnot sim",
        "→ to rightarrow Rightarrow longrightarrow Longrightarrow implies supset",
        "↔ leftrightarrow Leftrightarrow longleftrightarrow Longleftrightarrow iff equiv",
        "⊢ vdash models vDash therefore",
        "∀ forall",
        "∃ exists",
        "∄ nexists",
        "∈ in",
        "∞ infty",
        "⊤ top",
        "⊥ bot perp",
        "≠ neq ne",
        "≤ leq le leqslant leqq",
        "≥ geq ge geqslant geqq",
        "< lt",
        "> gt",
        "* cdot times ast",
        "/ div",
        "% bmod mod %",
        "← leftarrow gets mapsto longmapsto coloneqq triangleleft triangleright lhd rhd vartriangleleft",
        "⟨ langle",
        "⟩ rangle",
        "[ lbrack",
        "] rbrack",
        "| lvert rvert vert",
        ": colon",
        ". ldotp",
        "• bullet",
        "' prime",
        "_ _",
    )
    for command in spellings.split()[1:]
}
_COMMANDS |= {command: letter for letter, command in LATEX_LETTERS.items()}
_SET_BRACES = {"\\{": "{", "\\lbrace": "{", "\\}": "}", "\\rbrace": "}"}
_LAYOUT = re.compile(
    r"\\([,;:!>\s]|q?quad|hfill|enspace|thinspace|left|right|[Bb]igg?[lrm]?|(display|text)style|nonumber|notag"
    r"|rm|it|bf|sf|tt)"
)
_WIDE_SPACE = re.compile(r"\\(q?quad|hspace|hfill|end|\\)|&|\$[^$]*\$|\\[)\]]\s*\\[(\[]")
_ROW_SPACE = re.compile(r"-?[0-9.]+\s*(pt|mm|cm|em|ex|in)\]")
_WITH_COLUMNS = ("array", "alignat", "alignedat")
_FONT = re.compile(r"\\((text|math)(bb|it|rm|bf|sf|tt|sc|cal|op|bin|rel)?|mbox|operatorname|emph)")
_WITH_IGNORED_ARGUMENT = ("\\begin", "\\end", "\\hspace", "\\label", "\\tag")
_FRACTIONS = ("\\frac", "\\dfrac", "\\tfrac")
_DELIMITERS = ("$", "$$", "\\(", "\\)", "\\[", "\\]")
_PROSE = ("and", "or", "not", "implies", "iff", "xor")
_NEGATED = {"=": "≠", "↔": "⊕"}
_LINE_BREAK = "\\\\"


class _Word(NamedTuple):
    text: str
    start: int
    end: int

    def saying(self, text: str) -> "_Word":
        return self._replace(text=text)


_NOTHING = _Word("", 0, 0)


def translate(tokens: Tokens) -> None:
    words = [
        _Word(w, start, start + len(w)) for w, start in zip(tokens.words, tokens.starts, strict=True) if w
    ]
    has_commands = any(word.text != "\\/" and word.text[0] in "\\$" for word in words)
    if not has_commands and "{" not in tokens.words:  # it was all in comments
        return
    is_aligned = any(word.text == "\\begin" for word in words)
    words = _commands(words, is_aligned, tokens.text)
    words = _scripts(words, tokens.text)
    words = _fractions(words, tokens.text)
    if has_commands:
        words = _line_breaks(_ties(_delimiters(words), tokens.text))
    tokens.apart = {word.start for last, word in pairwise(words) if _is_apart(last, word, tokens.text)}
    tokens.replace([_SET_BRACES.get(word.text, word.text) for word in words], [word.start for word in words])


def _at(words: list[_Word], index: int) -> _Word:
    return words[index] if 0 <= index < len(words) else _NOTHING


def _is_apart(last: _Word, word: _Word, source: str) -> bool:
    return _WIDE_SPACE.search(source, last.end, word.start) is not None


def _partners(words: list[_Word]) -> dict[int, int]:
    """For each opening brace that is closed, the index of the closing one."""
    partners, opened = {}, []
    for index, word in enumerate(timed(words)):
        if word.text == "{":
            opened.append(index)
        elif word.text == "}" and opened:
            partners[opened.pop()] = index
    return partners


def _ends_operand(word: _Word) -> bool:
    is_closer = _SET_BRACES.get(word.text, word.text) in CLOSERS.values()
    return is_closer or word.text in ("⊤", "⊥") or (is_name(word.text) and word.text not in _PROSE)


def _commands(words: list[_Word], is_aligned: bool, source: str) -> list[_Word]:
    """Symbols in the place of commands, and nothing for those that only set the look."""
    partners = _partners(words)
    dropped: set[int] = set()
    result: list[_Word] = []
    for index, word in enumerate(timed(words)):
        text, closing = _COMMANDS.get(word.text, word.text), partners.get(index + 1)
        if index in dropped or _LAYOUT.fullmatch(text) or (is_aligned and word.text in ("&", "&&")):
            continue
        if closing and _FONT.fullmatch(text):
            dropped |= {index + 1, closing}
        elif text == "\\mathbb":  # as in \mathbb N
            continue
        elif closing and text in _WITH_IGNORED_ARGUMENT and words[index + 2].text != "cases":
            if text == "\\begin" and words[index + 2].text in _WITH_COLUMNS:
                closing = partners.get(closing + 1, closing)
            dropped.update(range(index + 1, closing + 1))
        elif text == "[" and _at(words, index - 1).text == _LINE_BREAK and _ROW_SPACE.match(source, word.end):
            end = next(later for later in range(index, len(words)) if words[later].text == "]")
            dropped.update(range(index, end + 1))
        elif partners.get(index) == index + 2 and _needs_no_braces(words[index + 1], result):
            dropped.add(index + 2)
        elif text.startswith("_") and result and result[-1].text in ("∀", "∃"):
            result += [word.saying(text[1:])] if text[1:] else []
        elif text in _NEGATED and result and result[-1].text == "\\not":
            result[-1] = result[-1].saying(_NEGATED[text])
        else:
            result.append(word.saying(text))
    return result


def _needs_no_braces(word: _Word, earlier: list[_Word]) -> bool:
    """As in `{\\land}` and `\\forall{x}`."""
    is_symbol = not is_name(text := _COMMANDS.get(word.text, word.text)) and text in (*SYMBOLS, *RELATIONS)
    return is_symbol or _at(earlier, len(earlier) - 1).text in ("∀", "∃")


def _scripts(words: list[_Word], source: str) -> list[_Word]:
    """One name for `x_{12}`, `\\alpha_1` or `x^\\prime`, and no braces round a simple exponent."""
    partners = _partners(words)
    result: list[_Word] = []
    resume = 0
    for index, word in enumerate(timed(words)):
        if index < resume:
            continue
        last, closing = _at(result, len(result) - 1), partners.get(index)
        touches = is_name(last.text) and not source[last.end : word.start].strip("}")
        if closing and last.text.endswith("_"):
            parts = [part.text for part in words[index + 1 : closing]]
            if not all(is_name(part) or part == "," for part in parts):
                cause = "a subscript is part of a name; to compute with it, write x[i + 1] or x(i + 1)"
                raise ParseError.at(cause, source, word.start)
            result[-1] = _Word(last.text + "".join(parts).replace(",", "_"), last.start, words[closing].end)
            resume = closing + 1
        elif closing == index + 2 and last.text == "^":
            words[closing] = words[index + 1]._replace(end=words[closing].end)
            resume = closing
        elif word.text == "'" and last.text == "^" and is_name(_at(result, len(result) - 2).text):
            result[-2:] = [_Word(result[-2].text + "'", result[-2].start, word.end)]
        elif touches and is_name(word.text) and (last.text.endswith("_") or word.text[0] in "_'"):
            result[-1] = _Word(last.text + word.text, last.start, word.end)
        else:
            result.append(word)
    return result


def _fractions(words: list[_Word], source: str) -> list[_Word]:
    """`({a} / {b})` for `\\frac{a}{b}`, and a `*` if a factor follows."""
    partners = _partners(words)
    after: dict[int, list[str]] = {}
    result: list[_Word] = []
    for index, word in enumerate(timed(words)):
        if word.text in _FRACTIONS:
            middle = partners.get(index + 1, -1)
            if middle < 0 or middle + 1 not in partners:
                raise ParseError.at("write a fraction as \\frac{a}{b}", source, word.start)
            end = partners[middle + 1]
            following = _at(words, end + 1).text
            is_factor = following == "(" or (
                is_name(following) and following not in (*SYMBOLS, "then", "else")
            )
            is_factor = is_factor and not _is_apart(words[end], words[end + 1], source)
            after[middle], after[end] = ["/"], [")", "*"] if is_factor else [")"]
            _check_not_mixed_number(_at(words, index - 1), words[index : min(end + 1, index + 8)], source)
            word = word.saying("(")
        result += [word, *map(word.saying, after.get(index, ()))]
    return result


def _check_not_mixed_number(whole: _Word, fraction: list[_Word], source: str) -> None:
    is_numeric = len(fraction) == 7 and all(word.text.isdigit() for word in (whole, fraction[2], fraction[5]))
    if is_numeric and not _is_apart(whole, fraction[0], source):
        cause = "this may be a mixed number or a product: put + or \\cdot before the fraction"
        raise ParseError.at(cause, source, fraction[0].start)


def _delimiters(words: list[_Word]) -> list[_Word]:
    """Dollars mean nothing, except that they group in prose such as `$p \\lor q$ and $r$`."""
    marks = [index for index, word in enumerate(words) if word.text in _DELIMITERS]
    brackets: dict[int, str] = {}
    for opening, closing in zip(marks[::2], marks[1::2], strict=False):
        if _at(words, opening - 1).text in _PROSE or _at(words, closing + 1).text in _PROSE:
            brackets |= {opening: "\\{", closing: "\\}"}
    marked = (word.saying(brackets.get(index, word.text)) for index, word in enumerate(words))
    return [word for word in marked if word.text not in _DELIMITERS]


def _ties(words: list[_Word], source: str) -> list[_Word]:
    """To LaTeX `~` is a space. Where it could be meant as negation, it is refused."""
    result: list[_Word] = []
    ties: set[int] = set()
    for index, word in enumerate(timed(words)):
        if word.text != "~":
            result.append(word)
            continue
        before, following = _at(words, index - 1), _at(words, index + 1)
        after_mark = before.text in (".", ":", ",") and before.end == word.start
        round_operator = (
            index - 2 in ties and SYMBOLS.get(before.text, before.text) in CONNECTIVES + RELATIONS
        )
        before_operator = SYMBOLS.get(following.text, following.text) in (*CONNECTIVES, *RELATIONS, "⊢")
        after_variable = _ends_operand(before) and before.end == word.start
        if not (after_mark or round_operator or before_operator or after_variable or index - 1 in ties):
            cause = "in LaTeX ~ is a space: write \\neg for negation, or leave it out"
            raise ParseError.at(cause, source, word.start)
        ties.add(index)
    return result


def _line_breaks(words: list[_Word]) -> list[_Word]:
    """A line break separates formulas, unless an operator joins the lines."""
    result: list[_Word] = []
    for index, word in enumerate(timed(words)):
        following = _at(words, index + 1).text
        joins = SYMBOLS.get(following, following) in (*CONNECTIVES, *RELATIONS, "+", "*", "⊢")
        if word.text != _LINE_BREAK:
            result.append(word)
        elif _ends_operand(_at(words, index - 1)) and not joins:
            result.append(word.saying(";"))
    return result
