"""A toplevel session: each phrase is parsed, typed, evaluated with the port, and answered as OCaml would."""

from collections.abc import Mapping
from typing import Any

from harrison.book.fol import parse, parset
from harrison.book.lib import Failure
from harrison.errors import HarrisonError
from harrison.syntax.layout import CLOSE, SPACE, Open, lay_out
from harrison.toplevel.inference import Inference, Scheme, constructor_arguments, is_term_quotation
from harrison.toplevel.library import initial_bindings
from harrison.toplevel.phrases import Syntax, parse_phrase
from harrison.toplevel.types import Type, type_document
from harrison.toplevel.values import string_literal, value_document


class Session:
    def __init__(self) -> None:
        bindings = initial_bindings()
        self.types = {name: Scheme(t, t.variables()) for name, (t, _) in bindings.items()}
        self.values = {name: value for name, (_, value) in bindings.items()}
        self.weak_variables = 0

    def reply(self, phrase: str) -> str:
        """What the toplevel prints. A phrase that fails binds nothing."""
        try:
            return self._run(phrase)
        except Failure as failure:
            message = string_literal(str(failure))
            return lay_out(
                [Open(0), "Exception:", SPACE, Open(1), "Failure", SPACE, message, CLOSE, ".", CLOSE]
            )
        except HarrisonError as error:
            return f"Error: {error}"
        except RecursionError:
            return "Error: The phrase is nested too deeply; a quotation may be deeper"

    def _run(self, phrase: str) -> str:
        inference = Inference(phrase)
        types, values = dict(self.types), dict(self.values)
        definitions = [_as_definition(item) for item in parse_phrase(phrase)]
        bound: dict[str, Scheme] = {}
        for pattern, value in definitions:
            bound |= inference.define(pattern, value, types)
            types |= bound
        for pattern, value in definitions:
            values |= _match(pattern, _evaluate(value, values))

        # What could not be generalized gets a name that lasts, until a later phrase fixes it.
        weak_variables = self.weak_variables
        changed = bound | {name: s for name, s in types.items() if len(s.generic) < len(s.type.variables())}
        for t, generic in changed.values():
            for variable in inference.solved(t).variables():
                if variable not in generic and not variable.name.startswith("'_"):
                    weak_variables += 1
                    inference.solution[variable] = Type(f"'_weak{weak_variables}")
        types |= {name: _settled(scheme, inference) for name, scheme in changed.items()}
        reply = "\n".join(_describe(name, types[name].type, values[name]) for name in bound)
        self.types, self.values, self.weak_variables = types, values, weak_variables
        return reply


def _settled(scheme: Scheme, inference: Inference) -> Scheme:
    """The scheme without the phrase's numbered variables, whose numbers the next phrase uses again."""
    names = {
        variable: Type(f"'a{index}")
        for index, variable in enumerate(scheme.generic)
        if variable.name[1].isdigit()
    }
    return Scheme(inference.solved(scheme.type).replace(names), [names.get(v, v) for v in scheme.generic])


def _as_definition(item: Syntax) -> tuple[Syntax, Syntax]:
    if item.kind == "let" and len(item.parts) == 2:
        return item.parts[0], item.parts[1]
    return Syntax("name", "_", item.offset), item


def _match(pattern: Syntax, value: Any) -> dict[str, object]:
    if pattern.kind != "tuple":
        return {"-" if pattern.text == "_" else pattern.text: value}
    return {name: x for pair in zip(pattern.parts, value, strict=True) for name, x in _match(*pair).items()}


def _evaluate(expression: Syntax, values: Mapping[str, Any]) -> Any:
    kind, text, _, parts = expression
    match kind:
        case "int":
            return int(text)
        case "string":
            return text
        case "quotation":
            return parset(text[3:-3]) if is_term_quotation(expression) else parse(text[2:-2])
        case "let":
            return _evaluate(parts[2], {**values, **_match(parts[0], _evaluate(parts[1], values))})
        case "name" | "construct" if not parts:
            return values[text]
        case "construct":
            parts = (Syntax("name", text, 0), *constructor_arguments(expression, values[text].missing))
    # OCaml evaluates from right to left, which decides the failure that is raised.
    results = tuple([_evaluate(part, values) for part in reversed(parts)][::-1])
    if kind in ("tuple", "list"):
        return results
    try:
        return results[0](*results[1:])
    except TypeError:  # the phrase is well typed, so only a comparison can raise this
        raise HarrisonError(
            "Unsupported: comparing functions, or ordering finite functions or partitions"
        ) from None


def _describe(name: str, t: Type, value: object) -> str:
    shown_type, shown_value = type_document(t)(t), value_document(value, t)
    if name == "-":
        return lay_out([Open(0), "- : ", *shown_type, SPACE, "=", SPACE, *shown_value, CLOSE])
    return lay_out(
        [Open(2), Open(2), f"val {name} :", SPACE, *shown_type, CLOSE, " =", SPACE, *shown_value, CLOSE]
    )
