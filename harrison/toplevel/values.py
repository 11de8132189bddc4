"""Values as the OCaml toplevel prints them, with its limits on length and depth."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from harrison.syntax.layout import CLOSE, SPACE, Open, Token
from harrison.syntax.printer import quotation
from harrison.toplevel.constructors import CONSTRUCTORS
from harrison.toplevel.inference import declared
from harrison.toplevel.runtime import List, Value
from harrison.toplevel.tokens import ESCAPES, decoded
from harrison.toplevel.types import GENERIC, Applied, Type, Unifier, Variable, instance, resolve, uncurried

_PRINT_LENGTH, _PRINT_DEPTH = 300, 100
_ESCAPED = {code: f"\\{code:03}" for code in (*range(32), 127)}
_ESCAPED |= {ord(c): "\\" + letter for letter, c in ESCAPES.items()}


class _Typed(NamedTuple):
    value: Value
    type: Type


def value_document(value: Value, t: Type) -> Iterator[Token]:
    return _Printer().items([_Typed(value, t)], "", _PRINT_DEPTH)


def _literal(text: str, quote: str) -> str:
    return quote + decoded(text.translate(_ESCAPED).replace(quote, "\\" + quote)) + quote


class _Printer:
    def __init__(self) -> None:
        self.steps = _PRINT_LENGTH

    def items(
        self, items: Iterable[_Typed], separator: str, depth: int, argument: bool = False
    ) -> Iterator[Token]:
        """Once a limit is reached, `...` stands for the rest."""
        for index, (value, t) in enumerate(items):
            yield from (separator, SPACE) if index else ()
            self.steps -= 1
            if self.steps < 0 or depth < 0:
                yield "..."
                return
            yield from self.value(value, resolve(t), depth, argument)

    def elements(self, values: List, t: Type) -> Iterator[_Typed]:
        yield from (_Typed(value, t) for value in values)
        if self.steps < 0:  # OCaml looks at the limit before it sees that the list has ended
            yield _Typed(None, t)

    def value(self, value: Value, t: Type, depth: int, argument: bool) -> Iterator[Token]:
        match t:
            case Variable():
                yield "<poly>"
            case Applied("term"):
                yield from quotation(value)
            case Applied("formula", [atom]) if resolve(atom) == Applied("fol"):
                yield from quotation(value)
            case Applied("*", types):
                yield from (Open(1), "(", *self.items(map(_Typed, value, types), ",", depth - 1), ")", CLOSE)
            case Applied("list", [element]) if value:
                elements = self.elements(value, element)
                yield from (Open(1), "[", *self.items(elements, ";", depth - 1), "]", CLOSE)
            case Applied("string") if len(value) > self.steps:
                yield _literal(value[: self.steps], '"')
                yield f"... (* string length {len(value)}; truncated *)"
            case Applied("string" | "char"):
                yield _literal(value, '"' if t.name == "string" else "'")
            case Applied("int"):
                yield f"({value})" if argument and value < 0 else str(value)
            case Applied("list" | "func" | "->"):
                yield {"list": "[]", "func": "<func>", "->": "<fun>"}[t.name]
            case Applied():
                yield from self.constructed(value, t, depth, argument)

    def constructed(self, value: Value, t: Applied, depth: int, argument: bool) -> Iterator[Token]:
        name, constructor, fields = next(
            (name, constructor, fields)
            for name, constructor in CONSTRUCTORS.items()
            if constructor.type_name == t.name and (fields := constructor.split(value)) is not None
        )
        if not fields:
            yield "Stdlib.Exit" if name == "Exit" else name
            return
        *types, whole = uncurried(instance(declared(constructor.type), GENERIC, {}))
        Unifier().unify(t, whole)
        typed = map(_Typed, fields, types)
        yield from (Open(1), "(") if argument else ()
        yield from (Open(1), name, SPACE)
        if len(fields) > 1:
            yield from ("(", *self.items(typed, ",", depth - 1), ")")
        else:
            yield from self.items(typed, "", depth - 1, argument=True)
        yield from (CLOSE, ")", CLOSE) if argument else (CLOSE,)
