import os
import re
import subprocess
import sys

import pytest
from oracles import z3_accepts_model
from pysmt import shortcuts as smt
from pysmt.logics import QF_UFLIA
from pysmt.typing import INT, FunctionType
from running import COMMAND, SCRIPTS, harrison, replies

from harrison.cli import main
from harrison.smtlib.session import Session
from harrison.solver.decide import Method
from harrison.solver.quantifiers import work
from harrison.theories.arrays.solver import Arrays

EXPECTED = dict(line.split("\t") for line in (SCRIPTS / "expected.tsv").read_text().splitlines())
HEADER = (
    "(declare-sort U 0)(declare-const a U)(declare-const b U)(declare-fun f (U) U)(declare-const p Bool)\n"
)


@pytest.mark.parametrize("name", EXPECTED)
def test_labelled_scripts(name):
    answers = re.findall(
        r"^(?:\((?=error ))?(sat|unsat|unknown|error)", "\n".join(replies((SCRIPTS / name).read_text())), re.M
    )
    assert answers == EXPECTED[name].split()


@pytest.mark.parametrize("name", ["buggy-swap", "minimum-buggy", "integers-values"])
def test_the_values_are_real_runs(name):
    script = (SCRIPTS / "course" / f"{name}.smt2").read_text()
    _, values, model = replies(script)
    assert z3_accepts_model(script.replace(") (assert", ")\n(assert"), model)
    equations = re.sub(r"\((\w+|\(\w \d\)) (\d+|\(- \d+\))\)(?= \(|\)$)", r"(assert (= \1 \2))", values)[1:-1]
    assert replies(script[: script.index("(check-sat)")] + equations + "(check-sat)") == ["sat"]


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        (
            "(assert (= a b))(check-sat)(get-value ((= (f a)\n  (f b)) |p|))",
            ["sat", "(((= (f a) (f b)) true) (p false))"],
        ),
        ("(declare-const |x y| Bool)(assert |x y|)(check-sat)(get-value (|x y|))", ["sat", "((|x y| true))"]),
        (
            "(assert (! p :named n))(assert (or (! (not p) :weight (1 2) :named m) p))(check-sat)"
            "(get-assignment)",
            ["sat", "((n true) (m false))"],
        ),
        ("(assert (let ((x a)) (= x b)))(assert p)(get-assertions)", ["((let ((x a)) (= x b))\n p)"]),
        (
            "(assert (! (= a b) :named x))(assert (! p :named y))(assert (distinct (f a) (f b)))"
            "(check-sat)(get-unsat-core)",
            ["unsat", "(x)"],
        ),
        (
            "(declare-const q Bool)(assert p)(check-sat-assuming (q (not p)))"
            "(get-unsat-assumptions)(check-sat)",
            ["unsat", "((not p))", "sat"],
        ),
        (
            "(push 2)(assert false)(pop 1)(check-sat)(get-info :assertion-stack-levels)",
            ["sat", "(:assertion-stack-levels 1)"],
        ),
        (
            "(push 999999999999)(pop 999999999999)(assert false)(reset-assertions)"
            "(declare-const a Bool)(check-sat)",
            ["sat"],
        ),
        (
            "(set-option :global-declarations true)(push)(define-const c U a)(pop)"
            "(assert (distinct c a))(check-sat)",
            ["unsat"],
        ),
        (
            "(set-option :print-success true)(set-info :x |a\nb|)(get-option :print-success)"
            "(set-option :x 1)(reset)(push)",
            ["success", "success", "true", "unsupported", "success"],
        ),
        (
            '(echo "a ""b"" ;(")(get-info :name)(get-info :x)(exit)(oops',
            ['"a ""b"" ;("', '(:name "harrison")', "unsupported"],
        ),
        (
            "(declare-sort L 1)(define-sort M (X) (L (L X)))(declare-const l (M U))(check-sat)"
            "(get-value ((as l (L (L U)))))",
            ["sat", "(((as l (L (L U))) (as @L_0 (L (L U)))))"],
        ),
        (
            "(define-fun m ((x Int) (y Int)) Int (* x y))(declare-const n Int)"
            "(assert (= (m n 3) (- 6)))(check-sat)(get-value (n))",
            ["sat", "((n (- 2)))"],
        ),
        (
            "(declare-const r Real)(assert (= (* 2 r) (- 1)))(check-sat)(get-value (r (* r 4)))",
            ["sat", "((r (- (/ 1.0 2.0))) ((* r 4) (- 2.0)))"],
        ),
        (
            "(declare-const v (Array Int Int))(assert (= (select v 1) 2))(check-sat)(get-value (v))",
            ["sat", "((v (store ((as const (Array Int Int)) 0) 1 2)))"],
        ),
        ("(assert (not p))(define-fun g ((p Bool)) Bool (as p Bool))(assert (g true))(check-sat)", ["sat"]),
        (
            "(assert (distinct a b))(assert (forall ((x U)) (let ((y x)) (exists ((x U)) (distinct x y)))))"
            "(define-fun other ((y U)) Bool (exists ((x U)) (distinct x y)))"
            "(assert (forall ((x U)) (other x)))(check-sat)(get-value ((forall ((x U)) (= x a))))",
            ["sat", "(((forall ((x U)) (= x a)) false))"],
        ),
        ("(assert (exists ((x U) (x Bool)) x))(check-sat)", ["sat"]),
        ("(declare-fun |lambda| (U) U)(assert (distinct (lambda a) (|lambda| a)))(check-sat)", ["unsat"]),
        ("(declare-const é U)(assert (let ((|é| a)) (distinct é a)))(check-sat)", ["unsat"]),
        ("(declare-fun if (Bool U U) U)(assert (distinct (if true a b) a))(check-sat)", ["sat"]),
        ("(set-logic QF_LRA)(define-fun abs ((x Real)) Real 1)(check-sat)(eval (abs 5))", ["sat", "1.0"]),
        ("(declare-sort-parameter X)(get-proof)(check-sat p (not p))", ["unsupported"] * 2 + ["unsat"]),
        (
            "(assert (distinct a b))(assert (= (f a) b))(check-sat)"
            "(eval a)(eval (= b (f @U_0)) :completion true)",
            ["sat", "(as @U_0 U)", "true"],
        ),
        (
            "(assert p)(check-sat)(eval (+ p p 0.5))(eval (rem (- 7) (- 2)))(eval (to_int (- 0.5)))"
            "(eval (div 7.5 2))(eval (is_int (/ 4 2)))",
            ["sat", "(/ 5.0 2.0)", "(- 1)", "(- 1)", "3", "true"],
        ),
        (
            "(declare-const x Int)(assert (= (div x 0) 5))(check-sat)(eval (div x 0))"
            "(assert (= x 2))(check-sat-assuming ((= (div 2 0) 6)))(check-sat-assuming ((= (div 3 0) 6)))",
            ["sat", "5", "unsat", "sat"],
        ),
        (
            "(push)(declare-const x Int)(assert (= x 3))(check-sat)(pop)"
            "(declare-const x U)(check-sat)(eval x)",
            ["sat", "sat", "(as @U_0 U)"],
        ),
        (
            "(declare-const x Int)(declare-const y Int)(define-fun square ((n Int)) Int (* n n))"
            "(assert (= x 7))(assert (= y (- 2)))(assert (= (mod x 0) 3))(assert (= (/ x 0) 0.5))(check-sat)"
            "(eval (* x y y))(eval (div x y))(eval (/ x y))(eval (square (square y)))(eval (mod x (+ y 2)))"
            "(eval (mod0 x 0))(eval (/0 x 0))(eval (exists ((n Int)) (= (* n y) x)))",
            ["sat", "28", "(- 3)", "(- (/ 7.0 2.0))", "16", "3", "3", "(/ 1.0 2.0)", "false"],
        ),
        *[
            (f"(set-logic {logic})(check-sat)(eval 1)", ["sat", one])
            for logic, one in [("AUFBVFPDTNIRA", "1"), ("QF_FPLRA", "1.0"), ("HORN", "1"), ("QF_SLIA", "1")]
        ],
        (
            "(set-option :timeout 4294967295)(check-sat)(get-option :timeout)(reset)(get-option :timeout)",
            ["sat", "4294967295", "0"],
        ),
        ("(declare-fun + (U U) U)(assert (distinct (+ a b) (+ b a)))(check-sat)", ["sat"]),
        ("(define-fun g ((a U)) Bool (let ((b a)) (= a b)))(assert (not (g (f b))))(check-sat)", ["unsat"]),
    ],
)
def test_replies(script, expected):
    assert replies(HEADER + script) == expected


