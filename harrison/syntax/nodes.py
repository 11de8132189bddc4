"""The one type of terms and formulas: immutable and hash-consed.

Building a node that already exists returns the existing one, so `==` and `hash` are those of identity.
That hash is an address: never let the order of a `set` of nodes reach a result. Use a `dict`, or sort.

`<` is OCaml's structural order, which Python's order on tuples, strings and integers extends.
"""

from __future__ import annotations

from _thread import RLock
from _weakref import _remove_dead_weakref  # type: ignore[attr-defined]
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, NoReturn, Self, TypeVar, cast
from weakref import ref

from harrison.limits import MAX_EXPANSION, check_size, check_time

if TYPE_CHECKING:
    from fractions import Fraction


class Node:
    """A `name` applied to `args`, which are all the nodes directly below it."""

    __slots__ = ("__weakref__", "args", "name", "sort")
    name: str
    args: tuple[Node, ...]
    sort: Sort
    rank: ClassVar[int]  # the constructor's place in the order

    def rebuild(self, args: Iterable[Node]) -> Self:
        """The same node over other arguments."""
        return intern(type(self), self.name, tuple(args), self.sort)

    def __lt__(self, other: Node) -> bool:
        # Shared parts are identical, so the first pair of arguments that differ decides: no stack is needed.
        a, b = self, other
        while a is not b:
            if type(a) is not type(b):
                return a.rank < b.rank
            if a.name != b.name:
                return a.name < b.name
            xs, ys = a.args, b.args
            if xs and ys and xs[0] is not ys[0]:
                a, b = xs[0], ys[0]
            elif xs == ys:
                a, b = a.sort, b.sort
            else:
                differing = [(x, y) for x, y in zip(xs, ys, strict=False) if x is not y]
                if not differing:
                    return len(xs) < len(ys)
                a, b = differing[0]
        return False

    def __le__(self, other: Node) -> bool:
        return self is other or self < other

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("terms and formulas are immutable")

    __delattr__ = __setattr__

    def __reduce__(self) -> tuple[Any, ...]:
        from harrison.syntax.walk import from_rows, to_rows, with_sorts

        return from_rows, (to_rows(with_sorts([self])),)

    def __str__(self) -> str:
        from harrison.syntax.printer import show

        return show(self)

    def __repr__(self) -> str:
        from harrison.syntax.printer import quote

        return quote(self)


N = TypeVar("N", bound=Node)
_Key = tuple[type[Node], str, tuple[Node, ...], "Sort"]


class _Entry(ref[Node]):
    __slots__ = ("key",)
    key: _Key


_table: dict[_Key, _Entry] = {}
_lock = RLock()  # reentrant: a finalizer or signal handler may build a node while `intern` holds it
_set_name, _set_args, _set_sort = (vars(Node)[field].__set__ for field in ("name", "args", "sort"))


def _forget(entry: _Entry, table: dict[_Key, _Entry] = _table, remove: Any = _remove_dead_weakref) -> None:
    # The defaults outlive this module's globals when the interpreter shuts down.
    remove(table, entry.key)  # atomic, as in `WeakValueDictionary`: a live successor stays


def intern(kind: type[N], name: str, args: tuple[Node, ...], sort: Sort) -> N:
    """The one live node with these fields."""
    key = (kind, name, args, sort)
    entry = _table.get(key)
    node: Any = entry and entry()
    if node is not None:
        return node  # type: ignore[no-any-return]
    with _lock:
        entry = _table.get(key)  # another thread may have been first
        node = entry and entry()
        if node is None:
            node = object.__new__(kind)
            _set_name(node, name)
            _set_args(node, args)
            _set_sort(node, sort)
            entry = _Entry(node, _forget)
            entry.key = key
            _table[key] = entry
    return node  # type: ignore[no-any-return]


class Sort(Node):
    """A sort that a theory interprets: `Bool`, `Int`, `Real` or `Array`."""

    __slots__ = ()
    __match_args__ = ("name", "args")
    args: tuple[Sort, ...]
    rank = 14

    def __new__(cls, name: str, args: Iterable[Sort] = ()) -> Self:
        return intern(cls, name, tuple(args), cast("Sort", None))


class DeclaredSort(Sort):
    """An uninterpreted sort, whatever its name."""

    __slots__ = ()
    rank = 15


BOOL, INT, REAL = Sort("Bool"), Sort("Int"), Sort("Real")
INDIVIDUAL = DeclaredSort("U")  # the sort of every term in the book's logic


class Term(Node):
    __slots__ = ()


class Var(Term):
    __slots__ = ()
    __match_args__ = ("name",)
    rank = 0

    def __new__(cls, name: str, sort: Sort = INDIVIDUAL) -> Self:
        return intern(cls, name, (), sort)


class Fn(Term):
    """An uninterpreted function, applied. Outside the book's logic an argument may be a formula."""

    __slots__ = ()
    __match_args__ = ("name", "args")
    args: tuple[Term, ...]
    rank = 1

    def __new__(cls, name: str, args: Iterable[Node] = (), sort: Sort = INDIVIDUAL) -> Self:
        return intern(cls, name, tuple(args), sort)


