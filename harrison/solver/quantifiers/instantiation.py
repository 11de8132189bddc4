"""The fair loop: each candidate gets witnesses, or else instances, until there is no candidate or a model.

Matches come lowest generation first, so a matching loop cannot starve a short proof. The other sources of
instances take over when the matches run out, and have their turn at intervals when they do not.
"""

from collections.abc import Sequence
from contextlib import suppress

from harrison.errors import Undecided
from harrison.evidence.structure import Structure
from harrison.solver.quantifiers.enumeration import oldest_instance
from harrison.solver.quantifiers.grounding import GroundSolver
from harrison.solver.quantifiers.lemmas import Lemma
from harrison.solver.quantifiers.matching import Match, Matcher
from harrison.solver.quantifiers.mbqi import ModelBasedInstantiation
from harrison.solver.quantifiers.prefixes import has_long_prefix
from harrison.solver.quantifiers.problem import QuantifiedProblem
from harrison.solver.quantifiers.snapshot import Snapshot
from harrison.solver.quantifiers.triggers import triggers_of
from harrison.solver.quantifiers.work import Postponed
from harrison.syntax.binders import Binder
from harrison.syntax.nodes import Node

_MBQI_INTERVAL = 3  # candidates
_ENUMERATION_INTERVAL = 4  # rounds of model-based instantiation
_LEAST_MATCHES = 100  # that one candidate may get, if it has so many
_LEAST_ALLOWANCE = 3_000  # steps, for matching one quantifier


class Instantiation:
    def __init__(self, problem: QuantifiedProblem) -> None:
        self.problem = problem
        self.grounding = GroundSolver(problem, problem.listener)
        self.mbqi = ModelBasedInstantiation(self.grounding, 2, "false in the candidate model")
        self.triggers: dict[Binder, list[Sequence[Node]]] = {}
        self.candidates = self.rounds = 0
        self.generation = 1  # of the last matches

    def step(self) -> Structure | list[Lemma] | None:
        """A checked model, the lemmas of a refutation, or neither yet."""
        grounding = self.grounding
        outcome = grounding.check()
        if outcome is False:
            return grounding.lemmas
        if outcome is None:
            return None
        snapshot = Snapshot(grounding)
        if grounding.add_witnesses(snapshot.existentials) or self.open_prefixes(snapshot):
            return None
        self.candidates += 1
        matches = self.matches(snapshot)
        lemmas: list[Lemma] = []
        if not matches or self.candidates % _MBQI_INTERVAL == 0:
            self.rounds += 1
            model, lemmas, is_final = self.mbqi.run(snapshot)
            if model:
                return model
            if not (matches or lemmas) or self.rounds % _ENUMERATION_INTERVAL == 0:
                lemmas += self.enumerated(snapshot)
            if is_final and not (matches or lemmas):
                raise Undecided(f"the instances run out without a proof, and {self.mbqi.obstacle}")
        for match in matches:
            grounding.add(match.lemma(with_reason=self.problem.explains), match.generation)
        for lemma in lemmas:
            grounding.add(lemma, grounding.generation([lemma.binder, *lemma.terms]))
        return None

    def open_prefixes(self, snapshot: Snapshot) -> bool:
        """A long prefix has no triggers, and is dear to evaluate. One path to its matrix comes first."""
        grounding = self.grounding
        unopened = [b for b in snapshot.universals if b not in grounding.instances and has_long_prefix(b)]
        for outermost in unopened:
            oldest = {sort: next(iter(terms.values())) for sort, terms in snapshot.terms.items()}
            binder: Node = outermost
            while isinstance(binder, Binder):
                if binder.name == outermost.name:
                    terms = tuple([oldest.get(x.sort) or grounding.some(x.sort) for x in binder.variables])
                    grounding.add(Lemma("instance", binder, terms, "the oldest terms"), 1)
                    binder = grounding.instances[binder][terms]
                else:
                    grounding.add_witnesses([binder])
                    _, binder = grounding.witnesses[binder]
        return bool(unopened)

    def matches(self, snapshot: Snapshot) -> list[Match]:
        """New ones of the lowest generation. It is seldom higher than last time, so younger terms wait."""
        matcher = Matcher(snapshot)
        matcher.admit(self.generation)
        while not (found := self.all_matches(matcher, snapshot.universals)) and matcher.waiting:
            matcher.admit(self.grounding.generation(matcher.waiting[-1:]))
        self.generation = min([match.generation for match in found], default=self.generation)
        found = [match for match in found if match.generation == self.generation]
        return found[: max(_LEAST_MATCHES, len(self.grounding.lemmas))]

    def all_matches(self, matcher: Matcher, binders: list[Binder]) -> list[Match]:
        work = self.problem.work
        found: list[Match] = []
        for binder in binders:
            if binder not in self.triggers:
                self.triggers[binder] = triggers_of(binder, self.problem.free)
            with suppress(Postponed), work.allowance(_LEAST_ALLOWANCE + work.spent / len(binders)):
                found += matcher.matches(binder, self.triggers[binder])  # keeps those before a postponement
        return found

    def enumerated(self, snapshot: Snapshot) -> list[Lemma]:
        """For the quantifiers whose counterexamples need not run out."""
        binders = filter(self.problem.variables.unbounded, snapshot.universals)
        return [lemma for binder in binders if (lemma := oldest_instance(snapshot, binder))]
