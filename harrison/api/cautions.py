"""Warnings that a model gives symbols another meaning than the caller may have in mind."""

import sys
import warnings
from collections.abc import Iterable, Sequence

from harrison.elaboration.notes import notes
from harrison.syntax.nodes import Node, Symbol


def may_surprise(symbols: Iterable[Symbol]) -> bool:
    """A plain variable cannot."""
    return any(
        arity or not name.isidentifier() or name.lower() in ("true", "false") for _, name, arity in symbols
    )


def cautions(formulas: Sequence[Node], theory: str | None, theories: frozenset[str]) -> tuple[str, ...]:
    """`theory` is what the caller named. To name "euf" is to say that every symbol is uninterpreted."""
    kinds = {None: ("theory", "look-alike"), "euf": ()}.get(theory, ("look-alike",))
    if not kinds:
        return ()
    return tuple(note.text for note in notes(formulas, theories, "python") if note.kind in kinds)


def warn(texts: Iterable[str]) -> None:
    """At the caller's own line."""
    for text in texts:
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("harrison."):
            frame, level = frame.f_back, level + 1
        warnings.warn(text, stacklevel=level)
