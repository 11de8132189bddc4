"""Problems that grow with n. Each is a list of formulas that has no model."""

from collections.abc import Callable
from itertools import combinations, product

from harrison.syntax.nodes import Node
from harrison.text.parser import parse


def cycle(n: int) -> list[Node]:
    """One long cascade of congruences."""
    return [parse(f"f^{n}(c) = c"), parse(f"f^{n + 1}(c) = c"), parse("f(c) != c")]


def chain(n: int) -> list[Node]:
    """Many equations, and many small classes."""
    links = [f"{v}{i + 1} = f({v}{i})" for i in range(n) for v in "xy"]
    return [*map(parse, [*links, "x0 = y0", f"x{n} != y{n}"])]


def diamond(n: int) -> list[Node]:
    """2^n disjuncts."""
    links = [f"x{i} = y{i} & y{i} = x{i + 1} | x{i} = z{i} & z{i} = x{i + 1}" for i in range(n)]
    return [*map(parse, [*links, f"x0 != x{n}"])]


def learning(n: int) -> list[Node]:
    """De Moura's hard case: no short lemma can be stated with the problem's own atoms."""
    choices = [f"(p{i} | {v}{i} = c0) & (~p{i} | {v}{i} = c1)" for i in range(1, n + 1) for v in "ab"]
    sides = ["".join(f"f({v}{i}, " for i in range(n, 1, -1)) + f"{v}1" + ")" * (n - 1) for v in "ab"]
    return [*map(parse, [*choices, " != ".join(sides)])]


def quasigroup(n: int) -> list[Node]:
    """An idempotent quasigroup of order n with (x*y)*(y*x) = x. For n = 5, 6, 7, 10 and 11 there is none."""
    elements = [f"e{i}" for i in range(n)]
    facts = [f"{x} * {x} = {x}" for x in elements]
    for x, y in product(elements, repeat=2):
        facts += [" | ".join(f"{x} * {y} = {z}" for z in elements), f"({x} * {y}) * ({y} * {x}) = {x}"]
    for x, (y, z) in product(elements, combinations(elements, 2)):
        facts += [f"{y} != {z}", f"{x} * {y} != {x} * {z}", f"{y} * {x} != {z} * {x}"]
    return [*map(parse, facts)]


FAMILIES: dict[str, Callable[[int], list[Node]]] = {f.__name__: f for f in (cycle, chain, diamond, learning)}
