"""Problems that one mechanism makes easy, by the number of conflicts or lemmas that they take."""

import pytest

from harrison import prove, verify
from harrison.smtlib.script import last_problem
from harrison.solver.dpllt import survey
from harrison.solver.preprocess.domains import finite_domain
from harrison.solver.preprocess.symmetry import break_symmetries
from harrison.solver.quantifiers.strategy import refutation, search
from harrison.solver.search import Search
from harrison.support.limits import time_limit

SIDES = "(and (= x{0} y{0}) (= y{0} x{1})) (and (= x{0} z{0}) (= z{0} x{1}))"


def refuted_without_restarting(script):
    formulas = last_problem(script + "(check-sat)")
    with time_limit(60):
        return Search(formulas, survey(formulas), "persistent").solver.round() is False


@pytest.mark.parametrize(
    "guarded",
    [
        "(=> on (or {}))",
        "(=> true (or {}))",
        "(or {} (not on))",
        "(or (= x0 w) {})",
        "(=> on (and on (or {})))",
    ],
)
def test_diamonds_behind_a_guard(guarded):
    lines = ["(declare-sort U 0)(declare-const on Bool)(declare-const w U)"]
    lines += [f"(declare-const {name}{i} U)" for name in "xyz" for i in range(31)]
    lines += [f"(assert {guarded.format(SIDES.format(i, i + 1))})" for i in range(30)]
    assert refuted_without_restarting("".join(lines) + "(assert (distinct x0 x30 w))(assert on)")


def test_false_equations_move_bounds():
    ranges = "(assert (<= 0 x 5))(assert (or (< x 2) (> x 3) p))"
    denials = "".join(f"(assert (not (= x {value})))" for value in range(6))
    assert refuted_without_restarting("(declare-const x Int)(declare-const p Bool)" + ranges + denials)


def test_a_sum_denies_the_conditions_that_no_longer_fit():
    names = [f"p{i}" for i in range(5)]
    total = " ".join(f"(ite {p} 3 0)" for p in names)
    script = "".join(f"(declare-const {p} Bool)" for p in names) + f"(assert (<= (+ {total}) 5))(assert p0)"
    formulas = last_problem(script + "(check-sat)")
    solver = Search(formulas, survey(formulas), "persistent").solver
    assert solver.sat.propagate() is None
    values = {node.name: solver.sat.assignment.values[2 * v] for v, node in enumerate(solver.cnf.formulas)}
    assert [values[p] for p in names] == [True, False, False, False, False]


def test_a_long_prefix_takes_one_lemma_for_each_quantifier():
    prefix = "".join(f"({'forall' if i % 2 else 'exists'} ((x{i} U)) " for i in range(30))
    atom = f"(R {' '.join(f'x{i}' for i in range(30))})"
    script = f"(declare-sort U 0)(declare-fun R ({'U ' * 30}) Bool)"
    script += f"(assert (not {prefix}(or {atom} (not {atom})){')' * 30}))(check-sat)"
    assert len(refutation(last_problem(script))) == 30


def test_a_long_run_of_one_quantifier_takes_one_instance():
    prefix = "".join(f"(forall ((x{i} U)) " for i in range(30))
    script = "(declare-sort U 0)(declare-fun P (U) Bool)(declare-const a U)(assert (not (P a)))"
    script += f"(assert {prefix}(or {' '.join(f'(P x{i})' for i in range(30))}){')' * 30})(check-sat)"
    events = []
    assert search(last_problem(script), "persistent", events.append) is None
    assert [event.kind for event in events].count("instance") == 1


@pytest.mark.parametrize(("case", "is_taken"), [("(= (f {y}) {y})", True), ("(= (f {x}) {y})", False)])
def test_one_case_stands_for_its_images(case, is_taken):
    script = "(declare-sort U 0)(declare-fun P (U) Bool)(declare-fun f (U) U)"
    script += "".join(f"(declare-const {x} U)" for x in "abc")
    for x in "abc":
        cases = " ".join(f"(and {case.format(x=x, y=y)} (P {y}))" for y in "abc")
        script += f"(assert (or {cases}))(assert (or (= (f {x}) a) (= (f {x}) b) (= (f {x}) c)))"
    formulas = last_problem(script + "(check-sat)")
    first_case = formulas[0].args[0]
    assert (first_case in break_symmetries(formulas, finite_domain(formulas))) == is_taken


@pytest.mark.parametrize(
    "claim",
    [
        "0 <= x <= 3 & (x < 1 | x > 1 | p) -> x = 0 | x = 1 | x = 2 | x = 3",
        "(if p then 3 else 0) + (if q then 4 else 0) + (if r then 2 else 0) <= 5 & q -> ~p & ~r",
    ],
)
def test_their_lemmas_have_proofs(claim):
    assert verify(prove(claim, theory="integers").proof, claim, theory="integers")
