"""A toplevel session: each phrase is parsed, typed, evaluated with the port, and answered as OCaml would."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from operator import attrgetter
from os.path import exists, expanduser
from textwrap import fill

from harrison.errors import HarrisonError, ParseError
from harrison.syntax.layout import CLOSE, MARGIN, SPACE, Open, Token, one_line
from harrison.text.source import read_text
from harrison.toplevel.absent import Unsupported
from harrison.toplevel.constructors import CONSTRUCTORS
from harrison.toplevel.evaluation import Compiler
from harrison.toplevel.inference import Inference, declared
from harrison.toplevel.library import initial_bindings
from harrison.toplevel.output import Output
from harrison.toplevel.phrases import RESULT, Parser, Source, Syntax
from harrison.toplevel.runtime import CATCHABLE, Exn, Quit, Value, caught
from harrison.toplevel.tokens import decoded, phrase_end, tokens
from harrison.toplevel.types import WEAK, Applied, Type, TypePrinter, uncurried, variables
from harrison.toplevel.values import value_document

_DIRECTIVES = {
    "#help": "#help;;            this text",
    "#show": "#show NAME;;       the type of a value, or the constructors of a type",
    "#use": '#use "FILE.ml";;   run the phrases of a file',
    "#quit": "#quit;;            end the session",
}
_INTRODUCTION = """\
A phrase is an OCaml expression or definition, and ends with ;;
<<...>> is a formula and <<|...|>> is a term. For example:

  let valid c = ccvalid (Imp(<<a = b>>, c));;
  map valid [<<f(a) = f(b)>>; <<a = c>>];;
