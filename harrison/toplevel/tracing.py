"""`#trace`. A function is changed in place, so that every call of it shows, its own included."""

from copy import copy

from harrison.syntax.layout import CLOSE, SPACE, Open
from harrison.syntax.recursion import apart, effectful
from harrison.toplevel.environment import Environment, ValueBinding
from harrison.toplevel.machine import apply, external
from harrison.toplevel.output import Output
from harrison.toplevel.prelude import CATCHABLE, EXN, caught
from harrison.toplevel.runtime import FunctionValue, Value
from harrison.toplevel.types import Type, function_parts
from harrison.toplevel.values import value_document


class Tracer:
    def __init__(self, output: Output) -> None:
        self.output = output
        # By `id`: each traced function as it is, and as it was.
        self.originals: dict[int, tuple[FunctionValue, FunctionValue]] = {}

    def trace(self, binding: ValueBinding, environment: Environment) -> str:
        """Like `untrace`, it gives the reply."""
        name, t, thunk = binding
        if not function_parts(t):
            return f"{name} is not a function."
        function = thunk.force()
        if id(function) in self.originals:
            return f"{name} is already traced (under the name {name})."
        self.originals[id(function)] = function, (original := copy(function))
        _overwrite(function, self.reporting(original, name, t, environment))
        return f"{name} is now traced."

    def untrace(self, binding: ValueBinding, environment: Environment) -> str:
        name, key = binding.name, id(binding.thunk.force())
        if key not in self.originals:
            return f"{name} was not traced."
        _overwrite(*self.originals.pop(key))
        return f"{name} is no longer traced."

    def reporting(self, value: Value, label: str, t: Type, environment: Environment) -> Value:
        """The value; or, for a function, one that also prints its argument and its outcome."""
        if not (arrow := function_parts(t)):
            return value
        parameter, result = arrow

        @effectful  # so that a line is printed once, even if `run` is run again
        def report(mark: str, shown: Value, t: Type) -> None:
            document = value_document(shown, t, environment)
            self.output.line([Open(2), f"{label} {mark}", SPACE, *apart(list, document), CLOSE])

        def run(argument: Value) -> Value:
            report("<--", argument, parameter)
            try:
                outcome = apply(value, argument)
            except CATCHABLE as error:
                report("raises", caught(error), EXN())
                raise
            report("-->", outcome, result)
            return self.reporting(outcome, label + "*", result, environment)

        return external(run, 1)


def _overwrite(function: FunctionValue, other: FunctionValue) -> None:
    for field in FunctionValue.__slots__:
        setattr(function, field, getattr(other, field))
