"""The commands that build up a problem: declarations, assertions and the assertion stack.

Nothing here solves, so the proof checker reads scripts with it too. Each command is read to its end before
it changes anything.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from harrison.errors import HarrisonError
from harrison.smtlib.logics import NO_LOGIC, logic_named
from harrison.smtlib.reader import Reader
from harrison.smtlib.signature import Function, Signature, SortFunction, declared
from harrison.smtlib.terms import Terms
from harrison.syntax.nodes import BOOL, DeclaredSort, Node, Var


class Assertion(NamedTuple):
    formula: Node
    tokens: list[str]
    name: str | None = None


class Level(NamedTuple):
    """The sizes of the tables when so many levels were pushed."""

    pushed: int
    sorts: int
    functions: int
    assertions: int


class Context:
    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.signature = Signature(reader)
        self.terms = Terms(self.signature)
        self.assertions: list[Assertion] = []
        self.levels: list[Level] = []
        self.labels: dict[str, Function] = {}  # what :named has defined, some of it since popped
        self.global_declarations = False

    def execute(self, name: str) -> bool:
        """Read and carry out the rest of the command, if it is one of ours."""
        self.signature.named = {}
        if name in _COMMANDS:
            _COMMANDS[name](self)
        return name in _COMMANDS

    def finish(self) -> None:
        """The command's closing bracket. Now the names that it gave take effect."""
        self.reader.expect(")")
        for name, node in self.signature.named.items():
            self.labels[name] = self.signature.functions[name] = Function((), node.sort, node, node)

    def set_logic(self) -> None:
        at, name = self.reader.position, self.reader.symbol()
        logic, signature = logic_named(name), self.signature
        if signature.logic is not NO_LOGIC:
            self.reader.fail(f"the logic is already set, to {signature.logic.name}", at)
        for taken in sorted(
            (logic.functions & signature.functions.keys()) | (logic.sorts & signature.sorts.keys())
        ):
            self.reader.fail(f"{taken} belongs to the logic {name}, but is already declared", at)
        self.finish()
        signature.logic = logic

    def declare_sort(self) -> None:
        name = self.signature.new_sort_name()
        arity = 0 if self.reader.peek() == ")" else self.reader.numeral()
        self.finish()
        self.signature.sorts[name] = SortFunction(arity, None if arity else DeclaredSort(name))

    def define_sort(self) -> None:
        name, parameters = self.signature.new_sort_name(), []
        self.reader.expect("(")
        while not self.reader.accept(")"):
            parameters.append(self.reader.symbol())
        body = self.signature.sort(parameters)
        self.finish()
        self.signature.sorts[name] = SortFunction(len(parameters), body)

    def declare(self, constant: bool = False) -> None:
        name = self.signature.new_function_name()
        parameters: list[Node] = []
        if not constant:
            self.reader.expect("(")
            while not self.reader.accept(")"):
                parameters.append(Var(f"x!{len(parameters)}", self.signature.sort()))
        sort = self.signature.sort()
        self.finish()
        self.signature.functions[name] = Function(
            parameters, sort, None, None if parameters else declared(name, (), sort)
        )

    def define(self, constant: bool = False) -> None:
        reader = self.reader
        name = self.signature.new_function_name()
        at = reader.position - 1
        parameters = [] if constant else [Var(*pair) for pair in self.signature.sorted_variables().items()]
        sort = self.signature.sort()
        body = self.terms.term(sort, parameters)
        if name in self.signature.named:
            reader.fail(f"the symbol {name} also names a term of its body", at)
        self.finish()
        self.signature.functions[name] = Function(parameters, sort, body, None if parameters else body)

    def formula(self) -> Assertion:
        start = self.reader.position
        formula = self.terms.term(BOOL)
        tokens = self.reader.tokens[start : self.reader.position]
        names = [name for name, node in self.signature.named.items() if node is formula]
        return Assertion(formula, tokens, names[-1] if names else None)

    def assert_(self) -> None:
        assertion = self.formula()
        self.finish()
        self.assertions.append(assertion)

    def assumptions(self, command: str) -> list[Assertion]:
        """The rest of `check-sat` or `check-sat-assuming`."""
        assumptions = []
        if command == "check-sat-assuming":
            self.reader.expect("(")
            while not self.reader.accept(")"):
                assumptions.append(self.formula())
        self.finish()
        return assumptions

    @property
    def depth(self) -> int:
        return sum(level.pushed for level in self.levels)

    def push(self) -> None:
        count = 1 if self.reader.peek() == ")" else self.reader.numeral()
        self.finish()
        if count:
            self.levels.append(
                Level(count, len(self.signature.sorts), len(self.signature.functions), len(self.assertions))
            )

    def pop(self) -> None:
        at = self.reader.position
        count = 1 if self.reader.peek() == ")" else self.reader.numeral()
        if count > len(self.levels) and count > self.depth:
            self.reader.fail(f"cannot pop {count} level(s): {self.depth} are pushed", at)
        self.finish()
        while count > 0:
            level = self.levels.pop()
            self.return_to(level)
            if level.pushed > count:
                self.levels.append(level._replace(pushed=level.pushed - count))
            count -= level.pushed

    def reset_assertions(self) -> None:
        self.finish()
        self.levels = []
        self.return_to(Level(0, 0, 0, 0))

    def return_to(self, level: Level) -> None:
        del self.assertions[level.assertions :]
        for table, size in ((self.signature.sorts, level.sorts), (self.signature.functions, level.functions)):
            while len(table) > size and not self.global_declarations:
                table.popitem()


_COMMANDS: dict[str, Callable[[Context], None]] = {
    "assert": Context.assert_,
    "declare-fun": Context.declare,
    "declare-const": partial(Context.declare, constant=True),
    "define-fun": Context.define,
    "define-const": partial(Context.define, constant=True),
    "declare-sort": Context.declare_sort,
    "define-sort": Context.define_sort,
    "set-logic": Context.set_logic,
    "push": Context.push,
    "pop": Context.pop,
    "reset-assertions": Context.reset_assertions,
}


def is_script(text: str) -> bool:
    """Whether the text starts with a command, and so is no formula."""
    return bool(
        re.match(
            r"(?:[\s\ufeff]|;[^\n]*+)*+\(\s*(?:(?:set|declare|define|check|get)-|(?:assert|push|echo|reset)[\s()])",
            text,
        )
    )


def last_problem(script: str) -> list[Node]:
    """The formulas that the script's last `check-sat` asks about."""
    reader = Reader()
    context, problem = Context(reader), None
    for _ in reader.commands([script]):
        reader.expect("(")
        name = reader.symbol()
        if context.execute(name):
            continue
        if name in ("check-sat", "check-sat-assuming"):
            problem = [assertion.formula for assertion in context.assertions + context.assumptions(name)]
        elif name == "set-option" and reader.accept(":global-declarations"):
            context.global_declarations = reader.peek() == "true"
        elif name == "reset":
            context = Context(reader)
        elif name == "exit":
            break
        elif not name.startswith(("get-", "set-", "echo")):
            reader.fail(f"unknown command {name}", reader.position - 1)
    if problem is None:
        raise HarrisonError("the script has no check-sat")
    return problem
