"""The model of `prove` or `solve` in text, and its reasons."""

from types import SimpleNamespace

from harrison.cli.report import CommandReport
from harrison.evidence.structure import Structure
from harrison.evidence.tables import sentence
from harrison.lab.countermodels import TextbookModel, smallest
from harrison.syntax.connectives import premises_and_conclusion
from harrison.syntax.nodes import Node
from harrison.syntax.printer import spelled
from harrison.syntax.symbols import Symbols
from harrison.text.elaboration.batches import Elaborated, resolve


def describe(
    model: Structure,
    given: list[Node],
    elaborated: Elaborated,
    symbols: Symbols,
    options: SimpleNamespace,
    report: CommandReport,
) -> None:
    """The report has the model's tables already. They stay for JSON, a theory, or a large model."""
    is_plain = not options.json and not elaborated.theories
    if not options.json:
        sentences = [sentence(each, spelled(each.binder, symbols, is_brief=True)) for each in model.examples]
        report["model"]["quantifiers"] = [] if symbols.is_latex else sentences
    if not (is_plain or options.explain):
        return
    formulas = elaborated.formulas
    if options.explain or elaborated.witnesses:
        formulas = [resolve(formula, elaborated.theories, elaborated.signature) for formula in given]
    described = TextbookModel(smallest(model, elaborated.formulas) if is_plain else model, formulas, symbols)
    if is_plain and (extensions := described.extensions()) is not None:
        report["extensions"] = extensions
    else:
        described = TextbookModel(model, formulas, symbols)
    if options.explain and options.command == "prove":
        *premises, conclusion = premises_and_conclusion(formulas[0])
        roles = [*[("premise", premise) for premise in premises], ("conclusion", conclusion)]
        report["explanation"] = described.reasons(roles)
    elif options.explain:
        report["explanation"] = described.reasons([("formula", formula) for formula in formulas])
