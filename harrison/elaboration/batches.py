"""The one way in to elaboration.

Names are resolved first, then scopes, then sorts. Formulas may come in batches: `known` has the signatures
of the earlier ones, and is only looked into. If a batch would change what those meant, the result is
a `HarrisonError`, and the caller can elaborate all the formulas at once.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from harrison.elaboration.names import resolve_names
from harrison.elaboration.sorts import OPERATORS, Signature, interpret, number_sort
from harrison.errors import HarrisonError
from harrison.syntax.nodes import (
    INDIVIDUAL,
    Atom,
    Exists,
    Fn,
    Node,
    Quantifier,
    Sort,
    Symbol,
    Var,
    is_equation,
    symbol_of,
)
from harrison.syntax.notation import TRUTH_VALUES, Name, Notation, is_variable
from harrison.syntax.walk import postorder

Known = Mapping[Symbol, list[Sort]]


class Elaborated(NamedTuple):
    formulas: list[Node]  # one for each that was given
    theories: frozenset[str]  # those asked for, and those that the notation brings in
    signature: Signature  # what to add to `known`
    witnesses: tuple[str, ...] = ()  # the variables that Skolemization invented


def elaborate(formulas: Sequence[Node], theories: frozenset[str], known: Known) -> Elaborated:
    """Sorted formulas, with the theories' operators, and a `Binder` where a quantifier has to stay."""
    nodes = list(postorder(formulas))
    if not theories and (signature := _plain_signature(nodes, known)) is not None:
        return Elaborated(list(formulas), theories, signature)
    theories = _with_notation(nodes, theories, known)
    formulas = resolve_names(formulas, number_sort(theories))
    witnesses: list[str] = []
    if any(isinstance(node, Quantifier) for node in nodes):
        formulas, witnesses = _skolemized(formulas, known)
    if known:
        _check_not_witnesses(formulas, known)
    formulas, signature = interpret(formulas, theories, known)
    signature |= {(Exists, name, 0): [] for name in witnesses}
    return Elaborated(formulas, theories, signature, tuple(witnesses))


def resolve(node: Node, theories: frozenset[str], known: Known) -> Node:
    """A formula or term to evaluate in a model: elaborated, but every quantifier becomes a `Binder`.

    Text such as `p` or `P(a)` reads as a term, but is a formula if only that is known.
    """
    if type(node) in (Var, Fn) and symbol_of(node) not in known:
        atom = Atom((node.name, node.args))
        if symbol_of(atom) in known or any(symbol_of(atom) in OPERATORS[theory] for theory in theories):
            node = atom
    nodes = list(postorder([node]))
    theories = _with_notation(nodes, theories, known)
    roots = resolve_names([node], number_sort(theories))
    if any(isinstance(part, Quantifier) for part in nodes):
        from harrison.elaboration.scopes import bind  # a door: it loads the book

        roots = bind(roots)
    [resolved], _ = interpret(roots, theories, known)
    return resolved


def _plain_signature(nodes: Sequence[Node], known: Known) -> Signature | None:
    """The new symbols, if the nodes are quantifier-free and of the book's logic, and so need no work."""
    signature: Signature = {}
    for node in nodes:
        kind, name, arity = symbol = type(node), node.name, len(node.args)
        if not name or symbol in signature or is_equation(node):
            continue
        if isinstance(node, Quantifier | Name | Notation) or (kind is Atom and name in TRUTH_VALUES):
            return None
        if kind in (Var, Fn, Atom):
            rank = [INDIVIDUAL] * arity + [node.sort]
            if symbol not in known and (Name, name, arity) not in known:
                signature[symbol] = rank
            elif known.get(symbol) != rank or (kind is Var and (Exists, name, 0) in known):
                return None
    return signature


def _with_notation(nodes: Sequence[Node], theories: frozenset[str], known: Known) -> frozenset[str]:
    indexes = any(type(node) is Notation and node.name in ("select", "store") for node in nodes)
    if "arrays" in theories or not indexes:
        return theories
    if any(symbol in known for symbol in OPERATORS["arrays"]):
        raise HarrisonError("indexing brings in the theory of arrays, but its functions were uninterpreted")
    return theories | {"arrays"}


def _check_not_witnesses(formulas: Sequence[Node], known: Known) -> None:
    """A witness is not the user's variable of the same name."""
    for node in postorder(formulas):
        may_be_built = type(node) is Atom and not node.args and (Name, node.name, 0) in known
        if (is_variable(node) or may_be_built) and (Exists, node.name, 0) in known:
            raise HarrisonError(f"{node.name} is the name of an earlier quantifier's witness")


def _skolemized(formulas: Sequence[Node], known: Known) -> tuple[list[Node], list[str]]:
    from harrison.elaboration.scopes import Witnesses, bind, free_variables, skolemize

    nodes = list(postorder(formulas))
    taken = free_variables(formulas)
    # A built variable may turn out to be a proposition, so its witness must differ from those too.
    built = any(type(node) is Name for node in nodes)
    if built:
        taken |= {node.name for node in nodes if type(node) is Atom and not node.args}
    kinds = (Exists, Var, Name, Atom) if built else (Exists, Var, Name)
    formulas = bind(formulas)
    witnesses = Witnesses(taken, formulas, lambda name: any((kind, name, 0) in known for kind in kinds))
    variable = Name if built else Var
    return skolemize(formulas, lambda name: variable(witnesses.fresh(name))), witnesses.names