class Op(Node):
    """An interpreted operator, applied: `ite`, `distinct`, or one of a theory. Of sort `BOOL`, a formula."""

    __slots__ = ()
    __match_args__ = ("name", "args")
    rank = 12

    def __new__(cls, name: str, args: Iterable[Node], sort: Sort) -> Self:
        return intern(cls, name, tuple(args), sort)


class Num(Term):
    """A number of sort `INT` or `REAL`. Its value stands in the place of a name."""

    __slots__ = ()
    __match_args__ = ("value",)
    rank = 13

    def __new__(cls, value: int | Fraction, sort: Sort) -> Self:
        return intern(cls, cast("str", value.numerator if value.denominator == 1 else value), (), sort)

    @property
    def value(self) -> int | Fraction:
        return cast("int | Fraction", self.name)


def show_number(value: int | Fraction) -> str:
    try:
        return str(value)
    except ValueError:  # it has more digits than `str` will write
        from decimal import Decimal

        return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}".removesuffix("/1")


class Formula(Node):
    __slots__ = ()


class Truth(Formula):
    """`FALSE` or `TRUE`."""

    __slots__ = ()
    rank = 2


FALSE, TRUE = intern(Truth, "false", (), BOOL), intern(Truth, "true", (), BOOL)


class R(NamedTuple):
    """A predicate with its arguments: the book's type `fol`."""

    name: str
    args: tuple[Term, ...] = ()


class Atom(Formula):
    """An equation, if its name is `=` and it has two arguments; otherwise an uninterpreted predicate."""

    __slots__ = ()
    __match_args__ = ("relation",)
    args: tuple[Term, ...]
    rank = 3

    def __new__(cls, relation: tuple[str, Iterable[Node]]) -> Self:
        return intern(cls, relation[0], tuple(relation[1]), BOOL)

    @property
    def relation(self) -> R:
        return R(self.name, self.args)


class Compound(Formula):
    """A connective or quantifier. `p` is its first operand."""

    __slots__ = ()
    args: tuple[Formula, ...]

    @property
    def p(self) -> Formula:
        return self.args[0]


class Not(Compound):
    __slots__ = ()
    __match_args__ = ("p",)
    rank = 4

    def __new__(cls, p: Node) -> Self:
        return intern(cls, "", (p,), BOOL)


class Binary(Compound):
    __slots__ = ()
    __match_args__ = ("p", "q")

    def __new__(cls, p: Node, q: Node) -> Self:
        return intern(cls, "", (p, q), BOOL)

    @property
    def q(self) -> Formula:
        return self.args[1]


class And(Binary):
    __slots__ = ()
    rank = 5


class Or(Binary):
    __slots__ = ()
    rank = 6


class Imp(Binary):
    __slots__ = ()
    rank = 7


class Iff(Binary):
    __slots__ = ()
    rank = 8


class Quantifier(Compound):
    """Binds the variable `name` in `p`."""

    __slots__ = ()
    __match_args__ = ("name", "p")

    def __new__(cls, name: str, p: Node) -> Self:
        return intern(cls, name, (p,), BOOL)


class Forall(Quantifier):
    __slots__ = ()
    rank = 9


class Exists(Quantifier):
    __slots__ = ()
    rank = 10


def equal(s: Node, t: Node) -> Formula:
    """s = t, which between formulas is an equivalence."""
    return Iff(s, t) if s.sort is BOOL else intern(Atom, "=", (s, t), BOOL)


def is_equation(node: Node) -> bool:
    return node.name == "=" and type(node) is Atom and len(node.args) == 2


def conjunction(formulas: Sequence[Node]) -> Node:
    return _nest(And, formulas) if formulas else TRUE


def disjunction(formulas: Sequence[Node]) -> Node:
    return _nest(Or, formulas) if formulas else FALSE


def _nest(connective: type[Binary], formulas: Sequence[Node]) -> Node:
    result = formulas[-1]
    for index, formula in enumerate(formulas[-2::-1], 1):
        if not index & 255:
            check_time()
        result = intern(connective, "", (formula, result), BOOL)
    return result


def select(array: Node, index: Node) -> Node:
    return Op("select", (array, index), array.sort.args[1])


def is_array(sort: Node) -> bool:
    return type(sort) is Sort and sort.name == "Array"


def pairwise_distinct(terms: Sequence[Node]) -> Node:
    check_size(len(terms) * (len(terms) - 1) // 2, MAX_EXPANSION, "the number of pairs in distinct")
    pairs: list[Node] = []
    for index, s in enumerate(terms):
        check_time()
        pairs += [Not(equal(s, t)) for t in terms[index + 1 :]]
    return conjunction(pairs)


Symbol = tuple[type[Node], str, int]


def symbol_of(node: Node) -> Symbol:
    """A variable, a function and a predicate may share a name, and so may functions of different arity."""
    return type(node), node.name, len(node.args)
