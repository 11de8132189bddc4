"""The names that a session starts with: the port's functions and constructors, under their OCaml types."""

from collections.abc import Callable
from operator import add, eq, itemgetter, not_
from typing import Any

from harrison.book import cong, equal, fol, formulas, lib, prop, skolem
from harrison.errors import HarrisonError
from harrison.syntax import nodes
from harrison.toplevel.types import Type, parse_type

_SIGNATURES = {
    lib: """
        itlist : ('a -> 'b -> 'b) -> 'a list -> 'b -> 'b
        forall exists : ('a -> bool) -> 'a list -> bool
        forall2 : ('a -> 'b -> bool) -> 'a list -> 'b list -> bool
        partition : ('a -> bool) -> 'a list -> 'a list * 'a list
        allpairs : ('a -> 'b -> 'c) -> 'a list -> 'b list -> 'c list
        setify : 'a list -> 'a list
        union intersect subtract : 'a list -> 'a list -> 'a list
        subset psubset : 'a list -> 'a list -> bool
        unions : 'a list list -> 'a list
        insert : 'a -> 'a list -> 'a list
        image : ('a -> 'b) -> 'a list -> 'b list
        mem : 'a -> 'a list -> bool
        undefined : ('a, 'b) func
        undefine : 'a -> ('a, 'b) func -> ('a, 'b) func
        defined : ('a, 'b) func -> 'a -> bool
        apply : ('a, 'b) func -> 'a -> 'b
        tryapplyd : ('a, 'b) func -> 'a -> 'b -> 'b
        tryapplyl : ('a, 'b list) func -> 'a -> 'b list
        dom : ('a, 'b) func -> 'a list
        graph : ('a, 'b) func -> ('a * 'b) list
        unequal : 'a partition
        tryterminus : 'a partition -> 'a -> 'a * int
        canonize : 'a partition -> 'a -> 'a
        equivalent : 'a partition -> 'a -> 'a -> bool
        equate : 'a * 'a -> 'a partition -> 'a partition
        equated : 'a partition -> 'a list""",
    formulas: """
        conjuncts disjuncts : 'a formula -> 'a formula list
        atom_union : ('a -> 'b list) -> 'a formula -> 'b list""",
    prop: """
        psimplify1 psimplify negate dnf cnf : 'a formula -> 'a formula
        negative positive : 'a formula -> bool
        list_conj list_disj : 'a formula list -> 'a formula
        distrib : 'a list list -> 'a list list -> 'a list list
        trivial : 'a formula list -> bool
        purednf simpdnf purecnf simpcnf : 'a formula -> 'a formula list list""",
    fol: """
        parse : string -> fol formula
        parset : string -> term
        fvt : term -> string list
        fv : fol formula -> string list
        generalize : fol formula -> fol formula
        variant : string -> string list -> string
        tsubst : (string, term) func -> term -> term
        subst : (string, term) func -> fol formula -> fol formula""",
    skolem: """
        nnf specialize : 'a formula -> 'a formula
        simplify pullquants prenex pnf askolemize skolemize : fol formula -> fol formula
        funcs : term -> (string * int) list
        functions : fol formula -> (string * int) list
        skolem : fol formula -> string list -> fol formula * string list""",
    equal: """
        is_eq : fol formula -> bool
        mk_eq : term -> term -> fol formula
        dest_eq : fol formula -> term * term
        lhs rhs : fol formula -> term
        predicates : fol formula -> (string * int) list""",
    cong: """
        subterms : term -> term list
        congruent : term partition -> term * term -> bool
        emerge : term * term -> term partition * (term, term list) func \
            -> term partition * (term, term list) func
        predecessors : term -> (term, term list) func -> (term, term list) func
        ccsatisfiable : fol formula list -> bool
        ccvalid : fol formula -> bool""",
}


def _nonempty(items: tuple[Any, ...], message: str) -> tuple[Any, ...]:
    if not items:
        raise lib.Failure(message)
    return items


def _atom(relation: object) -> nodes.Atom:
    if not isinstance(relation, nodes.R):
        raise HarrisonError("Unsupported: an Atom of anything but R(name, terms)")
    return nodes.Atom(relation)


# What OCaml spells with symbols, or Python has built in.
_OTHERS: dict[str, tuple[str, object]] = {
    "true": ("bool", True),
    "false": ("bool", False),
    "()": ("unit", ()),
    "not": ("bool -> bool", not_),
    "fst": ("'a * 'b -> 'a", itemgetter(0)),
    "snd": ("'a * 'b -> 'b", itemgetter(1)),
    "hd": ("'a list -> 'a", lambda l: _nonempty(l, "hd")[0]),
    "tl": ("'a list -> 'a list", lambda l: _nonempty(l, "tl")[1:]),
    "length": ("'a list -> int", len),
    "rev": ("'a list -> 'a list", lambda l: l[::-1]),
    "map": ("('a -> 'b) -> 'a list -> 'b list", lambda f, l: tuple(map(f, l))),
    "filter": ("('a -> bool) -> 'a list -> 'a list", lambda p, l: tuple(filter(p, l))),
    "=": ("'a -> 'a -> bool", eq),
    "@": ("'a list -> 'a list -> 'a list", add),
    "::": ("'a -> 'a list -> 'a list", lambda x, l: (x, *l)),
    "**": ("('a -> 'b) -> ('c -> 'a) -> 'c -> 'b", lambda f, g, x: f(g(x))),
    "|->": ("'a -> 'b -> ('a, 'b) func -> ('a, 'b) func", lib.define),
    "|=>": ("'a -> 'b -> ('a, 'b) func", lib.singleton),
}
_CONSTRUCTORS: dict[str, tuple[str, object]] = {
    "Var": ("string -> term", nodes.Var),
    "Fn": ("string -> term list -> term", nodes.Fn),
    "R": ("string -> term list -> fol", nodes.R),
    "False": ("'a formula", nodes.FALSE),
    "True": ("'a formula", nodes.TRUE),
    "Atom": ("'a -> 'a formula", _atom),
    "Not": ("'a formula -> 'a formula", nodes.Not),
    **{c.__name__: ("'a formula -> 'a formula -> 'a formula", c) for c in nodes.Binary.__subclasses__()},
    **{q.__name__: ("string -> 'a formula -> 'a formula", q) for q in nodes.Quantifier.__subclasses__()},
}


class Curried:
    """A function that takes its arguments one at a time, or several at once when the port calls it."""

    def __init__(self, function: Callable[..., object], missing: int, given: tuple[object, ...] = ()) -> None:
        self.function, self.missing, self.given = function, missing, given

    def __call__(self, argument: object, *more: object) -> Any:
        given = (*self.given, argument)
        result: Any = (
            self.function(*given) if self.missing == 1 else Curried(self.function, self.missing - 1, given)
        )
        return result(*more) if more else result

    def __eq__(self, other: object) -> bool:
        raise TypeError("functions cannot be compared")


def arity(t: Type) -> int:
    return 1 + arity(t.args[1]) if t.name == "->" else 0


def initial_bindings() -> dict[str, tuple[Type, object]]:
    declared = _OTHERS | _CONSTRUCTORS
    for module, signatures in _SIGNATURES.items():
        for line in signatures.strip().splitlines():
            names, _, text = line.partition(":")
            declared |= {name: (text, getattr(module, name)) for name in names.split()}
    typed = {name: (parse_type(text), value) for name, (text, value) in declared.items()}
    return {
        name: (t, Curried(value, arity(t)) if callable(value) else value)
        for name, (t, value) in typed.items()
    }
