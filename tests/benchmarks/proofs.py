"""Prove and verify every unsatisfiable file of a folder: python tests/benchmarks/proofs.py FOLDER"""

import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter

from peers import BIN, SOLVERS, run

LIMIT = 10  # seconds to solve; twice that to solve and then prove


def attempt(path):
    plain = run(SOLVERS["harrison"], path, LIMIT)
    if plain.answers[-1:] != ("unsat",):
        return "sat or unsolved", None
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder, "proof.json")
        proving = run([*SOLVERS["harrison"], "--proof", proof], path, 2 * LIMIT)
        if not proof.exists():
            return "no proof in time", None
        start = perf_counter()
        if subprocess.run([BIN / "harrison", "verify", proof, path], capture_output=True).returncode:
            return f"REJECTED {path}", None
        checking = perf_counter() - start
        return "verified", (
            proving.seconds / plain.seconds,
            checking / plain.seconds,
            checking,
            proof.stat().st_size / 1e6,
        )


if __name__ == "__main__":
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(attempt, sorted(Path(sys.argv[1]).rglob("*.smt2"))))
    print(dict(Counter(outcome for outcome, _ in results)))
    columns = zip(*[costs for _, costs in results if costs], strict=True)
    for label, values in zip(
        ("--proof / solving", "verify / solving", "verify, s", "proof, MB"), columns, strict=True
    ):
        print(f"{label}: geometric mean {geometric_mean(values):.2f}, most {max(values):.1f}")
