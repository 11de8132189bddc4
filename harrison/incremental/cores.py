"""The smallest core that the time allows, of any formulas."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from harrison.decide import Method, decide
from harrison.errors import Undecided
from harrison.limits import check_time, collector_paused, time_left, time_limit
from harrison.solver.cores import positions, shrinking
from harrison.solver.dpllt import survey
from harrison.syntax.nodes import Node


class Core(NamedTuple):
    positions: list[int]  # among the candidates
    doubt: Undecided | None  # why it may not be minimal


def best_core(candidates: Sequence[Node], background: Sequence[Node] = ()) -> Core:
    """Candidates that contradict the background. All of them together must do so."""
    core = list(dict.fromkeys(candidates))
    doubt = None
    try:
        with collector_paused():
            shrink = _by_deciding if survey([*core, *background]).quantified else shrinking
            for smaller in shrink(core, background):
                core = smaller
    except Undecided as undecided:
        doubt = undecided.with_traceback(None)
    return Core(positions(core, candidates), doubt)


def _by_deciding(formulas: Sequence[Node], background: Sequence[Node]) -> Iterator[list[Node]]:
    """Try without ever shorter runs of formulas. One whose absence leaves the question open stays in."""
    core, doubt = list(formulas), None
    run = max(2, len(core))
    while run > 1:
        run = max(1, run // 4)
        for start in reversed(range(0, len(core), run)):
            rest = core[:start] + core[start + run :]
            try:
                with time_limit(max(0, time_left()) / 4):  # an open question would take all the time
                    if not decide([*background, *rest], Method()):
                        core = rest
            except Undecided:
                check_time()
                doubt = Undecided("a question on a part of it is undecided") if run == 1 else None
            yield core
    if doubt:
        raise doubt
