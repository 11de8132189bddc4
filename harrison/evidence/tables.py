"""A model as tables."""

from html import escape
from typing import Any

from harrison.colours import colour


def draw_model(data: dict[str, Any]) -> str:
    fills = {element: colour(index) for index, element in enumerate(data["universe"])}

    def cell(text: str) -> str:
        style = f' style="background:{fills[text]};color:#000"' if text in fills else ""
        return f"<td{style}>{escape(text)}</td>"

    def table(caption: str, rows: list[list[str]]) -> str:
        body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
        return f"<table><caption>{escape(caption)}</caption>{body}</table>" if body else ""

    tables = [
        table("universe", [[element] for element in data["universe"]]),
        table("constants", [[name, "=", value] for name, value in data["constants"].items()]),
    ]
    for function in data["functions"]:
        rows = [[*row["args"], "→", row["value"]] for row in function["rows"]]
        otherwise = ["else", *[""] * (len(rows[0]) - 3), "→", function["default"]]
        tables.append(table(function["name"], [*rows, otherwise]))
    return f'<div style="display:flex;flex-wrap:wrap;gap:2em;align-items:start">{"".join(tables)}</div>'
