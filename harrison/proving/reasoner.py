"""Refutes formulas as a textbook would, and keeps the reason for each step.

This is Nelson and Oppen's method inside a tableau: draw what conclusions each theory can, pass equations
between them, and split into cases only when nothing else helps. It is far slower than the solver, so it gets
only the solver's lemmas, and problems that have been cut down to their cores.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from copy import copy
from itertools import combinations, islice
from typing import NamedTuple, Self

from harrison.evidence.rules.arithmetic import Number, difference, is_numeric
from harrison.evidence.rules.equality import operands
from harrison.evidence.rules.schemas import Axiom, axioms_about
from harrison.limits import check_time, timed
from harrison.proving import farkas
from harrison.proving.facts import Argument, Case, Fact, argument, negated
from harrison.proving.instances import Instance
from harrison.proving.integers import Form, Fractional, bounded_forms
from harrison.proving.knowledge import Choice, Knowledge
from harrison.syntax.connectives import Signed, conditional_clauses, is_gate, signed
from harrison.syntax.nodes import (
    BOOL,
    INT,
    Imp,
    Node,
    Num,
    Op,
    Sort,
    equal,
    is_array,
    is_equation,
    select,
)
from harrison.syntax.recursion import Recursion, stackless

_STEP = 100  # a round among so many facts and terms counts as one step more

# Of facts and instances that have no model, some that still have none.
Focus = Callable[[list[Fact], list[Instance]], tuple[list[Fact], list[Instance]]]


class _Conditional(NamedTuple):
    term: Node
    axiom: Axiom


class Reasoner:
    def __init__(self, nothing: Knowledge, element: Sort | None, most_steps: int) -> None:
        """Each branch starts from a copy of `nothing`. `element` is the sort of what lists hold."""
        self.nothing, self.element, self.steps_left = nothing, element, most_steps

    def refute(
        self, facts: list[Fact], instances: Sequence[Instance] = (), focus: Focus | None = None
    ) -> Argument:
        """Where it gives up, the argument has a contradiction by the rule "search"."""
        # Literals that one theory refutes need no focus: its conflicts are minimal.
        are_literals = not any(is_gate(fact.formula[0]) for fact in facts)
        if focus and are_literals and (contradiction := self.start(facts, [], None).contradiction()):
            return argument(contradiction)
        return stackless(self.close)(self.start(facts, [*instances], focus), focus)

    def start(self, facts: list[Fact], instances: list[Instance], focus: Focus | None) -> "_Branch":
        if focus:
            facts, instances = focus(facts, instances)
        branch = _Branch(self.nothing.copy(), self.element, instances)
        for fact in facts:
            branch.known.add(fact)
        return branch

    def close(self, branch: "_Branch", focus: Focus | None) -> Recursion[Argument]:
        while not (contradiction := branch.contradiction()) and self.steps_left > 0 and branch.advance():
            self.steps_left -= 1 + branch.progress() // _STEP
        split = contradiction or next(branch.splits(), None)
        if split and not split.cases:
            return argument(split)
        if not split or self.steps_left < len(split.cases):
            return argument(Fact([], "search", branch.basis()))
        self.steps_left -= len(split.cases)
        # A core would drop what a theory's split assumes, since the solver can make that split for itself.
        if split.rule != "logic" or not split.premises or split.premises[0].name:
            focus = None
        cases = []
        for formula in split.cases:
            assumption, inner = Fact([formula], "assumption"), branch.copy()
            inner.known.add(assumption)
            if focus and not inner.contradiction():
                inner = self.start(inner.basis(), inner.instances, focus)
            refutation: Argument = yield inner, focus
            if assumption not in refutation.uses:
                return refutation
            cases.append(Case(assumption, refutation))
        return argument(split, cases)


class _Branch:
    """A method that yields facts sees those that it has yielded as known."""

    def __init__(self, known: Knowledge, element: Sort | None, instances: list[Instance]) -> None:
        self.known, self.element = known, element
        self.instances = instances  # those not yet used
        self.conditionals: list[_Conditional] = []  # axioms whose exception may yet hold
        self.examined = 0  # how many of the literals have had their terms met

    def copy(self) -> Self:
        other = copy(self)
        other.known, other.conditionals = self.known.copy(), [*self.conditionals]
        return other

    def basis(self) -> list[Fact]:
        """Facts from which all the others follow."""
        needed = {*self.known.literals, *[choice.fact for choice in self.known.choices]}
        return [fact for fact in self.known.facts.values() if fact in needed]

    def contradiction(self) -> Fact | None:
        check_time()
        return self.propagate() or self.known.by_equality() or self.known.by_arithmetic()

    def advance(self) -> bool:
        """Draw the simplest conclusions that there are, and tell if there were any."""
        known = self.known
        before = self.progress()
        for stage in (
            self.axioms,
            self.from_equality,
            self.conditions,
            self.from_arithmetic,
            self.more_axioms,
            self.cuts,
        ):
            self.take(stage())
            if known.clash or self.progress() != before:
                return True
        return False

    def progress(self) -> int:
        return len(self.known.facts) + len(self.known.terms) + self.examined

    def take(self, facts: Iterable[Fact]) -> None:
        for fact in facts:
            if fact.cases:
                self.known.add(fact)
            else:
                self.known.clash = self.known.clash or fact
            if self.known.clash:
                break

    def propagate(self) -> Fact | None:
        """Do all that needs no theory. The contradiction, if that gives one."""
        count = 0
        while not self.known.clash and count != len(self.known.facts):
            count = len(self.known.facts)
            self.take(self.known.units())
            self.take(self.instantiate())
        return self.known.clash

    def instantiate(self) -> Iterator[Fact]:
        waiting, self.instances = self.instances, []
        for instance in waiting:
            fact = self.known.facts.get(instance.premise[0])
            if fact and fact.formula == instance.premise:
                yield Fact([instance.conclusion], instance.rule, [fact], terms=instance.terms)
            elif not fact:
                self.instances.append(instance)

    # Axioms

    def axioms(self) -> Iterator[Fact]:
        """About the terms of the new literals, or else about reads that those call for."""
        atoms = [fact.formula[0] for fact in self.known.literals[self.examined :]]
        self.examined = len(self.known.literals)
        for atom in atoms:
            yield from self.about(atom)
        sides = [side for atom in atoms if atom.name in ("=", "<", "<=") for side in atom.args]
        self.as_arguments(sides)
        yield from self.meet([*sides, *filter(operands, atoms)] or [*self.reads(of_writes=False)])
        yield from self.distinctions(atoms)

    def more_axioms(self) -> Iterator[Fact]:
        return self.meet([*self.reads(of_writes=True)])

    def meet(self, terms: list[Node]) -> Iterator[Fact]:
        for term in self.known.meet(terms):
            self.as_arguments(operands(term))
            if term not in self.known.facts:
                yield from self.about(term)

    def as_arguments(self, terms: Sequence[Node]) -> None:
        """A formula that is an argument equals true or false."""
        for term in terms:
            if term.sort is BOOL:
                self.conditionals += [
                    _Conditional(term, a) for a in axioms_about(term, None) if a.rule == "ite"
                ]

    def about(self, term: Node) -> Iterator[Fact]:
        for axiom in axioms_about(term, self.element):
            if len(axiom.formulas) == 1:
                yield Fact(axiom.clause, axiom.rule, terms=[term], name=axiom.name)
            elif axiom.rule != "split" and (term.sort is not BOOL or axiom.rule != "ite"):
                self.conditionals.append(_Conditional(term, axiom))

    def distinctions(self, atoms: list[Node]) -> Iterator[Fact]:
        for atom in atoms:
            fact = self.known.facts[atom]
            if type(atom) is Op and atom.name == "distinct" and fact.formula[1]:
                for pair in combinations(atom.args, 2):
                    yield Fact([signed(equal(*pair), False)], "distinct", [fact], terms=pair)

    def applications(self, *names: str) -> list[Node]:
        return [term for term in self.known.terms if type(term) is Op and term.name in names]

    def reads(self, of_writes: bool) -> Iterator[Node]:
        """Carry each index that is read to the writes and constant arrays next to its array.

        The reads that only say what a write wrote are many, and seldom matter elsewhere.
        """
        class_of = self.known.congruence.class_of
        arrays = self.applications("store", "const")
        neighbours: dict[int, list[Node]] = {}
        for array in arrays:
            for side in (array, array.args[0]) if array.name == "store" else (array,):
                neighbours.setdefault(class_of(side), []).append(array)
        for read in self.applications("select"):
            array, j = read.args
            if of_writes or not (type(array) is Op and array.name == "store" and array.args[1] is j):
                yield from (select(other, j) for other in neighbours.get(class_of(array), ()))
        if self.applications("const"):
            yield from (Op("default", [array], array.sort.args[1]) for array in arrays)

    def conditions(self) -> list[Fact]:
        """Use the axioms and implications whose conditions can be shown."""
        known, waiting, self.conditionals = self.known, self.conditionals, []
        found = []
        for term, axiom in timed(waiting):
            exception, conclusion = axiom.clause
            if known.plainly(exception) or (is_equation(exception[0]) and known.by_equality(exception)):
                continue
            if (facts := known.shown(negated(exception))) and not _is_roundabout(facts[-1]):
                found += [*facts, Fact([conclusion], axiom.rule, facts[-1:], terms=[term], name=axiom.name)]
            else:
                self.conditionals.append(_Conditional(term, axiom))
        for fact, (exception, *_) in known.choices:
            if isinstance(fact.formula[0], Imp):
                found += known.shown(negated(exception))
        return found

    # Equations that pass between the theories

    def from_equality(self) -> Iterator[Fact]:
        """Congruences between numbers. Arithmetic has the other equations already."""
        class_of = self.known.congruence.class_of
        first: dict[Hashable, Node] = {}
        found = []
        for term in filter(operands, filter(is_numeric, self.known.terms)):
            other = first.setdefault((_symbol(term), *map(class_of, term.args)), term)
            if other is not term and not {equal(other, term), equal(term, other)} & self.known.facts.keys():
                found.append(self.known.by_equality((equal(other, term), True)))
        yield from filter(None, found)

    def from_arithmetic(self) -> Iterator[Fact]:
        """An equation that equality could use, or what follows from a disequation."""
        known = self.known
        for equation in self.coincidences():
            if not (denial := known.facts.get(equation)):
                if is_numeric(equation.args[0]) and (fact := known.establish((equation, True))):
                    yield fact
                    return
                continue
            if fact := known.by_both_bounds(equation):
                yield fact
                return
            less, more = _orders(equation)
            for one, other in ((less, more), (more, less)):
                if bound := known.establish(negated(other)):
                    yield Fact([one], "split", [denial, bound], terms=[equation])
                    return

    def solution(self) -> dict[Node, Number]:
        outcome = farkas.solve(self.known.system([fact.formula for fact in self.known.bounds], True))
        return outcome.values() if isinstance(outcome, farkas.Solution) else {}

    def coincidences(self) -> Iterator[Node]:
        """Equations that are true in arithmetic's solution, and that equality lacks and could use.

        One that the constraints imply is true in every solution, so none is missed.
        """
        solution, class_of = self.solution(), self.known.congruence.class_of

        def value(term: Node) -> Hashable:
            if not is_numeric(term):
                return None if is_array(term.sort) else class_of(term)
            return _value(difference(term, Num(0, term.sort), "=")[:2], solution)

        for atom, sign in [fact.formula for fact in self.known.literals]:
            is_denied = not sign and is_equation(atom) and is_numeric(atom.args[0])
            if is_denied and value(atom.args[0]) == value(atom.args[1]):
                yield atom
        alike: dict[Hashable, list[Node]] = {}
        for term in filter(operands, self.known.terms):
            inputs = list(map(value, term.args))
            if type(term) is Op and term.name in ("select", "store", "default"):
                inputs[0] = class_of(term.args[0])  # their axioms see to equal arrays
            alike.setdefault((_symbol(term), *inputs), []).append(term)
        for group in alike.values():
            for s, t in combinations(group, 2):
                pairs = [pair for pair in zip(s.args, t.args, strict=True) if len({*map(class_of, pair)}) > 1]
                equations = [equal(x, y) for x, y in pairs]
                if not any(map(self.known.facts.__contains__, equations)):
                    yield from equations

    # Splits

    def fractional(self) -> Fractional | None:
        solution = self.solution()
        if all(value.denominator == 1 for unknown, value in solution.items() if unknown.sort is INT):
            return None
        for form in bounded_forms(self.known.system([fact.formula for fact in self.known.bounds], True)):
            if next(iter(form.values())) < 0:
                form = {unknown: -c for unknown, c in form.items()}
            if (value := _value((form, 0), solution)).denominator != 1:
                return Fractional(form, value)
        return None

    def cuts(self) -> Iterator[Fact]:
        if not (fractional := self.fractional()):
            return
        equation = self.known.establish(fractional.equation())
        if equation and all(is_equation(p.formula[0]) for bound in equation.premises for p in bound.premises):
            yield equation
        else:
            yield from islice(filter(None, map(self.known.establish, fractional.sides())), 1)

    def splits(self) -> Iterator[Fact]:
        known = self.known
        for choice in known.choices:
            is_conditional = conditional_clauses(choice.fact.formula)
            yield (
                _either_way(choice.disjuncts[0][0], choice.fact) if is_conditional else known.narrowed(choice)
            )
        for atom, sign in [fact.formula for fact in known.literals]:
            if type(atom) is Op and atom.name == "distinct" and not sign:
                pairs = [signed(equal(s, t)) for s, t in combinations(atom.args, 2)]
                if not any(map(known.plainly, pairs)):
                    yield known.narrowed(Choice(known.facts[atom], pairs), "distinct")
        for _, axiom in self.conditionals:
            yield _either_way(axiom.clause[0][0])
        if fractional := self.fractional():
            yield Fact(fractional.sides(), "rounding", weights=[1, 1])
        for equation in self.coincidences():
            if denial := known.facts.get(equation):
                yield Fact(_orders(equation), "split", [denial], terms=[equation])
            else:
                yield _either_way(equation)
        for instance in self.instances:
            yield _either_way(instance.premise[0])


def _is_roundabout(fact: Fact) -> bool:
    """A disequation that comes from axioms is clearer as a case."""
    return fact.rule == "equality" and not fact.formula[1] and any(premise.name for premise in fact.premises)


def _either_way(formula: Node, *occasion: Fact) -> Fact:
    return Fact([(formula, True), (formula, False)], "logic", occasion)


def _orders(equation: Node) -> list[Signed]:
    return [(Op("<", equation.args, BOOL), True), (Op("<", equation.args[::-1], BOOL), True)]


def _symbol(application: Node) -> Hashable:
    return type(application), application.name, application.sort, *[arg.sort for arg in application.args]


def _value(linear: tuple[Form, Number], solution: dict[Node, Number]) -> Number:
    """An unknown that nothing constrains gets a value that is unlikely to be another's."""
    form, constant = linear
    return constant + sum(
        c * solution.setdefault(x, 1009 * (len(solution) + 1) ** 3) for x, c in form.items()
    )
