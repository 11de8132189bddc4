"""A procedure's events as steps that a reader can follow, each with the partition that it leaves."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from harrison.api import Query
from harrison.closure.designs import BACKTRACKING
from harrison.closure.events import Event
from harrison.closure.terms import as_literals
from harrison.decide import Method
from harrison.errors import Undecided
from harrison.limits import check_size
from harrison.pictures.drawing import MOST_TERMS
from harrison.syntax.nodes import BOOL, Node
from harrison.syntax.printer import brief
from harrison.syntax.walk import fold, postorder

_MOST_STEPS = 5_000
Partition = tuple[tuple[Node, ...], ...]


class Step(NamedTuple):
    text: str
    partition: Partition = ()
    focus: tuple[Node, ...] = ()


class Trace(NamedTuple):
    steps: list[Step]
    verdict: str


def trace(query: Query, closure: str, search: str | None) -> Trace:
    """With no search named, a conjunction of literals goes straight to the closure, as in the notes."""
    tracer = _Tracer()
    try:
        formulas, _ = query.formulas()
        if search is None:
            is_plain = not query.theories and all(as_literals(formula) is not None for formula in formulas)
            search = "dnf" if is_plain or closure not in BACKTRACKING else "dpllt"
        tracer.start([node for node in postorder(formulas) if node.sort is not BOOL])
        model = query.model(Method(closure, search), tracer.listen)
        verdict, detail = query.verdict(model is not None), f"\n{model}" if model else ""
    except Undecided as undecided:
        verdict, detail = "unknown", f"\n{undecided}"
    tracer.show_partition()
    if len(tracer.steps) >= _MOST_STEPS:
        tracer.steps.append(Step(f"(only the first {_MOST_STEPS:,} steps are shown)", tracer.partition))
    return Trace([*tracer.steps, Step(verdict + detail, tracer.partition)], verdict)


def _listed(nodes: Iterable[Node], separator: str = ", ") -> str:
    return separator.join(map(brief, nodes))


class _Tracer:
    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.partition: Partition = ()
        self.sizes: dict[Node, int] = {}
        self.number: int | None = None  # of the partition that is due to be shown
        self.at_level: dict[int, Partition] = {}

    def start(self, terms: Sequence[Node]) -> None:
        check_size(len(terms), MOST_TERMS, "the number of terms to trace")
        self.partition = tuple((term,) for term in sorted(terms, key=self.order))

    def order(self, term: Node) -> tuple[int, Node]:
        return fold(term, lambda _, sizes: 1 + sum(sizes), self.sizes), term

    def join(self, s: Node, t: Node) -> None:
        joined = {s, t}.union(*[members for members in self.partition if s in members or t in members])
        classes = [members for members in self.partition if members[0] not in joined]
        classes.append(tuple(sorted(joined, key=self.order)))
        self.partition = tuple(sorted(classes, key=lambda members: self.order(members[0])))

    def say(self, text: str, *focus: Node) -> None:
        if len(self.steps) < _MOST_STEPS:
            self.steps.append(Step(text, self.partition, focus))

    def show_partition(self) -> None:
        if self.number is not None:
            self.say(
                f"P{self.number} = {{{', '.join(f'{{{_listed(members)}}}' for members in self.partition)}}}"
            )
            self.number = None

    def listen(self, event: Event) -> None:
        if len(self.steps) >= _MOST_STEPS:
            return
        kind, nodes, level, label = event
        number = self.number
        if kind not in ("union", "congruence"):
            self.show_partition()
        match kind:
            case "terms":
                self.start(nodes)
                self.number = 0
            case "assume":
                self.number = (number or 0) + 1
                self.say(f"assume {_listed(nodes)}", *nodes[0].args)
            case "union" | "congruence":
                s, t = nodes
                pairs = [
                    f"[{brief(a)}] = [{brief(b)}]" for a, b in zip(s.args, t.args, strict=False) if a is not b
                ]
                cause = f", congruent since {' and '.join(pairs)}" if kind == "congruence" else ""
                self.join(s, t)
                self.say(f"  union of [{brief(s)}] and [{brief(t)}]{cause}", s, t)
            case "violated":
                self.say(f"violated: {_listed(nodes, ' != ')}", *nodes)
            case "decide":
                self.at_level[level - 1] = self.partition
                self.say(f"decide {_listed(nodes)} (level {level})")
            case "backjump":
                self.partition = self.at_level[level]
                self.say(f"backjump to level {level}")
            case "propagate" | "imply":
                self.say(f"  propagate {_listed(nodes)}" + " (by the theory)" * (kind == "imply"))
            case "block" | "conflict" | "learn":
                name = {"block": "blocking clause", "conflict": "conflict in", "learn": "learn"}[kind]
                self.say(f"{name}: " + (_listed(nodes, " \\/ ") or "the empty clause"))
            case "formula":
                self.say(f"{label}:\n  " + (_listed(nodes, "\n  ") or "true"))
            case "chord" | "triangle":
                self.say(f"{kind}: {_listed(nodes, ' -- ')}", *nodes)
            case _:
                self.say(f"{kind}: {_listed(nodes) or 'true'}")
