"""Pictures of terms and their classes, as SVG or DOT. Names are always escaped."""

from collections.abc import Sequence
from html import escape

from harrison.colours import colour
from harrison.syntax.nodes import Node
from harrison.syntax.printer import brief
from harrison.syntax.walk import postorder

MOST_TERMS = 300  # in one picture
_ROW, _GAP, _RADIUS = 68, 26, 16
Classes = Sequence[Sequence[Node]]


def _fills(classes: Classes) -> dict[Node, str]:
    shared = [members for members in classes if len(members) > 1]
    return {term: colour(index) for index, members in enumerate(shared) for term in members}


def _label(term: Node) -> str:
    return str(term.name or "?")[:24]


def draw_classes(classes: Classes) -> str:
    """The term DAG, with a colour for each class that has several members."""
    terms = list(postorder(term for members in classes for term in members))
    if len(terms) > MOST_TERMS:
        return _svg(260, 30, [f'<text x="130" y="15">{len(terms):,} terms: too many to draw</text>'])
    return draw_terms(terms, _fills(classes))


def draw_terms(terms: Sequence[Node], fills: dict[Node, str]) -> str:
    """`terms` has arguments first. The node of `terms[i]` is the i-th element of class "term"."""
    height: dict[Node, int] = {}
    for term in terms:
        height[term] = 1 + max([height[arg] for arg in term.args], default=-1)
    top = max(height.values(), default=0)
    half = {term: max(_RADIUS, 5 * len(_label(term)) + 8) for term in terms}
    x: dict[Node, float] = {}
    for level in range(top + 1):
        # A term sits above the middle of its arguments, or as near to that as its row has room.
        wishes = {t: sum(x[arg] for arg in t.args) / max(1, len(t.args)) for t in terms if height[t] == level}
        free = float(_GAP)
        for term in sorted(wishes, key=wishes.__getitem__):
            x[term] = max(wishes[term], free + half[term])
            free = x[term] + half[term] + _GAP
    y = {term: _GAP + (top - height[term]) * _ROW for term in terms}
    shapes = []
    for term in terms:
        for index, arg in enumerate(term.args):
            offset = (index + 0.5) / len(term.args) * 2 - 1  # arguments leave from left to right
            start, bend = x[term] + 10 * offset, (y[arg] - y[term]) / 2
            shapes.append(
                f'<path fill="none" stroke="#778" d="M{start:.0f} {y[term] + 14} '
                f'Q{start + offset * bend:.0f} {y[term] + bend:.0f} {x[arg]:.0f} {y[arg] - _RADIUS}"/>'
            )
    shapes += [
        f'<g class="term"><title>{escape(brief(term))}</title>'
        f'<rect x="{x[term] - half[term]:.0f}" y="{y[term] - _RADIUS}" '
        f'width="{2 * half[term]}" height="{2 * _RADIUS}" '
        f'rx="{_RADIUS}" fill="{fills.get(term, "#fff")}" stroke="#334"/>'
        f'<text x="{x[term]:.0f}" y="{y[term]}">{escape(_label(term))}</text></g>'
        for term in terms
    ]
    return _svg(max([x[t] + half[t] for t in terms], default=0) + _GAP, 2 * _GAP + top * _ROW, shapes)


def _svg(width: float, height: float, shapes: list[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height}" '
        f'viewBox="0 0 {width:.0f} {height}" font-family="monospace" font-size="15" text-anchor="middle" '
        f'dominant-baseline="central">{"".join(shapes)}</svg>'
    )


def dot(classes: Classes) -> str:
    """The same picture for Graphviz."""

    def quoted(text: str) -> str:
        return (
            '"' + " ".join(text.split()).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
        )

    fills = _fills(classes)
    numbers = {term: i for i, term in enumerate(postorder(term for members in classes for term in members))}
    lines = ["digraph terms {", "  ordering=out;", "  node [style=filled];"]
    for term, number in numbers.items():
        fill = fills.get(term, "white")
        lines.append(
            f'  n{number} [label={quoted(_label(term))}, tooltip={quoted(brief(term))}, fillcolor="{fill}"];'
        )
        lines += [f"  n{number} -> n{numbers[arg]};" for arg in term.args]
    return "\n".join([*lines, "}"])
