"""Declarations of datatypes, in the standard's syntax and in Z3's older one."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from harrison.smtlib.signature import Declarations, SortFunction, parameter_sorts
from harrison.syntax.nodes import Node, Sort
from harrison.syntax.walk import fold, postorder, substitute
from harrison.theories.datatypes.signature import Definition, datatypes, member


@dataclass
class _Type:
    """One that is being declared. Until then `stand_in` is its sort."""

    name: str
    at: int
    stand_in: Sort
    cases: dict[str, dict[str, Sort]] = field(default_factory=dict)

    def mentioned(self) -> Iterator[Node]:
        return postorder(sort for fields in self.cases.values() for sort in fields.values())


class DatatypeDeclaration:
    """One command. It has no effect before `commit`."""

    def __init__(self, signature: Declarations) -> None:
        self.signature, self.reader = signature, signature.reader
        self.types: dict[str, _Type] = {}
        self.sorts: dict[str, Sort] = {}  # of the types that are done, by the names of their stand-ins

    def read(self, is_single: bool) -> None:
        """What follows `declare-datatype`, or `declare-datatypes`."""
        reader = self.reader
        if is_single:
            at, name, parameters = reader.position, self.signature.new_sort_name(), self.parameters()
            self.constructors(self.add(name, at, len(parameters)), parameters)
        else:
            reader.expect("(")
            if reader.peek() == "(":
                self.standard()
            else:
                self.older(self.signature.parameter_names())
            reader.expect(")")
        while len(self.sorts) < len(self.types):
            self.define(self.next_group())

    def add(self, name: str, at: int, arity: int) -> _Type:
        if name in self.types:
            self.reader.fail(f"the sort {name} is already declared", at)
        self.types[name] = _Type(name, at, Sort(f"new {name}", parameter_sorts(arity)))
        return self.types[name]

    def parameters(self) -> list[str]:
        """Reads up to the first constructor."""
        self.reader.expect("(")
        if not self.reader.accept("par"):
            return []
        self.reader.expect("(")
        names = self.signature.parameter_names()
        self.reader.expect("(")
        return names or self.reader.fail("par needs a parameter", self.reader.position - 2)

    def standard(self) -> None:
        reader = self.reader
        while reader.accept("("):
            at, name, arity = reader.position, self.signature.new_sort_name(), reader.numeral()
            if arity > len(reader.tokens):
                reader.fail(f"{name} cannot have so many parameters", at)
            self.add(name, at, arity)
            reader.expect(")")
        reader.expect(")")
        reader.expect("(")
        for new in self.types.values():
            at, parameters, arity = reader.position, self.parameters(), len(new.stand_in.args)
            if len(parameters) != arity:
                reader.fail(f"{new.name} is declared with {arity} parameter(s), not {len(parameters)}", at)
            self.constructors(new, parameters)

    def older(self, parameters: list[str]) -> None:
        """Each type starts with its name, which an earlier one may use, so the names are read first."""
        reader, starts = self.reader, []
        reader.expect("(")
        while reader.accept("("):
            self.add(self.signature.new_sort_name(), reader.position - 1, len(parameters))
            starts.append(reader.position)
            reader.skip_rest()
        for new, start in zip(self.types.values(), starts, strict=True):
            reader.position = start
            self.constructors(new, parameters, has_par=False)

    def constructors(self, new: _Type, parameters: list[str], has_par: bool = True) -> None:
        reader, taken = self.reader, set[str]()
        own = {name: SortFunction(len(t.stand_in.args), t.stand_in) for name, t in self.types.items()}

        def new_name() -> str:
            if (name := self.signature.new_function_name(may_overload=True)) in taken:
                reader.fail(f"the symbol {name} is already declared", reader.position - 1)
            taken.add(name)
            return name

        while not reader.accept(")"):
            is_bracketed = reader.accept("(")
            fields = new.cases[new_name()] = {}
            while is_bracketed and not reader.accept(")"):
                reader.expect("(")
                selector = new_name()
                fields[selector] = self.signature.sort(parameters, own=own)
                reader.expect(")")
        if parameters and has_par:
            reader.expect(")")

    def next_group(self) -> list[_Type]:
        """The types that mention those not yet done only with their own parameters, and only each other."""
        group = waiting = [new for new in self.types.values() if new.stand_in.name not in self.sorts]
        names = {new.stand_in.name for new in waiting}
        for _ in waiting:
            allowed = {new.stand_in for new in group}
            group = [
                new
                for new in group
                if all(
                    sort in allowed and sort.args in ((), new.stand_in.args)
                    for sort in new.mentioned()
                    if sort.name in names
                )
            ]
        cause = f"{waiting[0].name} is not supported: a type must recur with the same parameters"
        return group or self.reader.fail(cause, waiting[0].at)

    def define(self, group: list[_Type]) -> None:
        members: dict[Node, Node] = {new.stand_in: member(place) for place, new in enumerate(group)}

        def instance(sort: Node, args: list[Node]) -> Node:
            if sort.name not in self.sorts:
                return sort.rebuild(args)
            return substitute(self.sorts[sort.name], dict(zip(parameter_sorts(len(args)), args, strict=True)))

        def resolved(fields: dict[str, Sort]) -> dict[str, Sort]:
            sorts = {name: fold(sort, instance, members) for name, sort in fields.items()}
            return {name: sort for name, sort in sorts.items() if isinstance(sort, Sort)}

        definitions = [
            Definition(new.name, {case: resolved(new.cases[case]) for case in new.cases}, new.stand_in.args)
            for new in group
        ]
        with self.reader.blaming(group[0].at):
            self.sorts.update(zip([new.stand_in.name for new in group], datatypes(definitions), strict=True))

    def commit(self) -> None:
        for name, new in self.types.items():
            self.signature.add_datatype(name, len(new.stand_in.args), self.sorts[new.stand_in.name])
