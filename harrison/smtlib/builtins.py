"""The functions of SMT-LIB's theories Core, Ints, Reals and ArraysEx."""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise

from harrison.errors import HarrisonError, NotLinear
from harrison.limits import MAX_EXPANSION, check_size
from harrison.syntax.nodes import (
    BOOL,
    INT,
    REAL,
    And,
    DeclaredSort,
    Iff,
    Imp,
    Node,
    Not,
    Num,
    Op,
    Or,
    Sort,
    conjunction,
    disjunction,
    equal,
    intern,
    is_array,
    pairwise_distinct,
)
from harrison.syntax.walk import fold

CORE = {"true", "false", "not", "and", "or", "xor", "=>", "=", "distinct", "ite"}
# How to recognise the names of what we do not support.
THEORY_OF = {
    r"BitVec|#[bx]|bv|concat$|extract$": "the theory of bit-vectors",
    r"Float|RoundingMode|fp\b": "the theory of floating-point numbers",
    r'String|Reg|Seq|str\.|re\.|"': "the theory of strings",
    r"to_real$|to_int$|is_int$": "mixed integer and real arithmetic",
    r"match$|is$": "the theory of datatypes",
    r"const$|lambda$|divisible$": "an extension that we lack",
}
_ARITHMETIC = {"+": 1, "*": 1, "-": 1, "abs": 1, "/": 2, "div": 2, "mod": 2, "<": 2, "<=": 2, ">": 2, ">=": 2}
_BINARY = {"and": And, "or": Or, "=>": Imp}
_FIXED_ARITY = {"not": 1, "ite": 3, "abs": 1, "mod": 2, "select": 2, "store": 3}
_LONGEST_PAIRWISE = 64  # a longer `distinct` is one atom, which the solver expands as it needs
_LONGEST_SORT = 1_000  # characters


class SortMismatch(HarrisonError):
    pass


def show_sort(sort: Sort) -> str:
    def show(part: Node, args: list[str]) -> str:
        text = f"({part.name} {' '.join(args)})" if args else part.name
        check_size(len(text) if args else 0, _LONGEST_SORT, "the length of the sort")
        return text

    return fold(sort, show)


def check_sorts(name: str, args: list[Node], sorts: Sequence[Sort]) -> list[Node]:
    """The arguments, if they have these sorts. An integer constant passes for a real."""
    if len(args) != len(sorts):
        raise SortMismatch(f"{name} takes {len(sorts)} argument(s), not {len(args)}")
    for index, arg in enumerate(args):
        if arg.sort is not sorts[index]:
            if not (isinstance(arg, Num) and sorts[index] is REAL):
                has, needs = show_sort(arg.sort), show_sort(sorts[index])
                raise SortMismatch(
                    f"argument {index + 1} of {name} has sort {has}, but must have sort {needs}"
                )
            args[index] = Num(arg.value, REAL)
    return args


def apply_builtin(name: str, args: list[Node], in_definition: bool) -> Node | None:
    """None if there is no such function."""
    if len(args) == 2 and args[0].sort is args[1].sort:  # most of any script, so it goes first
        if name == "=":
            return equal(args[0], args[1])
        if name in _BINARY and args[0].sort is BOOL:
            return intern(_BINARY[name], "", (args[0], args[1]), BOOL)
    elif name == "not" and len(args) == 1 and args[0].sort is BOOL:
        return intern(Not, "", (args[0],), BOOL)
    if name in _FIXED_ARITY and len(args) != _FIXED_ARITY[name]:
        raise SortMismatch(f"{name} takes {_FIXED_ARITY[name]} argument(s), not {len(args)}")
    if len(args) < 2 and (name in ("=", "distinct", "=>", "xor") or _ARITHMETIC.get(name) == 2):
        raise SortMismatch(f"{name} takes at least 2 arguments")
    if name in ("and", "or", "not", "=>", "xor"):
        check_sorts(name, args, [BOOL] * len(args))
    match name:
        case "and":
            return conjunction(args)
        case "or":
            return disjunction(args)
        case "=":
            check_sorts(name, args, [_common_sort(args)] * len(args))
            return conjunction([equal(s, t) for s, t in pairwise(args)])
        case "=>":
            return reduce(lambda conclusion, premise: Imp(premise, conclusion), reversed(args))
        case "xor":
            return reduce(lambda p, q: Not(Iff(p, q)), args)
        case "distinct":
            check_sorts(name, args, [_common_sort(args)] * len(args))
            is_long = len(args) > _LONGEST_PAIRWISE and type(args[0].sort) is DeclaredSort
            return Op(name, args, BOOL) if is_long else pairwise_distinct(args)
        case "ite":
            sort = _common_sort(args[1:])
            return Op(name, check_sorts(name, args, [BOOL, sort, sort]), sort)
        case "select" | "store":
            sort = args[0].sort
            if not is_array(sort):
                raise SortMismatch(f"argument 1 of {name} has sort {show_sort(sort)}, but must be an array")
            check_sorts(name, args, [sort, *sort.args][: len(args)])
            return Op(name, args, sort if name == "store" else sort.args[1])
        case "to_real" if len(args) == 1 and isinstance(args[0], Num):
            return Num(args[0].value, REAL)
    return _arithmetic(name, args, in_definition) if name in _ARITHMETIC else None


def _common_sort(args: Sequence[Node]) -> Sort:
    return REAL if args[0].sort is INT and any(arg.sort is REAL for arg in args) else args[0].sort


def _arithmetic(name: str, args: list[Node], in_definition: bool) -> Node:
    from harrison.syntax.operators import calculate, compare

    is_real = name == "/" or (name not in ("div", "mod") and _common_sort(args) is REAL)
    check_sorts(name, args, [REAL if is_real else INT] * len(args))
    if name[0] in "<>":
        return conjunction([compare(name, s, t) for s, t in pairwise(args)])
    try:
        return calculate(name, args)
    except NotLinear:
        if not in_definition:
            raise
        return Op(name, args, args[0].sort)  # a parameter may yet be a constant


def instantiate(body: Node, arguments: dict[Node, Node], in_definition: bool) -> Node:
    """A defined function's body at these arguments."""

    def rebuild(node: Node, args: list[Node]) -> Node:
        check_size(len(arguments), MAX_EXPANSION // 4, "the size of the expanded definition")
        if type(node) is Op and node.name in _ARITHMETIC:
            return _arithmetic(node.name, args, in_definition)
        return node.rebuild(args)

    return fold(body, rebuild, arguments)