"""


class Session:
    def __init__(self) -> None:
        self.output = Output(print)
        self.library = initial_bindings(self.output)
        self.types = {name: binding.type for name, binding in self.library.items()}
        self.values = {name: binding.value for name, binding in self.library.items()}
        self.weak_variables = 0
        self.files_in_use: list[str] = []

    def reply(self, phrase: str) -> str:
        """All that the toplevel prints for a phrase, but for the last newline."""
        pieces: list[str] = []
        with suppress(Quit):
            self.answer(phrase, pieces.append)
        return "".join(pieces).removesuffix("\n")

    def answer(self, phrase: str, write: Callable[[str], object]) -> None:
        """Write each line as soon as it is there. A phrase that fails or is interrupted binds nothing."""
        self.output.write = write
        source = Source(phrase)
        try:
            self._attempt(source, lambda: self._run(source, list(Parser(phrase).phrase())))
        finally:
            self.output.print_flush()

    def load(self, path: str, write: Callable[[str], object]) -> None:
        """`#use`, where a file that cannot be read is an error of the caller's."""
        self.output.write = write
        try:
            self._use(path)
        finally:
            self.output.print_flush()

    def completions(self, start: str) -> list[str]:
        names = _DIRECTIVES if start.startswith("#") else (*self.values, *CONSTRUCTORS)
        return sorted(name for name in names if name.startswith(start) and _is_written_as_name(name))

    def _attempt(self, source: Source, action: Callable[[], None]) -> bool:
        """Report whatever goes wrong, and tell whether a file may go on."""
        try:
            action()
        except CATCHABLE as error:
            self.output.line(_uncaught(caught(error)))
        except ParseError as error:
            self.output.line([f"Error: {source.name + ':' if self.files_in_use else ''}{error}"])
            return isinstance(error, Unsupported)
        except HarrisonError as error:
            self.output.line([f"Error: {error}"])
        except RecursionError:
            self.output.line(
                ["Error: The nesting of this phrase is over the limit; a quotation may be deeper"]
            )
        except MemoryError:
            self.output.line(["Out of memory during evaluation."])
        else:
            return True
        return False

    def _use(self, path: str) -> None:
        """As in OCaml, the first error ends the file. A phrase that is only `Unsupported` does not."""
        if path in self.files_in_use:
            raise HarrisonError(f"{path}: the file uses itself")
        source = Source(read_text(expanduser(path)), path)

        def run_phrase() -> None:
            for item in Parser(source.text, start).phrase(in_file=True):
                self._run(source, [item])

        self.files_in_use.append(path)
        try:
            start = 0
            while any(tokens(source.text, start)) and self._attempt(source, run_phrase):
                start = phrase_end(source.text, start) or len(source.text)
        finally:
            self.files_in_use.pop()

    def _run(self, source: Source, items: Sequence[Syntax]) -> None:
        for kind, group in groupby(items, attrgetter("kind")):
            if kind == "define":
                self._define(source, list(group))
            else:
                for directive in group:
                    self._direct(source, directive)

    def _define(self, source: Source, items: Sequence[Syntax]) -> None:
        """All the definitions take effect, or none does."""
        inference = Inference(source.text)
        bound: dict[str, Type] = {}
        try:
            for item in items:
                bound |= inference.item(item, self.types | bound)
        except BaseException:
            inference.undo()
            raise
        values = dict(self.values)
        for item in items:
            values |= _evaluate(Compiler(source, values), item)
        for variable in variables(Applied("*", tuple(bound.values()))):
            if variable.level == WEAK and not variable.name.startswith("'_"):
                self.weak_variables += 1
                variable.name = f"'_weak{self.weak_variables}"
        replies = [list(_describe(name, t, values[name])) for name, t in bound.items()]
        self.types, self.values = self.types | bound, values
        for reply in replies:
            self.output.line(reply)

    def _direct(self, source: Source, directive: Syntax) -> None:
        match directive.text, directive.parts:
            case "quit", []:
                raise Quit(0)
            case "help", []:
                self.output.line([self._help()])
            case "use", [Syntax("string", path)] if not exists(expanduser(decoded(path))):
                self.output.line([f"Cannot find file {decoded(path)}."])
            case "use", [Syntax("string", path)]:
                self._use(decoded(path))
            case "show" | "show_val" | "show_type", [Syntax("name" | "construct" | "symbol") as name]:
                self.output.line(self._show(source, name))
            case name, _ if "#" + name in _DIRECTIVES:
                usage = _DIRECTIVES["#" + name].partition("  ")[0]
                raise ParseError.at(f"Write this directive as {usage}", source.text, directive.offset)
            case name, _:
                cause = f"Unsupported: the directive #{name}; #help;; lists those that there are"
                raise Unsupported.at(cause, source.text, directive.offset)

    def _help(self) -> str:
        groups: dict[str, list[str]] = {}
        for name, binding in self.library.items():
            if name not in ("to", "downto"):
                groups.setdefault(binding.origin, []).append(name)
        lists = [
            fill(f"{origin}: {' '.join(names)}", MARGIN, subsequent_indent="  ", break_on_hyphens=False)
            for origin, names in groups.items()
        ]
        return "\n".join([_INTRODUCTION, *_DIRECTIVES.values(), "", *lists])

    def _show(self, source: Source, name: Syntax) -> list[Token]:
        if name.text in self.types:
            return _declaration(name.text, self.types[name.text])
        type_name = CONSTRUCTORS[name.text].type_name if name.text in CONSTRUCTORS else name.text
        cases: list[Token] = []
        for label, constructor in CONSTRUCTORS.items():
            if constructor.type_name == type_name:
                *fields, whole = uncurried(declared(constructor.type))
                printer = TypePrinter(whole)
                of = " of " + one_line(printer.joined(tuple(fields), " *", 2)) if fields else ""
                cases += [SPACE, ("| " if cases else "") + label + of]
        if not cases:
            Inference(source.text).unbound("value", name, self.types)
        return [Open(2), "type ", *printer.document(whole), " =", *cases, CLOSE]


def _evaluate(compiler: Compiler, definition: Syntax) -> dict[str, Value]:
    try:
        return compiler.define(definition)({})
    except TypeError:  # the phrase is well typed, so only a comparison can raise this
        raise HarrisonError("Unsupported: ordering finite functions or partitions") from None


def _is_written_as_name(name: str) -> bool:
    return next(tokens(name.removeprefix("#"))).kind in ("name", "construct")


def _declaration(name: str, t: Type) -> list[Token]:
    label = name if next(tokens(name)).kind == "name" else f"( {name} )"
    return [Open(2), f"val {label} :", SPACE, *TypePrinter(t).document(t), CLOSE]


def _describe(name: str, t: Type, value: Value) -> Iterator[Token]:
    if name == RESULT:
        yield from (Open(0), "- : ", *TypePrinter(t).document(t), SPACE, "=")
    else:
        yield from (Open(2), *_declaration(name, t), " =")
    yield from (SPACE, *value_document(value, t), CLOSE)


def _uncaught(exn: Exn) -> list[Token]:
    if exn.name == "Stack_overflow":
        return ["Stack overflow during evaluation (looping recursion?)."]
    return [Open(0), "Exception:", SPACE, *value_document(exn, Applied("exn")), ".", CLOSE]
