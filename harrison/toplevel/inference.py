"""Type inference for one phrase, after Damas and Milner, with OCaml's relaxed value restriction."""

from collections.abc import Mapping
from typing import NamedTuple, NoReturn

from harrison.errors import ParseError
from harrison.limits import check_size
from harrison.syntax.layout import one_line
from harrison.toplevel.library import arity
from harrison.toplevel.phrases import Syntax
from harrison.toplevel.types import Type, parse_type, type_document, unify

_LARGEST_TYPE = 10_000  # characters; a few nested `let`s can double a type again and again


class Scheme(NamedTuple):
    type: Type
    generic: list[Type]  # the variables that each use may choose afresh


Scope = Mapping[str, Scheme]


def is_term_quotation(quotation: Syntax) -> bool:
    return len(quotation.text) >= 6 and quotation.text[2] == quotation.text[-3] == "|"


class Inference:
    """`solution` is the phrase's own, so a phrase that fails leaves the session's types as they were."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.solution: dict[Type, Type] = {}
        self.variables_made = 0

    def fresh(self) -> Type:
        self.variables_made += 1
        return Type(f"'{self.variables_made}")

    def define(self, pattern: Syntax, value: Syntax, scope: Scope) -> dict[str, Scheme]:
        """The names that `let pattern = value` binds, in order. A lone `_` binds the name `-`."""
        bound: dict[str, Type] = {}
        whole = self.pattern_type(pattern, bound)
        self.check(value, whole, scope)
        fixed = {
            v
            for t, generic in scope.values()
            for u in t.variables()
            if u not in generic
            for v in self.solved(u).variables()
        }
        if not _is_value(value):
            fixed.update(self.solved(whole).contravariant_variables())
        types = {name: self.solved(t) for name, t in ({"-": whole} if pattern.text == "_" else bound).items()}
        check_size(len(str(types)) // 20, _LARGEST_TYPE, "the size of the type")
        return {name: Scheme(t, [v for v in t.variables() if v not in fixed]) for name, t in types.items()}

    def solved(self, t: Type) -> Type:
        return t.replace(self.solution)

    def pattern_type(self, pattern: Syntax, bound: dict[str, Type]) -> Type:
        if pattern.kind == "tuple":
            return Type("*", tuple(self.pattern_type(part, bound) for part in pattern.parts))
        if pattern.text in bound:
            self.fail(f"Variable {pattern.text} is bound several times in this matching", pattern)
        return self.fresh() if pattern.text == "_" else bound.setdefault(pattern.text, self.fresh())

    def check(self, expression: Syntax, expected: Type, scope: Scope) -> None:
        found = self.infer(expression, scope)
        before = self.solved(found), self.solved(expected)
        if not unify(found, expected, self.solution):
            has, wants = map(one_line, map(type_document(*before), before))
            self.fail(
                f"This expression has type {has} but an expression was expected of type {wants}", expression
            )

    def infer(self, expression: Syntax, scope: Scope) -> Type:
        kind, name, _, parts = expression
        match kind:
            case "int" | "string":
                return Type(kind)
            case "quotation":
                return parse_type("term" if is_term_quotation(expression) else "fol formula")
            case "tuple":
                return Type("*", tuple(self.infer(part, scope) for part in parts))
            case "list":
                element = self.fresh()
                for part in parts:
                    self.check(part, element, scope)
                return Type("list", (element,))
            case "let":
                return self.infer(parts[2], {**scope, **self.define(parts[0], parts[1], scope)})
            case "apply":
                return self.apply(self.infer(parts[0], scope), parts[1:], scope)
        if name not in scope:
            self.fail(f"Unbound {'constructor' if kind == 'construct' else 'value'} {name}", expression)
        declared, generic = scope[name]
        own = declared.replace({v: self.fresh() for v in generic})
        if kind == "name":
            return own
        arguments = constructor_arguments(expression, arity(own))
        if len(arguments) != arity(own):
            self.fail(
                f"The constructor {name} expects {arity(own)} argument(s), "
                f"but is applied here to {len(arguments)} argument(s)",
                expression,
            )
        return self.apply(own, arguments, scope)

    def apply(self, function: Type, arguments: tuple[Syntax, ...], scope: Scope) -> Type:
        for argument in arguments:
            parameter, result = self.fresh(), self.fresh()
            if not unify(function, Type("->", (parameter, result)), self.solution):
                shown = one_line(type_document(self.solved(function))(self.solved(function)))
                self.fail(
                    f"This argument is given to a value of type {shown}, which is not a function", argument
                )
            self.check(argument, parameter, scope)
            function = result
        return function

    def fail(self, cause: str, where: Syntax) -> NoReturn:
        raise ParseError.at(cause, self.text, where.offset)


def constructor_arguments(expression: Syntax, wanted: int) -> tuple[Syntax, ...]:
    """In `And (p, q)` the pair is two arguments; in `Not (p, q)` it is one."""
    parts = expression.parts
    return parts[0].parts if wanted > 1 and parts and parts[0].kind == "tuple" else parts


def _is_value(expression: Syntax) -> bool:
    calls = expression.kind == "apply" and expression.parts[0].text != "::"
    return not calls and all(map(_is_value, expression.parts))
