"""Reads sorts and terms, and checks their sorts. `let` and `define-fun` give shared nodes, never copies."""

import re
from collections.abc import Sequence
from typing import NamedTuple, NoReturn, cast

from harrison.errors import HarrisonError, NotLinear, Timeout
from harrison.limits import MAX_DIGITS, MAX_NESTING, check_size, check_time
from harrison.smtlib.builtins import (
    CORE,
    THEORY_OF,
    SortMismatch,
    apply_builtin,
    check_sorts,
    instantiate,
    show_sort,
)
from harrison.smtlib.reader import Reader, describe
from harrison.syntax.nodes import (
    BOOL,
    FALSE,
    INT,
    REAL,
    TRUE,
    Atom,
    DeclaredSort,
    Fn,
    Node,
    Num,
    Sort,
    intern,
)
from harrison.syntax.walk import substitute

_DEEPEST_SORT = 50
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")  # like Z3, we take -1 for (- 1)

_Scope = dict[str, Node | None]
# An open bracket: the position of its head, the arguments outside it, and None unless it is part of a `let`.
# A binding has its own "(" as head, and the bindings so far. A body has the scope to go back to.
_Open = tuple[int, list[Node], _Scope | None]


class Function(NamedTuple):
    """Declared, or if it has a body, defined. A parameter is a `Var`, which a script has no other use for."""

    parameters: Sequence[Node]
    sort: Sort
    body: Node | None
    term: Node | None  # what the name alone stands for, if there are no parameters


class SortFunction(NamedTuple):
    arity: int
    body: Sort | None = None  # over the sorts named 0, 1, ...; None if each instance is a new sort


_BOOL = SortFunction(0, BOOL)
_SPECIAL_FORMS = {"let", "as", "_", "(", ")", "forall", "exists", "match", "lambda"}


def declared(name: str, args: Sequence[Node], sort: Sort) -> Node:
    return intern(Atom if sort is BOOL else Fn, name, tuple(args), sort)


