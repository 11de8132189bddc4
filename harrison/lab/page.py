"""A trace as one self-contained web page."""

import json
import re
from html import escape
from importlib.resources import files

from harrison.colours import colour
from harrison.lab.trace import Trace
from harrison.pictures.drawing import draw_terms
from harrison.syntax.printer import brief
from harrison.syntax.walk import postorder


def page(title: str, trace: Trace) -> str:
    partitions = {partition: None for _, partition, _ in trace.steps}
    terms = list(postorder(term for partition in partitions for members in partition for term in members))
    number = {term: index for index, term in enumerate(terms)}
    position = {partition: index for index, partition in enumerate(partitions)}
    data = {
        "terms": [brief(term) for term in terms],
        "colours": [colour(index) for index in range(len(terms))],
        "partitions": [
            [[number[term] for term in members] for members in partition] for partition in partitions
        ],
        "steps": [
            [text, position[p], [number[t] for t in focus if t in number]] for text, p, focus in trace.steps
        ],
    }
    parts = {
        "TITLE": escape(title),
        "PICTURE": draw_terms(terms, {}),
        "DATA": json.dumps(data).replace("<", "\\u003c"),  # so that no text can end the script
    }
    template = files("harrison.lab").joinpath("page.html").read_text(encoding="utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], template)
