import pytest

from harrison import parse
from harrison.api.query import Query
from harrison.build import symbols
from harrison.syntax.nodes import INT
from harrison.text.elaboration.notes import notes
from harrison.text.question import read_question


def said(given, *theories, wording="command"):
    _, theories, signature, *_ = Query((given,), False, frozenset(theories)).elaborated(for_model=True)
    return [note.text for note in notes(signature, signature, theories, wording)]


@pytest.mark.parametrize(
    ("text", "theories", "words"),
    [
        ("x + 1 < y", [], "1 + < (try --theory integers or --theory reals)"),
        ("1 = 2", [], "1 2 (try"),
        ("x % 2 = y", [], "2 mod (try --theory integers)"),
        ("x % 2 = y", ["reals"], "mod (try --theory integers)"),
        ("car(x) = y", ["integers"], "car (try --theory integers,lists)"),
        ("read(a, i) = y", [], "read (try --theory arrays)"),
        ("Select(a, i) = y", ["arrays"], "Select (write a[i])"),
        ("read(a, i, j) = y", ["arrays"], "read (write a[i])"),
        ("Distinct(x, y)", [], "Distinct (write x != y"),
        ("xor(p, q) & Not(p)", [], "xor Not (write p & q"),
        ("max(x, y) < x", ["reals"], "max (write if x < y then y else x"),
        ("x::l = l", ["lists"], ":: (write cons"),
        ("P(a) = True", [], "True (write P(a)"),
        ("p = q & p", [], "as a formula and as a term, which are unrelated: p"),
        ("divides(2, x)", ["integers"], "divides (to say that 2 divides x, write x mod 2 = 0"),
        ("even(n)", ["integers"], "even (write x mod 2 = 0"),
        ("π > 3", ["reals"], "π (it is a variable"),
        ("p | T", [], "T (write true or false"),
        ("PvQ -> Q", [], "PvQ (for disjunction"),
        ("(forall x. F(x)) -> Fa", [], "read as propositions: Fa"),
        ("2 | p", [], "numerals read as propositions: 2"),
    ],
)
def test_notes(text, theories, words):
    [note] = said(text, *theories)
    assert words in note and said(parse(text), *theories) == [note]


@pytest.mark.parametrize(
    ("text", "theories"),
    [
        ("f(0) = x & P(x)", []),
        ("a[i] = read(a, j)", []),
        ("exists x. 2x < abs(y)", ["integers"]),
        ("Read(u, d)", []),
        ("S & T -> Rain", []),
        ("(exists p. P(p)) & p", []),
    ],
)
def test_nothing_to_say(text, theories):
    assert said(text, *theories) == []


def test_pythons_wording():
    x, store = symbols("x store")
    assert 'try theory="integers" or theory="reals"' in said(x + 1 > x, wording="python")[0]
    assert "harrison.build" in said(store(x, x, x) == x, "arrays", wording="python")[0]


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("p, q -> r", "p & (q -> r)"),
        ("p | q, r", "(p | q) & r"),
        ("x, y > 0", r"x /\ y > 0"),
        ("p ⊢ q, r", "p → (q ∨ r)"),
        ("∀x. P(x) → Q", "∀x. (P(x) → Q)"),
        ("∀x P(x) → Q(x)", "(∀x. P(x)) → Q(x)"),
        ("∃x. P(x), Q(x)", "(∃x. P(x)) ∧ Q(x)"),
        ("p ⊕ q ∨ r", "¬(p ↔ (q ∨ r))"),
        ("p |-v = u", r"p \/ -v = u"),
        ("∀x Fx → Gx", "(∀x. F(x)) → G(x)"),
        ("a != b != c", r"a != b /\ b != c"),
        (r"p \quad q", "p ∧ q"),
        ("∀x. P(x) → Q(x)", None),
        ("∀x∀y. R(x, y) → P(x)", None),
        ("∀x P(x) → ∃x Q(x)", None),
        ("a = b, f(a, b) = c & p", None),
        ("a + b mod 3 = 0", "a + mod(b,3) = 0"),
        ("p; q -> r", None),
        ("p, p -> q ⊢ q", None),
        ("(∀x. P(x)) → ∃x (P(x) ∧ q)", None),
    ],
)
def test_readings(text, reading):
    said = [note for note in read_question([text, parse(text)], None).notes if note.startswith("read as")]
    assert said == ([f"read as: {reading}"] if reading else [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("∃x Lxa", "read Lxa as L(x,a)"),
        ("forall z. p", "never used: z"),
        ("∃n ∈ ℕ. n < 1", "ℕ is read with 0"),
        ("x = 2e+1", "the number 20"),
        ("e = 2e+1", "as 2 * e+1"),
        ("a | b", "a | b is read as a disjunction"),
    ],
)
def test_notes_on_a_text(text, words):
    [note] = read_question([text], INT).notes
    assert words in note
