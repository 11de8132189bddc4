"""The one way in to the searches: check the choice of procedures, run them, and check the model."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from harrison.closure.designs import BACKTRACKING, CLOSURES
from harrison.closure.events import Listener
from harrison.errors import HarrisonError, Undecided
from harrison.evidence.axioms import beyond_euf
from harrison.evidence.model import Model, evaluate
from harrison.limits import collector_paused
from harrison.solver import dpllt
from harrison.syntax.binders import Binder
from harrison.syntax.nodes import Node
from harrison.syntax.walk import postorder

THEORIES = ("euf", "lists", "arrays", "reals", "integers")
SEARCHES = ("dpllt", "dnf", "lazy", "lazy-whole", "eager", "eager-cadical")


class Method(NamedTuple):
    closure: str = CLOSURES[0]
    search: str = SEARCHES[0]

    def checked(self, theories: frozenset[str] = frozenset()) -> "Method":
        _check_choice("closure", self.closure, CLOSURES)
        _check_choice("search", self.search, SEARCHES)
        if self.search == "dpllt" and self.closure not in BACKTRACKING:
            raise HarrisonError(
                f"the search dpllt needs a closure that can backtrack, and {self.closure} cannot: "
                f"use dpllt with persistent or trail, or {self.closure} with dnf, lazy or eager"
            )
        if theories and self.search != "dpllt":
            raise HarrisonError(
                f"the search {self.search} knows only the theory euf: "
                f"for {', '.join(sorted(theories))} use dpllt with persistent or trail"
            )
        return self


def read_theories(theory: str) -> frozenset[str]:
    """The theories that a text such as "arrays,integers" adds to EUF."""
    names = [name.strip() for name in theory.split(",")] if isinstance(theory, str) else [theory]
    for name in names:
        _check_choice("theory", name, THEORIES)
    if "reals" in names and "integers" in names:
        raise HarrisonError("choose reals or integers: formula text cannot say which a variable is")
    return frozenset(names) - {"euf"}


def _check_choice(keyword: str, choice: object, choices: Sequence[str]) -> None:
    if choice not in choices:
        raise HarrisonError(f"unknown {keyword} {choice!r}; choose from {', '.join(choices)}")


def decide(formulas: Sequence[Node], method: Method, listener: Listener = None) -> Model | None:
    """A model of the quantifier-free formulas, or None if they have none. Raises `Undecided`."""
    if any(isinstance(node, Binder) for node in postorder(formulas)):
        from harrison.quantifiers.search import search

        if method.search != "dpllt":
            raise Undecided(f"the search {method.search} cannot decide quantifiers: use dpllt")
        with collector_paused():
            return search(formulas, method.closure, listener)
    with collector_paused():
        if method.search == "dpllt":
            model = dpllt.search(formulas, method.closure, listener)
        else:
            from harrison.searches import dnf, eager, lazy

            if node := beyond_euf(formulas):
                raise HarrisonError(f"the search {method.search} knows only EUF, not {node!r}: use dpllt")
            searches: dict[str, Callable[..., Model | None]] = {
                "dnf": dnf.search,
                "lazy": lazy.search,
                "lazy-whole": partial(lazy.search, whole=True),
                "eager": eager.search,
                "eager-cadical": partial(eager.search, sat="cadical"),
            }
            model = searches[method.search](formulas, method.closure, listener)
        if model and not all(evaluate(model, formulas)):
            raise Undecided(
                "the search found a model that fails its check; please report this input as a bug"
            )
    return model
