"""Runs a script's commands and gives the standard's replies. Each `check-sat` solves from the start."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from time import monotonic

from harrison.decide import Method, decide
from harrison.errors import HarrisonError, ParseError, Timeout, Undecided
from harrison.evidence.model import Model, evaluate
from harrison.limits import time_limit
from harrison.smtlib.context import Assertion, Context
from harrison.smtlib.models import definitions, show
from harrison.smtlib.reader import Reader, describe, join
from harrison.syntax.nodes import BOOL, Node
from harrison.version import __version__

_PRODUCTS = ("assertions", "assignments", "models", "unsat-assumptions", "unsat-cores")  # always available
_FLAGS = ("print-success", "global-declarations", "interactive-mode", *(f"produce-{p}" for p in _PRODUCTS))
_DEFAULTS = {f":{flag}": "false" for flag in _FLAGS} | {
    ":random-seed": "0",
    ":verbosity": "0",
    ":regular-output-channel": '"stdout"',
    ":diagnostic-output-channel": '"stderr"',
}


def string(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


class Session:
    def __init__(self, method: Method, timeout: float | None = None, interactive: bool = False) -> None:
        """A file's `check-sat` is timed with the reading before it. Only interactive runs survive errors."""
        self.method, self.timeout, self.interactive = method, timeout, interactive
        self.reader = Reader()
        self.context = Context(self.reader)
        self.options = dict(_DEFAULTS)
        self.failed = self.exited = False
        self.problem: list[Node] | None = None  # of the last `check-sat`, with its answer
        self.verdict = self.reason = ""
        self.current = False  # whether the assertions are still those of that check
        self.model: Model | None = None
        self.assumed: list[Assertion] = []
        self.clock_start = monotonic()

    def run(self, pieces: Iterable[str]) -> Iterator[str]:
        """Each reply, as soon as its command is complete."""
        commands = self.reader.commands(pieces)
        is_timed, untimed = self.timeout is not None and not self.interactive, nullcontext()
        while not self.exited:
            try:
                with time_limit(self.timeout, self.clock_start) if is_timed else untimed:
                    if next(commands, True):
                        return
                    reply = self.execute()
            except Timeout as timeout:  # while reading, so the rest of the file has no meaning
                self.verdict, self.reason, self.exited = "unknown", str(timeout), True
                reply = "unknown"
            except HarrisonError as error:
                self.failed, self.exited = True, not self.interactive
                reply = f"(error {string(' '.join(str(error).split()))})"
            if reply is not None:
                yield reply

    def execute(self) -> str | None:
        reader = self.reader
        reader.expect("(")
        start, name = reader.position, reader.take()
        was_asked_for_success = self.options[":print-success"] == "true"
        try:
            if self.context.execute(name):
                self.current &= name.startswith(("declare", "define"))
                reply = None
            else:
                reply = self.own_command(name)()
        except (ParseError, Timeout):
            raise
        except HarrisonError as error:
            reader.fail(str(error), start)
        if reply is None and (
            self.options[":print-success"] == "true" or (name == "reset" and was_asked_for_success)
        ):
            return "success"
        return reply

    def own_command(self, name: str) -> Callable[[], str | None]:
        commands: dict[str, Callable[[], str | None]] = {
            "check-sat": lambda: self.check(name),
            "check-sat-assuming": lambda: self.check(name),
            "get-value": self.get_value,
            "get-model": self.get_model,
            "get-assignment": self.get_assignment,
            "get-assertions": self.get_assertions,
            "get-unsat-core": lambda: self.get_core(named=True),
            "get-unsat-assumptions": lambda: self.get_core(named=False),
            "get-proof": lambda: self.finished("unsupported"),
            "get-info": self.get_info,
            "set-info": self.set_info,
            "get-option": lambda: self.finished(self.options.get(self.reader.keyword(), "unsupported")),
            "set-option": self.set_option,
            "echo": self.echo,
            "reset": self.reset,
            "exit": self.exit,
        }
        if name in commands:
            return commands[name]
        if "datatype" in name or "-rec" in name:
            raise HarrisonError(
                f"{name} is not supported: we lack {'recursion' if '-rec' in name else 'datatypes'}"
            )
        raise HarrisonError(f"unknown command {describe(name)}")

    def finished(self, reply: str) -> str:
        self.reader.expect(")")
        return reply

    def check(self, command: str) -> str:
        assumed = self.context.assumptions(command)
        problem = [assertion.formula for assertion in self.context.assertions + assumed]
        try:
            with time_limit(self.timeout):
                self.model = decide(problem, self.method)
            self.verdict = "sat" if self.model else "unsat"
        except Undecided as undecided:
            self.verdict, self.reason, self.model = "unknown", str(undecided), None
        self.problem, self.assumed, self.current, self.clock_start = problem, assumed, True, monotonic()
        return self.verdict

    def require(self, verdict: str, what: str) -> None:
        if not self.current or self.verdict != verdict:
            cause = (
                f"the last check-sat answered {self.verdict}" if self.current else "check-sat must come first"
            )
            raise HarrisonError(f"there is no {what}: {cause}")

    def the_model(self) -> Model:
        self.require("sat", "model")
        assert self.model
        return self.model

    def pairs(self, terms: list[tuple[str, Node]]) -> str:
        values = evaluate(self.the_model(), [node for _, node in terms])
        return (
            "("
            + " ".join(
                f"({text} {show(v, node.sort)})" for (text, node), v in zip(terms, values, strict=True)
            )
            + ")"
        )

    def get_value(self) -> str:
        reader = self.reader
        terms: list[tuple[str, Node]] = []
        reader.expect("(")
        while not terms or not reader.accept(")"):
            start, node = reader.position, self.context.terms.term()
            terms.append((reader.since(start), node))
        return self.finished(self.pairs(terms))

    def get_model(self) -> str:
        lines = [f"  {line}" for line in definitions(self.the_model(), self.context.signature.functions)]
        return self.finished("\n".join(["(", *lines, ")"]))

    def get_assignment(self) -> str:
        live = [
            (name, f.body)
            for name, f in self.context.signature.functions.items()
            if self.context.labels.get(name) is f
        ]
        return self.finished(self.pairs([(name, node) for name, node in live if node and node.sort is BOOL]))

    def get_assertions(self) -> str:
        return self.finished(
            "(" + "\n ".join(join(assertion.tokens) for assertion in self.context.assertions) + ")"
        )

    def get_core(self, named: bool) -> str:
        from harrison.solver.cores import minimal_core

        self.require("unsat", "core")
        self.reader.expect(")")
        assertions = self.context.assertions
        candidates = [a for a in assertions if a.name] if named else self.assumed
        background = [a for a in assertions if not a.name] + self.assumed if named else assertions
        try:
            with time_limit(self.timeout):
                core = minimal_core([a.formula for a in candidates], [a.formula for a in background])
        except Timeout as timeout:
            raise HarrisonError(f"no core was found: {timeout}") from None
        return (
            "("
            + " ".join(str(candidates[i].name) if named else join(candidates[i].tokens) for i in core)
            + ")"
        )

    def get_info(self) -> str:
        keyword = self.reader.keyword()
        if keyword == ":reason-unknown":
            self.require("unknown", "reason")
        value = {
            ":name": string("harrison"),
            ":version": string(__version__),
            ":authors": string("the harrison maintainers"),
            ":error-behavior": "continued-execution" if self.interactive else "immediate-exit",
            ":assertion-stack-levels": str(self.context.depth),
            ":reason-unknown": string(self.reason),
        }.get(keyword)
        return self.finished(f"({keyword} {value})" if value else "unsupported")

    def set_info(self) -> None:
        self.reader.keyword()
        self.reader.skip_value()
        self.reader.expect(")")

    def set_option(self) -> str | None:
        keyword, start = self.reader.keyword(), self.reader.position
        self.reader.skip_value()
        value, default = self.reader.since(start), _DEFAULTS.get(keyword)
        self.reader.expect(")")
        if default is None or (keyword == ":regular-output-channel" and value != default):
            return "unsupported"  # a script never makes us write a file
        wanted = {"f": "true or false", "0": "a numeral", '"': "a string"}[default[0]]
        if not {"f": value in ("true", "false"), "0": value.isdigit(), '"': value[:1] == '"'}[default[0]]:
            self.reader.fail(f"the value of {keyword} must be {wanted}", start)
        self.options[keyword] = value
        self.context.global_declarations = self.options[":global-declarations"] == "true"
        return None

    def echo(self) -> str:
        return self.finished(
            self.reader.take() if self.reader.peek()[:1] == '"' else self.reader.unexpected("a string")
        )

    def reset(self) -> None:
        self.reader.expect(")")
        self.context, self.options, self.current = Context(self.reader), dict(_DEFAULTS), False

    def exit(self) -> None:
        self.reader.expect(")")
        self.exited = True
