"""Prove and verify each file under a folder whose last answer is unsat, and report by subfolder.

    python tests/benchmarks/proofs.py FOLDER [--only REGEX] [--jobs N]

Each command is a process of its own. Times and limits are of CPU, and `--proof` includes solving.
"""

import argparse
import os
import re
import resource
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

HARRISON = Path(sys.executable).parent / "harrison"
TO_SOLVE, TO_PROVE, TO_VERIFY = 10, 20, 20  # seconds


class Cost(NamedTuple):
    solving: float
    proving: float
    checking: float
    megabytes: float


def run(limit, *arguments):
    """The command's output, and its time."""
    with subprocess.Popen(
        [HARRISON, *arguments], stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:
        resource.prlimit(process.pid, resource.RLIMIT_CPU, (limit, limit))
        output = process.stdout.read().decode(errors="replace")
        _, process.returncode, usage = os.wait4(process.pid, 0)
    return output, usage.ru_utime + usage.ru_stime


def attempt(path):
    """The cost, or what went wrong, or None if the file is not ours to prove."""
    if re.findall(r":status\s+(\w+)", path.read_text(errors="replace"))[-1:] == ["sat"]:
        return None
    output, solving = run(TO_SOLVE, "smt", path)
    if solving >= TO_SOLVE - 0.1 or re.findall(r"^(sat|unsat|unknown)$", output, re.MULTILINE)[-1:] != [
        "unsat"
    ]:
        return None
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder, "proof.json")
        output, proving = run(TO_PROVE, "smt", "--proof", proof, path)
        if not proof.exists():
            return f"no proof after {proving:.1f} s: {output[-150:]!r}"
        output, checking = run(TO_VERIFY, "verify", proof, path)
        if not output.startswith("verified"):
            return f"NOT VERIFIED after {checking:.1f} s: {output[-150:]!r}"
        return Cost(solving, proving, checking, proof.stat().st_size / 1e6)


def row(name, outcomes):
    costs = [outcome for outcome in outcomes if isinstance(outcome, Cost)]
    cells = [name, len(outcomes), len(costs), sum(c.proving + c.checking <= TO_PROVE for c in costs)]
    if costs:
        cells += [
            f"{geometric_mean(c.proving / c.solving for c in costs):.1f}",
            f"{geometric_mean(c.checking / c.solving for c in costs):.1f}",
            f"{max(c.checking for c in costs):.1f}",
            f"{max(c.megabytes for c in costs):.1f}",
        ]
    return "| " + " | ".join(map(str, cells)) + " |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", default="", help="the paths under the folder that match")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    paths = sorted(path.relative_to(options.folder) for path in options.folder.rglob("*.smt2"))
    paths = [path for path in paths if re.search(options.only, str(path))]
    folders = {}
    with ThreadPoolExecutor(options.jobs) as pool:
        for path, outcome in zip(paths, pool.map(attempt, [options.folder / p for p in paths]), strict=True):
            if outcome:
                folders.setdefault(path.parts[0] if path.parts[1:] else ".", []).append(outcome)
            if isinstance(outcome, str):
                print(f"{path}: {outcome}", file=sys.stderr, flush=True)
    header = ["folder", "solved", "verified", "both in 20 s", "--proof / solving", "verify / solving"]
    header += ["longest verify, s", "largest proof, MB"]
    print("|", " | ".join(header), "|\n" + "| --- " * len(header) + "|")
    folders["all"] = [outcome for outcomes in folders.values() for outcome in outcomes]
    for name, outcomes in folders.items():
        print(row(name, outcomes))


if __name__ == "__main__":
    main()
