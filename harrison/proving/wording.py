"""Elaborated formulas and linear constraints as people write them."""

from collections.abc import Iterable, Sequence
from itertools import count

from harrison.evidence.rules.arithmetic import Constraint, Constraints, Number
from harrison.proving.facts import Fact
from harrison.syntax.connectives import Signed, unsigned
from harrison.syntax.nodes import BOOL, Atom, Fn, Node, Not, Num, Op, Var, is_equation, show_number
from harrison.syntax.notation import Notation
from harrison.syntax.printer import brief
from harrison.syntax.walk import fold, postorder

_OPPOSITE = {"<": ">=", "<=": ">"}


class Wording:
    def __init__(self, problem: Sequence[Node]) -> None:
        self.plain: dict[Node, Node] = {}
        self.constraints = Constraints()
        taken = {node.name for node in postorder(problem)}
        self.new_indices = (name for n in count() if (name := f"k{n or ''}") not in taken)

    def term(self, node: Node) -> str:
        return brief(fold(node, self.rewrite, self.plain))

    def rewrite(self, node: Node, args: list[Node]) -> Node:
        is_index = type(node) is Op and node.name == "difference"
        return Var(next(self.new_indices)) if is_index else _plain(node, args)

    def formula(self, formula: Signed) -> str:
        return self.term(unsigned(formula))

    def claim(self, fact: Fact) -> str:
        fact = self.source(fact)
        atom, sign = fact.formula
        if fact.weights and not sign and atom.name == "<":
            return self.term(Op("<=", reversed(atom.args), BOOL))
        return self.formula(fact.formula)

    def cite(self, facts: Iterable[Fact]) -> str:
        return listed(list(dict.fromkeys(map(self.claim, facts))))

    def source(self, fact: Fact) -> Fact:
        """The fact, or the one that it only repeats in other words."""
        if not len(fact.premises) == len(fact.cases) == 1:
            return fact
        [premise], of = fact.premises, self.constraints.of
        (atom, _), (other, _) = fact.formula, premise.formula
        same_sum = fact.rule == "farkas" and of(fact.formula) == of(premise.formula)
        same_sides = is_equation(atom) and is_equation(other) and atom.args == other.args[::-1]
        return premise if same_sum or (fact.rule == "equality" and same_sides) else fact

    def constraint(self, constraint: Constraint) -> str:
        """With positive coefficients on both sides."""
        terms, constant, relation = constraint
        left = [self.multiple(c, term) for term, c in terms.items() if c > 0]
        right = [self.multiple(-c, term) for term, c in terms.items() if c < 0]
        if (right and not left) or (constant > 0 and (right or not left)):
            return f"{_sum(left, constant)} {relation} {_sum(right, 0)}"
        return f"{_sum(left, 0)} {relation} {_sum(right, -constant)}"

    def multiple(self, factor: Number, term: Node) -> str:
        text = f"({self.term(term)})" if self.term(term).startswith("if ") else self.term(term)
        return text if factor == 1 else f"{show_number(factor)} * {text}"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _sum(parts: list[str], constant: Number) -> str:
    return " + ".join([*parts, show_number(constant)] if constant or not parts else parts)


def _plain(node: Node, args: list[Node]) -> Node:
    """Only for printing."""
    match node, args:
        case Not(), [Op("<" | "<=" as name, sides)]:
            return Atom((_OPPOSITE[name], sides))
        case Op("+"), [s, t] if (subtrahend := _without_minus(node.args[1], t)) is not None:
            return Fn("-", (s, subtrahend))
        case Op("+"), [Op("+", [first, second]), t]:
            return Op("+", (first, Op("+", (second, t), node.sort)), node.sort)
        case Op("*"), [Num(-1), t] if not t.args:
            return Fn("-" + brief(t))
        case Op("*"), [Num(-1), t]:
            return Fn("-", [t])
        case Op("select" | "store" as name), _:
            return Notation(name, args)
        case Op("ite", [Op("<", [x, Num(0)]), Op("*", [Num(-1), y]), z]), [_, _, t] if x is y is z:
            return Fn("abs", [t])
        case Op("to_real"), [t]:
            return t
    return node.rebuild(args)


def _without_minus(term: Node, plain: Node) -> Node | None:
    match term, plain:
        case Num(value), _ if value < 0:
            return Num(-value, term.sort)
        case Op("*", [Num(-1), t]), Fn():
            return plain.args[0] if plain.args else t
        case Op("*", [Num(value), _]), Op() if value < 0:
            return plain.rebuild([Num(-value, term.sort), plain.args[1]])
    return None
