"""De Moura's congruence closure: arrays changed in place, and a trail stack to undo the changes.

The grain is coarse, as he advises: one trail entry for a whole merge. His `Merge` takes the smaller class's
parents out of the congruence table `cg` and `UndoMerge` puts them back. Here they stay in, since a key that
mentions a former root is never asked for, and undoing pops the newest keys. That halves the hashing.

`save` returns only the height of the trail, so the states above one that is restored are gone.
"""

from collections.abc import Hashable
from typing import Any

from harrison.closure.engine import SPREAD, Disequality, Engine, Reason, T


class TrailEngine(Engine):
    def __init__(self) -> None:
        super().__init__()
        self.root, self.next, self.proof, self.size = [], [], [], []
        self.uses, self.apart, self.watched = [], [], []
        self.cg: dict[Any, Any] = {}  # a signature of roots to its application, a pair to its disequality
        self.trail: list[tuple[Any, ...]] = []

    def save(self) -> Any:
        return len(self.trail), len(self.cg)

    def restore(self, saved: Any) -> None:
        height, keys = saved
        for entry in reversed(self.trail[height:]):
            (self.undo_keep_apart if len(entry) == 2 else self.undo_merge)(*entry)
        del self.trail[height:]
        for _ in range(len(self.cg) - keys):
            self.cg.popitem()
        self.pending.clear()

    def enter(self, key: Hashable, value: T) -> T:
        return self.cg.setdefault(key, value)  # type: ignore[no-any-return]

    def disequality(self, a: int, b: int) -> Disequality | None:
        return self.cg.get(a * SPREAD + b if a < b else b * SPREAD + a)

    def keep_apart(self, a: int, b: int, disequality: Disequality) -> None:
        self.trail.append((a, b))
        self.cg[a * SPREAD + b if a < b else b * SPREAD + a] = disequality
        self.apart[a], self.apart[b] = (b, disequality, self.apart[a]), (a, disequality, self.apart[b])
        self.size[a] += 1
        self.size[b] += 1

    def undo_keep_apart(self, a: int, b: int) -> None:
        for root in (a, b):
            self.apart[root] = self.apart[root][2]
            self.size[root] -= 1

    def union(self, a: int, b: int, reason: Reason) -> None:
        root, ring, cg, values = self.root, self.next, self.cg, self.values
        big, small = root[a], root[b]
        self.trail.append((a, b, small, self.uses[big], self.apart[big], self.watched[big]))
        self.link(a, b, reason)

        member = small
        while root[member] == small:
            root[member] = big
            member = ring[member]
        ring[big], ring[small] = ring[small], ring[big]
        self.size[big] += self.size[small]

        kept, rest = self.uses[big], self.uses[small]
        while rest:
            use, rest = rest
            signature = use[1]
            if len(signature) == 3:
                key: Any = (signature[0], root[signature[1]], root[signature[2]])
            else:
                key = (signature[0], *[root[arg] for arg in signature[1:]])
            if twin := cg.get(key):
                self.pending.append((twin[0], use[0], (twin[1], signature)))
            else:
                cg[key] = use
                kept = (use, kept)
        self.uses[big] = kept

        kept, rest = self.apart[big], self.apart[small]
        while rest:
            other, witness, rest = rest
            far = root[other]
            key = big * SPREAD + far if big < far else far * SPREAD + big
            if key not in cg:
                cg[key] = witness
                kept = (other, witness, kept)
                self.refute_between(big, far, witness)
        self.apart[big] = kept

        kept, rest = self.watched[big], self.watched[small]
        while rest:
            own, other, literal, rest = rest
            if values[literal] is None:
                far = root[other]
                if far == big:
                    self.imply(literal, (own, other, None))
                elif witness := cg.get(big * SPREAD + far if big < far else far * SPREAD + big):
                    self.imply(literal ^ 1, (own, other, witness))
                else:
                    kept = (own, other, literal, kept)
        self.watched[big] = kept

    def undo_merge(self, a: int, b: int, small: int, uses: Any, apart: Any, watched: Any) -> None:
        root, ring, big = self.root, self.next, self.root[small]
        self.uses[big], self.apart[big], self.watched[big] = uses, apart, watched
        self.size[big] -= self.size[small]
        ring[big], ring[small] = ring[small], ring[big]
        member = small
        while root[member] == big:
            root[member] = small
            member = ring[member]
        edge = self.proof[b]  # a later merge may have turned it around
        self.proof[b if edge and edge[0] == a else a] = None
