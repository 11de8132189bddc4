"""Truth tables, normal forms and quantifier elimination, against brute force, the port and Z3."""

import re
import shutil
import subprocess
from ast import literal_eval
from functools import partial
from itertools import pairwise
from random import Random

import pytest
import quantified
import z3
from oracles import truth, z3_satisfiable
from running import ROUNDS, replies

from harrison import Undecided, eliminate, parse
from harrison.api.query import Query
from harrison.book import prop, skolem
from harrison.cli import main
from harrison.lab.normal_forms import normalize
from harrison.lab.trace import trace
from harrison.lab.truth_tables import truth_table
from harrison.syntax.nodes import Exists, Iff, Not, disjunction
from harrison.syntax.printer import spelled
from harrison.syntax.symbols import LATEX, symbols_of
from harrison.syntax.walk import postorder


@pytest.fixture
def run(capsys):
    def printed(*args, status=0):
        assert main([*args]) == status
        out, err = capsys.readouterr()
        return (err if status else out).splitlines()

    return printed


def propositional(rng):
    return parse(quantified.text(quantified.formula(rng, 2, lambda r: r.choice("pqrs"), lambda _, p: p)))


def first_order(rng):
    return parse(quantified.text(quantified.nested(2, quantified.monadic_atom, quantified.over("U"))(rng)))


def test_every_cell_of_a_table():
    rng = Random("tables")
    for _ in range(10 * ROUNDS):
        table = truth_table([formula := propositional(rng)])
        assert {*table.atoms, *table.compounds} == set(postorder([formula]))
        assert len({tuple(map(row.get, table.atoms)) for row in table.rows}) == 2 ** len(table.atoms)
        for row in table.rows:
            assert all(row[column] == truth(column, row.get) for column in table.compounds)


@pytest.mark.parametrize(
    "text", ["p → q, ¬p ⊢ ¬q", "p -> q, ~p |- ~q", "p -> q, ~p |= ~q", r"p \to q, \lnot p \vdash \lnot q"]
)
def test_an_argument_has_its_refuting_rows_marked(run, text):
    assert [line.split()[:2] for line in run("table", text) if "refutes" in line] == [["F", "T"]]


def test_an_implication_is_no_argument(run):
    assert not any("refutes" in line for line in run("table", "p -> q"))


@pytest.mark.parametrize(("command", "advice"), [("solve", "use prove"), ("trace", "add --prove")])
def test_asking_for_a_model_of_a_sequent_gets_a_note(capsys, command, advice):
    for text, is_sequent in [("p ⊢ q", True), ("p |- q", True), ("p -> q", False), ("p | -x < 0", False)]:
        main([command, "--theory", "integers", text])
        assert (advice in "".join(capsys.readouterr())) == is_sequent


def test_an_exclusive_or_has_one_column(run):
    heading, _, *rows = run("table", "¬(p ⊕ q) ∧ (q ⊕ ¬p)")
    assert re.split("   +", heading)[2:-1] == ["p ⊕ q", "¬(p ⊕ q)", "¬p", "q ⊕ ¬p"]
    assert ["".join(row.split()) for row in rows] == ["TTFTFTT", "TFTFFFF", "FTTFTFF", "FFFTTTT"]
    assert "⊕" not in run("table", "(p ⊕ q) ↔ ¬(p ↔ q)")[0]


@pytest.mark.parametrize("xor", ["⊕", "⊻", "↮", "≢", r"\oplus", r"\veebar"])
def test_every_spelling_of_exclusive_or_has_one_column(run, xor):
    assert run("table", f"p {xor} q")[0] == "p   q   p ⊕ q"


def test_a_proposition_named_xor_is_no_connective(run):
    assert run("table", "¬(p ↔ q) ∧ xor")[0].endswith("¬(p ↔ q) ∧ xor")


def test_a_sequent_without_premises_keeps_its_conclusion_whole(run):
    assert run("table", "⊢ p → q")[0] == "p   q   p → q"


