import re
import subprocess

import pytest
from oracles import z3_accepts_model
from pysmt import shortcuts as smt
from pysmt.logics import QF_UFLIA
from pysmt.typing import INT, FunctionType
from support import COMMAND, SCRIPTS, harrison, replies

from harrison.decide import Method
from harrison.smtlib.session import Session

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
        ("(declare-const x (_ BitVec 8))", "bit-vectors"),
        ("(declare-const x String)", "strings"),
        ("(set-logic QF_BV)", "QF_BV is not supported: it has bit-vectors"),
        ("(set-logic QF_UF)(declare-const x Int)", "QF_UF has no arithmetic"),
        ("(declare-datatypes () ())", "datatypes"),
        ("(assert (forall ((x U)) x))", "2:25: this term has sort U"),
        ("(assert (forall ((x U)) (! (= x a) :named n)))", "cannot be named"),
        ("(declare-const x Int)(assert (> (* x (+ x 1)) 0))", "the term (* x (+ x 1)) is not linear"),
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


def test_timeout_gives_unknown_with_the_reason():
    names = [f"p{i}_{h}" for i in range(13) for h in range(12)]
    script = "".join(f"(declare-const {name} Bool)" for name in names)
    script += "".join(f"(assert (or {' '.join(names[12 * i : 12 * i + 12])}))" for i in range(13))
    script += "".join(
        f"(assert (not (and p{i}_{h} p{j}_{h})))" for h in range(12) for i in range(13) for j in range(i)
    )
    answers = replies(script + "(check-sat)(get-info :reason-unknown)", timeout=0.3, interactive=True)
    assert answers == ["unknown", '(:reason-unknown "timeout after 0.3 s")']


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


def test_parallel_results_are_in_order():
    files = [SCRIPTS / name for name in EXPECTED]
    one, several = harrison("smt", *files), harrison("smt", "-j", 3, *files)
    assert (several.returncode, several.stdout, several.stderr) == (1, one.stdout, "")
    assert one.stdout.startswith("unsat\nsat\n((x 8) (y 6))\n")
