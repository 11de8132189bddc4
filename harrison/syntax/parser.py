"""The book's grammar, in the spellings that people type and paste.

One operator-precedence loop reads terms and formulas alike. `P(x)` is read as a term and becomes an atom
when it is used as a formula, so nothing is read twice, and an error is found at the first token that
cannot continue the input.
"""

import re
from collections import Counter
from itertools import islice
from typing import Any, NamedTuple, NoReturn, cast

from harrison.errors import HarrisonError, ParseError
from harrison.limits import MAX_DIGITS, MAX_INPUT, MAX_NESTING, check_size, check_time
from harrison.syntax.nodes import (
    BOOL,
    FALSE,
    TRUE,
    And,
    Atom,
    Exists,
    Fn,
    Forall,
    Formula,
    Iff,
    Imp,
    Node,
    Not,
    Or,
    Term,
    Var,
    conjunction,
)
from harrison.syntax.notation import Built, Given, claimed
from harrison.syntax.source import name_character

_SPELLINGS = {
    spelling: spellings.split()[0]
    for spellings in (
        "/\\ & && ∧ and",
        "\\/ | || ∨ or",
        "~ ! ¬ not",
        "==> -> => → ⇒ ⟶ ⟹",
        "<=> <-> ↔ ⇔ ⟷ ⟺",
        "!= <> ≠",
        "= ==",
        "<= ≤ ⩽",
        ">= ≥ ⩾",
        "* · ⋅ ×",
        "- −",
        "forall ∀",
        "exists ∃",
        "true ⊤",
        "false ⊥",
    )
    for spelling in spellings.split()
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_PLAIN = str.maketrans(_SUPERSCRIPTS + "′’ʹ", "0123456789'''")
_LETTER = rf"(?:[^\W{_SUPERSCRIPTS}]|['′’\u0300-\u036f])"
_TOKEN = re.compile(
    r"(?m)^\ufeff?[^\S\n]*[#;%].*|\(\*(?s:.*?)\*\)"  # comments
    rf"|(\(\*(?s:.*)|[0-9]+\.[0-9]+|(?![′’]){_LETTER}++|[{_SUPERSCRIPTS}]+"
    r"|\|>>|<<\||<=>|<->|==>|<<|>>|/\\|\\/|&&|\|\||->|=>|!=|<>|==|<=|>=|::|[^\s\ufeff\u200b])"
)
_NUMERAL = re.compile(r"[0-9]+(\.[0-9]+)?")

# Precedences. A bracket is lowest, so that only its partner removes it from the stack.
_BRACKET, _COMMA, _QUANTIFIER, _NOT, _RELATION, _MINUS = -1, 0, 1, 6, 7, 14
_CONNECTIVES = {",": And, "<=>": Iff, "==>": Imp, "\\/": Or, "/\\": And}
_INFIX = {
    ",": _COMMA,
    "<=>": 2,
    "==>": 3,
    "\\/": 4,
    "/\\": 5,
    "::": 8,
    "+": 9,
    "-": 10,
    "*": 11,
    "/": 12,
    "^": 13,
}
_INFIX |= dict.fromkeys(("=", "!=", "<", "<=", ">", ">="), _RELATION)
_GROUPS_LEFT = ("-", "/", "^")


def parse(text: str) -> Formula:
    """Read a formula. Raises `ParseError`."""
    return cast(Formula, _Parser(text).read(term=False))


def parse_term(text: str) -> Term:
    """Read a term. Raises `ParseError`."""
    return cast(Term, _Parser(text).read(term=True))


def as_formula(formula: Given) -> Node:
    if isinstance(formula, Built):
        formula = claimed(formula._node)
    if isinstance(formula, Node) and formula.sort is not BOOL:
        raise HarrisonError(f"expected a formula, but {formula!r} is a term")
    return formula if isinstance(formula, Node) else parse(formula)


def as_term(term: Given) -> Node:
    if isinstance(term, Built):
        term = term._node
    if isinstance(term, Node) and term.sort is BOOL:
        raise HarrisonError(f"expected a term, but {term!r} is a formula")
    return term if isinstance(term, Node) else parse_term(term)


def as_expression(given: Given) -> Node:
    """A term, or else a formula. Text that may be either, such as `p` or `P(a)`, is read as a term."""
    if isinstance(given, Built):
        return given._node
    return given if isinstance(given, Node) else _Parser(given).read(term=False, either=True)


def is_numeral(name: str) -> bool:
    return _NUMERAL.fullmatch(name) is not None


class _Pending(NamedTuple):
    """An operator or bracket that waits for the operand to its right."""

    precedence: int
    symbol: str
    left: Any  # the left operand, a function's arguments so far, or the bound variables
    wants_term: bool
    extra: Any = None  # the earlier links of a chain of relations, or the n of f^n


class _Parser:
    def __init__(self, text: str) -> None:
        if not isinstance(text, str):
            raise HarrisonError(f"expected text or a parsed formula, not {type(text).__name__}")
        check_size(len(text), MAX_INPUT, "the length of the text")
        self.text = text
        self.tokens: list[str] = []
        matches = _TOKEN.finditer(text)
        while batch := [match[1] for match in islice(matches, 4096)]:
            check_time()
            self.tokens += filter(None, batch)
        self.tokens += [""] * 4
        self.position = 0
        self.stack: list[_Pending] = []
        self.bound: Counter[str] = Counter()
        self.iterated = 0

    def read(self, term: bool, either: bool = False) -> Node:
        closing = {"<<": ">>", "<<|": "|>>"}.get(self.tokens[0], "")
        self.position += bool(closing)
        self.stack.append(_Pending(_BRACKET, "", None, term))
        node = self.operand()
        while True:
            token = self.tokens[self.position]
            symbol = _SPELLINGS.get(token, token)
            if symbol in _INFIX:
                self.infix(node, symbol)
                node = self.operand()
            elif token and token[0] in _SUPERSCRIPTS and node.sort is not BOOL:
                node = Fn("^", (node, Fn(token.translate(_PLAIN))))
                self.position += 1
            else:
                node = self.reduce(node, _COMMA)
                if len(self.stack) == 1:
                    break
                node = self.close(node)
        if token != closing:
            self.fail(f"an operator or '{closing}'" if closing else "an operator or the end")
        node = node if term or either else self.formula(node)
        self.position += 1
        if self.tokens[self.position]:
            self.fail("the end")
        return node

    def operand(self) -> Node:
        """Push prefix operators and opening brackets, up to a name or a truth value."""
        tokens, stack = self.tokens, self.stack
        while True:
            if not self.position & 62:
                check_time()
            if len(stack) > MAX_NESTING:
                self.refuse(f"the nesting is over the limit of {MAX_NESTING:,}")
            token, wants_term = tokens[self.position], stack[-1].wants_term
            symbol = _SPELLINGS.get(token, token)
            if symbol == "(":
                stack.append(_Pending(_BRACKET, "(", None, wants_term))
            elif symbol == "-":
                stack.append(_Pending(_MINUS, "-", None, True))
            elif symbol == "~" and not wants_term:
                stack.append(_Pending(_NOT, "~", None, False))
            elif symbol in ("forall", "exists") and not wants_term:
                stack.append(_Pending(_QUANTIFIER, symbol, self.variables(), False))
            elif symbol in ("true", "false") and not wants_term:
                self.position += 1
                return TRUE if symbol == "true" else FALSE
            else:
                name = self.name("a term" if wants_term else "a formula")
                times = self.exponent()
                if tokens[self.position] != "(" or is_numeral(name):
                    constant = (name == "nil" or is_numeral(name)) and not self.bound[name]
                    return Fn(name) if constant else Var(name)
                if tokens[self.position + 1] == ")" and times == 1:
                    self.position += 2
                    return Fn(name)
                stack.append(_Pending(_BRACKET, name, [], True, times))
            self.position += 1

    def name(self, expected: str) -> str:
        token: str = self.tokens[self.position]
        if not (token[:1].isalnum() or token[:1] in ("_", "'")) or token[0] in _SUPERSCRIPTS:
            self.fail(expected)
        if len(token) > MAX_DIGITS and token[0].isdigit():
            self.refuse(f"the numeral is over the limit of {MAX_DIGITS:,} digits")
        self.position += 1
        if token.isascii():
            return token
        from unicodedata import normalize

        return normalize("NFC", token.translate(_PLAIN))

    def variables(self) -> list[str]:
        self.position += 1
        names = [self.name("a variable")]
        while self.tokens[self.position] != ".":
            self.position += self.tokens[self.position] == ","
            names.append(self.name("a variable or '.'"))
        self.bound.update(names)
        return names

    def exponent(self) -> int:
        """The n of `^n(` or `ⁿ(`, or 1 if that is not what comes next."""
        caret = self.tokens[self.position] == "^"
        digits = self.tokens[self.position + caret]
        if not (
            digits and (caret or digits[0] in _SUPERSCRIPTS) and self.tokens[self.position + caret + 1] == "("
        ):
            return 1
        if not is_numeral(digits := digits.translate(_PLAIN)) or "." in digits:
            return 1
        self.position += caret
        times = int(digits.lstrip("0")[:10] or 0)
        self.iterated += times
        if self.iterated > MAX_NESTING:
            self.refuse(f"the number of iterated applications is over the limit of {MAX_NESTING:,}")
        self.position += 1
        return times

    def infix(self, left: Node, symbol: str) -> None:
        precedence, stack = _INFIX[symbol], self.stack
        left = self.reduce(left, precedence + (symbol not in _GROUPS_LEFT))
        top = stack[-1]
        if symbol == "," and top.precedence == _BRACKET and top.extra == 1:
            top.left.append(left)
        elif precedence == top.precedence == _RELATION:
            links = top.extra
            links.append(self.relate(top.symbol, top.left, left))
            stack[-1] = _Pending(_RELATION, symbol, left, True, links)
        elif precedence <= _RELATION and top.wants_term:
            self.fail("')' after the term" if top.symbol else "the end of the term")
        elif symbol == "," and top.symbol == "(":
            self.fail("an operator or ')'")
        elif precedence < _RELATION:
            stack.append(_Pending(precedence, symbol, self.formula(left), False))
        elif left.sort is BOOL:
            self.fail("a connective after the formula")
        else:
            stack.append(_Pending(precedence, symbol, left, True, [] if precedence == _RELATION else None))
        self.position += 1

    def reduce(self, node: Node, lowest: int) -> Node:
        """Apply the waiting operators of this precedence or higher."""
        while self.stack[-1].precedence >= lowest:
            precedence, symbol, left, _, links = self.stack.pop()
            if precedence == _MINUS:
                node = Fn("-", (node,))
            elif precedence > _RELATION:
                node = Fn(symbol, (left, node))
            elif precedence == _RELATION:
                node = conjunction([*links, self.relate(symbol, left, node)])
            elif precedence == _NOT:
                node = Not(self.formula(node))
            elif precedence == _QUANTIFIER:
                self.bound.subtract(left)
                for name in reversed(left):
                    node = (Forall if symbol == "forall" else Exists)(name, self.formula(node))
            else:
                node = _CONNECTIVES[symbol](left, self.formula(node))
            if not len(self.stack) & 63:
                check_time()
        return node

    def close(self, node: Node) -> Node:
        _, name, earlier, _, times = self.stack.pop()
        if self.tokens[self.position] != ")":
            self.fail("',' or ')'" if times == 1 else "an operator or ')'")
        self.position += 1
        for _ in range(times or 0):
            check_time()
            node = Fn(name, (*earlier, node))
        return node

    def relate(self, symbol: str, left: Node, right: Node) -> Node:
        return Not(Atom(("=", (left, right)))) if symbol == "!=" else Atom((symbol, (left, right)))

    def formula(self, node: Node) -> Node:
        if node.sort is BOOL:
            return node
        if node.name in _INFIX:
            self.fail("a relation such as '=' after the term")
        return Atom((node.name, node.args))

    def fail(self, expected: str) -> NoReturn:
        token = self.tokens[self.position]
        if token.startswith("(*"):
            self.refuse("the comment is not closed")
        found = "the input ends" if not token else f"found '{token[:40]}'"
        if len(token) == 1 and not (token.isascii() and token.isprintable()):
            found = f"found {name_character(token)}"
        self.refuse(f"expected {expected}, but {found}")

    def refuse(self, cause: str) -> NoReturn:
        starts = (match.start() for match in _TOKEN.finditer(self.text) if match[1])
        raise ParseError.at(
            cause, self.text, next(islice(starts, self.position, None), len(self.text.rstrip()))
        )
