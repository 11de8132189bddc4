"""The names that a session starts with, under their OCaml types."""

import operator
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from harrison.book import cong, equal, fol, formulas, lib, parsing, prop, skolem
from harrison.syntax.recursion import TailCall, apart
from harrison.toplevel import primitives
from harrison.toplevel.inference import declared
from harrison.toplevel.output import Output
from harrison.toplevel.primitives import AND, MAX_INT, OR, do_list, one_of, wrapped
from harrison.toplevel.runtime import Function, Link, Primitive, Value, concatenate, throw
from harrison.toplevel.types import Type, arrows, uncurried

# The names that are the same in Python.
_PORTED = {
    lib: """
        identity : 'a -> 'a
        check : ('a -> bool) -> 'a -> 'a
        funpow : int -> ('a -> 'a) -> 'a -> 'a
        can : ('a -> 'b) -> 'a -> bool
        repeat : ('a -> 'a) -> 'a -> 'a
        undef : 'a -> 'b
        failwith : string -> 'a
        map2 : ('a -> 'b -> 'c) -> 'a list -> 'b list -> 'c list
        itlist : ('a -> 'b -> 'b) -> 'a list -> 'b -> 'b
        end_itlist : ('a -> 'a -> 'a) -> 'a list -> 'a
        itlist2 : ('a -> 'b -> 'c -> 'c) -> 'a list -> 'b list -> 'c -> 'c
        forall exists : ('a -> bool) -> 'a list -> bool
        forall2 : ('a -> 'b -> bool) -> 'a list -> 'b list -> bool
        partition : ('a -> bool) -> 'a list -> 'a list * 'a list
        filter : ('a -> bool) -> 'a list -> 'a list
        last : 'a list -> 'a
        find : ('a -> bool) -> 'a list -> 'a
        el : int -> 'a list -> 'a
        allpairs : ('a -> 'b -> 'c) -> 'a list -> 'b list -> 'c list
        distinctpairs : 'a list -> ('a * 'a) list
        chop_list : int -> 'a list -> 'a list * 'a list
        replicate : int -> 'a -> 'a list
        insertat : int -> 'a -> 'a list -> 'a list
        index : 'a -> 'a list -> int
        unzip : ('a * 'b) list -> 'a list * 'b list
        earlier : 'a list -> 'a -> 'a -> bool
        assoc : 'a -> ('a * 'b) list -> 'b
        rev_assoc : 'a -> ('b * 'a) list -> 'b
        merge : ('a -> 'a -> bool) -> 'a list -> 'a list -> 'a list
        sort : ('a -> 'a -> bool) -> 'a list -> 'a list
        increasing decreasing : ('a -> 'b) -> 'a -> 'a -> bool
        repetitions : 'a list -> ('a * int) list
        tryfind : ('a -> 'b) -> 'a list -> 'b
        mapfilter image : ('a -> 'b) -> 'a list -> 'b list
        optimize : ('a -> 'a -> bool) -> ('b -> 'a) -> 'b list -> 'b
        maximize minimize : ('a -> 'b) -> 'a list -> 'a
        explode : string -> string list
        implode : string list -> string
        butlast uniq setify : 'a list -> 'a list
        union intersect subtract : 'a list -> 'a list -> 'a list
        subset psubset set_eq : 'a list -> 'a list -> bool
        unions : 'a list list -> 'a list
        insert : 'a -> 'a list -> 'a list
        mem : 'a -> 'a list -> bool
        allsets : int -> 'a list -> 'a list list
        allsubsets allnonemptysubsets : 'a list -> 'a list list
        undefined : ('a, 'b) func
        is_undefined : ('a, 'b) func -> bool
        mapf : ('a -> 'b) -> ('c, 'a) func -> ('c, 'b) func
        foldl : ('a -> 'b -> 'c -> 'a) -> 'a -> ('b, 'c) func -> 'a
        foldr : ('a -> 'b -> 'c -> 'c) -> ('a, 'b) func -> 'c -> 'c
        graph : ('a, 'b) func -> ('a * 'b) list
        dom : ('a, 'b) func -> 'a list
        ran : ('a, 'b) func -> 'b list
        applyd : ('a, 'b) func -> ('a -> 'b) -> 'a -> 'b
        apply : ('a, 'b) func -> 'a -> 'b
        tryapplyd : ('a, 'b) func -> 'a -> 'b -> 'b
        tryapplyl : ('a, 'b list) func -> 'a -> 'b list
        defined : ('a, 'b) func -> 'a -> bool
        undefine : 'a -> ('a, 'b) func -> ('a, 'b) func
        combine : ('a -> 'a -> 'a) -> ('a -> bool) -> ('b, 'a) func -> ('b, 'a) func -> ('b, 'a) func
        fpf : 'a list -> 'b list -> ('a, 'b) func
        choose : ('a, 'b) func -> 'a * 'b
        unequal : 'a partition
        terminus tryterminus : 'a partition -> 'a -> 'a * int
        canonize : 'a partition -> 'a -> 'a
        equivalent : 'a partition -> 'a -> 'a -> bool
        equate : 'a * 'a -> 'a partition -> 'a partition
        equated : 'a partition -> 'a list""",
    formulas: """
        strip_quant : 'a formula -> string list * 'a formula
        mk_and mk_or mk_imp mk_iff : 'a formula -> 'a formula -> 'a formula
        mk_forall mk_exists : string -> 'a formula -> 'a formula
        dest_iff dest_and dest_or dest_imp : 'a formula -> 'a formula * 'a formula
        conjuncts disjuncts : 'a formula -> 'a formula list
        antecedent consequent : 'a formula -> 'a formula
        onatoms : ('a -> 'a formula) -> 'a formula -> 'a formula
        overatoms : ('a -> 'b -> 'b) -> 'a formula -> 'b -> 'b
        atom_union : ('a -> 'b list) -> 'a formula -> 'b list""",
    prop: """
        eval : 'a formula -> ('a -> bool) -> bool
        atoms : 'a formula -> 'a list
        onallvaluations : (('a -> bool) -> bool) -> ('a -> bool) -> 'a list -> bool
        tautology unsatisfiable satisfiable negative positive : 'a formula -> bool
        psubst : ('a, 'a formula) func -> 'a formula -> 'a formula
        dual psimplify1 psimplify negate nenf rawdnf dnf cnf : 'a formula -> 'a formula
        list_conj list_disj : 'a formula list -> 'a formula
        mk_lits : 'a formula list -> ('a -> bool) -> 'a formula
        allsatvaluations : (('a -> bool) -> bool) -> ('a -> bool) -> 'a list -> ('a -> bool) list
        distrib : 'a list list -> 'a list list -> 'a list list
        trivial : 'a formula list -> bool
        purednf simpdnf purecnf simpcnf : 'a formula -> 'a formula list list""",
    fol: """
        parse : string -> fol formula
        parset : string -> term
        onformula : (term -> term) -> fol formula -> fol formula
        termval : 'a * (string -> 'b list -> 'b) * 'c -> (string, 'b) func -> term -> 'b
        holds : 'a list * (string -> 'a list -> 'a) * (string -> 'a list -> bool) \
            -> (string, 'a) func -> fol formula -> bool
        fvt : term -> string list
        var fv : fol formula -> string list
        generalize : fol formula -> fol formula
        variant : string -> string list -> string
        tsubst : (string, term) func -> term -> term
        subst : (string, term) func -> fol formula -> fol formula
        substq : (string, term) func -> (string -> fol formula -> fol formula) \
            -> string -> fol formula -> fol formula""",
    skolem: """
        nnf specialize : 'a formula -> 'a formula
        simplify1 simplify pullquants prenex pnf askolemize skolemize : fol formula -> fol formula
        pullq : bool * bool -> fol formula -> (string -> fol formula -> fol formula) \
            -> (fol formula -> fol formula -> fol formula) \
            -> string -> string -> fol formula -> fol formula -> fol formula
        funcs : term -> (string * int) list
        functions : fol formula -> (string * int) list
        skolem : fol formula -> string list -> fol formula * string list""",
    equal: """
        is_eq : fol formula -> bool
        mk_eq : term -> term -> fol formula
        dest_eq : fol formula -> term * term
        lhs rhs : fol formula -> term
        predicates : fol formula -> (string * int) list
        function_congruence predicate_congruence : string * int -> fol formula list
        equivalence_axioms : fol formula list
        equalitize : fol formula -> fol formula""",
    cong: """
        subterms : term -> term list
        congruent : term partition -> term * term -> bool
        emerge : term * term -> term partition * (term, term list) func \
            -> term partition * (term, term list) func
        predecessors : term -> (term, term list) func -> (term, term list) func
        ccsatisfiable : fol formula list -> bool
        ccvalid : fol formula -> bool""",
}
_INTERPRETATION = "{0} list * (string -> {0} list -> {0}) * (string -> 'a list -> bool)"
_PRINTING = """
    print_string print_endline : string -> unit
    print_int : int -> unit
    print_bool : bool -> unit
    print_char : char -> unit
    print_newline print_flush : unit -> unit
    printert : term -> unit
    print_fol_formula print_truthtable : fol formula -> unit
    time : ('a -> 'b) -> 'a -> 'b"""


