"""Giving formula text its meaning under a choice of theories.

Text has no declarations, so sorts are inferred by unification. What nothing constrains is a number
if arithmetic is on, and otherwise an individual. Lists are individuals.
"""

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import count

from harrison.errors import HarrisonError, NotLinear, Undecided
from harrison.syntax.nodes import (
    BOOL,
    INDIVIDUAL,
    INT,
    REAL,
    Atom,
    Fn,
    Node,
    Num,
    Op,
    Sort,
    Symbol,
    Var,
    intern,
    is_equation,
    symbol_of,
)
from harrison.syntax.operators import calculate, compare, multiply, number
from harrison.syntax.walk import postorder

Signature = dict[Symbol, list[Sort]]  # the sorts of the arguments, then of the result

_ARITHMETIC = {
    (Fn, "-", 1),
    *((Fn, name, 2) for name in "+-*/^"),
    *((Atom, name, 2) for name in ("<", "<=", ">", ">=")),
}
_OPERATORS: dict[str, set[Symbol]] = {
    "lists": {(Fn, "cons", 2), (Fn, "car", 1), (Fn, "cdr", 1), (Atom, "atom", 1)},
    "arrays": {(Fn, "read", 2), (Fn, "select", 2), (Fn, "write", 3), (Fn, "store", 3)},
    "reals": _ARITHMETIC | {(Fn, "abs", 1)},
    "integers": _ARITHMETIC | {(Fn, "abs", 1), (Fn, "div", 2), (Fn, "mod", 2)},
}
_SCALED = re.compile(r"([0-9]+(?:\.[0-9]+)?)(.*)")  # a numeral, or as in 3x a numeral times a name
_DEEPEST_SORT = 50


def theory_of(node: Node) -> str | None:
    """The first theory that would give the node's symbol a meaning."""
    if isinstance(node, Fn | Var) and _SCALED.match(node.name):
        return "reals"
    return next((theory for theory, symbols in _OPERATORS.items() if symbol_of(node) in symbols), None)


def interpret(
    nodes: Sequence[Node], theories: frozenset[str], known: Signature
) -> tuple[list[Node], Signature]:
    """The quantifier-free nodes with sorts and operators, and the signature extended by their symbols."""
    inference = _Inference(theories, known)
    order = list(postorder(nodes))
    for node in order:
        inference.constrain(node)
    built: dict[Node, Node] = {}
    for node in order:
        built[node] = inference.build(node, [built[arg] for arg in node.args])
    return [built[node] for node in nodes], {
        s: [*map(inference.resolve, r)] for s, r in inference.ranks.items()
    }


