"""Values as the OCaml toplevel prints them, with its limits on length and depth."""

from collections.abc import Iterable, Iterator
from typing import Any

from harrison.syntax.layout import CLOSE, SPACE, Open, Token
from harrison.syntax.nodes import Quantifier, Truth
from harrison.syntax.printer import quotation
from harrison.toplevel.phrases import ESCAPES
from harrison.toplevel.types import Type

_PRINT_LENGTH, _PRINT_DEPTH = 300, 100
_STRING, _TERM = Type("string"), Type("term")
_ESCAPED = {ord(c): "\\" + letter for letter, c in ESCAPES.items()}


def value_document(value: object, t: Type) -> Iterator[Token]:
    return _Printer().items([(value, t)], "", _PRINT_DEPTH)


def string_literal(text: str) -> str:
    data = text.translate({code: f"\\{code:03}" for code in (*range(32), 127)} | _ESCAPED)
    return '"' + data.encode("latin-1", "replace").decode(errors="replace") + '"'


class _Printer:
    def __init__(self) -> None:
        self.steps = _PRINT_LENGTH

    def items(
        self, items: Iterable[tuple[Any, Type]], separator: str, depth: int, argument: bool = False
    ) -> Iterator[Token]:
        """Once a limit is reached, `...` stands for the rest."""
        for index, (value, t) in enumerate(items):
            yield from (separator, SPACE) if index else ()
            self.steps -= 1
            if self.steps < 0 or depth < 0:
                yield "..."
                return
            yield from self.value(value, t, depth, argument)

    def elements(self, values: tuple[Any, ...], t: Type) -> Iterator[tuple[Any, Type]]:
        yield from ((value, t) for value in values)
        if self.steps < 0:  # OCaml looks at the limit before it sees that the list has ended
            yield None, t

    def value(self, value: Any, t: Type, depth: int, argument: bool) -> Iterator[Token]:
        match t:
            case Type("term") | Type("formula", [Type("fol")]):
                yield from quotation(value)
            case Type("*", types):
                yield from (
                    Open(1),
                    "(",
                    *self.items(zip(value, types, strict=True), ",", depth - 1),
                    ")",
                    CLOSE,
                )
            case Type("list", [element]) if value:
                yield from (
                    Open(1),
                    "[",
                    *self.items(self.elements(value, element), ";", depth - 1),
                    "]",
                    CLOSE,
                )
            case Type("formula") if not isinstance(value, Truth):
                fields = [(value.name, _STRING)] * isinstance(value, Quantifier) + [
                    (p, t) for p in value.args
                ]
                yield from self.constructed(type(value).__name__, fields, depth, argument)
            case Type("fol"):
                fields = [(value.name, _STRING), (value.args, Type("list", (_TERM,)))]
                yield from self.constructed("R", fields, depth, argument)
            case Type("partition"):
                yield from self.constructed("Partition", [(value.f, Type("func"))], depth, argument)
            case Type("string") if len(value) > self.steps:
                yield from (
                    string_literal(value[: self.steps]),
                    f"... (* string length {len(value)}; truncated *)",
                )
            case Type("string"):
                yield string_literal(value)
            case Type("int" | "bool" | "formula"):
                yield str(value).capitalize() if t.name == "formula" else str(value).lower()
            case _:
                yield {"list": "[]", "unit": "()", "func": "<func>", "->": "<fun>"}[t.name]

    def constructed(
        self, name: str, fields: list[tuple[Any, Type]], depth: int, argument: bool
    ) -> Iterator[Token]:
        yield from (Open(1), "(") if argument else ()
        yield from (Open(1), name, SPACE)
        if len(fields) > 1:
            yield from ("(", *self.items(fields, ",", depth - 1), ")")
        else:
            yield from self.items(fields, "", depth - 1, argument=True)
        yield from (CLOSE, ")", CLOSE) if argument else (CLOSE,)
