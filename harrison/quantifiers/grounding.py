"""The input and its lemmas in one quantifier-free solver, and what each candidate model says about them."""

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property, partial

from harrison.closure.events import Event, Listener
from harrison.evidence.axioms import is_application
from harrison.evidence.cases import outside_binders
from harrison.evidence.meanings import has_table
from harrison.evidence.structure import Entry, Structure
from harrison.evidence.values import Value
from harrison.quantifiers.elimination import Elimination, check
from harrison.quantifiers.fragments import is_decidable
from harrison.quantifiers.lemmas import Fresh, Lemma
from harrison.quantifiers.relevance import Assigned, deciding
from harrison.quantifiers.sums import is_numeric
from harrison.quantifiers.truth import Judge
from harrison.quantifiers.variables import Variables
from harrison.quantifiers.work import Work
from harrison.solver.dpllt import Solver
from harrison.syntax.binders import Binder, Bound
from harrison.syntax.nodes import BOOL, FALSE, INT, REAL, TRUE, DeclaredSort, Node, Num, Op, Sort, symbol_of
from harrison.syntax.walk import postorder

_STEPS_PER_SYMBOL = 30  # of a lemma


class Problem:
    """What all searches for one answer share."""

    def __init__(self, formulas: Sequence[Node], closure: str, listener: Listener, explains: bool) -> None:
        """`explains` tells if anyone will read the lemmas' reasons."""
        self.formulas, self.closure, self.listener, self.explains = formulas, closure, listener, explains
        nodes = list(postorder(formulas))
        self.work = Work(len(nodes), partial(is_decidable, formulas))
        self.variables = Variables()
        self.free = self.variables.free
        self.elimination = Elimination(closure, self.variables, self.work)
        self.symbols = list({symbol_of(node): node for node in nodes if has_table(node)}.values())
        variables = [node for node in nodes if type(node) is Bound]
        self.sorts: list[Sort] = list({x.sort: None for x in variables if type(x.sort) is DeclaredSort})
        self.applied_to_numbers = {  # that are quantified
            symbol_of(node): None
            for node in filter(is_application, nodes)
            if any(is_numeric(arg) and self.free[arg] for arg in node.args)
        }
        self.constants = 0

    def fresh(self, name: str, sort: Sort) -> Fresh:
        self.constants += 1
        return Fresh(f"{name}!{self.constants}", sort)


class Grounding:
    def __init__(self, problem: Problem, listener: Listener, seeds: Sequence[Node] = ()) -> None:
        """The `seeds` are terms that the solver will meet, and that count as the oldest."""
        self.problem, self.seeds = problem, seeds
        self.solver = Solver(problem.formulas, problem.closure, listener)
        self.solver.start(problem.formulas)
        self.lemmas: list[Lemma] = []
        self.instances: dict[Binder, dict[tuple[Node, ...], Node]] = {}  # the body for each choice of terms
        self.witnesses: dict[Binder, tuple[Lemma, Node]] = {}
        # For each term and atom, the length of the chain of instances that first gave it. Oldest first.
        self.generations: dict[Node, int] = dict.fromkeys(
            postorder(problem.formulas, below=outside_binders), 0
        )
        self.theory_terms: list[Node] = []
        self.anything: dict[Sort, Node] = {BOOL: FALSE, INT: Num(0, INT), REAL: Num(0, REAL)}

    def check(self) -> bool | None:
        return check(self.solver, self.problem.work)

    def add(self, lemma: Lemma, generation: int) -> None:
        if lemma.kind == "instance" and self.has(lemma.binder, lemma.terms):
            return
        body = lemma.body
        if lemma.kind == "witness":
            self.witnesses[lemma.binder] = lemma, body
        else:
            self.instances.setdefault(lemma.binder, {})[lemma.terms] = body
        self.lemmas.append(lemma)
        news = list(postorder([body], self.generations, outside_binders))
        self.generations |= dict.fromkeys(news, generation)
        if listener := self.problem.listener:
            listener(Event("instance", (lemma.binder, *lemma.terms, body), label=lemma.reason))
        self.solver.add([lemma.implication(body)])
        self.problem.work.spend(_STEPS_PER_SYMBOL * (len(news) + 3))

    def has(self, binder: Binder, terms: tuple[Node, ...]) -> bool:
        return terms in self.instances.get(binder, ())

    def add_witnesses(self, snapshot: "Snapshot") -> bool:
        """Tells if the candidate lacked any."""
        binders = [binder for binder in snapshot.existentials if binder not in self.witnesses]
        for binder in binders:
            constants = tuple([self.problem.fresh(x.name, x.sort) for x in binder.variables])
            self.add(Lemma("witness", binder, constants, "witness"), self.generations[binder])
        return bool(binders)

    def terms_of_theories(self) -> list[Node]:
        """Those that only the theories' lemmas have, such as an index at which two arrays differ."""
        applications = [term for term in self.solver.candidate.classes.applications if type(term) is Op]
        for term in postorder(applications, self.generations, outside_binders):
            self.generations[term] = max([self.generations[arg] for arg in term.args], default=0)
            self.theory_terms.append(term)
        return self.theory_terms

    def some(self, sort: Sort) -> Node:
        """A term for a sort that may have none: no sort is empty."""
        if sort not in self.anything:
            self.anything[sort] = self.problem.fresh("any", sort)
        return self.anything[sort]

    def generation(self, nodes: Sequence[Node]) -> int:
        """That of an instance which is made from these nodes."""
        return 1 + max([self.generations.get(node, 0) for node in nodes])