class _Inference:
    def __init__(self, theories: frozenset[str], known: Signature) -> None:
        self.operators = {symbol for theory in theories for symbol in _OPERATORS[theory]}
        self.number = INT if "integers" in theories else REAL if "reals" in theories else None
        self.ranks = dict(known)
        self.sorts: dict[Node, Sort] = {}
        self.solution: dict[Sort, Sort] = {}
        self.unknowns = (Sort(f"?{index}") for index in count())

    def rank(self, node: Node) -> list[Sort]:
        symbol, name = symbol_of(node), node.name
        if is_equation(node):
            return [*[next(self.unknowns)] * 2, BOOL]
        if symbol in self.operators:
            if symbol in _OPERATORS["arrays"]:
                index, element = next(self.unknowns), next(self.unknowns)
                array = Sort("Array", (index, element))
                return [array, index, element] + [array] * (len(node.args) == 3)
            if symbol in _OPERATORS["lists"]:
                element = self.ranks.setdefault((Op, "car", 1), [next(self.unknowns)])[0]
                result = {"car": element, "atom": BOOL}.get(name, INDIVIDUAL)
                return [element] * (name == "cons") + [INDIVIDUAL, result]
        if self.number and (symbol in self.operators or (not node.args and _SCALED.match(name))):
            return [self.number] * len(node.args) + [BOOL if node.sort is BOOL else self.number]
        if not isinstance(node, Var | Fn | Atom):
            return [BOOL] * (len(node.args) + 1)
        if symbol not in self.ranks:
            self.ranks[symbol] = [next(self.unknowns) for _ in node.args]
            self.ranks[symbol].append(BOOL if node.sort is BOOL else next(self.unknowns))
        return self.ranks[symbol]

    def constrain(self, node: Node) -> None:
        *parameters, self.sorts[node] = self.rank(node)
        for arg, parameter in zip(node.args, parameters, strict=True):
            if not self.unify(self.sorts[arg], parameter):
                has, needs = (self.describe(sort) for sort in (self.sorts[arg], parameter))
                raise HarrisonError(f"in {node!r}, the argument {arg!r} is {has}, but must be {needs}")
        scaled = _SCALED.match(node.name)
        if self.number and scaled and scaled[2] and not self.unify(self.rank(Var(scaled[2]))[0], self.number):
            raise HarrisonError(f"in {node!r}, {scaled[2]} is not a number")

    def find(self, sort: Sort) -> Sort:
        path = []
        while sort in self.solution:
            path.append(sort)
            sort = self.solution[sort]
        self.solution.update(dict.fromkeys(path, sort))
        return sort

    def unify(self, s: Sort, t: Sort, depth: int = 0) -> bool:
        _check_depth(depth)
        s, t = self.find(s), self.find(t)
        if t.name[0] == "?":
            s, t = t, s
        if s is not t and (s.name[0] == "?" or s.name == t.name):
            self.solution[s] = t
            return all(self.unify(a, b, depth + 1) for a, b in zip(s.args, t.args, strict=False))
        return s is t

    def resolve(self, sort: Sort, depth: int = 0) -> Sort:
        _check_depth(depth)
        sort = self.find(sort)
        if sort.name[0] == "?":
            return self.number or INDIVIDUAL
        return sort.rebuild(self.resolve(arg, depth + 1) for arg in sort.args)

    def describe(self, sort: Sort) -> str:
        return {"Array": "an array", "U": "a list", "Bool": "a formula"}.get(self.find(sort).name, "a number")

    def build(self, node: Node, args: list[Node]) -> Node:
        name, sort = node.name, self.resolve(self.sorts[node])
        if self.number and sort is not BOOL and (scaled := _SCALED.match(name)):
            value = Fraction(scaled[1])
            if args or (sort is INT and value.denominator != 1):
                raise Undecided(
                    f"{node!r} is not " + ("a product: write it with *" if args else "an integer")
                )
            return multiply(number(value, sort), Var(scaled[2], sort)) if scaled[2] else number(value, sort)
        if symbol_of(node) not in self.operators:
            return intern(type(node), name, tuple(args), sort)
        if theory_of(node) in ("lists", "arrays"):
            return Op({"read": "select", "write": "store"}.get(name, name), args, sort)
        if name == "^":
            return _power(node, *args)
        if name == "/" and sort is INT:
            raise Undecided(f"{node!r} is a division of reals; for integers, write div(x, 2)")
        return compare(name, *args) if sort is BOOL else calculate(name, args)


def _power(node: Node, base: Node, exponent: Node) -> Node:
    if not (isinstance(base, Num) and isinstance(exponent, Num) and exponent.value in range(10_000)):
        raise NotLinear(node, "is not linear")
    if node.args[0].name == "-" and len(node.args[0].args) == 1:
        raise Undecided(f"the term {node!r} is ambiguous; write -(2^n) or (0 - 2)^n")
    return calculate("*", [Num(1, base.sort)] + [base] * int(exponent.value))


def _check_depth(depth: int) -> None:
    if depth > _DEEPEST_SORT:
        raise HarrisonError(f"an array is its own index or element, or arrays nest over {_DEEPEST_SORT} deep")
