"""The five closures behind one protocol. All but the default are imported when chosen."""

from collections.abc import Hashable, Sequence
from typing import Any, Generic, Literal, Protocol, get_args

from harrison.closure import persistent
from harrison.closure.events import Event, Listener
from harrison.closure.interface import Closed, Design, Equation, Observer, S
from harrison.syntax.nodes import Node, Symbol, symbol_of

ClosureName = Literal["persistent", "trail", "nelson-oppen", "partition", "book"]
CLOSURES: tuple[str, ...] = get_args(ClosureName)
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
    return NumberedClosure(backtracking(design), terms, listener)


def backtracking(design: str) -> Design[Any]:
    """`persistent` or `trail`. Each has its own type of state, which the caller only passes back to it."""
    if design == "trail":
        from harrison.closure.trail import Trail

        return Trail()
    return persistent


def observer(terms: Sequence[Node], listener: Listener) -> Observer:
    """What tells the listener of each union. `terms` is by node."""
    if listener is None:
        return None
    return lambda a, b, reason: listener(
        Event("congruence" if reason is None else "union", (terms[a], terms[b]))
    )


class NumberedClosure(Generic[S]):
    """`persistent` or `trail`, behind the protocol."""

    def __init__(self, design: Design[S], terms: Sequence[Node], listener: Listener = None) -> None:
        self.design, self.observe = design, observer(terms, listener)
        self.nodes = {term: node for node, term in enumerate(terms)}
        symbols: dict[Symbol, int] = {}
        signatures = []
        for term in terms:
            symbol = symbols.setdefault(symbol_of(term), len(symbols))
            signatures.append((symbol, *[self.nodes[arg] for arg in term.args]) if term.args else ())
        self.state = design.extend(design.empty(len(terms)), signatures).state

    def merge(self, s: Node, t: Node) -> None:
        outcome = self.design.assume(
            self.state, [Equation(self.nodes[s], self.nodes[t], 0)], (), self.observe
        )
        assert isinstance(outcome, Closed)  # there is no disequality to clash with
        self.state = outcome.state

    def find(self, t: Node) -> int:
        return self.design.graph(self.state).root[self.nodes[t]]
