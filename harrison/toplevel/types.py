"""OCaml's types: unifying, generalizing and printing them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from harrison.limits import check_size
from harrison.syntax.layout import CLOSE, SPACE, Open, Token

_LARGEST = 20_000  # parts of a type; a few nested `let`s can double one again and again
WEAK, GENERIC = 0, 1 << 30


class Variable:
    """An unknown type, until `link` says which. Its level is the depth of the `let` that may generalize it.

    Each use of a name chooses its `GENERIC` variables afresh. A `WEAK` one is fixed by a later phrase.
    """

    __slots__ = ("level", "link", "name")

    def __init__(self, level: int, name: str = "") -> None:
        self.level, self.name = level, name
        self.link: Type | None = None


class Applied(NamedTuple):
    """A constructor such as `int`, `list`, `*` or `->`, with its arguments."""

    name: str
    args: tuple[Type, ...] = ()


Type = Variable | Applied


def resolve(t: Type) -> Type:
    while isinstance(t, Variable) and t.link is not None:
        t = t.link
    return t


def parts(t: Type) -> Iterator[Type]:
    """The type and all the types in it, from the left."""
    stack, size = [t], 0
    while stack:
        size += 1
        check_size(size, _LARGEST, "the size of the type")
        yield (part := resolve(stack.pop()))
        if isinstance(part, Applied):
            stack += reversed(part.args)


def variables(t: Type) -> list[Variable]:
    return list(dict.fromkeys(part for part in parts(t) if isinstance(part, Variable)))


def arrows(t: Type) -> list[Applied]:
    return [part for part in parts(t) if isinstance(part, Applied) and part.name == "->"]


def uncurried(t: Type) -> list[Type]:
    """The parameters of a function, and then its result."""
    t = resolve(t)
    return [t.args[0], *uncurried(t.args[1])] if isinstance(t, Applied) and t.name == "->" else [t]


def instance(t: Type, level: int, chosen: dict[Variable, Variable]) -> Type:
    t = resolve(t)
    if isinstance(t, Applied):
        return Applied(t.name, tuple(instance(arg, level, chosen) for arg in t.args)) if t.args else t
    return chosen.setdefault(t, Variable(level)) if t.level == GENERIC else t


class Clash(Exception):
    """The innermost two types that cannot be made equal."""


class Unifier:
    """Changes variables in place, and can take that back: a phrase that is ill typed leaves no trace."""

    def __init__(self) -> None:
        self.former_levels: dict[Variable, int] = {}

    def unify(self, s: Type, t: Type) -> None:
        s, t = resolve(s), resolve(t)
        if s is t:
            return
        if isinstance(t, Variable) and not (isinstance(s, Variable) and t.name):  # a name is kept
            self.bind(t, s)
        elif isinstance(s, Variable):
            self.bind(s, t)
        elif isinstance(t, Applied) and s.name == t.name and len(s.args) == len(t.args):
            for a, b in zip(s.args, t.args, strict=True):
                self.unify(a, b)
        else:
            raise Clash(s, t)

    def bind(self, variable: Variable, t: Type) -> None:
        if variable in variables(t):
            raise Clash(variable, t)
        self.lower(t, variable.level)
        self.former_levels.setdefault(variable, variable.level)
        variable.link = t

    def lower(self, t: Type, level: int) -> None:
        for variable in variables(t):
            self.former_levels.setdefault(variable, variable.level)
            variable.level = min(variable.level, level)

    def undo(self) -> None:
        for variable, level in self.former_levels.items():
            variable.level, variable.link = level, None


class TypePrinter:
    """Prints some types together. Their variables are 'a, 'b, ... in order of appearance, unless named."""

    def __init__(self, *types: Type) -> None:
        self.names: dict[Variable, str] = {}
        unknowns = variables(Applied("*", types))
        taken = {variable.name for variable in unknowns}
        letters = (name for i in count() if (name := f"'{chr(97 + i % 26)}{i // 26 or ''}") not in taken)
        for variable in unknowns:
            own = variable.name and variable.name not in self.names.values()
            self.names[variable] = variable.name if own else next(letters)

    def document(self, t: Type, outer: int = 0) -> Iterator[Token]:
        t = resolve(t)
        if isinstance(t, Variable):
            yield self.names[t]
        elif {"->": 0, "*": 1}.get(t.name, 2) < outer:
            yield from (Open(1), "(", *self.document(t), ")", CLOSE)
        elif t.name == "->":
            yield from (Open(0), *self.document(t.args[0], 1), " ->", SPACE, *self.document(t.args[1]), CLOSE)
        elif t.name == "*":
            yield from (Open(0), *self.joined(t.args, " *", 2), CLOSE)
        elif len(t.args) > 1:
            yield from (Open(0), Open(1), "(", *self.joined(t.args, ",", 0), ")", CLOSE, SPACE, t.name, CLOSE)
        elif t.args:
            yield from (Open(0), *self.document(t.args[0], 2), SPACE, t.name, CLOSE)
        else:
            yield from (Open(0), t.name, CLOSE)

    def joined(self, items: tuple[Type, ...], separator: str, outer: int) -> Iterator[Token]:
        for index, item in enumerate(items):
            yield from (separator, SPACE) if index else ()
            yield from self.document(item, outer)