@pytest.mark.parametrize(
    ("script", "error"),
    [
        ("(assert (= a c))", "2:14: unknown symbol 'c'"),
        ("(assert a)", "2:9: this term has sort U, but must have sort Bool"),
        ("(assert (= a p))", "2:10: argument 2 of = has sort Bool"),
        ("(assert (= (f a b) a))", "2:13: f takes 1 argument(s), not 2"),
        ("(assert (= f a))", "f takes 1 argument(s), not 0"),
        ("(assert (let ((x a)) (= x x)))(assert (= x a))", "2:42: unknown symbol 'x'"),
        ("(assert (let ((f a)) (= (f a) a)))", "f is a variable"),
        ("(assert (let ((x a b)) p))", "expected one term"),
        ("(declare-const a U)", "2:16: the symbol a is already declared"),
        ("(assert (! p :named a))", "already declared"),
        ("(declare-const x String)", "strings"),
        ("(set-logic QF_S)(assert (= re.all re.none))", "2:28: the symbol re.all is not supported"),
        ("(set-logic QF_ABVFPLRA)(declare-const select U)", "select is already declared, by the logic"),
        ("(set-option :timeout soon)", "the value of :timeout must be a numeral"),
        ("(assert (= (div0 1 0) 1))", "unknown symbol 'div0'"),
        ("(check-sat)(eval (div0 1))", "div0 takes 2 argument(s), not 1"),
        ("(set-logic QF_UF)(declare-const x Int)", "QF_UF has no arithmetic"),
        ("(declare-codatatypes () ())", "unknown command"),
        ("(assert (forall ((x U)) x))", "2:25: this term has sort U"),
        ("(assert (forall ((x U)) (! (= x a) :named n)))", "cannot be named"),
        ("(set-logic QF_LIA)(declare-const div Int)", "div is already declared, by the logic QF_LIA"),
        ("(set-logic ALL)(define-fun select () U a)", "select is already declared"),
        ("(declare-fun < (Int Int) Bool)", "already declared for these sorts"),
        ("(declare-const mod U)(set-logic LIA)", "mod belongs to the logic LIA"),
        ("(set-logic QF_AX)(declare-sort Array 2)", "the sort Array is already declared"),
        ("(define-sort Int () U)", "the sort Int is already declared"),
        ("(assert (let ((a p)) (= (as a U) b)))", "a has sort Bool, not U"),
        ("(assert (= ((as f Bool) a) a))", "f has sort U, not Bool"),
        ("(assert ((_ divisible 0) 4))", "expected a positive numeral"),
        ("(define-fun half () Int 0.5)", "has sort Real, but must have sort Int"),
        ("(assert (= (lambda ((x U)) x) a))", "higher-order"),
        ("(assert (= @U_0 a))", "unknown symbol '@U_0'"),
        ("(check-sat)(eval (as @U_7 U))", "unknown symbol '@U_7'"),
        ("; comment\r(assert\r\n c)", "4:2: unknown symbol"),
        ("(pop 1)", "cannot pop 1"),
        ("(get-model)", "check-sat must come first"),
        ("(check-sat)(assert p)(get-value (p))", "check-sat must come first"),
        ("(assert false)(check-sat)(get-model)", "answered unsat"),
        ("(set-option :print-success 1)", "true or false"),
        ("(echo “a”)", "LEFT DOUBLE QUOTATION MARK"),
        ("(assert |p)", "2:9: this symbol has no closing |"),
        ("\n (assert p", "3:2: the input ends"),
        (")", "2:1: expected '('"),
        ("(frobnicate)", "unknown command"),
    ],
)
def test_errors(script, error):
    *_, last = replies(HEADER + script + '\n(echo "not reached")' * script.endswith(")"))
    assert re.fullmatch(r'\(error "\d+:\d+: .*"\)', last)
    assert error in last


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (b"a", "a\ufeff".encode()),
        (b"a b", "a\ufeffb".encode()),
        (b"a\nb", b"a\rb"),
        (b"a\nb", b"a\r\nb"),
        ("é".encode(), b"\xe9"),
    ],
)
def test_quoted_symbols_that_differ_stay_apart(one, other, tmp_path):
    script = b"(assert (let ((|%b| true)) (let ((|%b| false)) |%b|)))(check-sat)" % (one, other, one)
    (tmp_path / "s.smt2").write_bytes(script)
    assert harrison("smt", tmp_path / "s.smt2", "-", stdin=script).stdout == "sat\nsat\n"


