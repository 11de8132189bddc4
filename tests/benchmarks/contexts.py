"""`Context` beside Z3's Python API: python tests/benchmarks/contexts.py [SCALE] [LOAD ...]

Each load is written once, against the few operations that the two have in common. Its answer must agree.
Times are CPU times, the best of three, and include building the formulas.
"""

import sys
from random import Random
from time import process_time

import z3

from harrison import Context, build


class Ours:
    any_of = staticmethod(build.any_of)

    def __init__(self):
        self.root = Context(theory="integers")

    def integers(self, names):
        return build.symbols(" ".join(names))

    def assume(self, version, *formulas):
        return version.assume(*formulas)

    def satisfiable(self, version, *formulas):
        return version.satisfiable(*formulas)

    def count_models(self, version, terms):
        return sum(1 for _ in version.models(*terms))


class Z3:
    """A version is a tuple of batches. To visit one, pop to the common ancestor and push the rest."""

    root = ()
    any_of = staticmethod(lambda formulas: z3.Or(list(formulas)))

    def __init__(self):
        self.solver, self.stack = z3.Solver(), []

    def integers(self, names):
        return z3.Ints(list(names))

    def assume(self, version, *formulas):
        return (*version, formulas)

    def visit(self, version):
        common = 0
        while common < min(len(version), len(self.stack)) and version[common] is self.stack[common]:
            common += 1
        self.solver.pop(len(self.stack) - common)
        for batch in version[common:]:
            self.solver.push()
            self.solver.add(*batch)
        self.stack = version

    def satisfiable(self, version, *formulas):
        self.visit(self.assume(version, *formulas) if formulas else version)
        return self.solver.check() == z3.sat

    def count_models(self, version, terms):
        self.visit(version)
        count = 0
        while self.solver.check() == z3.sat:
            model, count = self.solver.model(), count + 1
            self.solver.add(z3.Or([term != model.eval(term, model_completion=True) for term in terms]))
        return count


def colourings(solver, scale):
    """The three-colourings of the Petersen graph, with a path of further vertices at a larger scale."""
    edges = [edge for i in range(5) for edge in [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)]]
    edges += [(9 + i, 10 + i) for i in range(scale.bit_length() - 1)]
    colour = solver.integers(f"c{i}" for i in range(9 + scale.bit_length()))
    rules = [bound for c in colour for bound in (c >= 0, c <= 2)] + [colour[a] != colour[b] for a, b in edges]
    return solver.count_models(solver.assume(solver.root, *rules), colour)


def paths(solver, scale, asserting=False):
    """Every path through eight tests on inputs and a running total. Each branch is checked as it is taken."""
    start, *inputs = solver.integers(f"x{i}" for i in range(8 + scale.bit_length()))

    def run(version, step, total):
        if not solver.satisfiable(version):
            return 0
        if step == len(inputs):
            return not (asserting and solver.satisfiable(version, total < 0))
        x = inputs[step]
        taken = run(solver.assume(version, x > total), step + 1, total + x)
        return taken + run(solver.assume(version, x <= total), step + 1, total + step)

    return run(solver.assume(solver.root, start >= 0), 0, start)


def assertions(solver, scale):
    """The same, with a proof at the end of each path that the total is not negative."""
    return paths(solver, scale, asserting=True)


def tree(solver, scale, asking=False, parents=None):
    """1,000 live versions, each a constraint away from a random earlier one, and 3,000 visits at random."""
    random = Random(0)
    xs = solver.integers(f"x{i}" for i in range(40))

    def constraint():
        a, b, c = random.sample(xs, 3)
        return solver.any_of([a + random.randrange(9) < b, a == c + random.randrange(9)])

    def question():
        a, b = random.sample(xs, 2)
        return [a + random.randrange(9) <= b] if asking else []

    versions = [solver.assume(solver.root, *[x >= 0 for x in xs])]
    for _ in range(1_000 * scale):
        parent = random.choice(versions[-parents:] if parents else versions)
        versions.append(solver.assume(parent, constraint()))
    return sum(solver.satisfiable(random.choice(versions), *question()) for _ in range(3_000 * scale))


def questions(solver, scale):
    """The same, with a new question at each visit."""
    return tree(solver, scale, asking=True)


def deep(solver, scale):
    """The same again, in a tree whose parents are among the last 30 versions, so that it is far deeper."""
    return tree(solver, scale, asking=True, parents=30 * scale)


def measure(load, solver, scale):
    times = []
    for _ in range(3 if scale == 1 else 1):
        start = process_time()
        answer = load(solver(), scale)
        times.append(process_time() - start)
    return answer, min(times)


if __name__ == "__main__":
    scale = int(sys.argv[1]) if sys.argv[1:] else 1
    for name in sys.argv[2:] or ["colourings", "paths", "assertions", "tree", "questions", "deep"]:
        (answer, ours), (expected, theirs) = (measure(globals()[name], s, scale) for s in (Ours, Z3))
        assert answer == expected, (name, answer, expected)
        print(f"{name:11} {answer!s:14} {ours:6.2f} s   Z3 {theirs:6.2f} s   ratio {ours / theirs:.2f}")
