"""What the book takes from OCaml's standard library, and what Python spells in its own way."""

import re
from collections.abc import Callable
from operator import and_, or_
from typing import NoReturn

from harrison.book import lib, parsing
from harrison.limits import MAX_INPUT, check_size
from harrison.syntax.recursion import TailCall
from harrison.toplevel.runtime import Exn, Function, List, Primitive, Quit, Value, Values, throw, uncons

MAX_INT = 2**62 - 1
AND, OR = Primitive(and_, 2), Primitive(or_, 2)  # written between operands, they skip the second if they can


def wrapped(n: int) -> int:
    """OCaml's integers have 63 bits."""
    return n if -MAX_INT <= n <= MAX_INT else (n + MAX_INT + 1) % 2**63 - MAX_INT - 1


def quotient(m: int, n: int) -> int:
    """Rounded toward zero."""
    return wrapped(m // n if (m < 0) == (n < 0) else -(-m // n))


def remainder(m: int, n: int) -> int:
    return wrapped(m - n * quotient(m, n))


def int_of_string(s: str) -> int:
    if re.fullmatch(r"[-+]?([0-9][0-9_]{0,80}|0[xX][0-9A-Fa-f]{1,80}|0[oO][0-7]{1,80}|0[bB][01]{1,80})", s):
        n = int(s.replace("_", ""), 0 if re.search("[xXoObB]", s) else 10)
        if n == wrapped(n):
            return n
    raise lib.Failure("int_of_string")


def compare(x: Value, y: Value) -> int:
    return 0 if x is y or x == y else -1 if x < y else 1


def same(x: Value, y: Value) -> bool:
    """Physical equality, under which equal integers and empty lists are one value."""
    return x is y or (isinstance(x, int) and x == y) or (not x and not y)


def invalid_arg(message: str) -> NoReturn:
    throw(Exn("Invalid_argument", (message,)))


def leave(status: int) -> NoReturn:
    raise Quit(status)


def join(s: str, t: str) -> str:
    check_size(len(s) + len(t), MAX_INPUT, "the length of a string")
    return s + t


def substring(s: str, start: int, length: int) -> str:
    if start < 0 or not 0 <= length <= len(s) - start:
        invalid_arg("String.sub / Bytes.sub")
    return s[start : start + length]


def repeated(n: int, c: str) -> str:
    check_size(n, MAX_INPUT, "the length of a string")
    return c * n if n >= 0 else invalid_arg("Bytes.create")


def hd(l: List) -> Value:
    return (uncons(l) or lib.failwith("hd"))[0]


def tl(l: List) -> List:
    return (uncons(l) or lib.failwith("tl"))[1]


def do_list(f: Function, l: Values | range) -> Values:
    for x in l:
        f(x)
    return ()


def compose(f: Function, g: Function, x: Value) -> TailCall:
    return TailCall(f, (g(x),))


def make_parser(parser: Function, text: str) -> Value:
    result, rest = parser(parsing.lex(text))
    return lib.failwith("Unparsed input") if rest else result


def one_of(pattern: str) -> Callable[[str], bool]:
    return lambda c: re.fullmatch(pattern, c) is not None
