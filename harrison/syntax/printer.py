"""The book's printer: `print_term`, `print_formula` and their boxes."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from harrison.support.limits import MAX_PRINTED, check_size
from harrison.syntax.binders import Binder
from harrison.syntax.layout import CLOSE, CUT, SPACE, Open, Token, one_line
from harrison.syntax.nodes import (
    BOOL,
    And,
    Atom,
    Iff,
    Imp,
    Node,
    Not,
    Num,
    Op,
    Or,
    Quantifier,
    Sort,
    is_equation,
    show_number,
)
from harrison.syntax.notation import Ascription, Name, Notation, Overloaded, is_field, is_negation
from harrison.syntax.signature import written, written_sort

if TYPE_CHECKING:
    from harrison.syntax.symbols import Symbols
from harrison.syntax.walk import fold

RELATIONS = ("=", "<", "<=", ">", ">=")
# Precedence, whether it groups to the left, and whether it has spaces around it.
_OPERATORS = {
    "^": (24, True, False),
    "/": (22, True, True),
    "*": (20, False, True),
    "-": (18, True, True),
    "+": (16, False, True),
    "::": (14, False, False),
}
_CONNECTIVES: dict[type, tuple[int, str]] = {
    And: (8, "/\\"),
    Or: (6, "\\/"),
    Imp: (4, "==>"),
    Iff: (2, "<=>"),
}
_TIGHTEST = 26
_LONGEST_BRIEF = 2_000  # tokens
_LONGEST_SORT = 1_000  # characters


class _Part(NamedTuple):
    """A node still to print, and the precedence around it."""

    node: Node
    outer: int


_Piece = Token | _Part


def show(node: Node) -> str:
    """The node on one line."""
    return one_line(document(node))


def readable(node: Node) -> str:
    """Like `show`, but a negated equation is written with `!=`."""
    if isinstance(node, Not) and is_equation(node.p):
        check_printable(node)
        return " != ".join(one_line(_tokens(side, outer=12)) for side in node.p.args)
    return show(node)


def brief(node: Node) -> str:
    """Like `readable`, but cut short if it is long."""
    tokens = list(islice(_tokens(node), _LONGEST_BRIEF))
    return readable(node) if len(tokens) < _LONGEST_BRIEF else one_line(tokens) + " ..."


def spelled(node: Node, symbols: "Symbols", is_brief: bool = False) -> str:
    """As a textbook has it: in these symbols, and with no reliance on the connectives' precedence."""
    if not is_brief:
        check_printable(node)
    most = _LONGEST_BRIEF if is_brief else None
    tokens = list(islice(_tokens(node, pieces_of=_textbook_pieces), most))
    text = one_line(symbols.spell(token) if isinstance(token, str) else token for token in tokens)
    return text + " ..." * (len(tokens) == most)


def quote(node: Node) -> str:
    """The node in OCaml's quotation marks, cut short if it is long."""
    opening, closing = _marks(node)
    return opening + (text if (text := brief(node)).endswith(" ...") else show(node)) + closing


def quotation(node: Node) -> Iterator[Token]:
    """The node as the toplevel prints it."""
    opening, closing = _marks(node)
    yield from (Open(0), opening, Open(0))
    yield from document(node)
    yield from (CLOSE, closing, CLOSE)


def document(node: Node) -> Iterator[Token]:
    check_printable(node)
    return _tokens(node)


def check_printable(node: Node) -> None:
    size: int = fold(node, lambda _, sizes: min(1 + sum(sizes), MAX_PRINTED + 1))
    check_size(size, MAX_PRINTED, "the number of symbols to print, with shared terms written out,")


def _marks(node: Node) -> tuple[str, str]:
    return ("<<", ">>") if node.sort is BOOL else ("<<|", "|>>")


def _tokens(
    root: Node, outer: int = 0, pieces_of: Callable[[Node, int], list[_Piece]] | None = None
) -> Iterator[Token]:
    stack: list[_Piece] = [_Part(root, outer)]
    while stack:
        piece = stack.pop()
        if isinstance(piece, _Part):
            stack += reversed((pieces_of or _pieces)(*piece))
        else:
            yield piece


def _textbook_pieces(node: Node, outer: int) -> list[_Piece]:
    match node:
        case Not(p) if is_equation(p):
            return _bracket(outer > 10, 0, [_Part(p.args[0], 13), " !=", SPACE, _Part(p.args[1], 12)])
        case Not(p) if p.name in RELATIONS:
            return ["~", "(", _Part(p, 0), ")"]
        case Not(p):
            return ["~", _Part(p, 11)]
    if is_negation(node) and not node.args[0].args and outer < _OPERATORS["^"][0]:
        return ["-", _Part(node.args[0], _TIGHTEST)]
    return [_explicit(piece, node) for piece in _pieces(node, outer)]


