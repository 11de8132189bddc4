"""Instances by matching modulo the closure's equalities (Nelson; de Moura and Bjørner).

    forall x. P(x)  with the trigger p(x),      a term of the candidate equals p(t)
    ------------------------------------------------------------------------------
                                        P(t)

Each application in a trigger is a relation between classes, so a match is a join (Zhang et al.).
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from harrison.evidence.axioms import is_application
from harrison.quantifiers.grounding import Snapshot
from harrison.quantifiers.lemmas import Lemma
from harrison.quantifiers.sums import ONE, Sum, solved, substituted, sum_of, term_of, value_of_sum
from harrison.syntax.binders import Binder, Bound
from harrison.syntax.nodes import INT, Node, Symbol, symbol_of
from harrison.syntax.walk import postorder
from harrison.theories.linear import is_linear

Binding = dict[Node, Node]  # a term for each part of the trigger that has been matched


class Match(NamedTuple):
    binder: Binder
    terms: tuple[Node, ...]
    trigger: Sequence[Node]
    matched: list[Node]  # a term for each of the trigger's
    generation: int

    def lemma(self, with_reason: bool) -> Lemma:
        """Printing the terms takes time, and is left out unless someone listens."""
        reason = "matches"
        if with_reason:
            pairs = zip(self.trigger, self.matched, strict=True)
            reason += " " + ", ".join(f"{repr(p).strip('<|>')} with {repr(t).strip('<|>')}" for p, t in pairs)
        return Lemma("instance", self.binder, self.terms, reason)


class Matcher:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.class_of, self.grounding = snapshot, snapshot.class_of, snapshot.grounding
        self.work, self.free = self.grounding.problem.work, self.grounding.problem.free
        # The applications of a symbol, oldest first, and those with a given class in a given place.
        self.applications: dict[Symbol, list[Node]] = {}
        self.index: dict[tuple[Symbol, int, Hashable], list[Node]] = {}
        signatures = set()
        for term in filter(is_application, snapshot.nodes):
            symbol, classes = symbol_of(term), snapshot.classes_of([term, *term.args])
            if (symbol, classes[1:]) not in signatures:
                signatures.add((symbol, classes[1:]))
                self.applications.setdefault(symbol, []).append(term)
                for place, key in enumerate(classes):
                    self.index.setdefault((symbol, place, key), []).append(term)
        self.work.spend(5 * len(signatures))

    def matches(self, binder: Binder, triggers: list[Sequence[Node]]) -> Iterator[Match]:
        """Those that are not equal to an earlier instance."""
        tried, grounding = self.snapshot.tried(binder), self.grounding
        for trigger in triggers:
            for binding in self.bindings(trigger):
                terms = tuple([binding.get(x) or grounding.some(x.sort) for x in binder.variables])
                if (classes := self.snapshot.classes_of(terms)) not in tried:
                    tried.add(classes)
                    generation = grounding.generation([binder, *binding.values()])
                    yield Match(binder, terms, trigger, [binding[pattern] for pattern in trigger], generation)

    def bindings(self, trigger: Sequence[Node]) -> Iterator[Binding]:
        if any(symbol_of(pattern) not in self.applications for pattern in trigger):
            return
        # Each application comes before its arguments, and the sums come last.
        parts = [*postorder(trigger[::-1], below=lambda node: node.args if is_application(node) else ())][
            ::-1
        ]
        parts = [*filter(is_application, parts), *filter(is_linear, parts)]
        stack: list[Iterator[Binding]] = [iter([{}])]
        while stack:
            if (binding := next(stack[-1], None)) is None:
                stack.pop()
            elif len(stack) > len(parts):
                yield binding
            else:
                part = parts[len(stack) - 1]
                stack.append(self.solve(part, binding) if is_linear(part) else self.join(part, binding))

    def join(self, pattern: Node, binding: Binding) -> Iterator[Binding]:
        symbol, places = symbol_of(pattern), [pattern, *pattern.args]
        terms = self.applications.get(symbol, [])
        for place, part in enumerate(places):
            if known := binding.get(part) or (_is_rigid(part) and part):
                terms = min(terms, self.index.get((symbol, place, self.class_of(known)), []), key=len)
        for term in terms:
            self.work.spend(3)
            extended = dict(binding)
            for part, found in zip(places, [term, *term.args], strict=True):
                known = part if _is_rigid(part) else extended.setdefault(part, found)
                if found.sort is not part.sort or self.class_of(known) != self.class_of(found):
                    break
            else:
                extended[pattern] = term
                yield extended

    def solve(self, pattern: Node, binding: Binding) -> Iterator[Binding]:
        """`x + 1` matches any number t, with t - 1 for x."""
        difference: Sum = sum_of(pattern, binding[pattern])
        for x in [x for x in difference if x in binding and type(x) is Bound]:
            difference = substituted(difference, x, sum_of(binding[x]))
        self.work.spend(20)
        match [x for x in difference if self.free[x]]:
            case [] if self.is_zero(difference):
                yield binding
            case [Bound() as x]:
                solution = solved(difference, x)
                if x.sort is not INT or all(c.denominator == 1 for c in solution.values()):
                    yield binding | {x: term_of(solution, x.sort)}

    def is_zero(self, s: Sum) -> bool:
        known = self.grounding.solver.theory.terms
        return all(u is ONE or u in known for u in s) and not value_of_sum(
            s, self.snapshot.candidate.value_of
        )


def _is_rigid(part: Node) -> bool:
    """Whether a part of a trigger matches only its own class."""
    return not (type(part) is Bound or is_application(part) or is_linear(part))
