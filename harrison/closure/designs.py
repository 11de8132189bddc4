"""The five closures behind one protocol. Each is imported only when it is chosen."""

from collections.abc import Hashable, Sequence
from typing import Protocol

from harrison.closure.engine import Engine, Reason
from harrison.closure.events import Event, Listener
from harrison.syntax.nodes import Node, Symbol, symbol_of

CLOSURES = ("persistent", "trail", "nelson-oppen", "partition", "book")
BACKTRACKING = CLOSURES[:2]


class Congruence(Protocol):
    """The congruence closure of the merges so far, on a fixed set of terms."""

    def merge(self, s: Node, t: Node) -> None: ...

    def find(self, t: Node) -> Hashable:
        """The same for two terms exactly if they are in one class."""


def new_closure(design: str, terms: Sequence[Node], listener: Listener = None) -> Congruence:
    """`terms` has the arguments of each term before it."""
    if listener:
        listener(Event("terms", tuple(terms)))
    if design == "book":
        from harrison.closure.book import BookClosure

        return BookClosure(terms, listener)
    if design == "partition":
        from harrison.closure.partition import PartitionClosure

        return PartitionClosure(terms, listener)
    if design == "nelson-oppen":
        from harrison.closure.nelson_oppen import NelsonOppenClosure

        return NelsonOppenClosure(terms, listener)
    return EngineClosure(new_engine(design, len(terms)), terms, listener)


def new_engine(design: str, expected_size: int) -> Engine:
    if design == "trail":
        from harrison.closure.trail import TrailEngine

        return TrailEngine()
    from harrison.closure.persistent import PersistentEngine

    return PersistentEngine.sized(expected_size)


def report_unions(engine: Engine, terms: Sequence[Node], listener: Listener) -> None:
    if listener:

        def on_union(a: int, b: int, reason: Reason) -> None:
            listener(Event("union" if isinstance(reason, int) else "congruence", (terms[a], terms[b])))

        engine.on_union = on_union


class EngineClosure:
    """`persistent` or `trail`, on terms instead of numbered nodes."""

    def __init__(self, engine: Engine, terms: Sequence[Node], listener: Listener = None) -> None:
        self.engine = engine
        self.nodes: dict[Node, int] = {}
        symbols: dict[Symbol, int] = {}
        for term in terms:
            symbol = symbols.setdefault(symbol_of(term), len(symbols))
            self.nodes[term] = engine.add(
                (symbol, *[self.nodes[arg] for arg in term.args]) if term.args else ()
            )
        report_unions(engine, terms, listener)

    def merge(self, s: Node, t: Node) -> None:
        self.engine.merge(self.nodes[s], self.nodes[t], 0)

    def find(self, t: Node) -> int:
        return self.engine.root[self.nodes[t]]
