"""Arrays, decided by congruence closure and these instances of McCarthy's axioms:

    read of a write    select(store(a, i, v), i) = v
    read over write    i = j  \\/  select(store(a, i, v), j) = select(a, j)
    extensionality     a = b  \\/  select(a, k) != select(b, k),  for a new k

The last two are added only when a full assignment needs them. The state is all in the closure.
"""

from collections.abc import Hashable, Iterable, Sequence

from harrison.evidence.meanings import cardinality, default_value
from harrison.evidence.values import Array, Element
from harrison.limits import check_time
from harrison.syntax.nodes import Node, Not, Op, Or, Sort, equal, is_array, is_equation, select
from harrison.theories.interface import Assignment, Candidate, Classes, Stateless, Valuation


class Arrays(Stateless):
    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment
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

    def complete(self, state: None, candidate: Candidate) -> list[Node]:
        return list(self.extensionality()) or list(self.reads_over_writes(candidate.classes))

    def extensionality(self) -> Iterable[Node]:
        for atom, literal in list(self.unwitnessed.items()):
            if not self.assignment.values[literal]:
                del self.unwitnessed[atom]
                a, b = atom.args
                k = Op("difference", atom.args, a.sort.args[0])
                yield Or(atom, Not(equal(select(a, k), select(b, k))))

    def reads_over_writes(self, classes: Classes) -> Iterable[Node]:
        """Carry each index that is read, up and down, through the writes to other indices."""
        class_of = classes.class_of
        writes: dict[int, list[Node]] = {}
        for store in self.stores:
            for array in (store, store.args[0]):
                writes.setdefault(class_of(array), []).append(store)
        covered = {
            store: {*map(class_of, [store.args[1], *indices])} for store, indices in self.stores.items()
        }
        reads = [term.args for term in classes.applications if type(term) is Op and term.name == "select"]
        for array, j in reads:  # grows as we go
            check_time()
            for store in writes.get(class_of(array), ()):
                if class_of(j) not in covered[store]:
                    covered[store].add(class_of(j))
                    self.stores[store].append(j)
                    a, i, _ = store.args
                    reads += [(store, j), (a, j)]
                    yield Or(equal(i, j), equal(select(store, j), select(a, j)))

    def owns(self, sort: Sort) -> bool:
        return is_array(sort)

    def valuation(self, state: None, candidate: Candidate) -> Valuation:
        class_of, applications, elements = candidate.classes
        universes: dict[Sort, list[Element]] = {}
        for element in elements.values():
            universes.setdefault(element.sort, []).append(element)
        reads: dict[int, list[Node]] = {}
        for term in applications:
            if type(term) is Op and term.name == "select":
                reads.setdefault(class_of(term.args[0]), []).append(term)
        arrays: dict[int, Array] = {}

        def value_of(term: Node) -> Array:
            key = class_of(term)
            if key not in arrays:
                entries = {candidate.value_of(r.args[1]): candidate.value_of(r) for r in reads.get(key, ())}
                arrays[key] = Array(
                    entries,
                    default_value(term.sort.args[1], universes),
                    cardinality(term.sort.args[0], universes),
                )
            return arrays[key]

        return value_of

    def inputs(self, application: Node, candidate: Candidate) -> Sequence[Hashable] | None:
        """An array's value is made from the reads of its class, and the axioms take care of a write's."""
        match application:
            case Op("select", [array, index]):
                return candidate.classes.class_of(array), candidate.value_of(index)
            case Op("store"):
                return [application]
        return None