@pytest.mark.parametrize(
    "script",
    [
        "(declare-fun g (Int) Int)\n(assert (forall ((x Int)) (=> (> x 3) (= (g x) 7))))\n"
        "(assert (= (g 0) 1))\n",
        "(declare-const m (Array Int Int))\n"
        "(assert (= (store m 1 2) (store ((as const (Array Int Int)) 5) 1 2)))\n",
        "(declare-fun g (Int Real) Real)\n(assert (= (g 0 0.5) 9))\n"
        "(assert (forall ((x Int) (y Real)) (=> (> x 0) (= (g x y) (abs (- (div x 2) y))))))\n",
        "(declare-fun q (Int) Bool)\n(assert (forall ((x Int)) (= (q x) (or (< x 0) (= (mod x 2) 1)))))\n",
        "(declare-const m (Array Bool Int))\n(assert (= (store m true 2) ((as const (Array Bool Int)) 2)))\n",
        *[
            "(declare-const s (Array Int Int))(declare-const t (Array Int Int))"
            f"(declare-const q (Array Real Bool))\n(assert (and {formulas}))\n"
            for formulas in [
                "(forall ((i Int)) (= (select t i) (ite (< i 0) 0 i)))",
                "(forall ((i Int)) (> (select t i) i)) (= (select t 0) 5)",
                "(forall ((i Int)) (= (select s i) (* 2 i)))"
                " (forall ((i Int)) (< (select t i) (select s i)))",
                "(forall ((i Int)) (=> (> i 3) (= (select t i) i))) (= t (store s 7 7)) (= (select s 7) 1)",
                "(forall ((i Int) (j Int)) (=> (<= i j) (<= (select t i) (select t j))))"
                " (= (select t 0) 1) (= (select t 9) 4) (= (select t 20) 6)",
                "(forall ((x Real)) (= (select q x) (> x 0.5)))",
            ]
        ],
    ],
)
def test_printed_models_are_models(script):
    verdict, model = replies(script + "(check-sat)(get-model)")
    assert verdict == "sat"
    assert z3_accepts_model(script, model)


