import pytest
from generators import equations, formulas_over
from hypothesis import given
from hypothesis import strategies as st
from oracles import brute_force_satisfiable
from pyrsistent import PMap
from support import ROOT, diamond

from harrison import ccsatisfiable, ccvalid, parse
from harrison.book import cong, fol, lib, skolem
from harrison.syntax.nodes import Not
from harrison.toplevel.session import Session
from harrison.toplevel.transcripts import read_transcript

RECORDINGS = sorted([*ROOT.glob("transcripts/*.txt"), *ROOT.glob("tests/recordings/*.txt")])


@pytest.mark.parametrize("path", RECORDINGS, ids=lambda path: path.name)
def test_replies_are_ocamls_byte_for_byte(path):
    session = Session()
    replayed = "".join(f"# {phrase}\n{session.reply(phrase)}\n" for _, phrase, _ in read_transcript(path))
    assert replayed == path.read_text(encoding="utf-8")


def test_all_recorded_phrases_are_there():
    assert sum(len(read_transcript(path)) for path in ROOT.glob("transcripts/*.txt")) == 1220


@given(formulas_over(equations, 4))
def test_ccvalid_agrees_with_brute_force(formula):
    assert ccvalid(formula) == (not brute_force_satisfiable(Not(formula)))


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9))))
def test_every_earlier_partition_stays_valid(pairs):
    history = [(lib.unequal, list(range(10)))]
    for a, b in pairs:
        partition, labels = history[-1]
        history.append((lib.equate((a, b), partition), [labels[b] if l == labels[a] else l for l in labels]))
    for partition, labels in history:
        assert isinstance(partition.f, PMap)
        assert all(
            lib.equivalent(partition, x, y) == (labels[x] == labels[y]) for x in range(10) for y in range(10)
        )


@given(st.lists(st.integers(0, 20)), st.lists(st.integers(0, 20)))
def test_sets_are_sorted_tuples(a, b):
    assert lib.union(a, b) == tuple(sorted({*a, *b}))
    assert lib.intersect(a, b) == tuple(sorted({*a} & {*b}))
    assert lib.subtract(a, b) == tuple(sorted({*a} - {*b}))


def test_emerge_takes_pairs_and_returns_a_new_state():
    big, small, a = map(fol.parset, ["f(f(a,b),b)", "f(a,b)", "a"])
    before = (lib.unequal, lib.itlist(cong.predecessors, cong.subterms(big), lib.undefined))
    eqv, _ = cong.emerge((small, a), before)
    assert (lib.canonize(eqv, big), lib.canonize(before[0], big)) == (a, big)


def test_failure_has_ocamls_message():
    with pytest.raises(lib.Failure, match=r"^dest_eq: not an equation$"):
        ccsatisfiable([parse("P(a)")])


def test_skolem_returns_the_names_newest_first():
    formula, names = skolem.skolem(fol.parse("exists x y. forall z. exists x. P(x,y,z)"), ("c_x",))
    assert (str(formula), names) == ("forall z. P(f_x(z),c_y,z)", ("f_x", "c_y", "c_x'", "c_x"))


@pytest.mark.parametrize(
    "text",
    [
        " & ".join(f"x{i} = x{i + 1}" for i in range(5000)) + " -> x0 = x5000",
        "a = b -> f^2000(a) = f^2000(b)",
        "f^100(c) = c & f^101(c) = c -> f(c) = c",
        diamond(8),
    ],
    ids=["long", "deep", "cycle", "diamond"],
)
def test_large_formulas(text):
    assert ccvalid(fol.parse(str(parse(text))))


def test_the_books_parser_reads_deep_brackets():
    assert fol.parse("(" * 3000 + "a = b" + ")" * 3000) is parse("a = b")
