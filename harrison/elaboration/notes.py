"""What to say beside a model, where formulas may not mean what their writer thinks."""

import re
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from harrison.elaboration.names import is_scaled, scaled_name
from harrison.elaboration.sorts import OPERATORS, number_sort, theory_of
from harrison.syntax.nodes import Atom, Fn, Node, Quantifier, Var, symbol_of
from harrison.syntax.notation import Given, Name, Notation, is_variable
from harrison.syntax.printer import bracketed
from harrison.syntax.walk import postorder
from harrison.text.parser import as_formula, read

Wording = Literal["command", "python"]


class Note(NamedTuple):
    kind: Literal["theory", "look-alike", "reading"]
    text: str


def _by_name(advice: dict[str, str]) -> dict[str, str]:
    return {name: text for names, text in advice.items() for name in names.split()}


# Keyed by the name in lower case.
_FOR_FUNCTIONS = _by_name(
    {
        "select read": "write a[i]",
        "store write": "write a[i := v]",
        "distinct alldifferent alldiff": "write x != y for each pair",
        "ite if": "write if c then s else t",
        "and or not xor implies iff": "write p & q, p | q, ~p, p xor q, p -> q and p <-> q",
        "forall exists": "write forall x. p and exists x. p",
    }
)
_FOR_ARITHMETIC = _by_name(
    {
        "min max": "write if x < y then x else y",
        "abs mod div rem pow sum": "write abs(x), x mod 2, x div 2, 2^3 and x + y",
    }
)
_FOR_LISTS = _by_name(
    {"cons car cdr atom :: head tail hd tl": "write cons(x, l), car(l), cdr(l) and atom(l)"}
)
_FOR_BUILT = "a symbol is only a name: use the operators and functions of harrison.build"
_OTHER_NUMERAL = re.compile(r"[0-9]+([eE][0-9]+|_[0-9_]+)|0[xX][0-9A-Fa-f]+|0[bo][0-9]+")
_MAY_BE_DOUBTFUL = re.compile(r"[,?∀∃⊕⊻↮⇎≢\\]|forall|exists|xor|mod|then|\|\s*-|[0-9]\s+\w+\s*=")
_MOST_NAMES = 12
_MOST_READINGS = 5


def notes(given: Iterable[Given], theories: frozenset[str], wording: Wording) -> list[Note]:
    """The symbols to which a model gives another meaning than the writer may have in mind."""
    nodes = list(postorder(map(as_formula, given)))
    if any(type(node) is Notation and node.name in ("select", "store") for node in nodes):
        theories |= {"arrays"}
    interpreted = {symbol for theory in theories for symbol in OPERATORS[theory]}
    symbols = {symbol_of(node): node for node in nodes if type(node) in (Var, Fn, Atom, Name)}
    free = [node for symbol, node in symbols.items() if symbol not in interpreted]
    return [
        *_missing_theories(free, theories, wording),
        *_look_alikes(free, theories),
        *(Note("reading", text) for text in _surprising_names(nodes, theories)),
    ]


def readings(given: Iterable[Given]) -> list[str]:
    """Each text in which a comma, a quantifier's scope or the like is open to doubt, with its brackets."""
    texts = (text for text in given if isinstance(text, str) and _MAY_BE_DOUBTFUL.search(text))
    doubtful = [reading.node for text in texts if (reading := read(text, "formula")).is_doubtful]
    return [f"read as: {bracketed(formula)}" for formula in doubtful[:_MOST_READINGS]]


def _uninterpreted(nodes: Iterable[Node], advice: str) -> str:
    names = list(dict.fromkeys(node.name for node in nodes))
    return f"uninterpreted in this model: {' '.join(names[:_MOST_NAMES])} ({advice})"


def _missing_theories(free: list[Node], theories: frozenset[str], wording: Wording) -> Iterator[Note]:
    wanting: dict[str, list[Node]] = {}
    for node in free:
        theory = theory_of(node)
        if theory and not (theory == "reals" and number_sort(theories)):
            wanting.setdefault(theory, []).append(node)
    if "integers" in wanting:
        wanting["integers"][:0] = wanting.pop("reals", [])
    for theory, nodes in wanting.items():
        if len(nodes) == 1 and nodes[0].name.isdigit():  # one numeral is as good as any constant
            continue
        kept = theories - {"reals"} if theory == "integers" else theories
        choices = [",".join(sorted({*kept, new})) for new in ("integers", "reals") if theory == "reals"]
        options = [
            f"--theory {choice}" if wording == "command" else f'theory="{choice}"'
            for choice in choices or [",".join(sorted({*kept, theory}))]
        ]
        yield Note("theory", _uninterpreted(nodes, "try " + " or ".join(options)))


def _look_alikes(free: list[Node], theories: frozenset[str]) -> Iterator[Note]:
    wanting: dict[str, list[Node]] = {}
    for node in free:
        if not theory_of(node) and (advice := _advice(node, theories)):
            wanting.setdefault(_FOR_BUILT if type(node) is Name else advice, []).append(node)
    return (Note("look-alike", _uninterpreted(nodes, advice)) for advice, nodes in wanting.items())


def _advice(node: Node, theories: frozenset[str]) -> str | None:
    name = node.name.lower()
    if not node.args:
        if name not in ("true", "false") or type(node) is Name:
            return None
        return "write true or false" if type(node) is Atom else "write P(a) or ~P(a), not P(a) = true"
    if name in _FOR_ARITHMETIC and number_sort(theories):
        return _FOR_ARITHMETIC[name]
    if name in _FOR_LISTS and "lists" in theories:
        return _FOR_LISTS[name]
    if name in ("read", "write") and "arrays" not in theories:  # too common as predicates
        return None
    return _FOR_FUNCTIONS.get(name)


def _surprising_names(nodes: list[Node], theories: frozenset[str]) -> Iterator[str]:
    variables = {node.name for node in nodes if is_variable(node)}
    if number_sort(theories):
        variables.update(filter(None, map(scaled_name, nodes)))
    bound = dict.fromkeys(node.name for node in nodes if isinstance(node, Quantifier))
    if unused := [name for name in bound if name not in variables]:
        names = " ".join(unused[:_MOST_NAMES])
        yield f"bound by a quantifier, but never used as a term: {names} (write forall x y. R(x, y))"
    if numerals := [node.name for node in nodes if type(node) is Atom and node.name.isdigit()]:
        yield f"numerals read as propositions: {' '.join(numerals[:_MOST_NAMES])} (| is or, and ≡ is <->)"
    terms = {(node.name, len(node.args)) for node in nodes if type(node) in (Var, Fn)}
    both = dict.fromkeys(n.name for n in nodes if type(n) is Atom and (n.name, len(n.args)) in terms)
    if both:
        names = " ".join([*both][:_MOST_NAMES])
        yield f"used as a formula and as a term, which are unrelated: {names} (between formulas, = is <->)"
    if number_sort(theories):
        products = [node.name for node in nodes if is_scaled(node) and _OTHER_NUMERAL.fullmatch(node.name)]
        if products:
            yield f"read as a numeral times a variable: {' '.join(products[:_MOST_NAMES])} (write digits)"