def test_a_read_of_a_table_costs_lemmas_for_its_length_only(monkeypatch):
    table = "t"
    for index in range(100):
        table = f"(store {table} {index % 90} {index * 7 % 100})"
    script = "(declare-const t (Array Int Int))(declare-const i Int)"
    script += f"(assert (! (<= 0 i 89) :named low))(assert (! (= (select {table} i) 7) :named seven))"
    lemmas, complete = [], Arrays.complete
    monkeypatch.setattr(Arrays, "complete", lambda *args: lemmas.extend(new := complete(*args)) or new)
    # The only 7 was written at 1, and then overwritten.
    assert replies(script + "(check-sat)(get-unsat-core)") == ["unsat", "(low seven)"]
    assert 0 < len(lemmas) < 400


def test_a_core_that_runs_out_of_time_is_given_with_a_note():
    notes = []
    session = Session(Method(), interactive=True, warn=notes.append)
    script = HEADER + "(assert (! (or p (= a b)) :named x))(assert (! false :named y))(check-sat)"
    assert list(session.run([script])) == ["unsat"]
    session.timeout = 0
    assert list(session.run(['(get-unsat-core)(echo "on")'])) == ["(x y)", '"on"']
    assert notes == ["the core may not be minimal: timeout after 0 s"]


def test_workers_leave_no_temporary_files(tmp_path):
    program = "import multiprocessing as m, harrison.cli as c; m.set_start_method('forkserver'); c.run()"
    files = [SCRIPTS / "course" / "minimum.smt2"] * 2
    command = [sys.executable, "-c", program, "smt", "-j", "2", *files]
    done = subprocess.run(
        command, env=os.environ | {"TMPDIR": str(tmp_path)}, capture_output=True, timeout=240
    )
    assert (done.stdout.split(), done.stderr, list(tmp_path.iterdir())) == ([b"unsat"] * 2, b"", [])


def test_a_failed_command_changes_nothing():
    script = "(assert (and (! false :named n) oops))(declare-const c U U)(push 1 2)(assert false p) junk"
    *errors, verdict = replies(
        HEADER + script + "(declare-const n U)(declare-const c U)(pop)(check-sat)", interactive=True
    )
    assert (len(errors), verdict) == (6, "sat")


def test_the_pieces_may_be_cut_anywhere():
    script = (
        HEADER + '; a (comment\n(declare-const |c ;d| U)(echo "x""y")\n(assert (= |c ;d| a))'
        "(check-sat)\n (assert zz)"
    )
    assert (
        list(Session(Method()).run(script))
        == replies(script)
        == ['"x""y"', "sat", "(error \"5:10: unknown symbol 'zz'\")"]
    )


@pytest.mark.parametrize("negated", [False, True])
def test_a_long_distinct(negated):
    names = [f"c{i}" for i in range(80)]
    script = (
        HEADER
        + "".join(f"(declare-const {c} U)" for c in names)
        + f"(assert (= {str(not negated).lower()} (distinct {' '.join(names)})))"
    )
    script += "(check-sat)(assert (or (= c1 c2) (= (f a) c3)))(assert (= (f a) c4))(check-sat)"
    assert replies(script) == ["sat", "sat" if negated else "unsat"]


