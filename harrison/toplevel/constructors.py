"""The data types that a session has, and how their constructors build values and take them apart."""

from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

from harrison.book import lib
from harrison.errors import HarrisonError
from harrison.syntax import nodes
from harrison.toplevel.phrases import Syntax
from harrison.toplevel.runtime import Exn, Value, Values, cons, uncons

TYPE_ARITIES = {
    **dict.fromkeys(("int", "string", "char", "bool", "unit", "exn", "term", "fol", "dummy_interactive"), 0),
    **dict.fromkeys(("list", "option", "formula", "partition", "pnode"), 1),
    "func": 2,
}


class Constructor(NamedTuple):
    type: str  # as that of a curried function
    build: Callable[..., Value]
    split: Callable[[Value], Values | None]  # the fields, if the value was built by this constructor

    @property
    def arity(self) -> int:
        return self.type.count("->")

    @property
    def type_name(self) -> str:
        return self.type.split()[-1]


def _constant(t: str, constant: Value) -> Constructor:
    return Constructor(t, lambda: constant, lambda value: () if value == constant else None)


def _of_class(t: str, kind: type[Value], build: Callable[..., Value] | None = None) -> Constructor:
    fields = [attrgetter(name) for name in kind.__match_args__]
    return Constructor(
        t, build or kind, lambda value: tuple([get(value) for get in fields]) if type(value) is kind else None
    )


def _exception(name: str, field: str = "") -> Constructor:
    return Constructor(
        f"{field} -> exn" if field else "exn",
        lambda *fields: Exn(name, fields),
        lambda exn: exn.fields if exn.name == name else None,
    )


def _atom(relation: Value) -> nodes.Atom:
    if not isinstance(relation, nodes.R):
        raise HarrisonError("Unsupported: an Atom of anything but R(name, terms)")
    return nodes.Atom(relation)


_BINARY = "'a formula -> 'a formula -> 'a formula"
_QUANTIFIER = "string -> 'a formula -> 'a formula"

CONSTRUCTORS = {
    "()": _constant("unit", ()),
    "false": _constant("bool", False),
    "true": _constant("bool", True),
    "::": Constructor("'a -> 'a list -> 'a list", cons, uncons),
    "None": _constant("'a option", ()),
    "Some": Constructor("'a -> 'a option", lambda x: (x,), lambda option: option or None),
    "Var": _of_class("string -> term", nodes.Var),
    "Fn": _of_class("string -> term list -> term", nodes.Fn),
    "R": _of_class("string -> term list -> fol", nodes.R, lambda p, args: nodes.R(p, tuple(args))),
    # The book's propositional variable, so that the examples of prop.ml run on first-order formulas.
    "P": Constructor("string -> fol", nodes.R, lambda atom: None if atom.args else (atom.name,)),
    "False": _constant("'a formula", nodes.FALSE),
    "True": _constant("'a formula", nodes.TRUE),
    "Atom": _of_class("'a -> 'a formula", nodes.Atom, _atom),
    "Not": _of_class("'a formula -> 'a formula", nodes.Not),
    **{kind.__name__: _of_class(_BINARY, kind) for kind in (nodes.And, nodes.Or, nodes.Imp, nodes.Iff)},
    **{kind.__name__: _of_class(_QUANTIFIER, kind) for kind in (nodes.Forall, nodes.Exists)},
    "Nonterminal": _of_class("'a -> 'a pnode", lib.Nonterminal),
    "Terminal": _of_class("'a -> int -> 'a pnode", lib.Terminal),
    "Partition": _of_class("('a, 'a pnode) func -> 'a partition", lib.Partition),
    "START_INTERACTIVE": _constant("dummy_interactive", 0),
    "END_INTERACTIVE": _constant("dummy_interactive", 1),
    **{name: _exception(name, "string") for name in ("Failure", "Invalid_argument")},
    **{name: _exception(name) for name in ("Not_found", "Exit", "Division_by_zero", "Stack_overflow")},
    "Match_failure": _exception("Match_failure", "string * int * int"),
}


def constructor_arguments(node: Syntax) -> tuple[Syntax, ...]:
    """In `And (p, q)` the pair is two arguments; in `Not (p, q)` it is one. `_` stands for all of them."""
    arity = CONSTRUCTORS[node.text].arity
    match node.parts:
        case [Syntax("tuple", _, _, items)] if arity > 1:
            return items
        case [Syntax("any")]:
            return node.parts * arity
    return node.parts
