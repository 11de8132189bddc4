"""A persistent hash table: a vector of small dicts that are copied and never changed.

It is several times faster than a `PMap`. The number of buckets is a power of two.
"""

from collections.abc import Mapping
from typing import TypeVar

from harrison.closure.interface import ByNode, Writable
from harrison.closure.vectors import Vector, VectorType

K = TypeVar("K")
V = TypeVar("V")
Table = Vector[Mapping[K, V]]

_MOST_PER_BUCKET = 8


def empty(vector: VectorType, size: int) -> Table[K, V]:
    bucket: Mapping[K, V] = {}
    return vector([bucket] * (1 << (size + 16).bit_length()))


def look_up(table: ByNode[Mapping[K, V]], key: K) -> V | None:
    return table[hash(key) & len(table) - 1].get(key)


def enter(table: Writable[Mapping[K, V]], key: K, value: V) -> V:
    """What the table has under the key: the given value, if it had nothing."""
    bucket = table[slot := hash(key) & len(table) - 1]
    if key not in bucket:
        table[slot] = {**bucket, key: value}
    return bucket.get(key, value)


def with_room(table: Table[K, V], size: int) -> Table[K, V]:
    """The same entries, in enough buckets for so many keys. Each branch from a full table pays for this."""
    if size <= _MOST_PER_BUCKET * len(table):
        return table
    nothing: Mapping[K, V] = {}
    larger = table.extend([nothing] * ((1 << size.bit_length()) - len(table))).evolver()
    for slot in range(len(table)):
        larger[slot] = nothing
    for bucket in table:
        for key, value in bucket.items():
            enter(larger, key, value)
    return larger.persistent()
