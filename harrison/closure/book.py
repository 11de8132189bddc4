"""Harrison's `emerge`, behind the protocol."""

from collections.abc import Sequence
from functools import partial
from typing import cast

from harrison.book.cong import State, emerge, predecessors
from harrison.book.lib import canonize, equivalent, itlist, undefined, unequal
from harrison.closure.events import Event, Listener
from harrison.syntax.nodes import Node, Term
from harrison.syntax.recursion import observed


class BookClosure:
    def __init__(self, terms: Sequence[Node], listener: Listener = None) -> None:
        self.state: State = unequal, itlist(predecessors, cast("Sequence[Term]", terms), undefined)
        self.listener = listener

    def merge(self, s: Node, t: Node) -> None:
        pair = cast(Term, s), cast(Term, t)
        overhear = partial(self.overhear, pair) if self.listener else None
        self.state = observed(overhear, emerge, pair, self.state)

    def find(self, t: Node) -> Node:
        return canonize(self.state[0], cast(Term, t))

    def overhear(self, assumed: tuple[Term, Term], pair: tuple[Term, Term], state: State) -> None:
        """Hears each call of `emerge`, the recursive ones too."""
        if self.listener and not equivalent(state[0], *pair):
            self.listener(Event("union" if pair is assumed else "congruence", pair))
