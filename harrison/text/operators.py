"""The parser's half that goes on from an operand: operators, relations, connectives, lists and sequents.

One operator-precedence loop reads terms and formulas alike. `P(x)` is read as a term and becomes an atom
when it is used as a formula, so nothing is read twice, and an error is found at the first token that
cannot continue the input.
"""

from typing import Literal

from harrison.syntax.nodes import BOOL, FALSE, Fn, Node, Var
from harrison.syntax.notation import Notation, is_negation
from harrison.text.bars import is_bar_and_minus, opens_absolute_value
from harrison.text.names import Names
from harrison.text.operands import Operands
from harrison.text.pending import (
    BRACKET_IT,
    COMMA,
    COMPLETES,
    CONNECTIVE_LEVELS,
    ELSE_TERM,
    FOR_CARET,
    MINUS,
    OPERATOR_LEVELS,
    RELATION,
    SEQUENT,
    THEN,
    WIDE,
    Pending,
    PendingQuantifier,
)
from harrison.text.ranges import relate
from harrison.text.spacing import check_one_chain
from harrison.text.tokens import (
    CLOSERS,
    PLAIN,
    QUANTIFIERS,
    RELATIONS,
    SUPERSCRIPTS,
    SYMBOLS,
    Tokens,
    is_name,
    is_numeral,
    starts_operand,
)

_TURNSTILE_OR_MINUS = "|- has two readings: write p |- q with spaces for a sequent, or p | -x < 0"
_QUOTES = {"<<": ">>", "<<|": "|>>"}
Sugar = Literal["xor", "turnstile", "premises"]  # what a text may have, and its parsed formula does not show