def test_all_models_are_not_written_in_latex(run):
    assert "cannot be combined" in run("solve", "--all", "--latex", "p", status=2)[-1]


def test_sizes_are_refused(run):
    assert "limit of 12" in run("table", " & ".join(f"p{n}" for n in range(13)), status=2)[-1]
    wide = " | ".join(f"(p{n} & q{n})" for n in range(40))
    assert "limit of 5,000" in run("normalize", "--to", "cnf", wide, status=2)[-1]
    deep = " <-> ".join(f"p{n}" for n in range(60))
    assert "limit of 100,000" in run("normalize", "--to", "nnf", deep, status=2)[-1]
    assert "quantified" in run("normalize", "--to", "prenex", "forall p. (p | q)", status=2)[-1]


@pytest.mark.parametrize(
    ("form", "make", "port"),
    [("nnf", propositional, prop.nnf), ("cnf", propositional, prop.cnf), ("dnf", propositional, prop.dnf),
     ("prenex", first_order, skolem.pnf)],
)  # fmt: skip
def test_each_step_is_an_equivalence_and_the_last_is_the_ports(form, make, port):
    rng = Random(form)
    for _ in range(6 * ROUNDS):
        formula = make(rng)
        steps = [*normalize(formula, form, by_laws=True)]
        way = [formula, *[step.formula for step in steps]]
        for before, (after, law) in zip(way, steps, strict=False):
            assert after is before or law not in ("negation normal form", "prenex form"), (
                "the laws fell short"
            )
        assert not any(z3_satisfiable(Not(Iff(p, q))) for p, q in pairwise(way) if p is not q)
        assert way[-1] is port(formula) or getattr(prop, "simp" + form)(formula) == getattr(
            prop, "simp" + form
        )(way[-1])
        for sample in ("∧", "&", ""):
            assert parse(spelled(way[-1], symbols_of([sample]))) is way[-1]


def test_skolem_forms(run):
    rng = Random("skolem")
    for _ in range(8 * ROUNDS):
        formula = first_order(rng)
        form = parse(*run("normalize", "--to", "skolem", str(formula)))
        assert Exists not in map(type, postorder([form]))
        assert not z3_satisfiable(form, Not(formula)) and z3_satisfiable(form) == z3_satisfiable(formula)
    assert run("normalize", "--to", "skolem", "(exists x. R(x,c_x)) & (forall y. P(y))") == [
        "forall y. (R(c_x',c_x) & P(y))"
    ]


@pytest.mark.parametrize(
    ("theory", "text", "result"),
    [
        ("reals", "∀x. b < x → a ≤ x", "a <= b"),
        ("reals", "forall x. x < a <-> x < b", "a = b"),
        ("reals", "exists x. a < x & x < b & c < x", "a < b & c < b"),
        ("reals", "exists x. 2x = a & x < -1/3", "a < -(2/3)"),
        ("integers", "exists x. a < x & x < b", "a + 1 < b"),
        ("integers", "exists x. 3x + 1 = a & x > 0", "2 <= a & mod(a,3) = 1"),
        ("integers", "forall x. exists y. x = 2y | x = 2y + 1", "true"),
        (None, "forall p. (p | q)", "q"),
    ],
)
def test_eliminations_are_simplified(theory, text, result):
    assert eliminate(text, theory=theory) is parse(result)


def test_many_bounds_give_one_inequality_for_each_pair():
    bounds = " & ".join(f"a{i} < x & x < b{i}" for i in range(3))
    result = eliminate(f"exists x. ({bounds})", theory="reals")
    assert str(result) == " /\\ ".join(f"a{i} < b{j}" for i in range(3) for j in range(3))


def test_what_cannot_be_eliminated():
    with pytest.raises(Undecided, match="cannot be eliminated"):
        eliminate("exists x. f(x) < a", theory="reals")
    assert "takes a formula" in replies("(get-qe 1)")[0]


