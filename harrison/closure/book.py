"""Harrison's `emerge`, behind the protocol."""

from collections.abc import Sequence
from inspect import unwrap
from typing import cast

from harrison.book.cong import State, emerge, predecessors
from harrison.book.lib import canonize, equivalent, itlist, undefined, unequal
from harrison.closure.events import Event, Kind, Listener
from harrison.syntax.nodes import Node, Term
from harrison.syntax.recursion import Recursion, stackless


class BookClosure:
    def __init__(self, terms: Sequence[Node], listener: Listener = None) -> None:
        self.state: State = unequal, itlist(predecessors, cast("Sequence[Term]", terms), undefined)
        self.listener = listener

    def merge(self, s: Node, t: Node) -> None:
        pair = cast(Term, s), cast(Term, t)
        self.state = (
            stackless(self.overheard)(pair, self.state, "union")
            if self.listener
            else emerge(pair, self.state)
        )

    def find(self, t: Node) -> Node:
        return canonize(self.state[0], cast(Term, t))

    def overheard(self, pair: tuple[Term, Term], state: State, kind: Kind = "congruence") -> Recursion[State]:
        """`emerge` itself, with each of its recursive calls passing through here."""
        if self.listener and not equivalent(state[0], *pair):
            self.listener(Event(kind, pair))
        return cast(State, (yield from unwrap(emerge)(pair, state)))
