"""Proofs as values, and as JSON. `docs/proofs.md` describes the format."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from harrison.errors import HarrisonError
from harrison.limits import check_time
from harrison.syntax import nodes
from harrison.syntax.connectives import Signed
from harrison.syntax.nodes import BOOL, Node, intern
from harrison.syntax.walk import to_rows, with_sorts

FORMAT, VERSION = "harrison-proof", 1
# For each kind of row: its class, and its number of arguments if that is fixed.
_KINDS: dict[str, tuple[type[Node], int | None]] = {
    "builtin-sort": (nodes.Sort, 0),
    "sort": (nodes.DeclaredSort, None),
    "variable": (nodes.Var, 0),
    "function": (nodes.Fn, None),
    "ite": (nodes.Op, 3),
    "truth": (nodes.Truth, 0),
    "atom": (nodes.Atom, None),
    "not": (nodes.Not, 1),
    "and": (nodes.And, 2),
    "or": (nodes.Or, 2),
    "implies": (nodes.Imp, 2),
    "iff": (nodes.Iff, 2),
}


class BadProof(HarrisonError):
    """A proof that is well formed, but does not prove its claim about the problem."""


class Step(NamedTuple):
    rule: str
    clause: Sequence[Signed]
    premises: Sequence[int] = ()  # positions of earlier steps


@dataclass(frozen=True, repr=False)
class Proof:
    """A refutation of the problem if `claim` is "unsat", or of its negation if `claim` is "valid"."""

    claim: str
    steps: tuple[Step, ...]

    def to_json(self) -> str:
        numbers = with_sorts(node for step in self.steps for node, _ in step.clause)
        kinds = {cls: kind for kind, (cls, _) in _KINDS.items()}
        terms = [[kinds[cls], name, args, sort] for cls, name, args, sort in to_rows(numbers)]
        steps = [
            [rule, [numbers[node] if sign else -numbers[node] for node, sign in clause], premises]
            for rule, clause, premises in self.steps
        ]
        tables = [
            ",\n".join(json.dumps(row, separators=(",", ":")) for row in table) for table in (terms, steps)
        ]
        header = f'"format": "{FORMAT}", "version": {VERSION}, "claim": {json.dumps(self.claim)}'
        return f'{{{header},\n"terms": [\n{tables[0]}\n],\n"steps": [\n{tables[1]}\n]}}\n'

    @classmethod
    def from_json(cls, text: str) -> Proof:
        try:
            data = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise HarrisonError(f"the proof is not JSON: {error}") from None
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            raise HarrisonError(f'this is not a proof: it lacks "format": "{FORMAT}"')
        if data.get("version") != VERSION:
            raise HarrisonError(
                f"the proof has format version {data.get('version')!r:.20}; we read {VERSION}"
            )
        if data.get("claim") not in ("valid", "unsat") or not _fits(
            [data.get("terms"), data.get("steps")], list, list
        ):
            raise HarrisonError(
                'the proof needs a "claim" (valid or unsat) and the lists "terms" and "steps"'
            )
        terms: list[Node] = []
        for row in data["terms"]:
            terms.append(_read_term(row, terms))
        return cls(
            data["claim"], tuple(_read_step(row, index, terms) for index, row in enumerate(data["steps"]))
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Proof.from_json, (self.to_json(),)

    def __repr__(self) -> str:
        return f"<Proof of {len(self.steps)} steps>"


def _fits(row: Any, *types: Any) -> bool:
    return isinstance(row, list) and len(row) == len(types) and all(map(isinstance, row, types))


def _within(numbers: Sequence[Any], low: int, high: int) -> bool:
    return all(type(number) is int and low <= number < high for number in numbers)


def _read_term(row: Any, terms: list[Node]) -> Node:
    check_time()
    if _fits(row, str, str, list, int | None) and row[0] in _KINDS:
        (kind, arity), (_, name, args, sort) = _KINDS[row[0]], row
        if _within([*args, *[sort] * (sort is not None)], 0, len(terms)) and arity in (None, len(args)):
            parts = tuple(terms[arg] for arg in args)
            node = intern(kind, name, parts, None if sort is None else terms[sort])  # type: ignore[arg-type]
            if _well_formed(node):
                return node
    raise HarrisonError(f"term {len(terms)} of the proof is malformed")


def _well_formed(node: Node) -> bool:
    if isinstance(node, nodes.Sort):
        return node.sort is None and all(isinstance(arg, nodes.Sort) for arg in node.args)
    if not isinstance(node.sort, nodes.Sort) or any(isinstance(arg, nodes.Sort) for arg in node.args):
        return False
    if isinstance(node, nodes.Op):
        return node.name == "ite" and [arg.sort for arg in node.args] == [BOOL, node.sort, node.sort]
    if isinstance(node, nodes.Compound):
        return not node.name and all(part.sort is BOOL for part in (node, *node.args))
    if isinstance(node, nodes.Truth):
        return node in (nodes.TRUE, nodes.FALSE)
    return (node.sort is BOOL) == isinstance(node, nodes.Atom)


def _read_step(row: Any, index: int, terms: list[Node]) -> Step:
    check_time()
    if _fits(row, str, list, list) and _within(row[1], 1 - len(terms), len(terms)):
        clause = tuple((terms[abs(number)], number > 0) for number in row[1])
        if all(node.sort is BOOL for node, _ in clause) and all(type(premise) is int for premise in row[2]):
            return Step(row[0], clause, tuple(row[2]))
    raise HarrisonError(f"step {index} of the proof is malformed")
