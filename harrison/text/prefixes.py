"""Where a quantifier's variables end and its body starts.

∀x y. p    ∀x, y. p    ∀x: p    ∀x, p         the body runs as far right as it can
∀x (p)     ∀x y P(x, y)    ∀x∃y …    (∀x) p   the quantifier binds as tightly as negation
"""

import re
from typing import NamedTuple

from harrison.limits import check_time
from harrison.text.tokens import (
    CLOSERS,
    QUANTIFIERS,
    RELATIONS,
    SYMBOLS,
    Tokens,
    is_name,
    normal_name,
)

_DOTS = (".", ":", "•", "::")
_ONLY_STARTS_FORMULAS = (*QUANTIFIERS, "~", "true", "false")
_ONE_LETTER = r"[^\W\d](?:_?[0-9₀-₉]+|_[a-z])?['′]*"
_JOINED = rf"({_ONE_LETTER})([A-Z].*)"  # the xP of ∀xP(x)
_SORT = r"(?i:int|integer|nat|real|bool)|[ℕℤℚℝ]"


class Prefix(NamedTuple):
    variables: tuple[str, ...]
    is_tight: bool


def read_prefix(tokens: Tokens, closer: str) -> Prefix:
    """From just after the quantifier's symbol up to its body. `closer` ends the innermost bracket."""
    if tokens.words[tokens.position] == "!":
        tokens.fail("a variable", "write unique existence as exists x. P(x) & forall y. P(y) -> y = x")
    variables, ends = [tokens.name("a variable")], [tokens.position]
    while True:
        comma = tokens.words[tokens.position] == ","
        if not is_name(tokens.words[tokens.position + comma]) or _starts_quantifier(tokens, comma):
            break
        tokens.position += comma
        variables.append(tokens.name("a variable"))
        ends.append(tokens.position)
    # A colon may belong to the body or to what is round it, as in ∀x x::l = m and c ? ∀x p : q.
    is_in_body = len(set(variables)) < len(variables) or (tokens.symbol() == closer and len(variables) > 1)
    if tokens.symbol() == "." or (tokens.symbol() in _DOTS and not is_in_body):
        if tokens.symbol() != "." and _is_sort(tokens):
            tokens.refuse("a variable takes no sort: the theory and the variable's uses decide it")
        tokens.position += 1
        return Prefix(tuple(variables), is_tight=False)
    count = _count_variables(tokens, variables, ends)
    tokens.position = ends[count - 1]
    return _without_dot(tokens, variables[:count])


def read_bracketed_prefix(tokens: Tokens) -> Prefix | None:
    """The same for `(∀x)` and `(∀x, y)`, if that is what follows."""
    words, end = tokens.words, tokens.position
    while is_name(words[end]) and words[end + 1] == ",":
        end += 2
    if not is_name(words[end]) or words[end + 1] != ")":
        return None
    variables = tuple(map(normal_name, words[tokens.position : end + 1 : 2]))
    tokens.position = end + 2
    return Prefix(variables, is_tight=True)


def _is_sort(tokens: Tokens) -> bool:
    """Whether the colon at the position is that of `x: Int`."""
    name = tokens.symbol(1)
    return bool(re.fullmatch(_SORT, name)) or (is_name(name) and tokens.symbol(2) in (".", "•", ","))


def _starts_quantifier(tokens: Tokens, ahead: int) -> bool:
    return tokens.symbol(ahead) in QUANTIFIERS and is_name(tokens.symbol(ahead + 1))


def _count_variables(tokens: Tokens, names: list[str], ends: list[int]) -> int:
    """How many of the names are variables, when no dot follows them. The others start the body."""
    seen = {names[0]}
    for index, name in enumerate(names[1:], 1):
        if name in seen or name[0].isdigit() or name in ("not", "true", "false", "if"):
            return index
        if name in SYMBOLS or name in ("then", "else"):  # the name before an infix word is an operand
            return max(1, index - 1)
        seen.add(name)
    following = tokens.symbol()
    if len(names) == 1 or following in (",", *_ONLY_STARTS_FORMULAS):
        return len(names)
    is_variable = following in CLOSERS and _occurs_in_brackets(tokens, names[-1])
    return len(names) - (not is_variable)


def _occurs_in_brackets(tokens: Tokens, name: str) -> bool:
    """Whether the brackets that follow have the name as a variable. If not, they hold its arguments."""
    depth = ahead = 0
    while symbol := tokens.symbol(ahead):
        check_time()
        depth += (symbol in CLOSERS) - (symbol in CLOSERS.values())
        if not depth:
            break
        ahead += 1
        if normal_name(symbol).lstrip("0123456789") == name and tokens.symbol(ahead) not in CLOSERS:
            return True
    return False


def _part_from_body(tokens: Tokens) -> str:
    """The last variable, of a word that is no variable as it stands."""
    tokens.position -= 1
    word = tokens.words[tokens.position]
    joined = re.fullmatch(_JOINED, word)
    if not joined:
        tokens.refuse(f"the variable {word} is never used: put a space after each variable, and a dot last")
    tokens.words[tokens.position] = joined[2]
    return normal_name(joined[1])


def _without_dot(tokens: Tokens, variables: list[str]) -> Prefix:
    last = tokens.words[tokens.position - 1]
    if not re.fullmatch(_ONE_LETTER, last) and last not in tokens.mentioned:
        variables[-1] = _part_from_body(tokens)
    following = tokens.symbol()
    if following == ",":
        tokens.position += 1
        return Prefix(tuple(variables), is_tight=False)
    if following in RELATIONS:
        tokens.fail("a variable or '.'", "write a bound as in forall x. x > 0 -> p, or exists x. x > 0 & p")
    if re.fullmatch("[u-z]", following) and not tokens.symbol(1):  # one more variable, and no body
        tokens.position += 1
    if not (is_name(tokens.symbol()) or tokens.symbol() in (*CLOSERS, *_ONLY_STARTS_FORMULAS, "-", "\\/")):
        tokens.fail("a variable or '.'")
    return Prefix(tuple(variables), is_tight=True)
