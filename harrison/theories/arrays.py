"""Arrays, decided by congruence closure and these instances of McCarthy's axioms:

    read of a write    select(store(a, i, v), i) = v
    read over write    i = j  \\/  select(store(a, i, v), j) = select(a, j)
    extensionality     a = b  \\/  select(a, k) != select(b, k),  for a new k

The last two are added only when a full assignment needs them. The state is all in the closure.
"""

from collections.abc import Iterable

from harrison.limits import check_time
from harrison.syntax.nodes import Node, Not, Op, Or, equal, is_array, is_equation, select
from harrison.theories.equality import Equality
from harrison.theories.interface import Assignment, Theory


class Arrays(Theory):
    def __init__(self, equality: Equality, assignment: Assignment) -> None:
        self.equality, self.assignment = equality, assignment
        self.stores: dict[Node, list[Node]] = {}  # with the indices that have a read over it
        self.unwitnessed: dict[Node, int] = {}  # equations of arrays, with their literals

    def introduce(self, term: Node) -> Iterable[Node]:
        match term:
            case Op("store", [_, i, v]):
                self.stores[term] = []
                yield equal(select(term, i), v)

    def watch(self, atom: Node, literal: int) -> Iterable[Node]:
        if is_equation(atom) and is_array(atom.args[0].sort):
            self.unwitnessed[atom] = literal
        return ()

    def complete(self) -> list[Node]:
        return list(self.extensionality()) or list(self.reads_over_writes())

    def extensionality(self) -> Iterable[Node]:
        for atom, literal in list(self.unwitnessed.items()):
            if not self.assignment.values[literal]:
                del self.unwitnessed[atom]
                a, b = atom.args
                k = Op("difference", atom.args, a.sort.args[0])
                yield Or(atom, Not(equal(select(a, k), select(b, k))))

    def reads_over_writes(self) -> Iterable[Node]:
        """Carry each index that is read, up and down, through the writes to other indices."""
        class_of = self.equality.class_of
        writes: dict[int, list[Node]] = {}
        for store in self.stores:
            for array in (store, store.args[0]):
                writes.setdefault(class_of(array), []).append(store)
        covered = {
            store: {*map(class_of, [store.args[1], *indices])} for store, indices in self.stores.items()
        }
        reads = [
            term.args for term in self.equality.applications if type(term) is Op and term.name == "select"
        ]
        for array, j in reads:  # grows as we go
            check_time()
            for store in writes.get(class_of(array), ()):
                if class_of(j) not in covered[store]:
                    covered[store].add(class_of(j))
                    self.stores[store].append(j)
                    a, i, _ = store.args
                    reads += [(store, j), (a, j)]
                    yield Or(equal(i, j), equal(select(store, j), select(a, j)))
