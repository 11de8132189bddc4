"""Costs that need no benchmark files: python tests/benchmarks/costs.py [book|queries|growth|branches]..."""

import gc
import subprocess
import sys
import tracemalloc
from pathlib import Path
from statistics import geometric_mean, mean, median
from time import perf_counter

from harrison import Closure, ccvalid, parse, satisfiable, valid
from harrison.lab.families import FAMILIES
from harrison.syntax.nodes import Atom, Not, conjunction

TEXTBOOK = [
    "f^5(c) = c & f^3(c) = c -> f(c) = c | f(g(c)) = g(f(c))",
    "f^4(c) = c & f^2(c) = c -> f(c) = c",
    "f(a,b) = a -> f(f(a,b),b) = a",
    "P(a) & a = b -> P(b)",
    "a = b & b = c & d = e & b = s & d = t -> f(a,g(d)) = f(b,g(e))",
    "(x = a | x = b) & f(a) = f(b) -> f(x) = f(a)",
]
Z3_SCRIPT = """from z3 import *
U = DeclareSort("U"); a, b = Consts("a b", U); f = Function("f", U, U)
prove(Implies(a == b, f(a) == f(b)))"""


def best(*calls, rounds=5):
    """The least time of each. They take turns, so a change in the machine's speed affects them alike."""
    times = [[] for _ in calls]
    for _ in range(rounds):
        for call, seen in zip(calls, times, strict=True):
            gc.collect()
            start = perf_counter()
            call()
            seen.append(perf_counter() - start)
    return [min(seen) for seen in times]


def book():
    for name, n, ocaml in (
        ("cycle", 100, 2.1),
        ("chain", 100, 27.4),
        ("diamond", 8, 0.28),
        ("diamond", 10, 5.3),
    ):
        formula = Not(conjunction(FAMILIES[name](n)))
        [seconds] = best(lambda formula=formula: ccvalid(formula))
        print(f"ccvalid, {name} {n}: {seconds:.3f} s, against {ocaml} s recorded for ocamlopt")


def queries():
    import z3

    def with_z3(formula):
        """Builds the query through Z3's Python API, as its user would, and decides it."""
        individual, built = z3.DeclareSort("U"), {}
        connectives = {"Not": z3.Not, "And": z3.And, "Or": z3.Or, "Imp": z3.Implies}

        def build(node):
            args = [build(arg) for arg in node.args]
            if not node.name:
                return connectives[type(node).__name__](*args)
            if node.name == "=":
                return args[0] == args[1]
            if node.name not in built:
                result = z3.BoolSort() if isinstance(node, Atom) else individual
                built[node.name] = (
                    z3.Function(node.name, *[individual] * len(args), result)
                    if args
                    else z3.Const(node.name, result)
                )
            return built[node.name](*args) if args else built[node.name]

        solver = z3.Solver()
        solver.add(z3.Not(build(formula)))
        return solver.check() == z3.unsat

    pairs = []
    for text in TEXTBOOK:
        # Z3 gets other names, so that its parsed copy keeps none of our terms alive.
        other = parse(text.translate(str.maketrans("abcx", "ABCX")))
        assert valid(text) == with_z3(other)
        pairs.append(
            best(
                lambda t=text: [valid(t) for _ in range(50)], lambda f=other: [with_z3(f) for _ in range(50)]
            )
        )
    ours, theirs = (geometric_mean(times) * 1000 / 50 for times in zip(*pairs, strict=True))
    print(f"valid(text): {ours:.2f} ms, Z3's API {theirs:.2f} ms: {theirs / ours:.1f} times its rate")
    commands = (
        [Path(sys.executable).parent / "harrison", "prove", "a = b -> f(a) = f(b)"],
        [sys.executable, "-c", Z3_SCRIPT],
    )
    ours, theirs = best(
        *[lambda c=c: subprocess.run(c, capture_output=True, check=True) for c in commands], rounds=20
    )
    print(f"harrison prove: {ours:.3f} s, a script with Z3 {theirs:.3f} s: ratio {ours / theirs:.2f}")


def growth():
    for name in ("chain", "cycle"):
        texts = [[*map(str, FAMILIES[name](n))] for n in (5_000, 50_000)]
        small, large = best(*[lambda t=t: satisfiable(*t) for t in texts], rounds=3)
        peaks = []
        for formulas in texts:
            tracemalloc.start()
            assert not satisfiable(*formulas)
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        ratios = f"{large / small:.1f} times the time, {peaks[1] / peaks[0]:.1f} times the memory"
        print(f"{name} 5,000 to 50,000: {small:.2f} to {large:.2f} s, {ratios}")


def branches():
    for size in (1_000, 100_000):
        base, times, kept = Closure().assume(*[f"f(x{i}) = y{i}" for i in range(size)]), [], []
        for i in range(999):
            start = perf_counter()
            kept.append(base.assume(f"x{i} = x{i + 1}"))
            times.append(perf_counter() - start)
        middle, average = median(times) * 1e6, mean(times) * 1e6
        print(f"a branch of a Closure of {size:,} assumptions: median {middle:.0f} µs, mean {average:.0f} µs")


if __name__ == "__main__":
    for benchmark in (book, queries, growth, branches):
        if benchmark.__name__ in sys.argv or not sys.argv[1:]:
            benchmark()
