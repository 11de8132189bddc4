"""Problems over a finite domain, which say t = c1 | ... | t = cn for many terms t."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from harrison.syntax.connectives import Signed, flatten, signed
from harrison.syntax.nodes import Atom, Fn, Iff, Imp, Node, Var, conjunction, equal, is_equation
from harrison.syntax.walk import postorder
from harrison.theories.registry import is_application

_LARGEST_DOMAIN = 30


class FiniteDomain(NamedTuple):
    constants: list[Node]
    terms: list[Node]  # each of which equals one of the constants


def finite_domain(formulas: Sequence[Node]) -> FiniteDomain | None:
    """The constants that most terms range over."""
    facts = flatten(signed(conjunction(formulas)), conjunctive=True)
    ranges = [found for fact in facts if (found := _range_of(fact))]
    if not ranges:
        return None
    [(constants, _)] = Counter(frozenset(found.constants) for found in ranges).most_common(1)
    terms = [term for found in ranges if constants.issuperset(found.constants) for term in found.terms]
    return FiniteDomain(sorted(constants), list(dict.fromkeys(terms)))


def _range_of(formula: Signed) -> FiniteDomain | None:
    """If the formula is t = c1 | ... | t = cn."""
    cases = flatten(formula, conjunctive=False)
    if 2 <= len(cases) <= _LARGEST_DOMAIN and all(sign and is_equation(node) for node, sign in cases):
        first_case, _ = cases[0]
        for term in first_case.args:
            values = [node.args[node.args[0] is term] for node, _ in cases if term in node.args]
            if len(values) == len(cases) and all(isinstance(c, Fn | Var) and not c.args for c in values):
                return FiniteDomain(values, [term])
    return None


def congruence_lemmas(formulas: Sequence[Node], domain: FiniteDomain) -> list[Node]:
    """t = c -> (P(t) <-> P(c)), for each atom whose other arguments are constants of the domain.

    The closure knows these too, but only from left to right. As clauses they also rule values of t out.
    """
    constants, terms = set(domain.constants), set(domain.terms)
    lemmas: list[Node] = []
    for atom in postorder(formulas):
        if type(atom) is Atom and is_application(atom):
            open_terms = set(atom.args) - constants
            if len(open_terms) == 1 and open_terms <= terms:
                [term] = open_terms
                for constant in domain.constants:
                    instance = atom.rebuild([constant if arg is term else arg for arg in atom.args])
                    lemmas.append(Imp(equal(term, constant), Iff(atom, instance)))
    return lemmas
