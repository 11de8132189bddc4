"""Congruence closure whose state is a value: `save` returns it, and `restore` takes any such value.

There is no undo log. Between two saves, writes go through pyrsistent's evolvers.

The table maps a signature of roots to its application, and a pair of roots to their disequality. It is a
vector of small dicts that are copied and never changed, several times faster than a `PMap`. Nothing is
removed from it: a key that mentions a former root is never asked for again.
"""

from collections.abc import Callable, Iterable, Sequence
from operator import methodcaller
from typing import Any, Self

from harrison.closure.engine import SPREAD, Disequality, Engine, Field, Reason, T
from harrison.closure.vectors import vector_for

Version = Sequence[Any]  # a persistent vector for each field, and one for the table


def empty_version(vector: Callable[[Iterable[Any]], Any], buckets: int) -> Version:
    """`buckets` is a power of two."""
    return [vector(())] * 7 + [vector([{}] * buckets)]


class PersistentEngine(Engine):
    table: Field[dict[Any, Any]]

    def __init__(self, version: Version) -> None:
        super().__init__()
        self.thaw: Callable[[Any], Any] = list if type(version[0]) is tuple else type(version[0]).evolver
        self.freeze: Callable[[Any], Any] = tuple if self.thaw is list else methodcaller("persistent")
        self.restore(version)
        self.mask = len(self.table) - 1

    @classmethod
    def sized(cls, nodes: int) -> Self:
        return cls(empty_version(vector_for(nodes), 1 << (nodes + 16).bit_length()))

    def save(self) -> Any:
        return [*map(self.freeze, self.fields)]

    def restore(self, saved: Any) -> None:
        self.fields = fields = [*map(self.thaw, saved)]
        self.root, self.next, self.proof, self.size, self.uses, self.apart, self.watched, self.table = fields
        self.pending.clear()

    def look_up(self, key: object) -> Any:
        return self.table[hash(key) & self.mask].get(key)

    def enter(self, key: object, value: T) -> T:
        bucket = self.table[slot := hash(key) & self.mask]
        if key not in bucket:
            self.table[slot] = {**bucket, key: value}
        return bucket.get(key, value)  # type: ignore[no-any-return]

    def disequality(self, a: int, b: int) -> Disequality | None:
        key = a * SPREAD + b if a < b else b * SPREAD + a
        return self.table[key & self.mask].get(key)

    def keep_apart(self, a: int, b: int, disequality: Disequality) -> None:
        key = a * SPREAD + b if a < b else b * SPREAD + a
        self.table[key & self.mask] = {**self.table[key & self.mask], key: disequality}
        self.apart[a], self.apart[b] = (b, disequality, self.apart[a]), (a, disequality, self.apart[b])
        self.size[a] += 1
        self.size[b] += 1

    def union(self, a: int, b: int, reason: Reason) -> None:
        root, ring, table, mask, values = self.root, self.next, self.table, self.mask, self.values
        big, small = root[a], root[b]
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
            bucket = table[slot := hash(key) & mask]
            if key in bucket:
                twin = bucket[key]
                self.pending.append((twin[0], use[0], (twin[1], signature)))
            else:
                table[slot] = {**bucket, key: use}
                kept = (use, kept)
        self.uses[big] = kept

        kept, rest = self.apart[big], self.apart[small]
        while rest:
            other, witness, rest = rest
            far = root[other]
            key = big * SPREAD + far if big < far else far * SPREAD + big
            bucket = table[key & mask]
            if key not in bucket:
                table[key & mask] = {**bucket, key: witness}
                kept = (other, witness, kept)
                self.refute_between(big, far, witness)
        self.apart[big] = kept

        kept, rest = self.watched[big], self.watched[small]
        while rest:
            own, other, literal, rest = rest
            if values[literal] is None:
                far = root[other]
                key = big * SPREAD + far if big < far else far * SPREAD + big
                if far == big:
                    self.imply(literal, (own, other, None))
                elif witness := table[key & mask].get(key):
                    self.imply(literal ^ 1, (own, other, witness))
                else:
                    kept = (own, other, literal, kept)
        self.watched[big] = kept