def _curried(m: fol.Interpretation[Value]) -> Value:
    return m.domain, _native(m.func, 2), _native(m.pred, 2)


def _skolem2(cons: Function, pair: Value, fns: Value) -> Value:
    return skolem.skolem2(lambda p, q: cons((p, q)), pair, fns)


def _native(function: Callable[..., Value], arity: int, calls_back: bool = False) -> Function:
    """A function that takes lists as tuples. If it calls the user's functions, it shares their stack."""
    call = function if calls_back else partial(apart, function)
    return Function(lambda *args: call(*[tuple(x) if isinstance(x, Link) else x for x in args]), arity)


# What Python spells in another way, by the file that defines it.
_RESPELLED: dict[str, dict[str, Value]] = {
    "lib.ml": {
        "** : ('a -> 'b) -> ('c -> 'a) -> 'c -> 'b": Function(primitives.compose, 3),
        "non : ('a -> bool) -> 'a -> bool": lambda p, x: not p(x),
        "valmod : 'a -> 'b -> ('a -> 'b) -> 'a -> 'b": Function(
            lambda a, y, f, x: y if x == a else TailCall(f, (x,)), 4
        ),
        "-- : int -> int -> int list": lib.upto,
        "hd : 'a list -> 'a": Primitive(primitives.hd, 1),
        "tl : 'a list -> 'a list": Primitive(primitives.tl, 1),
        "length : 'a list -> int": Primitive(len, 1),
        "rev : 'a list -> 'a list": lambda l: l[::-1],
        "map : ('a -> 'b) -> 'a list -> 'b list": lambda f, l: tuple(map(f, l)),
        "zip : 'a list -> 'b list -> ('a * 'b) list": lambda xs, ys: (
            tuple(zip(xs, ys, strict=True)) if len(xs) == len(ys) else lib.failwith("zip")
        ),
        "do_list : ('a -> 'b) -> 'a list -> unit": do_list,
        "|-> : 'a -> 'b -> ('a, 'b) func -> ('a, 'b) func": Primitive(lib.define, 3),
        "|=> : 'a -> 'b -> ('a, 'b) func": Primitive(lib.singleton, 2),
    },
    "intro.ml": {
        "matches : string -> string -> bool": lambda s, c: len(c) == 1 and c in s,
        "space : string -> bool": one_of(r"[ \t\n\r]"),
        "punctuation : string -> bool": one_of(r"[()\[\]{},]"),
        "symbolic : string -> bool": one_of(parsing.SYMBOLIC),
        "numeric : string -> bool": one_of("[0-9]"),
        "alphanumeric : string -> bool": one_of(parsing.ALPHANUMERIC),
        "lex : string list -> string list": lambda characters: parsing.lex("".join(characters)),
        "make_parser : (string list -> 'a * 'b list) -> string -> 'a": primitives.make_parser,
    },
    "prop.ml": {"pname : fol -> string": lambda atom: atom.name},
    "fol.ml": {
        "is_const_name : string -> bool": lambda s: not s or parsing.is_const_name(s),
        "default_parser : string -> fol formula": fol.parse,
        "secondary_parser : string -> term": fol.parset,
        f"bool_interp : {_INTERPRETATION.format('bool')}": _curried(fol.bool_interp),
        f"mod_interp : int -> {_INTERPRETATION.format('int')}": lambda n: _curried(fol.mod_interp(n)),
    },
    "skolem.ml": {
        "skolem2 : (fol formula * fol formula -> fol formula) -> fol formula * fol formula -> string list"
        " -> fol formula * string list": _skolem2
    },
}
# Each is a `Primitive`, unless it is a `Function` already.
_STANDARD: dict[str, Value] = {
    "&& & : bool -> bool -> bool": AND,
    "|| or : bool -> bool -> bool": OR,
    "not : bool -> bool": operator.not_,
    "= : 'a -> 'a -> bool": operator.eq,
    "<> : 'a -> 'a -> bool": operator.ne,
    "< : 'a -> 'a -> bool": operator.lt,
    "<= : 'a -> 'a -> bool": operator.le,
    "> : 'a -> 'a -> bool": operator.gt,
    ">= : 'a -> 'a -> bool": operator.ge,
    "== : 'a -> 'a -> bool": primitives.same,
    "!= : 'a -> 'a -> bool": lambda x, y: not primitives.same(x, y),
    "compare Pervasives.compare Stdlib.compare : 'a -> 'a -> int": primitives.compare,
    "min : 'a -> 'a -> 'a": min,
    "max : 'a -> 'a -> 'a": max,
    "+ : int -> int -> int": lambda m, n: wrapped(m + n),
    "- : int -> int -> int": lambda m, n: wrapped(m - n),
    "* : int -> int -> int": lambda m, n: wrapped(m * n),
    "/ : int -> int -> int": primitives.quotient,
    "mod : int -> int -> int": primitives.remainder,
    "land : int -> int -> int": operator.and_,
    "lor : int -> int -> int": operator.or_,
    "lxor : int -> int -> int": operator.xor,
    "lsl : int -> int -> int": lambda m, n: wrapped(m << n % 64),
    "lsr : int -> int -> int": lambda m, n: wrapped(m % 2**63 >> n % 64),
    "asr : int -> int -> int": lambda m, n: m >> n % 64,
    "~- : int -> int": lambda n: wrapped(-n),
    "abs : int -> int": lambda n: wrapped(abs(n)),
    "succ : int -> int": lambda n: wrapped(n + 1),
    "pred : int -> int": lambda n: wrapped(n - 1),
    "max_int : int": MAX_INT,
    "min_int : int": -MAX_INT - 1,
    "^ : string -> string -> string": primitives.join,
    "string_of_int : int -> string": str,
    "string_of_bool : bool -> string": lambda b: str(b).lower(),
    "int_of_string : string -> int": primitives.int_of_string,
    "String.length : string -> int": len,
    "String.sub : string -> int -> int -> string": primitives.substring,
    "String.make : int -> char -> string": primitives.repeated,
    "String.concat : string -> string list -> string": str.join,
    "@ : 'a list -> 'a list -> 'a list": concatenate,
    "fst : 'a * 'b -> 'a": operator.itemgetter(0),
    "snd : 'a * 'b -> 'b": operator.itemgetter(1),
    "ignore : 'a -> unit": lambda _: (),
    "raise : exn -> 'a": throw,
    "exit : int -> 'a": primitives.leave,
    "invalid_arg : string -> 'a": primitives.invalid_arg,
    "|> : 'a -> ('a -> 'b) -> 'b": Function(lambda x, f: TailCall(f, (x,)), 2),
    "@@ : ('a -> 'b) -> 'a -> 'b": Function(lambda f, x: TailCall(f, (x,)), 2),
    "to : int -> int -> (int -> 'a) -> unit": Function(lambda m, n, f: do_list(f, range(m, n + 1)), 3),
    "downto : int -> int -> (int -> 'a) -> unit": Function(
        lambda m, n, f: do_list(f, range(m, n - 1, -1)), 3
    ),
}


class Binding(NamedTuple):
    type: Type
    value: Value
    origin: str  # the heading under which `#help` lists it


def initial_bindings(output: Output | None = None) -> dict[str, Binding]:
    tables = [
        (module.__name__.rpartition(".")[2] + ".ml", _found_in(module, text))
        for module, text in _PORTED.items()
    ]
    tables += [*_RESPELLED.items(), ("OCaml", _STANDARD)]
    tables.append(("printing", _found_in(output or Output(print), _PRINTING)))
    bindings: dict[str, Binding] = {}
    for origin, table in tables:
        for signature, value in table.items():
            names, _, text = signature.partition(" : ")
            t = declared(text)
            *parameters, _ = uncurried(t)
            if parameters and not isinstance(value, Function):
                arity, calls_back = len(parameters), any(map(arrows, parameters))
                value = Primitive(value, arity) if table is _STANDARD else _native(value, arity, calls_back)
            bindings |= dict.fromkeys(names.split(), Binding(t, value, origin))
    return bindings


def _found_in(owner: object, signatures: str) -> dict[str, Value]:
    lines = [line.partition(" : ") for line in signatures.strip().splitlines()]
    return {f"{name} : {text}": getattr(owner, name) for names, _, text in lines for name in names.split()}
