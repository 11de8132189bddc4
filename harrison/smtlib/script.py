"""The commands that build up a problem: declarations, assertions and the assertion stack.

Nothing here solves, so the proof checker reads scripts with it too. Each command is read to its end before
it changes anything.
"""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, NamedTuple, Protocol, Self, TypeVar

from harrison.errors import HarrisonError
from harrison.smtlib.builtins import is_builtin_on
from harrison.smtlib.logics import NO_LOGIC, logic_named
from harrison.smtlib.reader import Reader
from harrison.smtlib.signature import Declarations, Function, SortFunction, declared
from harrison.smtlib.terms import TermReader, varying
from harrison.smtlib.weights import read_weight, weighted
from harrison.syntax.nodes import BOOL, INT, DeclaredSort, Node, Not, Num, Var
from harrison.syntax.printer import show_sort
from harrison.text.source import legible
from harrison.theories.registry import domain_of

CHECKS = ("check-sat", "check-sat-assuming")
UNSUPPORTED = ("get-proof", "declare-sort-parameter")  # commands whose reply is `unsupported`


class Formulas(Protocol):
    """An immutable set of formulas."""

    def assume(self, formulas: Sequence[Node]) -> Self: ...


F = TypeVar("F", bound=Formulas)


class Assertion(NamedTuple):
    formula: Node
    tokens: list[str]
    name: str | None = None


class Goal(NamedTuple):
    command: str  # minimize, maximize or assert-soft
    label: str  # the term as written, or the `:id` of a soft constraint
    term: Node  # of a soft constraint: its penalty


class Level(NamedTuple, Generic[F]):
    """What `pop` goes back to: the formulas, and the sizes of the tables, when so many levels were pushed."""

    pushed: int
    formulas: F
    sorts: int
    functions: int
    assertions: int
    goals: int


