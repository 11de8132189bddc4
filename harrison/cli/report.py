"""What `harrison prove` and `solve` have to say, as JSON or as lines."""

from types import SimpleNamespace
from typing import TypedDict

from harrison.evidence.tables import Tables, as_text
from harrison.syntax.symbols import LATEX, tabular


class CommandReport(TypedDict, total=False):
    """What `--json` prints."""

    status: str
    reason: str
    bound: str | None
    objectives: list[dict[str, str]]
    model: Tables
    extensions: list[str]  # never in JSON: what the text has in the model's place
    models: list[Tables]
    proof: str
    core: list[str]
    explanation: list[str]
    notes: list[str]


def announce(report: CommandReport, status: str, options: SimpleNamespace) -> None:
    """The verdict does not wait for its evidence."""
    report["status"] = status
    if not options.json:
        print(status, flush=True)


def details(report: CommandReport, is_latex: bool) -> list[str]:
    remarks = [f"note: {note}" for note in report.get("notes", ())]
    if "reason" in report:
        remarks.append(report["reason"])
    remarks += [f"{row['kind']} of {row['term']}: {row['value']}" for row in report.get("objectives", ())]
    if "core" in report:
        remarks += ["core:", *(f"  {part}" for part in report["core"])]
    model = report.get("extensions", as_text(report["model"]).splitlines() if "model" in report else [])
    if is_latex:  # remarks quote the user's text, which LaTeX must not run
        remarks = [f"% {line}" for remark in remarks for line in remark.splitlines()]
        model = model and tabular("l", [[LATEX.inline(LATEX.spell(line))] for line in model])
    return remarks + model + report.get("explanation", [])
