"""Run harrison and its peers on a folder of SMT-LIB files, in one run, and compare them by family.

    python tests/benchmarks/peers.py FOLDER [--solvers harrison,z3,yices] [--csv FILE]

Each file is a process of its own, so times include start-up. The solvers take turns on each file, so that a
change in the machine's speed affects them alike. A ratio is a geometric mean over the files that both solve.
"""

import argparse
import csv
import os
import re
import shlex
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

BIN = Path(sys.executable).parent
SOLVERS = {
    "harrison": [BIN / "harrison", "smt"],
    # Compare `trail` with this one: any flag costs the import of argparse, which `harrison` is spared.
    "persistent": [BIN / "harrison", "smt", "--closure", "persistent"],
    "trail": [BIN / "harrison", "smt", "--closure", "trail"],
    "eager-cadical": [BIN / "harrison", "smt", "--search", "eager-cadical"],
    "z3": [BIN / "z3"],
    "yices": [BIN / "yices-smt2"],
}


class Run(NamedTuple):
    answers: tuple  # empty if it did not finish, or answered unknown
    seconds: float
    megabytes: float


def run(command, path, limit):
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen([*command, path], stdout=output, stderr=subprocess.DEVNULL)
        killer = threading.Timer(limit, process.kill)
        killer.start()
        _, process.returncode, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        killer.cancel()
        output.seek(0)
        answers = tuple(
            re.findall(r"^(sat|unsat|unknown)$", output.read().decode(errors="replace"), re.MULTILINE)
        )
    return Run(
        answers if seconds < limit and "unknown" not in answers else (), seconds, usage.ru_maxrss / 1024
    )


def ratio(rows, ours, theirs, band=(0, float("inf"))):
    both = [(r[ours].seconds, r[theirs].seconds) for r in rows if r[ours].answers and r[theirs].answers]
    ratios = [a / b for a, b in both if band[0] <= geometric_mean([a, b]) <= band[1]]
    return f"{geometric_mean(ratios):.2f} ({len(ratios)})" if ratios else "-"


def report(results, solvers):
    first, *others = solvers
    header = ["family", "files", *(f"{s} solved" for s in solvers), *(f"time / {s} (files)" for s in others)]
    header += [f"{s} peak MB" for s in solvers]
    print("|", " | ".join(header), "|\n" + "| --- " * len(header) + "|")
    families = {}
    for path, row in results.items():
        families.setdefault(path.parts[0] if path.parts[1:] else ".", []).append(row)
    for family, rows in (families | {"all": list(results.values())}).items():
        cells = [family, len(rows), *(sum(bool(row[s].answers) for row in rows) for s in solvers)]
        cells += [ratio(rows, first, s) for s in others] + [
            round(max(row[s].megabytes for row in rows)) for s in solvers
        ]
        print("|", " | ".join(map(str, cells)), "|")
    for other in others:
        longer = ratio(results.values(), first, other, (0.5, 10))
        print(f"{first} / {other} on files that take 0.5 to 10 s: {longer}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--solvers", default="harrison,z3,yices", help=f"of {', '.join(SOLVERS)}, or whole commands"
    )
    parser.add_argument("--skip", default="regress-", help="a regular expression for paths to leave out")
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--csv", type=Path, help="write every run here")
    options = parser.parse_args()
    solvers = options.solvers.split(",")
    paths = [p.relative_to(options.folder) for p in sorted(options.folder.rglob("*.smt2"))]
    paths = [path for path in paths if not re.search(options.skip, str(path))]
    if not paths:
        parser.error("the folder has no *.smt2")

    def run_all(path):
        with tempfile.NamedTemporaryFile(suffix=".smt2") as copy:  # without the answer that the file states
            copy.write(
                re.sub(rb"\(\s*set-info\s+:status\s+\w+\s*\)", b"", (options.folder / path).read_bytes())
            )
            copy.flush()
            return {s: run(SOLVERS.get(s) or shlex.split(s), copy.name, options.timeout) for s in solvers}

    with ThreadPoolExecutor(options.jobs) as pool:
        results = dict(zip(paths, pool.map(run_all, paths), strict=True))
    report(results, solvers)
    if options.csv:
        with options.csv.open("w", newline="") as file:
            csv.writer(file).writerows(
                [path, s, " ".join(r.answers), *r[1:]]
                for path, row in results.items()
                for s, r in row.items()
            )
    disputed = [
        str(path) for path, row in results.items() if len({r.answers for r in row.values() if r.answers}) > 1
    ]
    print("The answers differ on:", ", ".join(disputed) or "no file")
    return int(bool(disputed))


if __name__ == "__main__":
    sys.exit(main())