class Snapshot:
    """The part of a candidate that makes the input true. It is void once the solver gets another lemma."""

    def __init__(self, grounding: Grounding) -> None:
        self.grounding, self.candidate = grounding, grounding.solver.candidate
        self.assigned = Assigned(grounding.solver)
        self.universals: list[Binder] = []  # a true `forall` or a false `exists`
        self.existentials: list[Binder] = []
        relevant = list(postorder(grounding.problem.formulas, below=self._below))
        self.nodes = sorted(
            [*relevant, *grounding.terms_of_theories()], key=grounding.generations.__getitem__
        )
        self.universals.sort(key=grounding.generations.__getitem__)
        grounding.problem.work.spend(3 * len(relevant))

    def _below(self, node: Node) -> Sequence[Node]:
        if not isinstance(node, Binder):
            return deciding(node, self.assigned.__getitem__)
        if self.assigned[node] == (node.name == "forall"):
            self.universals.append(node)
            return list(self.grounding.instances.get(node, {}).values())
        self.existentials.append(node)
        return self.grounding.witnesses[node][1:] if node in self.grounding.witnesses else ()

    def judge(self, model: Structure) -> Judge:
        """For a model of the candidate, which is told the values of the new constants too."""
        theory = self.grounding.solver.theory
        constants = [node for node in [*theory.terms, *theory.propositions] if not node.args]
        entries = [Entry(c, (), self.candidate.value_of(c)) for c in constants if type(c) is Fresh]
        return Judge(model._with(entries), self.grounding.problem.elimination)

    def class_of(self, term: Node) -> Hashable:
        """The same for terms that the closure knows to be equal."""
        try:
            return self.candidate.classes.class_of(term)
        except KeyError:
            return term

    def classes_of(self, terms: Sequence[Node]) -> tuple[Hashable, ...]:
        return tuple(map(self.class_of, terms))

    def tried(self, binder: Binder) -> set[tuple[Hashable, ...]]:
        """The classes of the binder's instances."""
        instances = self.grounding.instances.get(binder, {})
        self.grounding.problem.work.spend(len(instances))
        return set(map(self.classes_of, instances))

    @cached_property
    def terms(self) -> dict[Sort, dict[Value, Node]]:
        """For each sort, the oldest relevant term of each value, oldest first."""
        terms: dict[Sort, dict[Value, Node]] = {BOOL: {False: FALSE, True: TRUE}}
        for term in self._terms():
            terms.setdefault(term.sort, {}).setdefault(self.candidate.value_of(term), term)
        return terms

    def _terms(self) -> Iterator[Node]:
        yield from self.grounding.seeds
        for term in self.nodes:
            if term.sort is not BOOL and (not term.args or self.class_of(term) is not term):
                yield term
