"""An argument in words: a line for each conclusion, with its reason."""

from collections import Counter
from collections.abc import Iterable, Iterator

from harrison.proving.chains import Line, chain_lines
from harrison.proving.facts import Argument, Fact, derivation, negated
from harrison.proving.sums import sum_lines
from harrison.proving.wording import Wording, listed
from harrison.syntax.binders import Binder
from harrison.syntax.connectives import is_gate, operands
from harrison.syntax.nodes import TRUE, Node, is_equation
from harrison.syntax.walk import postorder


class _Scope:
    """A case, or the whole argument, and what has been told by the time that it is reached."""

    def __init__(self, argument: Argument, case: Fact | None = None, outer: "_Scope | None" = None) -> None:
        self.argument, self.case = argument, case
        self.depth: int = outer.depth + 1 if outer else 0
        self.told: set[Fact] = set(outer.told) if outer else set()
        self.chosen: set[Node] = set(outer.chosen) if outer else set()  # witnesses

    def facts(self) -> list[Fact]:
        """Those to tell here, witnesses first. What several cases need is told once, before them."""
        last, cases, uses = self.argument
        counts = Counter(fact for _, inner in cases for fact in inner.uses if fact in uses)
        needed = list(derivation([*[fact for fact, count in counts.items() if count > 1], last], self.told))
        facts = list(derivation([*[fact for fact in needed if fact.rule == "witness"], *needed], self.told))
        self.told.update(facts)
        silent = {bound for fact in facts if _is_solved(fact) for bound in fact.premises}
        return [fact for fact in facts if fact not in silent and fact.rule != "assumption"]

    def lines(self, words: Wording, witnesses: dict[Node, Fact]) -> Iterator[Line]:
        previous, said = words.claim(self.case) if self.case else "", set()
        if self.case:
            yield Line(self.depth - 1, f"Case {previous}:")
        remarks = _remarks(self.argument.uses)
        for fact in self.facts():
            if words.source(fact) is not fact:
                continue
            for witness in self.first_mentioned(fact, witnesses):
                names = listed([*map(words, witness.terms)])
                if witness is fact:
                    remarks[fact] = f", for a new {names}"
                else:
                    yield Line(self.depth, f"Choose {names} so that {words.claim(witness)}, if possible.")
            for level, text in _lines(fact, words):
                if text.startswith(f"{previous} contradicts "):
                    text = "That" + text.removeprefix(previous)
                if fact.rule == "equality" or text not in said:
                    yield Line(self.depth + level, text + remarks.get(fact, ""))
                    previous = text.partition("   ")[0]
                said.add(text)

    def first_mentioned(self, fact: Fact, witnesses: dict[Node, Fact]) -> Iterator[Fact]:
        """A witness is fixed once and for all, so an instance may mention it before its own step does."""
        for term in postorder([node for node, _ in fact.cases] if witnesses else ()):
            if term in witnesses and term not in self.chosen:
                self.chosen.update(witnesses[term].terms)
                yield fact if term in fact.terms and fact.rule == "witness" else witnesses[term]


def narrate(whole: Argument, words: Wording) -> Iterator[Line]:
    arguments = [whole]
    for argument in arguments:  # grows as we go
        arguments += [inner for _, inner in argument.cases]
    facts = [fact for argument in arguments for fact in argument.uses if fact.rule == "witness"]
    witnesses = {term: fact for fact in facts for term in fact.terms}
    stack = [_Scope(whole)]
    while stack:
        scope = stack.pop()
        yield from scope.lines(words, witnesses)
        stack += [_Scope(inner, case, scope) for case, inner in reversed(scope.argument.cases)]


def _lines(fact: Fact, words: Wording) -> Iterable[Line]:
    if len(fact.cases) > 1:
        return [Line(0, f"Split on {_subject(fact, words)}.")]
    if fact.rule in ("farkas", "rounding"):
        return [Line(0, text) for text in sum_lines(fact, words)]
    if not fact.cases:
        return chain_lines(fact, words) if fact.rule == "equality" else [Line(0, _contradiction(fact, words))]
    reason = _reason(fact, words)
    return [Line(0, f"{words.claim(fact)}   {reason}")] if reason else []