def _explicit(piece: _Piece, parent: Node) -> _Piece:
    if not isinstance(piece, _Part) or type(piece.node) not in _CONNECTIVES:
        return piece
    is_associative = type(piece.node) is type(parent) and isinstance(parent, And | Or)
    return piece if is_associative else _Part(piece.node, _TIGHTEST)


def _pieces(node: Node, outer: int) -> list[_Piece]:
    if (plainer := written(node)) is not node:
        return [_Part(plainer, outer)]
    name, args = node.name, node.args
    if isinstance(node, Not):
        return _bracket(outer > 10, 1, ["~", _Part(node.p, 11)])
    if isinstance(node, Quantifier):
        kind, words = type(node), [type(node).__name__.lower()]
        while type(node) is kind:
            words.append(node.name)
            node = node.args[0]
        return _quantified(words, node, outer)
    if isinstance(node, Binder):
        return _quantified([name, *(variable.name for variable in node.variables)], node.body, outer)
    if isinstance(node, Name):
        return _application(name if name.isidentifier() else repr(name), args)
    if isinstance(node, Op | Notation) and (pieces := _notation(node, outer)):
        return pieces
    if type(node) in _CONNECTIVES:
        level, symbol = _CONNECTIVES[type(node)]
        return _bracket(
            outer > level, 0, [_Part(args[0], level + 1), " " + symbol, SPACE, _Part(args[1], level)]
        )
    if isinstance(node, Num):
        return _bracket(outer > 22 and node.value.denominator != 1, 0, [show_number(node.value)])
    if len(args) == 2 and node.sort is BOOL and name in RELATIONS and isinstance(node, Atom | Op):
        return [_Part(args[0], 13), " " + name, SPACE, _Part(args[1], 12)]
    if len(args) == 2 and node.sort is not BOOL and name in _OPERATORS and not isinstance(node, Sort):
        level, left, spaced = _OPERATORS[name]
        symbol, gap = (" " + name, SPACE) if spaced else (name, CUT)
        inside: list[_Piece] = [_Part(args[0], level + (not left)), symbol, gap, _Part(args[1], level + left)]
        return ["(", Open(0), *inside, CLOSE, ")"] if outer > level else inside
    if outer == _TIGHTEST and is_negation(node):
        return ["(-", _Part(args[0], _TIGHTEST), ")"]
    return _application(name, args)


def _quantified(words: list[str], body: Node, outer: int) -> list[_Piece]:
    prefix = [words[0] + " ", " ".join(words[1:]), "."]
    return _bracket(outer > 0, 2, [*prefix, SPACE, Open(0), _Part(body, 0), CLOSE])


def _notation(node: Node, outer: int) -> list[_Piece] | None:
    """What the book has no syntax for, unless it reads well as an application."""
    parts = [_Part(arg, 0) for arg in node.args]
    match node:
        case Ascription(_, (term,)):
            return [_Part(term, outer)]
        case Overloaded(name, (term,)) if is_field(node):
            return [_Part(term, _TIGHTEST), name]
        case Overloaded(name, (term,)) if name.startswith("is "):
            return ["is_a(", parts[0], f", {name.removeprefix('is ')})"]
        case Overloaded(name, (s, t)):
            return _bracket(outer > 0, 0, [_Part(s, _TIGHTEST), " " + name, SPACE, _Part(t, _TIGHTEST)])
        case Op("ite") | Notation("ite"):
            condition, then, otherwise = parts
            return _bracket(outer > 0, 0, ["if ", condition, SPACE, "then ", then, SPACE, "else ", otherwise])
        case Notation("select", (array, _)):
            return [_Part(array, _TIGHTEST), "[", parts[1], "]"]
        case Notation("store", (array, _, _)):
            return [_Part(array, _TIGHTEST), "[", parts[1], " := ", parts[2], "]"]
        case Notation("^", (base, exponent)):
            return _bracket(outer == _TIGHTEST, 0, [_Part(base, _TIGHTEST), "**", _Part(exponent, _TIGHTEST)])
    return None


def _application(name: str, args: Sequence[Node]) -> list[_Piece]:
    if not args:
        return [name]
    others = [piece for arg in args[1:] for piece in (",", CUT, _Part(arg, 0))]
    return [name, "(", Open(0), _Part(args[0], 0), CUT, *others, CLOSE, ")"]


def _bracket(needed: bool, indent: int, inside: list[_Piece]) -> list[_Piece]:
    boxed: list[_Piece] = [Open(indent), *inside, CLOSE]
    return ["(", *boxed, ")"] if needed else boxed


def show_sort(sort: Sort) -> str:
    """As in SMT-LIB."""

    def combine(part: Node, args: list[str]) -> str:
        if isinstance(part, Sort) and (plainer := written_sort(part)) is not part:
            part, args = plainer, args[: len(plainer.args)]
        name = f"(_ {part.name})" if type(part) is Sort and " " in part.name else part.name
        text = f"({name} {' '.join(args)})" if args else name
        check_size(len(text) if args else 0, _LONGEST_SORT, "the length of the sort")
        return text

    return fold(sort, combine)
