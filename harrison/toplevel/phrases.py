"""The syntax of phrases: the part of OCaml that calls functions and names their results."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, NoReturn

from harrison.errors import ParseError
from harrison.syntax.source import name_character

MAX_DEPTH = 100  # of brackets in a phrase; a quotation counts as one token

_TOKEN = re.compile(
    r"""(?P<space>[\s\ufeff]+) | (?P<comment>\(\*)
    | (?P<quotation><<.*?>>) | (?P<string>"(?:[^"\\]|\\.)*+") | (?P<unclosed><<.*|".*)
    | (?P<int>[0-9][0-9_]*+(?![\w.])) | (?P<name>[A-Za-z_][A-Za-z0-9_'.]*)
    | ;; | [-!$%&*+./:<=>?@^|~]+ | [\w.]+ | .""",
    re.VERBOSE | re.DOTALL,
)
_IN_COMMENT = re.compile(r'\(\*|\*\)|"(?:[^"\\\n]|\\.)*+"')
_ESCAPE = re.compile(r"\\(\d{3}|\n[ \t]*|.)", re.DOTALL)
ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "b": "\b", "\\": "\\", '"': '"'}
_UNSUPPORTED = re.compile(
    "and|as|begin|class|else|end|exception|external|for|fun|function|if|match|module|mod|open|rec|then|try"
    r"|type|when|while|with|[-+*/^<>:]|<=|>=|<>|&&|\|\||\|>"
)
# Precedence, and whether the operator groups to the right.
_INFIX = {
    "=": (0, False),
    "|->": (0, False),
    "|=>": (0, False),
    "@": (1, True),
    "::": (2, True),
    "**": (3, True),
}


class Token(NamedTuple):
    kind: str
    text: str
    offset: int


class Syntax(NamedTuple):
    """An expression or pattern.

    Leaves have the kind of their token. The other kinds are `tuple`, `list`, `apply` (function, arguments),
    `construct` (its arguments), `let` (pattern, value, and a body unless it is a definition).
    """

    kind: str
    text: str
    offset: int
    parts: tuple[Syntax, ...] = ()


def tokens(text: str, position: int = 0) -> Iterator[Token]:
    while match := _TOKEN.match(text, position):
        kind, position = match.lastgroup or "symbol", match.end()
        if kind == "comment":
            depth = 1
            for mark in _IN_COMMENT.finditer(text, position):
                depth += {"(*": 1, "*)": -1}.get(mark[0], 0)
                position = mark.end()
                if not depth:
                    break
            else:
                yield Token("unclosed", "(*", match.start())
                return
        elif kind != "space":
            yield Token(kind, match[0], match.start())


def phrase_end(text: str, start: int = 0) -> int | None:
    """The position after the next `;;` that is outside strings, comments and quotations."""
    return next((token.offset + 2 for token in tokens(text, start) if token.text == ";;"), None)


def split_phrases(pieces: Iterable[str]) -> Iterator[str]:
    """Each phrase as soon as it is complete, and last whatever is left unfinished."""
    text = ""
    for piece in pieces:
        text += piece
        start = 0
        while end := phrase_end(text, start):
            yield text[start:end].strip()
            start = end
        text = text[start:]
    if any(tokens(text)):
        yield text.strip()


def parse_phrase(text: str) -> list[Syntax]:
    """One expression, or any number of definitions."""
    return _Parser(text).phrase()


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.rest = tokens(text)
        self.depth = 0
        self.token = Token("", "", 0)
        self.advance()

    def advance(self) -> Token:
        passed, self.token = self.token, next(self.rest, Token("end", "", len(self.text)))
        return passed

    def accept(self, text: str) -> bool:
        return self.token.text == text and bool(self.advance())

    def expect(self, text: str) -> None:
        if not self.accept(text):
            self.fail(f"'{text}'")

    def phrase(self) -> list[Syntax]:
        if self.token.text == "#":
            prompt = self.advance()  # pasted along with the phrase
            if self.token.offset == prompt.offset + 1 and self.token.kind == "name":
                self.refuse(f"Unsupported: the directive #{self.token.text}")
        items = []
        while self.token.text == "let":
            items.append(self.let(definition=True))
        if not items and self.token.text != ";;":
            items.append(self.expression())
        self.expect(";;")
        return items

    def let(self, definition: bool = False) -> Syntax:
        start = self.advance()
        pattern = self.tuple_of(self.pattern)
        if self.at_name():
            self.refuse("Unsupported: defining a function")
        self.expect("=")
        parts = [pattern, self.expression()]
        if not definition or self.token.text == "in":
            self.expect("in")
            parts.append(self.expression())
        return Syntax("let", "", start.offset, tuple(parts))

    def pattern(self) -> Syntax:
        if self.accept("("):
            pattern = self.tuple_of(self.pattern)
            self.expect(")")
            return pattern
        if not self.at_name() or self.token.text[0].isupper() or self.token.text in ("true", "false"):
            self.fail("a name, '_' or a tuple of them")
        return Syntax(*self.advance())

    def tuple_of(self, item: Callable[[], Syntax]) -> Syntax:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.refuse(f"The nesting is over the limit of {MAX_DEPTH}; a quotation may be deeper")
        parts = [item()]
        while self.accept(","):
            parts.append(item())
        self.depth -= 1
        return parts[0] if len(parts) == 1 else Syntax("tuple", "", parts[0].offset, tuple(parts))

    def expression(self) -> Syntax:
        return self.tuple_of(self.infix)

    def infix(self, loosest: int = 0) -> Syntax:
        left = self.let() if self.token.text == "let" else self.application()
        while self.token.text in _INFIX and _INFIX[self.token.text][0] >= loosest:
            operator = self.advance()
            precedence, groups_right = _INFIX[operator.text]
            right = self.infix(precedence + (not groups_right))
            left = Syntax("apply", "", left.offset, (Syntax("name", *operator[1:]), left, right))
        return left

    def application(self) -> Syntax:
        if self.token.text == "-":
            minus = self.advance()
            if self.token.kind != "int":
                self.fail("an integer")
            return Syntax("int", "-" + self.simple().text, minus.offset)
        bare = self.token.kind == "name"
        head = self.simple()
        arguments = []
        while (
            self.at_name()
            or self.token.kind in ("int", "string", "quotation")
            or self.token.text in ("(", "[")
        ):
            arguments.append(self.simple())
        if arguments and bare and head.kind == "construct":
            head = head._replace(parts=(arguments.pop(0),))
        return Syntax("apply", "", head.offset, (head, *arguments)) if arguments else head

    def at_name(self) -> bool:
        kind, text, _ = self.token
        return kind == "name" and text not in ("let", "in") and not _UNSUPPORTED.fullmatch(text)

    def simple(self) -> Syntax:
        kind, text, offset = self.token
        if self.accept("("):
            if self.token.text == ")":
                inner = Syntax("name", "()", offset)
            else:
                inner = (
                    Syntax("name", self.advance().text, offset)
                    if self.token.text in _INFIX
                    else self.expression()
                )
            self.expect(")")
            return inner
        if self.accept("["):
            items = []
            while self.token.text != "]":
                items.append(self.expression())
                if not self.accept(";"):
                    break
            self.expect("]")
            return Syntax("list", "", offset, tuple(items))
        if kind == "int":
            text = text.replace("_", "")
            if len(text) > 30 or int(text) >= 2**62:
                self.refuse("Integer literal exceeds the range of representable integers of type int")
        elif kind == "string":
            # An OCaml string is bytes; here each byte is one character.
            text = _ESCAPE.sub(_unescape, text[1:-1].encode(errors="replace").decode("latin-1"))
        elif self.at_name():
            kind = "construct" if text[0].isupper() and "." not in text else kind
        elif kind != "quotation":
            self.fail("an expression")
        self.advance()
        return Syntax(kind, text, offset)

    def fail(self, expected: str) -> NoReturn:
        kind, text, _ = self.token
        if kind == "unclosed":
            what = {"<": "quotation", "(": "comment", '"': "string"}[text[0]]
            self.refuse(f"Syntax error: this {what} is not closed")
        if _UNSUPPORTED.fullmatch(text):
            self.refuse(f"Unsupported: '{text}' is outside the part of OCaml that this toplevel evaluates")
        found = "the input ends" if not text else f"found '{text[:40]}'"
        if not text.isascii() and kind == "symbol":
            found = "found " + name_character(next(c for c in text if not c.isascii()))
        self.refuse(f"Syntax error: expected {expected}, but {found}")

    def refuse(self, cause: str) -> NoReturn:
        raise ParseError.at(cause, self.text, self.token.offset)


def _unescape(escape: re.Match[str]) -> str:
    code = escape[1]
    if code.isdecimal() and len(code) == 3:
        return chr(int(code) % 256)
    return "" if code[0] == "\n" else (ESCAPES | {"'": "'", " ": " "}).get(code, escape[0])