def _subject(split: Fact, words: Wording) -> str:
    if split.rule == "rounding":
        return f"the integer {words(split.cases[0][0].args[0])}"
    if split.cases[0] == negated(split.cases[1]):
        return f"whether {words.formula(split.cases[0])}"
    first, *others = split.premises
    return f"{words.claim(first)}, given {words.cite(others)}" if others else words.claim(first)


def _contradiction(fact: Fact, words: Wording) -> str:
    if fact.rule == "search":
        return "The solver finds a contradiction here, by a longer argument that --proof writes out."
    first, *others = [premise for premise in fact.premises if premise.formula != (TRUE, True)]
    if not others:
        return "That is false." if first.formula[0] is TRUE else f"{words.claim(first)} is false."
    if len(others) == 1 and others[0].formula == (first.formula[0], True):
        first, others = others[0], [first]
    return f"{words.claim(first)} contradicts {words.cite(others)}."


def _reason(fact: Fact, words: Wording) -> str | None:
    """None for what goes without saying."""
    premises = fact.premises
    since = f", since {words.cite(premises)}" if premises else ""
    match fact.rule:
        case "logic" if _is_obvious(fact):
            return None
        case "equality" if _is_congruence(fact):
            return f"by congruence{since}"
        case "logic" | "distinct" | "equality":
            return f"from {words.cite(premises)}" if premises else "by reflexivity"
        case "witness":
            return f"from {words.cite(premises)}"
        case "instance" if isinstance(binder := premises[0].formula[0], Binder):
            names = [words(term) for term in fact.terms]
            pairs = [f"{x.name} := {name}" for x, name in zip(binder.variables, names, strict=True)]
            return f"from {words.cite(premises)}, with {', '.join(pairs)}"
        case "split" if _is_solved(fact):
            equations = premises[0].premises
            return f"by arithmetic, from {words.cite(equations)}" if equations else "by arithmetic"
        case "split" | "ite":
            return since.removeprefix(", ")
        case "array" if fact.name == "extensionality":
            index = fact.formula[0].args[0].args[1]
            return f"for some index {words(index)}, by extensionality{since}"
    return f"by {fact.name}{since}"


def _is_obvious(fact: Fact) -> bool:
    """Whether it takes a conjunction apart, or puts one together."""
    if not fact.premises:
        return True
    first = fact.premises[0].formula
    if conjuncts := operands(first, conjunctive=True):
        return fact.formula in conjuncts
    return not is_gate(first[0]) and operands(fact.formula, conjunctive=True) is not None


def _is_congruence(fact: Fact) -> bool:
    atom, sign = fact.formula
    if not is_equation(atom):
        return True
    s, t = atom.args
    return sign and s is not t and bool(s.args) and s.name == t.name


def _is_solved(fact: Fact) -> bool:
    """Whether it is an equation whose two bounds come from the same equations."""
    if fact.rule != "split" or [bound.rule for bound in fact.premises] != ["farkas", "farkas"]:
        return False
    one, other = (set(bound.premises) for bound in fact.premises)
    return one == other and all(is_equation(premise.formula[0]) for premise in one)


def _remarks(facts: Iterable[Fact]) -> dict[Fact, str]:
    """On each equation that one theory finds and the other uses, and on each witness."""
    remarks = {}
    for fact in facts:
        if fact.rule == "witness":
            remarks[fact] = ", by the choice above"
        for premise in fact.premises:
            if (
                premise.rule == "split"
                and fact.rule == "equality"
                and len(fact.premises) + len(fact.cases) > 1
            ):
                remarks[premise] = "; arithmetic passes this to equality"
            elif premise.rule == "equality" and fact.rule in ("farkas", "rounding"):
                remarks[premise] = "; equality passes this to arithmetic"
    return remarks
