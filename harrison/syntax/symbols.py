"""The symbols in which an answer is written: those of its question, or LaTeX's."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple
from unicodedata import normalize


class Symbols(NamedTuple):
    spellings: Mapping[str, str] = {}  # for the words of the book's printer
    is_latex: bool = False

    def spell(self, word: str) -> str:
        bare = word.lstrip()
        if bare in self.spellings:
            return word.removesuffix(bare) + self.spellings[bare]
        return _LATEX_WORD.sub(_latex_word, word) if self.is_latex else word

    @property
    def indent(self) -> str:
        return r"\quad " if self.is_latex else "  "

    def inline(self, formula: str) -> str:
        """A spelled formula, to stand among words."""
        return f"${formula}$" if self.is_latex else formula


_WORDS = ("~", "/\\", "\\/", "==>", "<=>", "forall ", "exists ", "!=", "<=", ">=", "true", "false")
_PLAIN = {"/\\": "&", "\\/": "|", "==>": "->", "<=>": "<->"}
_UNICODE = dict(zip(_WORDS, "¬∧∨→↔∀∃≠≤≥⊤⊥", strict=True))
_COMMANDS = "lnot land lor to leftrightarrow forall exists neq leq geq top bot"
_LATEX = {
    word: f"\\{command}" + " " * (command in ("lnot", "forall", "exists"))
    for word, command in zip(_WORDS, _COMMANDS.split(), strict=True)
}
BOOK = Symbols()
LATEX = Symbols(_LATEX | {"*": r"\cdot", "⊕": r"\oplus", ".": r".\,"}, is_latex=True)

# The ways to write a connective that an answer takes over from its question.
_VARIANTS = {
    "~": r"[~¬]|!(?![=\s])",
    "/\\": r"/\\|&&?|∧",
    "\\/": r"\\/|∨|(?<=[\w)] )\|\|?(?= )",
    "==>": r"(?<![<=|-])(?:==?>|--?>)|[→⇒⊃]",
    "<=>": r"<(?:==?|--?)>|[↔⇔≡]",
}
_LOOKS_TYPESET = re.compile(r"[\u2190-\u22ff\u27f0-\u27ff¬]|(?<!/)\\[a-z]{2}")
_LATEX_WORD = re.compile(r"([^\W\d_]\w*)( (?![=-])|)|\^(\d+)|->|[#$%&{}\\^~_]")
_LATEX_SIGNS = {"\\": r"\backslash ", "^": r"\mathbin{\hat{}}", "~": r"\sim ", "->": r"\mapsto"}
_LETTERS = (
    "αalpha βbeta γgamma δdelta ϵepsilon εvarepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu "
    "νnu ξxi πpi ρrho ϱvarrho σsigma τtau υupsilon ϕphi φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta "
    "ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ℓell"
)
LATEX_LETTERS = {word[0]: "\\" + word[1:] for word in _LETTERS.split()}
_WIDEST_COLUMN = 60


def symbols_of(question: Iterable[object]) -> Symbols:
    """Each connective as the texts first have it, and the others to match."""
    text = " ".join(part for part in question if isinstance(part, str))
    own = {word: found[0] for word, pattern in _VARIANTS.items() if (found := re.search(pattern, text))}
    if _LOOKS_TYPESET.search(text):
        return Symbols(_UNICODE | own)
    is_plain = any(spelling not in _WORDS for spelling in own.values())
    return Symbols(_PLAIN | own) if is_plain else BOOK


def _latex_word(found: re.Match[str]) -> str:
    name, space, exponent = found.groups()
    if exponent:
        return f"^{{{exponent}}}"
    if not name:
        return _LATEX_SIGNS.get(found[0], "\\" + found[0])
    # A lowered digit, or a letter in a mathematical font, becomes the plain one.
    name = "".join(each if each in LATEX_LETTERS else normalize("NFKC", each) for each in name)
    if subscripted := re.fullmatch(r"(.)(?:_([^\W_]+)|(\d+))", name):
        name = f"{subscripted[1]}_{{{subscripted[2] or subscripted[3]}}}"
    elif len(name) > 1:
        name = r"\mathit{" + name.replace("_", r"\_") + "}"
    return re.sub(r"([^ -~])([A-Za-z]?)", _latex_letter, name) + r"\ " * len(space)


def _latex_letter(found: re.Match[str]) -> str:
    """Mathematics takes ASCII only. Any other letter is a command there, or a piece of text."""
    letter, following = found.groups()
    command = LATEX_LETTERS.get(letter, rf"\textit{{{letter}}}")
    return f"{command} {following}".rstrip()


def tabular(columns: str, rows: Iterable[Sequence[str]], has_heading: bool = False) -> list[str]:
    """The lines of a LaTeX table."""
    lines = [" & ".join(row) + r" \\" for row in rows]
    lines[1:1] = [r"\hline"] * has_heading
    return [rf"\par\begin{{tabular}}{{{columns}}}", *lines, r"\end{tabular}\par"]


def in_columns(rows: Sequence[Sequence[str]], symbols: Symbols) -> list[str]:
    """Claims, each with its reason. A claim that is very long does not push the other reasons aside."""
    if symbols.is_latex:
        return tabular("ll", rows)
    width = max((len(claim) for claim, _ in rows if len(claim) <= _WIDEST_COLUMN), default=0)
    return [f"{claim:{width}}   {reason}".rstrip() for claim, reason in rows]