class Terms:
    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.sorts: dict[str, SortFunction] = {}
        self.functions: dict[str, Function] = {}
        self.logic = "ALL"
        self.named: dict[str, Node] = {}  # by the command being read, which may yet fail

    def check_new(self, name: str) -> None:
        if name in self.functions or name in self.named or name in CORE:
            self.reader.fail(f"the symbol {name} is already declared", self.reader.position - 1)

    def sort(self, parameters: Sequence[str] = (), depth: int = 0) -> Sort:
        reader, start = self.reader, self.reader.position
        known = self.sorts.get(reader.peek(), _BOOL if reader.peek() == "Bool" else None)
        if known and known.body and not known.arity and not parameters:
            reader.take()
            return known.body
        applied = reader.accept("(")
        if depth > _DEEPEST_SORT:
            reader.fail(f"the nesting of the sort is over the limit of {_DEEPEST_SORT}")
        if applied and reader.accept("_"):
            self.unknown("sort", reader.position)
        at, name = reader.position, reader.symbol()
        args = [self.sort(parameters, depth + 1)] if applied else []
        while applied and not reader.accept(")"):
            args.append(self.sort(parameters, depth + 1))
        if name in parameters and not args:
            return Sort(str(parameters.index(name)))
        builtin = {"Bool": 0, "Array": 2} | (
            {} if self.logic in ("QF_UF", "QF_AX") else {"Int": 0, "Real": 0}
        )
        if name not in self.sorts and name not in builtin:
            self.unknown("sort", at)
        arity, body = self.sorts.get(name) or SortFunction(builtin[name])
        if len(args) != arity:
            reader.fail(f"the sort {name} takes {arity} argument(s), not {len(args)}", start)
        if body:
            sort = cast(Sort, substitute(body, {Sort(str(index)): arg for index, arg in enumerate(args)}))
            show_sort(sort)  # refuses one that definitions have made huge
            return sort
        return DeclaredSort(name, args) if name in self.sorts else Sort(name, args)

    def term(self, sort: Sort | None = None, parameters: Sequence[Node] = ()) -> Node:
        start = self.reader.position
        node = self.read({parameter.name: parameter for parameter in parameters}, bool(parameters))
        try:
            return check_sorts("", [node], [sort])[0] if sort and node.sort is not sort else node
        except SortMismatch:
            self.reader.fail(
                f"this term has sort {show_sort(node.sort)}, but must have sort {show_sort(sort or BOOL)}",
                start,
            )

    def read(self, local: _Scope, in_definition: bool) -> Node:
        reader, tokens, functions = self.reader, self.reader.tokens, self.functions
        position = reader.position
        args: list[Node] = []
        stack: list[_Open] = []
        while stack or not args:
            token = tokens[position]
            position += 1
            if token == "(":
                if not position & 63:
                    check_time()
                    check_size(len(stack), MAX_NESTING, "the nesting")
                stack.append((position, args, None))
                args = []
                position += 1
                if tokens[position - 1] in _SPECIAL_FORMS:
                    reader.position = position - 1
                    self.special_form(stack, args)
                    position = reader.position
            elif token != ")":
                if node := local.get(token) or (token in functions and functions[token].term):
                    args.append(node)
                elif token[0] == ":" and stack and tokens[stack[-1][0]] == "!" and len(args) == 1:
                    reader.position = position
                    self.attribute(token, args[0], in_definition)
                    position = reader.position
                else:
                    args.append(self.constant(token, position - 1))
            elif not stack:
                reader.fail("expected a term, but found ')'", position - 1)
            else:
                head, outer, bindings = stack.pop()
                name = tokens[head]
                if bindings is None and name not in ("!", "as"):
                    if local.get(name):
                        reader.fail(f"{name} is a variable, not a function", head)
                    outer.append(self.apply(name, args, head, in_definition))
                elif len(args) != 1:
                    reader.fail(f"expected one term here, but found {len(args)}", head + (name == "("))
                elif bindings is not None and name == "(":
                    bindings[tokens[head + 1]] = args.pop()
                    reader.position = position
                    self.next_binding(stack, outer, bindings, local)
                    position = reader.position
                    continue
                else:
                    outer.append(args[0])
                    local.update(bindings or ())
                args = outer
        reader.position = position
        return args[0]

    def special_form(self, stack: list[_Open], args: list[Node]) -> None:
        reader = self.reader
        if reader.accept("let"):
            reader.expect("(")
            if reader.peek() != "(":
                reader.unexpected("a binding")
            self.next_binding(stack, stack.pop()[1], {}, {})
        elif reader.accept("as"):
            at, name = reader.position, reader.symbol()
            args.append(self.constant(name, at))
            if self.sort() is not args[0].sort:
                reader.fail(f"{name} has sort {show_sort(args[0].sort)}", at)
        elif reader.peek() in ("forall", "exists"):
            reader.fail(f"the quantifier {reader.peek()} is not supported: the logic must be quantifier-free")
        elif reader.peek() == ")":
            reader.unexpected("a function")
        else:
            reader.accept("(")
            self.unknown("symbol", reader.position + (reader.peek() in ("_", "as")))

    def next_binding(
        self,
        stack: list[_Open],
        outer: list[Node],
        bindings: _Scope,
        local: _Scope,
    ) -> None:
        """Open the next binding of a `let`, or its body: then all of them take effect at once."""
        reader = self.reader
        if reader.peek() == "(":
            stack.append((reader.position, outer, bindings))
            reader.take()
            reader.symbol()  # if it is bound twice, the last binding counts, as in Z3
        else:
            reader.expect(")")
            stack.append((reader.position - 1, outer, {name: local.get(name) for name in bindings}))
            local.update(bindings)

    def attribute(self, keyword: str, node: Node, in_definition: bool) -> None:
        if keyword != ":named":
            self.reader.skip_value()
        elif in_definition:
            self.reader.fail("a term in a function's body cannot be named")
        else:
            self.check_new(name := self.reader.symbol())
            self.named[name] = node

    def constant(self, token: str, at: int) -> Node:
        function = self.functions.get(token)
        if function and function.term:
            return function.term
        if function:
            self.reader.fail(f"{token} takes {len(function.parameters)} argument(s), not 0", at)
        if token in ("true", "false"):
            return TRUE if token == "true" else FALSE
        if token in self.named:
            return self.named[token]
        if not _NUMBER.fullmatch(token):
            self.unknown("symbol", at)
        if len(token) > MAX_DIGITS:
            self.reader.fail(f"the numeral is over the limit of {MAX_DIGITS:,} digits", at)
        if self.logic in ("QF_UF", "QF_AX"):
            self.reader.fail(f"the logic {self.logic} has no arithmetic, so no numeral {token}", at)
        from fractions import Fraction

        is_real = "." in token or self.logic.endswith(("LRA", "NRA", "RDL"))
        return Num(Fraction(token) if "." in token else int(token), REAL if is_real else INT)

    def apply(self, name: str, args: list[Node], at: int, in_definition: bool) -> Node:
        try:
            if not args:
                raise SortMismatch(f"{name} is applied to nothing; leave out the brackets")
            if function := self.functions.get(name):
                args = check_sorts(name, args, [parameter.sort for parameter in function.parameters])
                if function.body:
                    return instantiate(
                        function.body, dict(zip(function.parameters, args, strict=True)), in_definition
                    )
                return declared(name, args, function.sort)
            node = apply_builtin(name, args, in_definition)
        except Timeout:
            raise
        except NotLinear as error:
            self.reader.position = at - 1
            self.reader.skip_value()
            self.reader.fail(f"the term {self.reader.since(at - 1)[:200]} {error.args[1]}", at)
        except HarrisonError as error:
            self.reader.fail(str(error), at)
        return node or self.unknown("symbol", at)

    def unknown(self, what: str, at: int) -> NoReturn:
        token = self.reader.tokens[at]
        self.reader.check_closed(at)
        if token in ("Int", "Real"):
            self.reader.fail(f"the logic {self.logic} has no arithmetic, so no sort {token}", at)
        for pattern, theory in THEORY_OF.items():
            if re.match(pattern, token):
                self.reader.fail(f"the {what} {token[:60]} is not supported: it belongs to {theory}", at)
        self.reader.fail(f"unknown {what} {describe(token)}", at)