def test_shared_formulas_are_never_expanded():
    lets = "".join("(let ((x (= (and x p) (or x (= t a)))) (t (ite x (f t) t))) " for _ in range(300))
    assert replies(f"{HEADER}(assert (let ((x p) (t b)) {lets} x{')' * 300}))(check-sat)") == ["sat"]


@pytest.mark.parametrize(("ours", "its"), [(0.1, 0), (None, 100), (60, 100), (0.1, 60_000)])
def test_timeout_gives_unknown_with_the_reason(ours, its):
    names = [f"p{i}_{h}" for i in range(13) for h in range(12)]
    script = "".join(f"(declare-const {name} Bool)" for name in names)
    script += "".join(f"(assert (or {' '.join(names[12 * i : 12 * i + 12])}))" for i in range(13))
    script += "".join(
        f"(assert (not (and p{i}_{h} p{j}_{h})))" for h in range(12) for i in range(13) for j in range(i)
    )
    script += f"(set-option :timeout {its})(check-sat)(get-info :reason-unknown)(get-model)"
    verdict, reason, error = replies(script, timeout=ours, interactive=True)
    assert (verdict, reason) == ("unknown", '(:reason-unknown "timeout after 0.1 s")')
    assert "there is no model" in error


def test_values_after_unknown_are_those_of_the_last_candidate(monkeypatch):
    monkeypatch.setattr(work, "LEAST_STEPS", 0)
    script = "(declare-const n Int)(assert (= n 42))(assert (forall ((x U)) (distinct (f x) a)))"
    script += "(assert (forall ((x U) (y U)) (=> (= (f x) (f y)) (= x y))))(check-sat)"
    verdict, values, model = replies(HEADER + script + "(get-value (n (= (f a) a)))(get-model)")
    assert (verdict, values) == ("unknown", "((n 42) ((= (f a) a) false))")
    assert "(define-fun n () Int 42)" in model


@pytest.mark.parametrize("index", ["(+ (+ x A) B)", "(+ B (+ x A))"])
@pytest.mark.parametrize(("value", "verdict"), [(1, "sat"), (2, "unsat")])
def test_equal_indices_are_equal_past_the_limit_on_digits(index, value, verdict):
    script = "(declare-const m (Array Real Int))(declare-const x Real)"
    script += f"(define-const A Real (/ 1 {10**3000}))(define-const B Real (/ 1 {3**6000}))"
    script += f"(assert (= (select (store m (+ (+ x A) B) 1) {index}) {value}))"
    assert replies(script + f"(assert (= (select m {index}) 2))(check-sat)") == [verdict]


def test_replies_come_before_the_input_ends():
    with subprocess.Popen(
        [*COMMAND, "smt", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as process:
        for command, reply in [
            (b"(check-sat)", b"sat\n"),
            (b"(oops)", b"(error"),
            (b"(assert false)(check-sat)", b"unsat\n"),
        ]:
            process.stdin.write(command)
            assert process.stdout.readline().startswith(reply)
    assert process.returncode == 1


def test_pysmt_drives_it():
    smt.get_env().factory.add_generic_solver("harrison", [*COMMAND, "smt", "-"], [QF_UFLIA])
    x, y, f = smt.Symbol("x", INT), smt.Symbol("y", INT), smt.Symbol("f", FunctionType(INT, [INT]))
    with smt.Solver(name="harrison", logic=QF_UFLIA) as solver:
        solver.add_assertion(smt.And(smt.Equals(x + 2 * y, smt.Int(20)), smt.Equals(x - y, smt.Int(2))))
        solver.push()
        solver.add_assertion(smt.NotEquals(f(x), f(y + 2)))
        assert not solver.solve()
        solver.pop()
        assert solver.solve()
        assert (solver.get_py_value(x), solver.get_py_value(y)) == (8, 6)


def test_a_warning_is_no_failure_in_parallel_either(monkeypatch, tmp_path, capsys):
    def run(session, texts):
        session.warn("a warning")
        return ["sat"]

    monkeypatch.setattr("harrison.smtlib.session.Session.run", run)
    (script := tmp_path / "any.smt2").write_text("(check-sat)")
    assert main(["smt", "-j", "2", str(script), str(script)]) == 0
    assert capsys.readouterr().err.count("a warning") == 2


def test_parallel_results_are_in_order():
    files = [SCRIPTS / name for name in EXPECTED]
    one, several = harrison("smt", *files), harrison("smt", "-j", 3, *files)
    assert (several.returncode, several.stdout, several.stderr) == (1, one.stdout, "")
    assert one.stdout.startswith("unsat\nsat\n((x 8) (y 6))\n")
