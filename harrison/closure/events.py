"""What a procedure tells a listener about its steps. With no listener, no event is built."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from harrison.syntax.nodes import Node

Kind = Literal[
    "terms",  # a closure starts, with each of these terms in a class of its own
    "assume",  # the closure is given this literal
    "union",  # the classes of two terms are joined, as assumed
    "congruence",  # the same, because their arguments are equal
    "violated",  # two terms of one class were assumed to differ
    "disjunct",  # the literals of a disjunct
    "assignment",  # the literals that the SAT solver proposes
    "block",  # the literals of a blocking clause
    "decide",  # a literal; `level` is its decision level
    "suppose",  # in a condensed search: literals that lead to a conflict, up to the next "learn"
    "propagate",  # a literal that a clause forces
    "imply",  # a literal that a theory forces
    "conflict",  # the literals of a clause that is false
    "refuted",  # in a condensed search: true literals that cannot hold together
    "learn",  # the literals of a learned clause
    "backjump",  # to `level`
    "lemma",  # a formula that a theory adds
    "instance",  # a quantified formula, the terms for its variables, and the instance; `label` says why
    "symmetry",  # a formula that rules out models whose mirror image stays
    "formula",  # an intermediate formula of the eager encoding; `label` says which
    "chord",  # two terms
    "triangle",  # three terms
]


class Event(NamedTuple):
    kind: Kind
    nodes: tuple[Node, ...] = ()
    level: int = 0
    label: str = ""
    causes: Callable[[], tuple[Node, ...]] = tuple  # the literals that forced this one; to be called at once


Listener = Callable[[Event], None] | None
