"""OCaml's types: reading, unifying and printing them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from harrison.syntax.layout import CLOSE, SPACE, Open, Token


class Type(NamedTuple):
    """A constructor such as `list`, `*` or `->` with its arguments, or a variable such as `'a`."""

    name: str
    args: tuple[Type, ...] = ()

    @property
    def is_variable(self) -> bool:
        return self.name[0] == "'"

    def variables(self) -> list[Type]:
        return (
            [self] if self.is_variable else [*dict.fromkeys(v for arg in self.args for v in arg.variables())]
        )

    def contravariant_variables(self) -> list[Type]:
        """Those to the left of an arrow, which OCaml will not generalize in the result of a call."""
        own = self.args[0].variables() if self.name == "->" else []
        return own + [v for arg in self.args for v in arg.contravariant_variables()]

    def replace(self, solution: dict[Type, Type]) -> Type:
        if self.is_variable:
            return solution[self].replace(solution) if self in solution else self
        return Type(self.name, tuple(arg.replace(solution) for arg in self.args))


def unify(s: Type, t: Type, solution: dict[Type, Type]) -> bool:
    """Extend the solution so that s and t are the same type, if that is possible."""
    s, t = s.replace(solution), t.replace(solution)
    if s == t:
        return True
    if t.is_variable and not (s.is_variable and t.name.startswith("'_")):  # a weak variable keeps its name
        s, t = t, s
    if s.is_variable:
        return s not in t.variables() and solution.setdefault(s, t) is t
    same_shape = s.name == t.name and len(s.args) == len(t.args)
    return same_shape and all(unify(a, b, solution) for a, b in zip(s.args, t.args, strict=True))


def parse_type(text: str) -> Type:
    """Read one of our own declarations, which are known to be well formed."""
    words = ["", *reversed(re.findall(r"[\w']+|->|\S", text))]

    def separated(separator: str, item: Callable[[], Type]) -> tuple[Type, ...]:
        items = [item()]
        while words[-1] == separator:
            words.pop()
            items.append(item())
        return tuple(items)

    def arrow() -> Type:
        factors = separated("*", applied)
        left = factors[0] if len(factors) == 1 else Type("*", factors)
        return Type(words.pop(), (left, arrow())) if words[-1] == "->" else left

    def applied() -> Type:
        args: tuple[Type, ...] = (Type(words.pop()),)
        if args[0].name == "(":
            args = separated(",", arrow)
            words.pop()
        while words[-1].isalpha():
            args = (Type(words.pop(), args),)
        return args[0]

    return arrow()


def type_document(*types: Type) -> Callable[[Type], Iterator[Token]]:
    """A printer for these types, in which their variables are 'a, 'b, ... in order of appearance."""
    unnamed = [v for v in Type("*", types).variables() if not v.name.startswith("'_")]
    names = {v: f"'{chr(97 + i % 26)}{i // 26 or ''}" for i, v in enumerate(unnamed)}

    def document(t: Type, outer: int = 0) -> Iterator[Token]:
        if {"->": 0, "*": 1}.get(t.name, 2) < outer:
            yield from (Open(1), "(", *document(t), ")", CLOSE)
        elif t.name == "->":
            yield from (Open(0), *document(t.args[0], 1), " ->", SPACE, *document(t.args[1]), CLOSE)
        elif t.name == "*":
            yield from (Open(0), *joined(t.args, " *", 2), CLOSE)
        elif len(t.args) > 1:
            yield from (Open(0), Open(1), "(", *joined(t.args, ",", 0), ")", CLOSE, SPACE, t.name, CLOSE)
        elif t.args:
            yield from (Open(0), *document(t.args[0], 2), SPACE, t.name, CLOSE)
        else:
            yield from (names.get(t, t.name),) if t.is_variable else (Open(0), t.name, CLOSE)

    def joined(items: tuple[Type, ...], separator: str, outer: int) -> Iterator[Token]:
        for index, item in enumerate(items):
            yield from (separator, SPACE) if index else ()
            yield from document(item, outer)

    return document
