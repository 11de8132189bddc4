"""Evaluation. Each expression becomes a Python function from the local variables to its value.

All depth comes from `apply`, which is `effectful`: see `harrison.syntax.recursion`. As in OCaml, arguments
and the parts of a tuple are evaluated from the right, which decides what is printed or raised first.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from operator import itemgetter
from typing import NamedTuple, NoReturn

from harrison.book.fol import parse, parset
from harrison.book.prop import MatchFailure
from harrison.errors import ParseError
from harrison.syntax.recursion import TailCall, apart
from harrison.toplevel.constructors import CONSTRUCTORS, constructor_arguments
from harrison.toplevel.inference import is_term_quotation
from harrison.toplevel.phrases import Source, Syntax
from harrison.toplevel.primitives import AND, OR
from harrison.toplevel.runtime import CATCHABLE, Function, Primitive, Value, Values, apply, caught, throw

Locals = dict[str, Value]
Code = Callable[[Locals], Value]
Matcher = Callable[[Value, Locals], bool]  # tells whether the value fits, and adds the pattern's variables


class Compiler(NamedTuple):
    """For well-typed syntax at a place where `local` has the names that are not the session's."""

    source: Source
    session: Mapping[str, Value]
    local: frozenset[str] = frozenset()

    def within(self, *patterns: Syntax) -> "Compiler":
        return self._replace(local=self.local.union(*(pattern.names() for pattern in patterns)))

    def define(self, definition: Syntax) -> Callable[[Locals], Locals]:
        """Code for the local variables with those that the definition adds."""
        patterns = [binding.parts[0] for binding in definition.parts]
        is_recursive = definition.text == "rec"
        compiler = self.within(*patterns) if is_recursive else self
        steps = [(p, matcher(p), compiler.code(value)) for p, value in (b.parts for b in definition.parts)]

        def extend(outer: Locals) -> Locals:
            inner = outer.copy()
            for pattern, fits, value in steps:
                if not fits(value(inner if is_recursive else outer), inner):
                    self.no_match(pattern)
            return inner

        return extend

    def code(self, expression: Syntax, tail: bool = False) -> Code:
        """In `tail` position, a call is returned as a `TailCall`."""
        kind, text, _, parts = expression
        match kind:
            case "name" if text in self.local:
                return itemgetter(text)
            case "name":
                return _constant(self.session[text])
            case "quotation":
                read = cache(
                    lambda: parset(text[3:-3]) if is_term_quotation(expression) else parse(text[2:-2])
                )
                return lambda _: apart(read)
            case "tuple" | "list":
                return self.all_of(parts)
            case "construct":
                build, fields = CONSTRUCTORS[text].build, self.all_of(constructor_arguments(expression))
                return lambda env: build(*fields(env))
            case "typed":
                return self.code(parts[0], tail)
            case "apply":
                return self.application(parts[0], parts[1:], tail)
            case "fun":
                return self.function(expression)
            case "function":
                return self.function(expression.as_fun())
            case "let":
                extend = self.define(parts[0])
                body = self.within(*(binding.parts[0] for binding in parts[0].parts)).code(parts[1], tail)
                return lambda env: body(extend(env))
            case "if":
                test, yes = self.code(parts[0]), self.code(parts[1], tail)
                no = self.code(parts[2], tail) if len(parts) == 3 else _constant(())
                return lambda env: yes(env) if test(env) else no(env)
            case "sequence":
                steps, last = self.all_of(parts[-2::-1]), self.code(parts[-1], tail)
                return lambda env: (steps(env), last(env))[1]
            case "match":
                subject = self.code(parts[0])
                choose = self.cases(parts[1:], tail, lambda _: self.no_match(expression))
                return lambda env: choose(subject(env), env)
            case "try":
                return _guarded(self.code(parts[0]), self.cases(parts[1:], tail, throw))
        return _constant(_literal(expression))

    def all_of(self, expressions: Sequence[Syntax]) -> Callable[[Locals], Values]:
        backwards = [self.code(expression) for expression in reversed(expressions)]
        return lambda env: tuple([code(env) for code in backwards][::-1])

    def application(self, head: Syntax, arguments: Sequence[Syntax], tail: bool) -> Code:
        known = self.session[head.text] if head.kind == "name" and head.text not in self.local else None
        if isinstance(known, Primitive) and known.arity == len(arguments) == 2:
            return self.operation(known, arguments[0], arguments[1], tail)
        function, values = self.code(head), self.all_of(arguments)
        call = TailCall if tail else apply

        def run(env: Locals) -> Value:
            given = values(env)
            return call(function(env), given)

        return run

    def operation(self, operator: Primitive, first: Syntax, second: Syntax, tail: bool) -> Code:
        is_lazy = operator is AND or operator is OR
        left, right, operate = self.code(first), self.code(second, tail and is_lazy), operator.run
        if operator is AND:
            return lambda env: left(env) and right(env)
        if operator is OR:
            return lambda env: left(env) or right(env)

        def run(env: Locals) -> Value:
            y = right(env)
            return operate(left(env), y)

        return run

    def function(self, expression: Syntax) -> Code:
        *patterns, result = expression.parts
        matchers, body = list(map(matcher, patterns)), self.within(*patterns).code(result, tail=True)

        def close(outer: Locals) -> Function:
            def run(*arguments: Value) -> Value:
                inner = outer.copy()
                for place, fits in enumerate(matchers):
                    if not fits(arguments[place], inner):
                        self.no_match(patterns[place] if place else expression)
                return body(inner)

            return Function(run, len(patterns))

        return close

    def cases(
        self, cases: Sequence[Syntax], tail: bool, otherwise: Callable[[Value], NoReturn]
    ) -> Callable[[Value, Locals], Value]:
        arms = []
        for pattern, *guard, result in (case.parts for case in cases):
            compiler = self.within(pattern)
            arms.append(
                (matcher(pattern), compiler.code(guard[0]) if guard else None, compiler.code(result, tail))
            )

        def choose(value: Value, outer: Locals) -> Value:
            for fits, holds, body in arms:
                inner = outer.copy()
                if fits(value, inner) and (holds is None or holds(inner)):
                    return body(inner)
            return otherwise(value)

        return choose

    def no_match(self, where: Syntax) -> NoReturn:
        place = ParseError.at("", self.source.text, where.offset)
        raise MatchFailure(self.source.name, place.line, place.column - 1)


