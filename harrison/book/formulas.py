"""`formulas.ml`: taking formulas apart. The type itself is in `harrison.syntax.nodes`."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from harrison.book.lib import setify
from harrison.limits import MAX_PRINTED, check_size
from harrison.syntax.nodes import (
    FALSE,
    TRUE,
    And,
    Atom,
    Binary,
    Exists,
    Forall,
    Formula,
    Iff,
    Imp,
    Not,
    Or,
    R,
)
from harrison.syntax.walk import postorder

__all__ = [
    "FALSE", "TRUE", "And", "Atom", "Exists", "Forall", "Formula", "Iff", "Imp", "Not", "Or",
    "atom_union", "conjuncts", "disjuncts",
]  # fmt: skip

A = TypeVar("A")


def conjuncts(fm: Formula) -> tuple[Formula, ...]:
    return _operands(And, fm)


def disjuncts(fm: Formula) -> tuple[Formula, ...]:
    return _operands(Or, fm)


def _operands(connective: type[Binary], fm: Formula) -> tuple[Formula, ...]:
    found, stack = [], [fm]
    while stack:
        fm = stack.pop()
        if isinstance(fm, connective):
            stack += fm.q, fm.p
        else:
            found.append(fm)
            check_size(len(found), MAX_PRINTED, "the number of operands")
    return tuple(found)


def atom_union(f: Callable[[R], Iterable[A]], fm: Formula) -> tuple[A, ...]:
    parts = postorder([fm], below=lambda part: () if isinstance(part, Atom) else part.args)
    return setify(x for part in parts if isinstance(part, Atom) for x in f(part.relation))
