"""The types with which a theory declares its sorts and operators.

An operator is what an `Op` applies, after elaboration. A spelling is what a user writes, and builds a term
from operators: `a > b` has the operator `<`. An indexed operator or sort has its indices in its name, after
spaces, as in `extract 7 0`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Literal, NamedTuple, Self

from harrison.errors import HarrisonError
from harrison.syntax.nodes import Node, Op, Sort, intern

Rank = Sequence[Sort]  # the sorts of the arguments, then of the result
Builder = Callable[[Sequence[Node], Sort], Node]  # from the arguments and the sort of the result


class SortVariable(Sort):
    """In a rank: any sort, the same wherever it occurs. If it has arguments, a sort of their families."""

    __slots__ = ()
    rank = 21

    def __new__(cls, name: str, among: Iterable[Sort] = ()) -> Self:
        return intern(cls, name, tuple(among), None)

    def admits(self, sort: Sort) -> bool:
        return not self.args or (type(sort) is Sort and family(sort) in map(family, self.args))


class SortParameter(SortVariable):
    """A variable that stands for one sort throughout a problem."""

    __slots__ = ()


class Operator(NamedTuple):
    name: str
    rank: Rank | Callable[[Node], Rank | None]  # a function, if it depends on the indices or the arity
    is_congruent: bool = False  # whether the closure sees its arguments; if not, it sees a constant
    is_partial: bool = False  # whether a model has a table for the values that the theory leaves open
    is_skolem: bool = False  # whether only axioms have it, for a value that they say exists
    written: Callable[[Node], Node] | None = None  # a node with the same meaning that prints better
    # If it stands for a spelling in general: the node, or what simpler operators make of such arguments.
    special_case: Callable[[Node], Node] | None = None

    def fits(self, node: Node) -> bool:
        rank = self.rank(node) if callable(self.rank) else self.rank if node.name == self.name else None
        return rank is not None and matches(rank, [part.sort for part in (*node.args, node)], {})


class Spelling(NamedTuple):
    name: str
    rank: Rank
    build: Builder
    # In a script `build` may take any number of arguments, or two and more, or each pair of neighbours.
    variadic: Literal["associative", "left", "chainable"] | None = None
    indices: int = 0  # how many of the first arguments are numerals, written as in `((_ divisible 3) x)`
    checks_sorts: bool = False  # whether `build` sees to the sorts, so that the rank gives only the arity


class Standard(NamedTuple):
    """Sorts and functions that a script may not declare, if its logic's name has the pattern."""

    pattern: str
    names: str


class SortSymbol(NamedTuple):
    name: str
    arity: int = 0
    description: str = ""  # of one of its values, for an error: "a number"
    indexed: Callable[[int], Sort] | None = None  # if it has an index: the sort, or a `HarrisonError`
    is_valid: Callable[[Sort], bool] | None = None  # in the place of the arity, if the name defines the sort
    written: Callable[[Sort], Sort] | None = None  # then: a short name, with the first arguments
    has_distinct_atoms: bool = False  # whether its solver sees to a `distinct` that is one atom

    def fits(self, sort: Node) -> bool:
        if self.is_valid:
            return isinstance(sort, Sort) and self.is_valid(sort)
        if self.indexed:
            numbers = indices(sort) or []
            try:
                return len(numbers) == 1 and self.indexed(numbers[0]) is sort
            except HarrisonError:
                return False
        return sort.name == self.name and len(sort.args) == self.arity


# Adds what the theory needs to elaborated text. It is told the parameters' sorts, and if a model is wanted.
Supplement = Callable[[list[Node], Callable[[SortParameter], Sort], bool], list[Node]]


class Signature:
    def __init__(
        self,
        sorts: Iterable[SortSymbol] = (),
        operators: Iterable[Operator] = (),
        text: Mapping[str, Sequence[Spelling]] = {},
        scripts: Sequence[Spelling] = (),
        standard: Sequence[Standard] = (),
        supplement: Supplement | None = None,
        literal: Callable[[str], Node | None] = lambda name: None,
    ) -> None:
        """`text` has the spellings that each choice of the keyword `theory` brings in.

        `literal` gives the constant that a script's symbol stands for, as in `#x0f` or `bv15 8`.
        """
        self.literal = literal
        self.sorts = {symbol.name: symbol for symbol in sorts}
        self.operators = {operator.name: operator for operator in operators}
        self.text, self.scripts, self.standard, self.supplement = text, scripts, standard, supplement
        DECLARED_SORTS.update(self.sorts)
        for name, operator in self.operators.items():
            if DECLARED.setdefault(name, operator) is not operator:
                raise ValueError(f"two theories declare the operator {name}")


DECLARED: dict[str, Operator] = {}  # by all signatures so far, for the printer, which knows no theory
DECLARED_SORTS: dict[str, SortSymbol] = {}


def family(node: Node) -> str:
    """The name of an operator or sort, without its indices."""
    return node.name.partition(" ")[0]


def indices(node: Node) -> list[int] | None:
    """Those in the name of an operator or sort. None if they are not all numerals."""
    words = node.name.split(" ")[1:]
    return [*map(int, words)] if all(re.fullmatch("0|[1-9][0-9]{0,3999}", word) for word in words) else None


def written(node: Node) -> Node:
    """The node as its theory would have it printed."""
    operator = DECLARED.get(family(node)) if type(node) is Op else None
    return operator.written(node) if operator and operator.written else node


def written_name(node: Node) -> str:
    """Its name, unless that has indices which are printed as a name of their own."""
    plainer = written(node) if " " in node.name else node
    return plainer.name if plainer.args == node.args else node.name


def written_sort(sort: Sort) -> Sort:
    symbol = DECLARED_SORTS.get(family(sort)) if type(sort) is Sort else None
    return symbol.written(sort) if symbol and symbol.written else sort


def specialized(node: Node) -> Node:
    """The same value by simpler operators, if its arguments have come to allow it."""
    operator = DECLARED.get(family(node)) if type(node) is Op else None
    return operator.special_case(node) if operator and operator.special_case else node


def applying(name: str) -> Builder:
    """For a spelling that stands for one operator."""
    return lambda args, sort: Op(name, args, sort)


def matches(patterns: Sequence[Sort], sorts: Sequence[Sort], bindings: dict[Node, Node]) -> bool:
    """Whether the sorts are an instance of the patterns. `bindings` gains the variables' values."""
    if len(patterns) != len(sorts):
        return False
    for pattern, sort in zip(patterns, sorts, strict=True):
        if isinstance(pattern, SortVariable):
            fits = pattern.admits(sort) and bindings.setdefault(pattern, sort) is sort
        else:
            same_symbol = type(pattern) is type(sort) and pattern.name == sort.name
            fits = same_symbol and matches(pattern.args, sort.args, bindings)
        if not fits:
            return False
    return True
