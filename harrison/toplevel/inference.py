"""Type inference, after Damas and Milner, with levels and OCaml's relaxed value restriction.

The expected type is passed down as OCaml passes it, so that an error is found at the same place.
"""

from collections import ChainMap
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import cache
from typing import NoReturn

from harrison.errors import ParseError
from harrison.syntax.layout import one_line
from harrison.toplevel.absent import Unsupported, why_absent
from harrison.toplevel.constructors import CONSTRUCTORS, TYPE_ARITIES, constructor_arguments
from harrison.toplevel.phrases import Parser, Syntax
from harrison.toplevel.types import (
    GENERIC,
    WEAK,
    Applied,
    Clash,
    Type,
    TypePrinter,
    Unifier,
    Variable,
    arrows,
    instance,
    resolve,
    uncurried,
    variables,
)

Scope = ChainMap[str, Type]
Bound = dict[str, Type]

_FUNCTIONS = ("fun", "function")
# Expected types that explain themselves in a message, which knows them by their identity.
_CONDITION, _GUARD, _NO_ELSE = Applied("bool"), Applied("bool"), Applied("unit")
_REASONS = {
    id(_CONDITION): " because it is in the condition of an if-statement",
    id(_GUARD): " because it is in a when-guard",
    id(_NO_ELSE): " because it is in the result of a conditional with no else branch",
}
_EXPRESSION = "This expression has type {} but an expression was expected of type {}"
_FUNCTION = "This expression should not be a function, the expected type is {1}"
_PATTERN = "This pattern matches values of type {} but a pattern was expected which matches values of type {}"


@cache
def declared(text: str) -> Type:
    """The type that one of our own declarations gives."""
    return instance(Inference(text).annotation(Parser(text).type(), GENERIC), GENERIC, {})


def is_term_quotation(quotation: Syntax) -> bool:
    return len(quotation.text) >= 6 and quotation.text[2] == quotation.text[-3] == "|"


