"""Line breaking as OCaml's `Format` does it: Oppen's algorithm, with the one kind of box that the book opens.

A document is a stream of strings, `Open`, `CLOSE` and `Break`. The size of a box is its width on one line,
and that of a break is the width up to the next break. A token waits in a queue until its size is known
or the waiting text fills the line. The second case makes a box that would fit exactly count as too long,
which shows in the transcripts, so the sizes cannot be computed beforehand.
"""

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

MARGIN = 72
MAX_INDENT = 68


class Open(NamedTuple):
    indent: int


class Break(NamedTuple):
    spaces: int


CLOSE = None
SPACE, CUT = Break(1), Break(0)
Token = str | Open | Break | None


def one_line(document: Iterable[Token]) -> str:
    return "".join(
        token if isinstance(token, str) else " " * token.spaces if isinstance(token, Break) else ""
        for token in document
    )


def lay_out(document: Iterable[Token]) -> str:
    page = _Page()
    queue: deque[_Waiting] = deque()
    unsized: list[_Waiting] = []
    total = 0

    def settle(kind: type) -> None:
        if unsized and type(unsized[-1].token) is kind:
            waiting = unsized.pop()
            waiting.size = total - waiting.start

    for token in document:
        queue.append(waiting := _Waiting(token, total))
        if isinstance(token, str):
            waiting.size = _width(token)
            total += waiting.size
            while queue and (queue[0].size is not None or total - queue[0].start >= page.space_left):
                page.put(queue.popleft())
        elif isinstance(token, Break):
            total += token.spaces
            settle(Break)
            unsized.append(waiting)
        elif isinstance(token, Open):
            unsized.append(waiting)
        else:
            waiting.size = 0
            settle(Break)
            settle(Open)
    for waiting in queue:
        page.put(waiting)
    return "".join(page.text)


def _width(text: str) -> int:
    return len(text.encode(errors="replace"))  # OCaml counts bytes


class _Waiting:
    def __init__(self, token: Token, start: int) -> None:
        self.token, self.start = token, start
        self.size: int | None = None


class _Page:
    def __init__(self) -> None:
        self.text: list[str] = []
        self.space_left = MARGIN
        self.line_indent = 0
        self.at_line_start = True
        self.boxes = [(0, False)]  # the column at which its new lines start, and whether it fits

    def put(self, waiting: _Waiting) -> None:
        token = waiting.token
        fits = waiting.size is not None and waiting.size <= self.space_left
        indent, box_fits = self.boxes[-1]
        column = MARGIN - self.space_left
        if isinstance(token, str):
            self.write(token)
            self.at_line_start = False
        elif isinstance(token, Break):
            if box_fits or self.at_line_start or (fits and self.line_indent <= indent):
                self.write(" " * token.spaces)
            else:
                self.new_line(indent)
        elif isinstance(token, Open):
            if column > max(MAX_INDENT, indent) and not box_fits:
                self.new_line(indent)
                return self.put(waiting)
            self.boxes.append((column + token.indent, fits))
        else:
            self.boxes.pop()
        return None

    def write(self, text: str) -> None:
        self.text.append(text)
        self.space_left -= _width(text)

    def new_line(self, indent: int) -> None:
        self.line_indent = min(indent, MAX_INDENT)
        self.text.append("\n" + " " * self.line_indent)
        self.space_left = MARGIN - self.line_indent
        self.at_line_start = True
