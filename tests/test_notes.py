import pytest

from harrison import parse
from harrison.build import symbols
from harrison.elaboration.notes import notes, readings


def said(given, *theories, wording="command"):
    return [note.text for note in notes([given], frozenset(theories), wording)]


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
        ("max(x, y) < x", ["reals"], "max (write if"),
        ("x::l = l", ["lists"], ":: (write cons"),
        ("P(a) = True", [], "True (write P(a)"),
        ("p = q & p", [], "as a formula and as a term, which are unrelated: p"),
        ("forall xy. R(x, y)", [], "never used as a term: xy"),
        ("2 | p", [], "numerals read as propositions: 2"),
        ("x < 1e3", ["integers"], "times a variable: 1e3"),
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
        ("p, q -> r", r"p /\ (q ==> r)"),
        ("p | q, r", r"(p \/ q) /\ r"),
        ("x, y > 0", r"x /\ y > 0"),
        ("p ⊢ q, r", r"p ==> (q \/ r)"),
        ("∀x. P(x) → Q", "forall x. (P(x) ==> Q)"),
        ("∀x P(x) → Q(x)", "(forall x. P(x)) ==> Q(x)"),
        ("∃x. P(x), Q(x)", r"(exists x. P(x)) /\ Q(x)"),
        ("p ⊕ q ∨ r", r"~(p <=> (q \/ r))"),
        ("u = v |- v = u", r"u = v \/ -(v) = u"),
        ("a = b, f(a, b) = c & p", None),
        ("a + b mod 3 = 0", "a + mod(b,3) = 0"),
        ("p; q -> r", None),
        ("p, p -> q ⊢ q", None),
        ("(∀x. P(x)) → ∃x (P(x) ∧ q)", None),
    ],
)
def test_readings(text, reading):
    assert readings([text, parse(text)]) == ([f"read as: {reading}"] if reading else [])