@pytest.mark.parametrize("sort", ["Real", "Int"])
def test_random_eliminations_are_equivalent(sort):
    rng, verdicts = Random(sort), []
    constants = "".join(f"(declare-const {name} {sort})" for name in quantified.NAMES)
    make = quantified.nested(1, partial(quantified.arithmetic_atom, sort), quantified.over(sort))
    for _ in range(12 * ROUNDS):
        formula = quantified.smtlib(make(rng))
        [result] = replies(f"{constants}(get-qe {formula})")
        assert not re.search("forall|exists|error", result)
        solver = z3.Solver()
        solver.set(rlimit=1_000_000)
        solver.from_string(f"{constants}(assert (distinct {formula} {result}))")
        verdicts.append(solver.check())
        assert verdicts[-1] != z3.sat, (formula, result)
    assert verdicts.count(z3.unsat) >= 0.8 * len(verdicts)  # Z3 gives up on some quantified integers


@pytest.mark.parametrize("sort", ["Int", "Real"])
def test_eliminating_between_bounds(sort):
    rng = Random(sort)
    constants = "".join(f"(declare-const {name} {sort})" for name in "abc")

    def bound():
        side = rng.choice(["x", "x", "y", "(- x)", "(+ x y)", "(* 2 x)" if sort == "Real" else "(- y x)"])
        atom = f"({rng.choice(['<', '<=', '>', '>='])} {side} (+ {rng.choice('abc')} {rng.randint(0, 3)}))"
        return rng.choice([atom, f"(not {atom})"])

    for _ in range(12 * ROUNDS):
        quantifier, connective = rng.choice([("exists", "and"), ("forall", "or")])
        body = f"({connective} {' '.join(bound() for _ in range(rng.randint(2, 5)))})"
        formula = f"({quantifier} ((x {sort}) (y {sort})) {body})"
        [result] = replies(f"{constants}(get-qe {formula})")
        solver = z3.Then("qe", "smt").solver()
        solver.from_string(f"{constants}(assert (distinct {formula} {result}))")
        assert solver.check() == z3.unsat, (formula, result)


def test_each_lower_bound_meets_each_upper_bound():
    bounds = " & ".join(f"a{i} < x & x <= b{i}" for i in range(9))
    result = eliminate(f"exists x. {bounds}", theory="reals", timeout=60)
    assert sorted(str(result).split(" /\\ ")) == [f"a{i} < b{j}" for i in range(9) for j in range(9)]


def test_fourier_motzkin_writes_in_the_questions_symbols(run):
    lines = run("trace", "--theory", "reals", "x ≤ y ∧ y < 3 ∧ x ≥ 4")
    assert lines[:3] == ["disjunct: x ≤ y, y < 3, 4 ≤ x", "eliminate x", "  bounds: 4 ≤ x, x ≤ y"]


def test_latex_keeps_names_as_text():
    formula = parse("forall x1. Man(x1) -> a_b_c != 2 * y")
    assert (
        spelled(formula, LATEX)
        == r"\forall x_{1}.\, (\mathit{Man}(x_{1}) \to \mathit{a\_b\_c} \neq 2 \cdot y)"
    )


def test_latex_has_commands_for_greek_letters_and_reads_them_back():
    formula = parse("∀ε. φ(ε, α_1) → ψ")
    assert spelled(formula, LATEX).isascii()
    assert parse(spelled(formula, LATEX)) is formula


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_latex_compiles_what_is_printed(capsys, tmp_path):
    for command, formula in [
        ("table", "φ → ψ, φ ⊢ ψ"),
        ("normalize --to skolem --steps", "∀x₁ ∃y Größer(x₁, y)"),
        ("prove --explain", "∃x. D(x) → ∀y. D(y)"),
        ("prove --explain", "∀y∃x P(x,y) ⊢ ∃x∀y P(x,f(y))"),
        ("prove --explain --theory arrays", "a[i] = b[i] → a = b"),
        ("prove --explain --theory integers", "∀x∃y. 2y = x"),
        ("solve --explain --theory reals", "x_a_b = 1 & x_a_b > 2"),
    ]:
        main([*command.split(), "--latex", formula])
    body = capsys.readouterr().out
    assert r"$\mathit{domain}: \{0, 1\}$ \\" in body.splitlines()
    document = rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "handout.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "handout.tex"]
    compiled = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert compiled.returncode == 0 and b"Warning" not in compiled.stdout