def matcher(pattern: Syntax) -> Matcher:
    kind, text, _, parts = pattern
    match kind:
        case "any":
            return lambda value, env: True
        case "name":

            def bind(value: Value, env: Locals) -> bool:
                env[text] = value
                return True

            return bind
        case "typed":
            return matcher(parts[0])
        case "or":
            first, second = map(matcher, parts)
            return lambda value, env: first(value, env) or second(value, env)
        case "as":
            first, second = map(matcher, parts)
            return lambda value, env: first(value, env) and second(value, env)
        case "tuple":
            return _all_fit(parts)
        case "list":
            items = _all_fit(parts)
            return lambda value, env: len(value) == len(parts) and items(value, env)
        case "construct":
            split, fields = CONSTRUCTORS[text].split, _all_fit(constructor_arguments(pattern))
            return lambda value, env: (found := split(value)) is not None and fields(found, env)
    constant = _literal(pattern)
    return lambda value, env: bool(value == constant)


def _all_fit(patterns: Sequence[Syntax]) -> Matcher:
    matchers = list(map(matcher, patterns))
    return lambda values, env: all(fits(value, env) for fits, value in zip(matchers, values, strict=True))


def _guarded(body: Code, handle: Callable[[Value, Locals], Value]) -> Code:
    def run(env: Locals) -> Value:
        try:
            return body(env)
        except CATCHABLE as error:
            exn = caught(error)
        return handle(exn, env)

    return run


def _literal(constant: Syntax) -> int | str:
    return int(constant.text) if constant.kind == "int" else constant.text


def _constant(value: Value) -> Code:
    return lambda _: value
