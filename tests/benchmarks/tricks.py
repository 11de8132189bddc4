"""What each trick for speed gains: the CPU time of scripts with it, and with it switched off.

    python tests/benchmarks/tricks.py [--only TRICK] [--timeout SECONDS] SCRIPT...

Each run is a process of its own. A time that reaches the limit is printed with `>`.
"""

import argparse
import os
import signal
import sys
from pathlib import Path
from unittest.mock import patch

from harrison.smtlib.session import Session
from harrison.solver.decide import Method


def returning(value):
    return lambda *args, **keywords: value


def all_literals(arithmetic, literals):
    return [literal for literal in literals if literal in arithmetic.atoms.asserts]


ARITHMETIC = "harrison.theories.arithmetic.solver."
INCREMENTAL = "harrison.solver.incremental."
TRICKS = {  # what to replace, and by what
    "quasi-basic": (ARITHMETIC + "simplex._is_bounded", returning(True)),
    "flip": (ARITHMETIC + "simplex.Simplex.flip", returning(None)),
    "spans": (ARITHMETIC + "conditionals.Spans.lemmas", returning([])),
    "domains": (ARITHMETIC + "domains.Domains.narrow_ranges", returning({})),
    "forward-checking": (ARITHMETIC + "domains.Domains.forward_check", returning(None)),
    "order-literals": (ARITHMETIC + "order.OrderLiterals.lemmas", returning([])),
    "sums": (ARITHMETIC + "sums.Sums.propagate", returning(None)),
    "pure-literals": (ARITHMETIC + "Arithmetic.binding", all_literals),
    "diamonds": ("harrison.solver.dpllt.common_equations", returning([])),
    "values-first": ("harrison.solver.dpllt.Solver.prefer_values", returning(None)),
    "congruences": ("harrison.solver.preprocess.domains.congruence_lemmas", returning([])),
    "typical-case": ("harrison.solver.preprocess.symmetry._typical_case", returning(None)),
    "side-issues": ("harrison.solver.preprocess.symmetry._side_issues", returning([])),
    "defaults": (INCREMENTAL + "local_search.repaired", returning(None)),
    "moves": (INCREMENTAL + "local_search._MOST_MOVES", 1),
    "new-formulas-alone": (INCREMENTAL + "versions._is_plainly_unsatisfiable", returning(False)),
}


def seconds(script, trick, limit):
    if not (child := os.fork()):
        if trick:
            patch(*TRICKS[trick]).start()
        signal.setitimer(signal.ITIMER_PROF, limit)
        list(Session(Method()).run([script]))
        os._exit(0)
    _, status, usage = os.wait4(child, 0)
    assert not status or os.WIFSIGNALED(status), "the run failed"
    return f">{limit:g}" if status else f"{usage.ru_utime + usage.ru_stime:.2f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("scripts", nargs="+", type=Path)
    parser.add_argument("--only", choices=TRICKS, action="append")
    parser.add_argument("--timeout", type=float, default=10)
    options = parser.parse_args()
    for target, replacement in TRICKS.values():  # so that no run pays for imports
        with patch(target, replacement):
            pass
    print("| trick | script | with, s | without, s |\n| --- | --- | --- | --- |", flush=True)
    for path in options.scripts:
        usual = seconds(path.read_text(), None, options.timeout)
        for trick in options.only or TRICKS:
            without = seconds(path.read_text(), trick, options.timeout)
            print(f"| {trick} | {path.stem} | {usual} | {without} |", flush=True)


if __name__ == "__main__":
    sys.exit(main())