class Parser(Operands):
    def __init__(self, tokens: Tokens, names: Names, has_if: bool, has_turnstile: bool) -> None:
        """`has_turnstile` says that `|-` is one, however it is spaced."""
        super().__init__(tokens, names, has_if)
        self.has_turnstile = has_turnstile
        self.in_conclusion = self.has_doubtful_comma = False
        self.desugared: list[Sugar] = []

    def read(self, wanted: str) -> Node:
        tokens = self.tokens
        closer = _QUOTES.get(tokens.words[0], "")
        tokens.position += bool(closer)
        self.open("text", wanted == "term", closer)
        length = 0 if wanted == "term" else self.turnstile_length(may_open=True)
        node = self.turnstile(None, length) if length else self.operand()
        while (longer := self.extend(node)) is not None:
            node = longer
        if len(self.brackets) > 1 or self.after_full_stop() != closer:
            self.fail_to_close()
        node = self.reduce(node, SEQUENT)
        if wanted != "either":
            node = self.term(node) if wanted == "term" else self.formula(node)
        tokens.position += bool(closer)
        if closer and self.after_full_stop():
            tokens.fail("the end")
        self.is_doubtful |= self.has_doubtful_comma or self.names.escapes
        return node

    def after_full_stop(self) -> str:
        """The next word, once any that end a sentence are passed."""
        while (word := self.tokens.words[self.tokens.position]) in (";", "."):
            self.tokens.position += 1
        return word

    def term_up_to(self, end: int) -> Node:
        tokens = self.tokens
        if end == tokens.position:
            tokens.fail("a term")
        if any(tokens.symbol_at(position) in QUANTIFIERS for position in range(tokens.position, end)):
            tokens.refuse("a quantifier's range cannot hold a quantifier")
        following, tokens.words[end] = tokens.words[end], ""
        term = Parser(tokens, self.names, self.has_if, has_turnstile=False).read("term")
        tokens.words[end] = following
        return term

    def extend(self, node: Node) -> Node | None:
        """Go on from an operand to the next one, or to a larger one. None if the text does not go on."""
        tokens, bracket = self.tokens, self.brackets[-1]
        word = tokens.words[tokens.position]
        symbol = SYMBOLS.get(word, word)
        if not word:
            return None
        if word == "||" and bracket.closer == "|":
            tokens.split_bars()
            return node
        if bracket.closer in (symbol, word) and bracket.symbol != "text":
            return self.close(self.reduce(node, COMMA))
        if bracket.symbol == "index" and (length := self.arrow_length()):
            return self.update(node, length)
        if symbol in RELATIONS:
            return self.relation(node, symbol)
        if symbol == "⊢":
            return self.turnstile(node, 1)
        if word == "|":
            return self.bar(node)
        if symbol in CONNECTIVE_LEVELS:
            return self.connective(node, symbol)
        if symbol in OPERATOR_LEVELS:
            return self.operator(node, symbol)
        if symbol in (",", ";"):
            return self.separator(node, symbol)
        if symbol == "?":
            return self.question(node)
        if symbol == "else":
            return self.otherwise(node)
        if tokens.is_apart(tokens.position) and starts_operand(word):
            return self.next_column(node)
        return self.postfix(node, symbol) if node.sort is not BOOL else None

    def bar(self, left: Node) -> Node:
        tokens = self.tokens
        if left.sort is not BOOL and opens_absolute_value(tokens, _is_number(left)):
            return self.multiple(left)
        if length := self.turnstile_length():
            return self.turnstile(left, length)
        right = tokens.words[tokens.position + 1]
        are_letters = type(left) is Var and len(left.name) == len(right) == 1
        if are_letters and not self.stack[-1].wants_term and tokens.symbol(2) not in (*RELATIONS, "("):
            self.names.beside_bars.setdefault((left.name, right), tokens.position)
        return self.connective(left, "\\/")

    def next_column(self, left: Node) -> Node | None:
        """In LaTeX, a wide space between two formulas makes a list of them."""
        if len(self.brackets) > 1:
            return None
        self.is_doubtful = True
        self.tokens.position -= 1  # there is no word for `listed` to pass
        return self.listed(left, ";")

    def postfix(self, node: Node, symbol: str) -> Node | None:
        """A superscript, an index, or the factor that a numeral multiplies."""
        tokens = self.tokens
        before = tokens.words[tokens.position - 1]
        if symbol[0] in SUPERSCRIPTS:
            tokens.position += 1
            return self.power(node, Fn(symbol.translate(PLAIN)), is_bracketed=before == ")")
        if is_numeral(before) or before[0] in SUPERSCRIPTS or (before == ")" and _is_fraction(node)):
            return self.factor(node, symbol)
        if symbol not in ("[", "{", "⟨") or tokens.starts_a_line():
            return None
        self.open("index", True, CLOSERS[symbol])
        self.stack[-1].operands.append(node)
        tokens.position += 1
        return self.operand()

    def factor(self, coefficient: Node, symbol: str) -> Node | None:
        """A product without its sign. A stray word after a number is no factor."""
        tokens = self.tokens
        is_word = symbol[1:2].isalpha() and (tokens.symbol(1) != "(" or symbol in ("if", "then"))
        is_variable = is_name(symbol) and not symbol[0].isdigit() and not is_word
        if not (is_variable or symbol in ("(", "[", "{")) or tokens.starts_a_line():
            return None
        return self.multiple(coefficient)

    def multiple(self, coefficient: Node) -> Node:
        self.tokens.position -= 1  # there is no word for `operator` to pass
        return self.operator(coefficient, "*")

    def operator(self, left: Node, symbol: str) -> Node:
        if (
            symbol == "^"
            and self.tokens.has_numbers
            and self.stack[-1].precedence == MINUS
            and not is_numeral(left.name)
        ):
            symbol = "**"  # -x^2 is -(x^2)
        is_bracketed = (
            symbol == "^" and is_negation(left) and self.stack[-1].precedence < OPERATOR_LEVELS["^"]
        )
        self.is_doubtful |= symbol == "^" == self.stack[-1].symbol  # as in 2^3^2
        left = self.reduce(left, COMPLETES[symbol])
        if left.sort is BOOL:
            self.tokens.fail("a connective after the formula", FOR_CARET * (symbol == "^"))
        self.is_doubtful |= symbol == "mod" and self.stack[-1].symbol in ("+", "-")  # as in a + b mod n
        self.push(OPERATOR_LEVELS[symbol], "(^)" if is_bracketed else symbol, True, [left])
        return self.operand()

    def relation(self, left: Node, symbol: str) -> Node:
        left = self.reduce(left, RELATION + 1)
        links = []
        if self.stack[-1].precedence == RELATION:
            earlier = self.stack.pop()
            links = earlier.operands
            if not _is_number(links[-1]):  # 0 < 2 x < 4 does not start with the formula 0 < 2
                check_one_chain(self.tokens, earlier.position + 1)
            self.is_doubtful |= symbol == "!=" == earlier.symbol  # the ends may be equal
            links.append(relate(earlier.symbol, links.pop(), left))
        self.check_formula_may_stand()
        if left.sort is BOOL:
            advice = {"=": "between formulas, write <=>", "!=": "between formulas, write xor"}.get(symbol, "")
            self.tokens.fail("a connective after the formula", advice)
        links.append(left)
        self.push(RELATION, symbol, True, links)
        return self.operand()

    def connective(self, left: Node, symbol: str) -> Node:
        precedence = CONNECTIVE_LEVELS[symbol]
        left = self.reduce(left, precedence + 1)
        self.check_formula_may_stand()
        top = self.stack[-1]
        self.has_doubtful_comma |= top.symbol == "," and symbol != "/\\"
        self.is_doubtful |= top.precedence == precedence and top.symbol != symbol  # xor beside or
        if isinstance(top, PendingQuantifier):
            top.connective = self.tokens.position
        if symbol == "xor":
            self.desugared.append("xor")
        self.push(precedence, symbol, False, [self.formula(left)])
        return self.operand()

    def check_formula_may_stand(self) -> None:
        top = self.stack[-1]
        if not top.wants_term:
            return
        if top.symbol in ("text", "then"):
            self.tokens.fail("the end of the term" if top.symbol == "text" else "'else' after the term")
        advice = "arguments are terms: write connectives between formulas, and ite as if c then s else t"
        self.tokens.fail(f"'{top.closer}' after the term", advice * (top.symbol == "apply"))

    def separator(self, left: Node, symbol: str) -> Node | None:
        tokens, bracket = self.tokens, self.brackets[-1]
        if symbol == ";" and (tokens.symbol(1) in ("", ";", ".", ">>") or bracket.symbol != "text"):
            return None
        if tokens.symbol(1) in ("then", "else") and self.has_if:
            tokens.position += 1
            return left
        if bracket.symbol == "apply":
            bracket.operands.append(self.term(self.reduce(left, COMMA)))
            tokens.position += 1
            return self.operand()
        if bracket.symbol == "index" and len(bracket.operands) == 2:
            bracket.operands[:] = [
                Notation("store", [*bracket.operands, self.term(self.reduce(left, COMMA))])
            ]
            tokens.position += 1
            return self.operand()
        if bracket.symbol != "text" and (bracket.symbol, bracket.closer) != ("group", "}"):
            return None
        tokens.position += 1
        if self.turnstile_length(may_open=True):
            return left
        tokens.position -= 1
        following = tokens.symbol(2)
        starts_formula = following in ("{", "~") or (is_name(following) and following not in SYMBOLS)
        if tokens.words[tokens.position + 1] == "and" and starts_formula:  # as in "p, q, and r"
            tokens.position += 1
        return self.listed(left, symbol)

    def listed(self, left: Node, symbol: str) -> Node:
        """A list of formulas is their conjunction, but after a turnstile their disjunction."""
        tokens = self.tokens
        left = self.reduce(left, CONNECTIVE_LEVELS["/\\"])
        is_loose = self.stack[-1].precedence > COMMA
        left = self.reduce(left, COMMA + 1)
        self.check_formula_may_stand()
        is_alternative = self.in_conclusion and len(self.brackets) == 1
        if is_alternative and symbol == ";":
            tokens.fail("an operator or the end", "give one sequent at a time")
        if symbol == ",":
            shares_relation = not left.args and tokens.symbol(2) in RELATIONS  # as in x, y > 0
            self.has_doubtful_comma |= is_loose or is_alternative or shares_relation
        self.push(COMMA, "\\/" if is_alternative else symbol, False, [self.formula(left)])
        return self.operand()

    def turnstile_length(self, may_open: bool = False) -> int:
        """The number of words in the turnstile at the position, if there is one."""
        tokens, position = self.tokens, self.tokens.position
        if tokens.words[position] != "|":
            return int(tokens.symbol() == "⊢")
        if tokens.words[position + 1] == "=":
            return 2
        if not is_bar_and_minus(tokens) or self.in_conclusion or len(self.brackets) > 1:
            return 0
        if self.has_turnstile or may_open:  # where an operand may start, so may |-x|
            return 2 * self.has_turnstile
        if tokens.gap(position + 2) or not tokens.words[position + 2]:
            return 2
        if not tokens.gap(position):
            tokens.ambiguities.append(tokens.ambiguity(_TURNSTILE_OR_MINUS, position, ()))
        self.is_doubtful = True
        return 0

    def turnstile(self, premises: Node | None, length: int) -> Node:
        tokens = self.tokens
        if self.in_conclusion or len(self.brackets) > 1 or self.brackets[0].wants_term:
            self.fail_to_close()
        self.desugared.append("turnstile")
        if premises:
            self.desugared.append("premises")
            self.stack.append(Pending(SEQUENT, "==>", False, [self.formula(self.reduce(premises, COMMA))]))
        tokens.position += length
        self.in_conclusion = True
        self.has_doubtful_comma = False  # those before a turnstile plainly separate premises
        return FALSE if premises and tokens.symbol() in ("", ">>") else self.operand()

    def arrow_length(self) -> int:
        """The number of words in the arrow of an update, if there is one at the position."""
        tokens = self.tokens
        if tokens.symbol() in (":=", "==>"):
            return 1
        return 2 * (tokens.words[tokens.position : tokens.position + 2] in (["<", "-"], ["|", "->"]))

    def update(self, index: Node, arrow_length: int) -> Node:
        bracket = self.brackets[-1]
        if not bracket.wants_term and self.tokens.symbol() in ("==>", "<"):
            self.tokens.refuse(f"this may be an update or part of a condition: {BRACKET_IT}")
        if len(bracket.operands) == 2:
            self.fail_to_close()
        bracket.operands.append(self.term(self.reduce(index, COMMA)))
        self.tokens.position += arrow_length
        return self.operand()

    def question(self, condition: Node) -> Node:
        condition = self.reduce(condition, WIDE + 1)
        self.check_formula_may_stand()
        self.open("?", False, ":")
        self.stack[-1].operands.append(self.formula(condition))
        self.tokens.position += 1
        return self.operand()

    def otherwise(self, consequent: Node) -> Node:
        consequent = self.reduce(consequent, THEN + 1)
        if self.stack[-1].symbol != "then":
            self.fail_to_close()
        then = self.stack.pop()
        is_term = then.wants_term or self.is_only_term(consequent)
        self.push(ELSE_TERM if is_term else WIDE, "else", is_term, [*then.operands, consequent])
        return self.operand()


def _is_fraction(term: Node) -> bool:
    return term.name == "/" and all(is_numeral(arg.name) for arg in term.args)


def _is_number(term: Node) -> bool:
    return is_numeral((term.args[0] if is_negation(term) else term).name) or _is_fraction(term)
