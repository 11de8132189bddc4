"""What a session prints. The user's text and the replies share their lines, as under OCaml's `Format`."""

from collections.abc import Callable, Iterable
from time import process_time

from harrison.book import prop
from harrison.syntax.layout import Token, lay_out
from harrison.syntax.nodes import Atom, Formula, Node
from harrison.syntax.printer import quotation
from harrison.syntax.recursion import apart, effectful
from harrison.toplevel.runtime import Function, Value, Values
from harrison.toplevel.tokens import decoded

_LONGEST_WAIT = 100_000  # tokens that are held back for want of a newline


class Output:
    def __init__(self, write: Callable[[str], object]) -> None:
        self.write = write
        self.waiting: list[Token] = []

    def add(self, document: Iterable[Token]) -> Values:
        self.waiting += list(document)
        return self.print_flush() if len(self.waiting) > _LONGEST_WAIT else ()

    def line(self, document: Iterable[Token]) -> Values:
        self.add(document)
        return self.print_newline()

    # The rest are the functions of the same names in a session.

    def print_flush(self, _: Value = ()) -> Values:
        text, self.waiting = lay_out(self.waiting), []
        if text:
            self.write(text)
        return ()

    def print_newline(self, _: Value = ()) -> Values:
        self.waiting.append("\n")
        return self.print_flush()

    def print_string(self, s: str) -> Values:
        return self.add([decoded(s)])

    print_char = print_string

    def print_endline(self, s: str) -> Values:
        return self.line([decoded(s)])

    def print_int(self, n: int) -> Values:
        return self.add([str(n).lower()])

    print_bool = print_int

    def printert(self, node: Node) -> Values:
        return self.add(quotation(node))

    print_fol_formula = printert

    def time(self, f: Function, x: Value) -> Value:
        start = _clock()
        result = f(x)
        apart(self.print_endline, f"CPU time (user): {_clock() - start:.6f}".rstrip("0"))
        return result

    def print_truthtable(self, fm: Formula) -> Values:
        atoms = prop.atoms(fm)
        names = [str(Atom(atom)) for atom in atoms]
        width = max([5, *map(len, names)]) + 1

        def row(cells: list[str], last: str) -> None:
            self.line([*(cell.ljust(width) for cell in cells), "| ", last])

        def valuation_row(v: prop.Valuation) -> bool:
            *cells, value = (str(truth).lower() for truth in (*map(v, atoms), prop.eval(fm, v)))
            effectful(row)(cells, value.ljust(width))
            return True

        rule = "-" * (width * len(atoms) + 9)
        row(names, "formula")
        self.line([rule])
        prop.onallvaluations(valuation_row, lambda _: False, atoms)
        return self.line([rule])


_clock = effectful(process_time)  # read once, even if `time` is run again
