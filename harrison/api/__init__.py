"""Validity and satisfiability, of formula text or parsed formulas."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, NamedTuple, NoReturn

from harrison.closure.events import Listener
from harrison.decide import Method, decide, read_theories
from harrison.errors import Undecided
from harrison.evidence.elaboration import elaborate
from harrison.evidence.model import Model
from harrison.incremental.versions import Version
from harrison.limits import building, collector_paused, time_limit
from harrison.syntax.nodes import Node, Not
from harrison.syntax.parser import as_formula

if TYPE_CHECKING:
    from harrison.evidence.proof import Proof
    from harrison.syntax.sorts import Signature


class Query(NamedTuple):
    """Are these formulas satisfiable, or if `negated`, is the negation of this one?"""

    given: tuple[str | Node, ...]
    negated: bool
    theories: frozenset[str]
    timeout: float | None = None

    @building()
    def formulas(self) -> tuple[list[Node], Signature]:
        """What the search gets: without quantifiers, and with the theories' operators."""
        parsed = [as_formula(formula) for formula in self.given]
        elaborated = elaborate([Not(parsed[0])] if self.negated else parsed, self.theories, {})
        return elaborated.formulas, elaborated.signature

    def model(self, method: Method, listener: Listener = None) -> Model | None:
        method.checked(self.theories)
        with time_limit(self.timeout), collector_paused():
            formulas, signature = self.formulas()
            model = decide(formulas, method, listener) if listener else Version(method, formulas).model()
        if model:
            model._theories, model._signature = self.theories, signature
        return model

    def verdict(self, has_model: bool) -> str:
        return (("valid", "invalid") if self.negated else ("unsat", "sat"))[has_model]

    def proof(self) -> Proof:
        from harrison.proving.refutation import refute

        with time_limit(self.timeout):
            return refute(self.formulas()[0], "valid" if self.negated else "unsat")


class _Result:
    status: ClassVar[str]

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a result is not a truth value: call valid(...) or satisfiable(...), or look at .status"
        )


@dataclass(frozen=True)
class Valid(_Result):
    status: ClassVar[str] = "valid"
    _query: Query = field(repr=False, compare=False, kw_only=True)

    @cached_property
    def proof(self) -> Proof:
        """For `verify`. The first use solves the problem again, under the same timeout."""
        return self._query.proof()


@dataclass(frozen=True)
class Invalid(_Result):
    status: ClassVar[str] = "invalid"
    model: Model


@dataclass(frozen=True)
class Sat(_Result):
    status: ClassVar[str] = "sat"
    model: Model


@dataclass(frozen=True, match_args=False)
class Unsat(_Result):
    __match_args__ = ("core",)
    status: ClassVar[str] = "unsat"
    _query: Query = field(repr=False, kw_only=True)

    @cached_property
    def core(self) -> tuple[str | Node, ...]:
        """A minimal set of the arguments, as they were given, that conflict. Computed on first use."""
        from harrison.solver.cores import minimal_core

        given = self._query.given
        if len(given) == 1:
            return given
        with time_limit(self._query.timeout):
            return tuple(given[index] for index in minimal_core(self._query.formulas()[0]))

    @cached_property
    def proof(self) -> Proof:
        """For `verify`. The first use solves the problem again, under the same timeout."""
        return self._query.proof()


@dataclass(frozen=True)
class Unknown(_Result):
    status: ClassVar[str] = "unknown"
    reason: str


def prove(
    formula: str | Node,
    *,
    theory: str = "euf",
    closure: str = "persistent",
    search: str = "dpllt",
    timeout: float | None = None,
) -> Valid | Invalid | Unknown:
    """Whether the formula holds for all values of its free variables, with a countermodel if it does not."""
    query = Query((formula,), True, read_theories(theory), timeout)
    try:
        model = query.model(Method(closure, search))
    except Undecided as undecided:
        return Unknown(str(undecided))
    return Invalid(model) if model else Valid(_query=query)


def solve(
    *formulas: str | Node,
    theory: str = "euf",
    closure: str = "persistent",
    search: str = "dpllt",
    timeout: float | None = None,
) -> Sat | Unsat | Unknown:
    """Whether the formulas hold together for some values of their free variables, with a model or a core."""
    query = Query(formulas, False, read_theories(theory), timeout)
    try:
        model = query.model(Method(closure, search))
    except Undecided as undecided:
        return Unknown(str(undecided))
    return Sat(model) if model else Unsat(_query=query)


def valid(
    formula: str | Node,
    *,
    theory: str = "euf",
    closure: str = "persistent",
    search: str = "dpllt",
    timeout: float | None = None,
) -> bool:
    """The verdict of `prove`. Raises `Undecided` where that gives `Unknown`."""
    return Query((formula,), True, read_theories(theory), timeout).model(Method(closure, search)) is None


def satisfiable(
    *formulas: str | Node,
    theory: str = "euf",
    closure: str = "persistent",
    search: str = "dpllt",
    timeout: float | None = None,
) -> bool:
    """The verdict of `solve`. Raises `Undecided` where that gives `Unknown`."""
    return Query(formulas, False, read_theories(theory), timeout).model(Method(closure, search)) is not None
