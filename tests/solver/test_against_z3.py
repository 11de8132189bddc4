"""Seeded random problems in every logic: the verdict is Z3's, and Z3 accepts the model."""

import re
from collections import Counter
from itertools import count, islice
from random import Random

import pytest
from generators import LOGICS, finite_domain_script, random_script
from oracles import z3_accepts_model, z3_verdict
from running import PAIRS, ROUNDS, replies

from harrison import satisfiable, verify
from harrison.proving.refutation import refute
from harrison.smtlib.script import last_problem
from harrison.solver.preprocess.domains import congruence_lemmas, finite_domain
from harrison.solver.preprocess.symmetry import break_symmetries


def check(script, *method, logic="ALL"):
    verdict, *rest = replies(f"(set-logic {logic}){script}(check-sat)(get-model)", *method, timeout=60)
    assert verdict == z3_verdict(script), script
    assert verdict == "unsat" or z3_accepts_model(script, rest[0]), script
    return verdict


@pytest.mark.parametrize("logic", LOGICS)
def test_logic(logic):
    random = Random(logic)
    scripts = [random_script(random, logic) for _ in range(50 * ROUNDS)]
    verdicts = Counter(
        check(script, random.choice(["persistent", "trail"]), logic=logic) for script in scripts
    )
    assert min(verdicts["sat"], verdicts["unsat"]) >= 3


@pytest.mark.parametrize("pair", PAIRS, ids="/".join)
def test_every_design_with_ite_and_boolean_arguments(pair):
    random = Random(str(pair))
    scripts = (random_script(random, "QF_UF", assertions=3) for _ in count())
    brackets = 45 if "dnf" in pair else 60  # with more, the naive designs take minutes
    for script in islice((s for s in scripts if s.count("(") < brackets), 12 * ROUNDS):
        check(script, *pair)


@pytest.mark.parametrize("flaws", [0, 1, 2])
def test_symmetric_and_nearly_symmetric(flaws, monkeypatch):
    monkeypatch.setattr("harrison.solver.sat.cdcl._RESTART_UNIT", 1)
    random = Random(flaws)
    verdicts, broken = Counter(), 0
    for _ in range(50 * ROUNDS):
        script = finite_domain_script(random, flaws)
        verdicts[verdict := check(script)] += 1
        # Many are over before the first restart, so ask for the constraints outright.
        formulas = last_problem(script + "(check-sat)")
        domain = finite_domain(formulas)
        constraints = break_symmetries(formulas, domain)
        broken += bool(constraints)
        lemmas = congruence_lemmas(formulas, domain)
        assert satisfiable(*formulas, *lemmas, *constraints) == (verdict == "sat"), script
    assert min(verdicts["sat"], verdicts["unsat"], broken) >= 3
    assert (broken == 50 * ROUNDS) == (flaws == 0)


def test_long_prefixes():
    random, verdicts = Random(0), Counter()
    for _ in range(40 * ROUNDS):
        body = " ".join(
            random.choice(["(R {} {})", "(not (R {} {}))", "(= {} {})"]).format(*random.choices("uvwa", k=2))
            for _ in range(3)
        )
        formula = f"({random.choice(['and', 'or'])} {body})"
        for quantifier in random.sample(["forall", "exists"], 2):
            for name in random.choices("uvw", k=random.choice([1, 5, 7])):
                formula = f"({quantifier} (({name} Bool)) {formula})"
        script = "(declare-fun R (Bool Bool) Bool)" + "".join(f"(declare-const {x} Bool)" for x in "uvwa")
        script += f"(assert {random.choice(['{}', '(not {})']).format(formula)})(assert (R a a))"
        verdicts[check(script)] += 1
    assert min(verdicts["sat"], verdicts["unsat"]) >= 3


@pytest.mark.parametrize("logic", ["QF_UF", "QF_AUFLIA"])
def test_cores_are_minimal(logic):
    random, cores = Random(logic), 0
    for _ in range(30 * ROUNDS):
        script = random_script(random, logic, assertions=10)
        declarations, facts = (
            script[: script.index("(assert")],
            re.findall(r"^\(assert (.*)\)$", script, re.MULTILINE),
        )
        named = "".join(f"(assert (! {fact} :named n{i}))" for i, fact in enumerate(facts))
        verdict, core = replies(f"{declarations}{named}(check-sat)(get-unsat-core)")
        if verdict == "unsat":
            cores += 1
            members = [f"(assert {facts[int(i)]})" for i in re.findall(r"\d+", core)]
            assert z3_verdict(declarations + "".join(members)) == "unsat"
            for i in range(len(members)):
                assert z3_verdict(declarations + "".join(members[:i] + members[i + 1 :])) == "sat"
    assert cores >= 3


def test_every_refutation_has_a_proof():
    random, proofs = Random(2), 0
    for round_ in range(80 * ROUNDS):
        script = (
            random_script(random, "QF_UF", 12) if round_ % 3 else finite_domain_script(random, round_ % 2)
        )
        if z3_verdict(script) == "unsat":
            proofs += 1
            script += "(check-sat)"
            assert verify(refute(last_problem(script), "unsat").to_json(), script), script
    assert proofs >= 10