class Inference(Unifier):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text
        self.level = WEAK
        self.named: dict[str, Variable] = {}  # the variables of annotations
        self.defining: list[str] = []  # the functions whose bodies we are in, and that lack `rec`

    def item(self, definition: Syntax, known: Mapping[str, Type]) -> Bound:
        """The names that a definition binds, in order."""
        self.named = {}
        return self.define(definition, ChainMap({**known}))

    def define(self, definition: Syntax, scope: Scope) -> Bound:
        self.level += 1
        bound: Bound = {}
        types = [self.fresh() for _ in definition.parts]
        for binding, t in zip(definition.parts, types, strict=True):
            self.pattern(binding.parts[0], t, bound)
        for binding, t in zip(definition.parts, types, strict=True):
            pattern, value = binding.parts
            self.defining.append(pattern.text if value.kind in _FUNCTIONS else "")
            self.check(value, t, scope.new_child(bound) if definition.text == "rec" else scope)
            self.defining.pop()
            if definition.text == "rec":
                self.check_recursive(pattern, value, bound)
        self.level -= 1
        for binding, t in zip(definition.parts, types, strict=True):
            # In the result of a call, what stands to the left of an arrow is not generalized.
            for arrow in [] if _is_value(binding.parts[1]) else arrows(t):
                self.lower(arrow.args[0], self.level)
        for variable in variables(Applied("*", tuple(types))):
            if variable.level > self.level:
                variable.level = GENERIC
        return bound

    def check_recursive(self, pattern: Syntax, value: Syntax, bound: Bound) -> None:
        if _untyped(pattern).kind != "name":
            self.fail("Only variables are allowed as left-hand side of `let rec'", pattern)
        if _untyped(value).kind not in _FUNCTIONS and not bound.keys().isdisjoint(value.names()):
            self.fail("This kind of expression is not allowed as right-hand side of `let rec'", value)

    def check(self, expression: Syntax, expected: Type, scope: Scope) -> None:
        kind, name, _, parts = expression
        match kind:
            case "name":
                if name not in scope:
                    self.unbound("value", expression, scope)
                self.agree(instance(scope[name], self.level, {}), expected, expression)
            case "quotation":
                t = declared("term" if is_term_quotation(expression) else "fol formula")
                self.agree(t, expected, expression)
            case "apply":
                self.agree(self.application(parts[0], parts[1:], scope), expected, expression)
            case "fun":
                for pattern in parts[:-1]:
                    parameter, result, bound = self.fresh(), self.fresh(), Bound()
                    self.agree(Applied("->", (parameter, result)), expected, expression, _FUNCTION)
                    self.pattern(pattern, parameter, bound)
                    expected, scope = result, scope.new_child(bound)
                self.check(parts[-1], expected, scope)
            case "function":
                self.check(expression.as_fun(), expected, scope)
            case "let":
                self.check(parts[1], expected, scope.new_child(self.define(parts[0], scope)))
            case "sequence":
                for step in parts[:-1]:
                    self.check(step, self.fresh(), scope)
                self.check(parts[-1], expected, scope)
            case "if":
                self.check(parts[0], _CONDITION, scope)
                for branch in parts[1:]:
                    self.check(branch, expected if len(parts) == 3 else _NO_ELSE, scope)
                if len(parts) == 2:
                    self.agree(Applied("unit"), expected, expression)
            case "match":
                self.check(parts[0], subject := self.fresh(), scope)
                self.cases(parts[1:], subject, expected, scope)
            case "try":
                self.check(parts[0], expected, scope)
                self.cases(parts[1:], Applied("exn"), expected, scope)
            case _:
                for part, t in self.components(expression, expected, _EXPRESSION):
                    self.check(part, t, scope)

    def application(self, function: Syntax, arguments: Sequence[Syntax], scope: Scope) -> Type:
        self.check(function, whole := self.fresh(), scope)
        result: Type = whole
        parameters: list[Type] = []
        for _ in arguments:
            parameter, rest = self.fresh(), self.fresh()
            try:
                self.unify(result, Applied("->", (parameter, rest)))
            except Clash:
                [shown] = _shown(whole)
                if parameters:
                    self.fail(
                        f"This function has type {shown}. It is applied to too many arguments", function
                    )
                cause = f"This expression has type {shown}. This is not a function; it cannot be applied"
                self.fail(cause, function)
            parameters.append(parameter)
            result = rest
        for argument, t in zip(arguments, parameters, strict=True):
            self.check(argument, t, scope)
        return result

    def cases(self, cases: Sequence[Syntax], subject: Type, expected: Type, scope: Scope) -> None:
        bounds = [Bound() for _ in cases]
        for case, bound in zip(cases, bounds, strict=True):
            self.pattern(case.parts[0], subject, bound)
        for case, bound in zip(cases, bounds, strict=True):
            for guard in case.parts[1:-1]:
                self.check(guard, _GUARD, scope.new_child(bound))
            self.check(case.parts[-1], expected, scope.new_child(bound))

    def pattern(self, pattern: Syntax, expected: Type, bound: Bound) -> None:
        kind, name, _, parts = pattern
        match kind:
            case "any":
                pass
            case "name":
                if name in bound:
                    self.fail(f"Variable {name} is bound several times in this matching", pattern)
                bound[name] = expected
            case "as":
                for part in parts:
                    self.pattern(part, expected, bound)
            case "or":
                other = dict(bound)
                self.pattern(parts[0], expected, bound)
                self.pattern(parts[1], expected, other)
                for name in sorted(bound.keys() ^ other.keys()):
                    self.fail(f"Variable {name} must occur on both sides of this | pattern", pattern)
                for name, t in bound.items():
                    cause = f"The variable {name} has type {{}} before the | and type {{}} after it"
                    self.agree(t, other[name], pattern, cause)
            case _:
                for part, t in self.components(pattern, expected, _PATTERN):
                    self.pattern(part, t, bound)

    def components(self, node: Syntax, expected: Type, cause: str) -> list[tuple[Syntax, Type]]:
        """Check the outside of what expressions and patterns write alike, and give the type of each part."""
        parts = node.parts
        types: Sequence[Type]
        match node.kind:
            case "tuple":
                types = [self.fresh() for _ in parts]
                whole: Type = Applied("*", tuple(types))
            case "list":
                element = self.fresh()
                types, whole = [element] * len(parts), Applied("list", (element,))
            case "typed":
                whole = self.annotation(parts[1], WEAK + 1)
                parts, types = parts[:1], [whole]
            case "construct":
                if node.text not in CONSTRUCTORS:
                    self.unbound("constructor", node, CONSTRUCTORS)
                *types, whole = uncurried(instance(declared(CONSTRUCTORS[node.text].type), self.level, {}))
                parts = constructor_arguments(node)
                if len(parts) != len(types):
                    given = f"but is applied here to {len(parts)} argument(s)"
                    self.fail(f"The constructor {node.text} expects {len(types)} argument(s), {given}", node)
            case constant:
                types, whole = [], Applied(constant)
        self.agree(whole, expected, node, cause)
        return list(zip(parts, types, strict=True))

    def annotation(self, node: Syntax, level: int) -> Type:
        kind, name, _, parts = node
        if kind == "variable":
            return self.fresh() if name == "_" else self.named.setdefault(name, Variable(level, name))
        if name not in ("*", "->", *TYPE_ARITIES):
            self.fail(f"Unbound type constructor {name}", node)
        if TYPE_ARITIES.get(name, len(parts)) != len(parts):
            given = f"but is here applied to {len(parts)} argument(s)"
            self.fail(f"The type constructor {name} expects {TYPE_ARITIES[name]} argument(s), {given}", node)
        return Applied(name, tuple(self.annotation(part, level) for part in parts))

    def fresh(self) -> Variable:
        return Variable(self.level)

    def agree(self, found: Type, expected: Type, where: Syntax, cause: str = _EXPRESSION) -> None:
        try:
            self.unify(found, expected)
        except Clash as clash:
            has, wants, s, t = _shown(found, expected, *clash.args)
            cause = cause.format(has, wants) + _REASONS.get(id(expected), "")
            if isinstance(clash.args[0], Variable):
                cause += f". The type variable {s} occurs inside {t}"
            elif clash.args[0] is not resolve(found):
                cause += f". Type {s} is not compatible with type {t}"
            self.fail(cause, where)

    def unbound(self, what: str, node: Syntax, present: Mapping[str, object]) -> NoReturn:
        cause = f"Unbound {what} {node.text}"
        if node.text in self.defining:
            cause += ". Hint: If this is a recursive definition, you should add the 'rec' keyword"
        elif reason := why_absent(node.text, present):
            raise Unsupported.at(reason, self.text, node.offset)
        elif close := get_close_matches(node.text, present, 1, 0.8):
            cause += f". Hint: Did you mean {close[0]}?"
        self.fail(cause, node)

    def fail(self, cause: str, where: Syntax) -> NoReturn:
        raise ParseError.at(cause, self.text, where.offset) from None


def _shown(*types: Type) -> list[str]:
    printer = TypePrinter(*types)
    return [one_line(printer.document(t)) for t in types]


def _untyped(node: Syntax) -> Syntax:
    return _untyped(node.parts[0]) if node.kind == "typed" else node


def _is_value(expression: Syntax) -> bool:
    """Whether the expression gets its value without a call."""
    match expression.kind:
        case "fun" | "function":
            return True
        case "apply" | "try":
            return False
        case "sequence":
            return _is_value(expression.parts[-1])
        case "if":
            return all(map(_is_value, expression.parts[1:]))
    return all(map(_is_value, expression.parts))