class Script(Generic[F]):
    def __init__(self, reader: Reader, nothing: F) -> None:
        self.reader = reader
        self.signature = Declarations(reader)
        self.terms = TermReader(self.signature)
        self.assertions: list[Assertion] = []
        self.goals: list[Goal] = []
        self.bottom = Level(0, nothing, 0, 0, 0, 0)
        self.levels: list[Level[F]] = []
        self.assumed, self.assumed_count = nothing, 0  # so many of the assertions, as one value
        self.labels: dict[str, Function] = {}  # what :named has defined, some of it since popped
        self.global_declarations = False
        self.commands: dict[str, Callable[[], None]] = {
            "assert": self.assert_,
            "assert-soft": self.assert_soft,
            "minimize": partial(self.objective, "minimize"),
            "maximize": partial(self.objective, "maximize"),
            "declare-fun": self.declare,
            "declare-const": partial(self.declare, constant=True),
            "define-fun": self.define,
            "define-const": partial(self.define, constant=True),
            "declare-sort": self.declare_sort,
            "define-sort": self.define_sort,
            "declare-datatype": partial(self.declare_datatypes, is_single=True),
            "declare-datatypes": self.declare_datatypes,
            "set-logic": self.set_logic,
            "push": self.push,
            "pop": self.pop,
            "reset-assertions": self.reset_assertions,
        }

    def execute(self, name: str) -> bool:
        """Read and carry out the rest of the command, if it is one of ours."""
        self.signature.named = {}
        if name in self.commands:
            self.commands[name]()
        return name in self.commands

    def finish(self) -> None:
        """The command's closing bracket. Now the names that it gave take effect."""
        self.reader.expect(")")
        for name, node in self.signature.named.items():
            self.labels[name] = self.signature.functions[name] = Function((), node.sort, node, node)

    def formulas(self) -> F:
        """All that is asserted."""
        new = [assertion.formula for assertion in self.assertions[self.assumed_count :]]
        self.assumed, self.assumed_count = self.assumed.assume(new), len(self.assertions)
        return self.assumed

    def set_logic(self) -> None:
        at, name = self.reader.position, self.reader.symbol()
        logic, signature = logic_named(name), self.signature
        if signature.logic is not NO_LOGIC:
            self.reader.fail(f"the logic is already set, to {signature.logic.name}", at)
        if taken := logic.functions.intersection(signature.functions):
            self.reader.fail(f"{min(taken)} belongs to the logic {name}, but is already declared", at)
        self.finish()
        signature.logic = logic

    def declare_sort(self) -> None:
        name = self.signature.new_sort_name()
        arity = 0 if self.reader.peek() == ")" else self.reader.numeral()
        self.finish()
        self.signature.sorts[name] = SortFunction(arity, None if arity else DeclaredSort(name))

    def define_sort(self) -> None:
        name = self.signature.new_sort_name()
        self.reader.expect("(")
        parameters = self.signature.parameter_names()
        body = self.signature.sort(parameters)
        self.finish()
        self.signature.sorts[name] = SortFunction(len(parameters), body)

    def declare_datatypes(self, is_single: bool = False) -> None:
        from harrison.smtlib.datatypes import DatatypeDeclaration  # QF_UF starts without any theory

        declaration = DatatypeDeclaration(self.signature)
        declaration.read(is_single)
        self.finish()
        declaration.commit()

    def declare(self, constant: bool = False) -> None:
        at, name = self.reader.position, self.signature.new_function_name()
        parameters: list[Node] = []
        if not constant:
            self.reader.expect("(")
            while not self.reader.accept(")"):
                parameters.append(Var(f"x!{len(parameters)}", self.signature.sort()))
        if parameters and self.signature.logic is NO_LOGIC and is_builtin_on(name, parameters):
            self.reader.fail(f"the symbol {name} is already declared for these sorts, by their theory", at)
        sort = self.signature.sort()
        self.finish()
        term = None if parameters else declared(name, (), sort)
        self.signature.functions[name] = Function(parameters, sort, None, term)

    def define(self, constant: bool = False) -> None:
        at, name = self.reader.position, self.signature.new_function_name()
        variables = [] if constant else self.signature.sorted_variables()
        parameters = [Var(f"x!{place}", variable.sort) for place, variable in enumerate(variables)]
        sort = self.signature.sort()
        body = self.terms.term(sort, {v.name: x for v, x in zip(variables, parameters, strict=True)})
        if name in self.signature.named:
            self.reader.fail(f"the symbol {name} also names a term of its body", at)
        function = (
            Function(parameters, sort, body, None, varying(body))
            if parameters
            else Function((), sort, body, body)
        )
        self.finish()
        self.signature.functions[name] = function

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

    def assert_soft(self) -> None:
        reader, formula = self.reader, self.terms.term(BOOL)
        label, weight = "", Num(1, INT)
        while reader.peek() != ")":
            if reader.accept(":id"):
                label = reader.symbol()
            elif reader.accept(":weight"):
                weight = read_weight(reader)
            else:
                reader.unexpected(":weight or :id")
        self.finish()
        self.goals.append(Goal("assert-soft", label, weighted(Not(formula), weight)))

    def objective(self, command: str) -> None:
        start, term = self.reader.position, self.terms.term()
        if not domain_of(term.sort).less(term, term):
            self.reader.fail(f"cannot {command} a term of sort {show_sort(term.sort)}", start)
        goal = Goal(command, self.reader.since(start), term)
        self.finish()
        self.goals.append(goal)

    def assumptions(self, command: str) -> list[Assertion]:
        """The rest of one of the `CHECKS`. Like Z3's, our `check-sat` may have assumptions too."""
        is_list = command == "check-sat-assuming"
        if is_list:
            self.reader.expect("(")
        assumptions = []
        while self.reader.peek() != ")":
            assumptions.append(self.formula())
        if is_list:
            self.reader.take()
        self.finish()
        return assumptions

    @property
    def depth(self) -> int:
        return sum(level.pushed for level in self.levels)

    def push(self) -> None:
        count = 1 if self.reader.peek() == ")" else self.reader.numeral()
        self.finish()
        if count:
            sorts, functions = len(self.signature.sorts), len(self.signature.functions)
            assertions, goals = len(self.assertions), len(self.goals)
            self.levels.append(Level(count, self.formulas(), sorts, functions, assertions, goals))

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
        self.return_to(self.bottom)

    def return_to(self, level: Level[F]) -> None:
        del self.assertions[level.assertions :]
        del self.goals[level.goals :]
        self.assumed, self.assumed_count = level.formulas, level.assertions
        for table, size in ((self.signature.sorts, level.sorts), (self.signature.functions, level.functions)):
            while len(table) > size and not self.global_declarations:
                table.popitem()


def is_script(text: str) -> bool:
    """Whether the text starts with a command, and is no formula such as `(push(s, x) = t) -> p`."""
    blank = r"(?:[\s\ufeff\udca0]|;[^\r\n]*+)*+"
    command = r"(?:set|declare|define|check|get|reset)-|(?:assert|push|pop|echo|reset)[\s();]"
    if not re.match(rf"{blank}\({blank}(?:{command})", text):
        return False
    if re.search(r"\)\s*\(check-sat\)", text):  # to try a long script as a formula would take seconds
        return True
    from harrison.text.parser import parse  # late, since running a script reads no formula text

    try:
        parse(legible(text))
    except HarrisonError:
        return True
    return False


class _Unkept:
    def assume(self, formulas: Sequence[Node]) -> Self:
        return self


def last_problem(text: str) -> list[Node]:
    """The formulas that the script's last `check-sat` asks about."""
    reader = Reader()
    script, problem = Script(reader, _Unkept()), None
    for _ in reader.commands([text]):
        reader.expect("(")
        name = reader.symbol()
        if script.execute(name):
            continue
        if name in CHECKS:
            problem = [assertion.formula for assertion in script.assertions + script.assumptions(name)]
        elif name == "set-option" and reader.accept(":global-declarations"):
            script.global_declarations = reader.peek() == "true"
        elif name == "reset":
            script = Script(reader, _Unkept())
        elif name == "exit":
            break
        elif not name.startswith(("get-", "set-")) and name not in ("echo", "eval", *UNSUPPORTED):
            reader.fail(f"unknown command {name}", reader.position - 1)
    if problem is None:
        raise HarrisonError("the script has no check-sat")
    return problem