def printed_model(lines):
    """The domain and the symbols, read back from the text."""
    domain, symbols = [0], {}
    for line in lines[1:]:
        if line.startswith("domain: "):
            domain = literal_eval(line.removeprefix("domain: "))
        elif found := re.fullmatch(r"(\w+) = (.*)", line):
            value = literal_eval(found[2].replace("->", ":"))
            if found[1] == "f":
                symbols["f"] = value.__getitem__
            else:
                symbols[found[1]] = value if isinstance(value, int) else partial(is_member, value)
    return domain, symbols


def is_member(extension, *args):
    return (args if len(args) > 1 else args[0]) in extension


@pytest.mark.parametrize("quantify", [quantified.over("U"), lambda _, body: body])
def test_printed_models_are_models_and_none_is_smaller(run, quantify):
    rng, checked = Random("models"), 0
    while checked < 8 * ROUNDS:
        parts = [quantified.formula(rng, 1, quantified.relational_atom, quantify) for _ in range(3)]
        tree = ("and", parts[0], ("and", *parts[1:]))
        if z3_satisfiable(parse(quantified.text(tree))):
            lines = run("solve", "--explain", quantified.text(tree))
            domain, symbols = printed_model(lines)
            assert quantified.value(tree, domain, symbols)
            assert not any(quantified.has_model(tree, size) for size in range(1, len(domain)))
            assert re.match(r"formula .*   is true", next(line for line in lines if "   is " in line))
            checked += 1


def test_a_propositional_countermodel_has_no_domain(capsys):
    assert main(["prove", "p → q, q ⊢ p"]) == 1
    assert capsys.readouterr().out == "invalid\np = false\nq = true\n"


def test_a_false_sentence_of_arithmetic_is_explained(capsys):
    assert main(["prove", "--explain", "--theory", "integers", "exists x. 2x = 1"]) == 1
    assert re.search(r"is false, as shown below\n(.*\n)+3\. contradiction", capsys.readouterr().out)


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        ("¬(p ∧ q)", "¬p ∨ ¬q"),
        ("!(p && q)", "!p | !q"),
        (r"~(p /\ q)", r"~p \/ ~q"),
        (r"\neg (p \land q)", "¬p ∨ ¬q"),
    ],
)
def test_answers_have_the_symbols_of_the_question(run, question, answer):
    assert run("normalize", "--to", "nnf", question) == [answer]


def test_a_trace_shows_skolemization_and_only_the_instances_that_it_needs(run):
    lines = run("trace", "--prove", "∃x∀y P(x,y) ⊢ ∀y∃x P(x,y)")
    assert "Skolemize, with a new x0 and y0:" in lines
    assert sorted(line.split(" (")[0] for line in lines if ":=" in line) == ["  x := x0", "  y := y0"]


def test_the_clause_behind_each_propagation_forces_it():
    text = "(a = b | a = c) & (f(a) != f(b) | p) & (f(a) != f(c) | p) & (~p | q) & (~p | ~q)"
    steps = trace(Query((parse(text),), False, frozenset()), "persistent", "dpllt").steps
    propagations = [step for step in steps if len(step.reason) > 1]
    assert len(propagations) > 4
    for step in propagations:
        clause, earlier, entry = disjunction(step.reason), [], step.trail
        while entry := entry.before:
            earlier.append(entry.literal)
        assert not z3_satisfiable(clause, *earlier, Not(step.trail.literal))
        assert z3_satisfiable(Not(step.trail.literal), clause)
