"""Two loads on the backtracking closures alone, with no search around them.

Each gives a `Run` for each design. Calling that sets the design up and returns the part to be measured,
whose answer every design must agree on.
"""

from collections.abc import Callable
from copy import copy
from functools import partial
from random import Random
from typing import Any

from harrison.closure.designs import BACKTRACKING, new_engine
from harrison.closure.engine import Conflict, Engine, Reason, Signature
from harrison.closure.trail import TrailEngine
from harrison.lab.families import quasigroup
from harrison.limits import check_time
from harrison.solver.dpllt import Solver

Run = Callable[[], tuple[Engine, Callable[[], str]]]
VERSIONS, VISITS = 1_000, 10_000


class _Recording(TrailEngine):
    def __init__(self) -> None:
        super().__init__()
        self.signatures: list[Signature] = []
        self.calls: list[tuple[Any, ...]] = []
        self.depth = 0

    def add(self, signature: Signature = ()) -> int:
        self.signatures.append(signature)
        return super().add(signature)

    def merge(self, a: int, b: int, reason: Reason) -> Conflict | None:
        self.calls.append(("merge", a, b))
        return super().merge(a, b, reason)

    def separate(self, a: int, b: int, reason: int) -> Conflict | None:
        self.calls.append(("separate", a, b))
        return super().separate(a, b, reason)

    def save(self) -> Any:
        self.calls.append(("save",))
        self.depth += 1
        return self.depth - 1, super().save()

    def restore(self, saved: Any) -> None:
        self.depth = saved[0]
        self.calls.append(("restore", self.depth))
        super().restore(saved[1])


def backtracking(n: int) -> dict[str, Run]:
    """The first n calls that DPLL(T) makes on its closure in the search for a quasigroup of order 10."""
    recording, problem = _Recording(), quasigroup(10)
    solver = Solver(problem, recording)
    solver.add(problem)
    while len(recording.calls) < n and solver.sat.search() is None:
        pass

    def replay(engine: Engine) -> str:
        saved, conflicts = [], 0
        for index, (name, *args) in enumerate(recording.calls[:n]):
            if name == "save":
                saved.append(engine.save())
            elif name == "restore":
                engine.restore(saved[args[0]])
                del saved[args[0] :]
                check_time()
            elif (engine.merge if name == "merge" else engine.separate)(args[0], args[1], index):
                conflicts += 1
        return f"{conflicts} conflicts"

    return {design: partial(_set_up, design, recording.signatures, replay) for design in BACKTRACKING}


def _set_up(
    design: str, signatures: list[Signature], load: Callable[[Any], str]
) -> tuple[Engine, Callable[[], str]]:
    engine = new_engine(design, len(signatures))
    for signature in signatures:
        engine.add(signature)
    return engine, partial(load, engine)


def branching(n: int) -> dict[str, Run]:
    """On n terms, make 1,000 versions, each one merge away from a random earlier one. Then ask 10,000
    random versions whether their own merge made two applications equal, and a random pair too.
    """
    random, constants = Random(0), max(2, n // 2)
    signatures: list[Signature] = [()] * constants + [(0, i) for i in range(constants)]
    merges = [
        (random.randrange(v + 1), random.randrange(constants), random.randrange(constants))
        for v in range(VERSIONS)
    ]
    applied = [(constants + a, constants + b) for _, a, b in merges]
    visited = [random.randrange(VERSIONS) for _ in range(VISITS)]
    visits = [(index + 1, *applied[index], *random.choice(applied)) for index in visited]

    def load(keeper: Callable[[Any], _Versions], engine: Engine) -> str:
        versions = keeper(engine)
        for parent, a, b in merges:
            check_time()
            versions.branch(parent, a, b)
        equal = 0
        for version, s, t, u, v in visits:
            root = versions.roots(version)
            equal += (root[s] == root[t]) + (root[u] == root[v])
        return f"{equal} equal"

    return {
        "persistent": partial(_set_up, "persistent", signatures, partial(load, _Versions)),
        "trail, copying": partial(_set_up, "trail", signatures, partial(load, _Copies)),
        "trail, replaying": partial(_set_up, "trail", signatures, partial(load, _Replays)),
    }


class _Versions:
    """With a persistent closure, keeping a version is keeping a reference."""

    def __init__(self, engine: Engine) -> None:
        self.engine, self.kept = engine, [engine.save()]

    def roots(self, version: int) -> Any:
        return self.kept[version][0]

    def branch(self, parent: int, a: int, b: int) -> None:
        self.engine.restore(self.kept[parent])
        self.engine.merge(a, b, 0)
        self.kept.append(self.engine.save())


class _Copies(_Versions):
    """Each version has its own arrays."""

    def __init__(self, engine: Engine) -> None:
        self.copies = [engine]

    def roots(self, version: int) -> Any:
        return self.copies[version].root

    def branch(self, parent: int, a: int, b: int) -> None:
        engine = copy(self.copies[parent])
        vars(engine).update(
            {name: x.copy() for name, x in vars(engine).items() if isinstance(x, list | dict)}
        )
        engine.merge(a, b, 0)
        self.copies.append(engine)


class _Replays(_Versions):
    """One set of arrays. To visit a version, undo to the common ancestor and redo the merges from there."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.merges = [(0, 0, 0)]
        self.path = {0: engine.save()}  # from the first version to the present one

    def roots(self, version: int) -> Any:
        check_time()
        missing = []
        while version not in self.path:
            missing.append(version)
            version = self.merges[version][0]
        while next(reversed(self.path)) != version:
            self.path.popitem()
        self.engine.restore(self.path[version])
        for version in reversed(missing):
            self.engine.merge(*self.merges[version][1:], 0)
            self.path[version] = self.engine.save()
        return self.engine.root

    def branch(self, parent: int, a: int, b: int) -> None:
        self.merges.append((parent, a, b))
        self.roots(len(self.merges) - 1)


LOADS = {"backtracking": backtracking, "branching": branching}
