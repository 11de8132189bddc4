"""Measurements as a table or as JSON."""

import json
import os
import unicodedata
from collections.abc import Callable, Sequence

from harrison.lab.compare import Measurement

_HEADINGS = ("problem", "design", "verdict", "ms", "ratio", "peak KB", "operations")
_NUMERIC = ("ms", "ratio", "peak KB")


def decoded(name: str) -> str:
    """A file's name as Unicode, with the bytes that are not UTF-8 written as in `\\xe9`."""
    return os.fsencode(name).decode(errors="backslashreplace")


def escaped(name: str, can_show: Callable[[str], bool] = str.isprintable) -> str:
    """A name on one line, with an escape for each character that cannot be shown."""
    return "".join(c if can_show(c) else c.encode("unicode_escape").decode() for c in decoded(name))


def as_json(results: Sequence[Measurement], agree: bool) -> str:
    rows = [result._replace(problem=decoded(result.problem))._asdict() for result in results]
    return json.dumps({"agree": agree, "results": rows})


def table(results: Sequence[Measurement]) -> str:
    """The ratio is to the first design that answered the same problem."""
    rows: list[Sequence[str]] = [_HEADINGS]
    baselines: dict[str, float] = {}
    for result in results:
        time = ratio = ""
        if result.seconds:
            baseline = baselines.setdefault(result.title, result.seconds)
            time, ratio = f"{result.seconds * 1000:.1f}", f"{result.seconds / baseline:.2f}"
        peak = f"{result.peak_bytes / 1000:,.0f}" if result.peak_bytes else ""
        counts = ", ".join(f"{kind} {count:,}" for kind, count in (result.operations or {}).items())
        rows.append([escaped(result.title), result.design, result.verdict, time, ratio, peak, counts])
    columns = [_aligned(column) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def _aligned(column: Sequence[str]) -> list[str]:
    width = max(map(_width, column))
    pad = str.rjust if column[0] in _NUMERIC else str.ljust
    return [pad(cell, len(cell) + width - _width(cell)) for cell in column]


def _width(text: str) -> int:
    """In a terminal's cells: an accent takes none, and a Chinese character two."""
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text if not unicodedata.combining(c))
