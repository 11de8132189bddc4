"""One suite for the five designs, then backtracking, then the public `Closure`."""

import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest
from generators import equations, literals, terms
from hypothesis import given
from hypothesis import strategies as st
from oracles import naive_classes, parts, z3_satisfiable
from pyrsistent import pvector
from support import CLOSURES

from harrison import Closure, HarrisonError, parse, parse_term
from harrison.closure.designs import EngineClosure, new_closure
from harrison.closure.persistent import PersistentEngine, empty_version
from harrison.closure.trail import TrailEngine
from harrison.closure.vectors import Paged
from harrison.syntax.nodes import Not, equal

ENGINES = {"trail": TrailEngine} | {
    vector.__name__: lambda vector=vector: PersistentEngine(empty_version(vector, 4))
    for vector in (pvector, tuple, Paged)
}


def terms_of(formulas):
    return list(dict.fromkeys(part for formula in formulas for side in formula.args for part in parts(side)))


def classes_of(closure, all_terms):
    return {frozenset(s for s in all_terms if closure.find(s) == closure.find(t)) for t in all_terms}


@pytest.mark.parametrize("design", CLOSURES)
@given(given_equations=st.lists(equations, max_size=6))
def test_classes_are_the_congruence_closure(design, given_equations):
    all_terms, events = terms_of(given_equations), []
    closure = new_closure(design, all_terms, events.append)
    for equation in given_equations:
        closure.merge(*equation.args)
    expected = naive_classes(all_terms, [equation.args for equation in given_equations])
    assert classes_of(closure, all_terms) == expected
    assert sum(event.kind in ("union", "congruence") for event in events) == len(all_terms) - len(expected)


@pytest.mark.parametrize("engine", ENGINES)
@given(steps=st.lists(st.one_of(equations, equations, st.integers(0, 5)), max_size=14))
def test_backtracking_and_explanations(engine, steps):
    all_terms = terms_of([step for step in steps if not isinstance(step, int)])
    closure = EngineClosure(ENGINES[engine](), all_terms)
    merged, saved = [], []
    for step in steps:
        if not isinstance(step, int):
            saved.append(closure.engine.save())
            closure.engine.merge(*map(closure.nodes.get, step.args), len(merged))
            merged.append(step.args)
        elif step < len(saved):
            closure.engine.restore(saved[step])
            del saved[step:], merged[step:]
        classes = naive_classes(all_terms, merged)
        assert classes_of(closure, all_terms) == classes
        for members in classes:
            s, t = min(members), max(members)
            reasons = closure.engine.explain((closure.nodes[s], closure.nodes[t], None))
            assert any({s, t} <= c for c in naive_classes(all_terms, [merged[reason] for reason in reasons]))


@given(st.lists(st.tuples(st.integers(0), literals), max_size=8), terms, terms)
def test_old_versions_answer_as_before(steps, s, t):
    versions = [(Closure(), [], ())]
    for choice, literal in steps:
        parent, assumed, _ = versions[choice % len(versions)]
        child = parent.assume(literal)
        versions.append((child, [*assumed, literal], child.classes()))
    for closure, assumed, classes in versions:
        assert closure.consistent == z3_satisfiable(*assumed)
        assert closure.equal(s, t) == (not z3_satisfiable(*assumed, Not(equal(s, t))))
        assert closure.classes() == classes
        assert {*sum(classes, ())} == {*terms_of([l.p if isinstance(l, Not) else l for l in assumed])}
        assert not closure.consistent or all(map(closure.model().holds, assumed))


@given(st.lists(equations, min_size=3, max_size=8))
def test_explanations_have_nothing_redundant(assumed):
    closure = Closure().assume(*assumed)
    for members in closure.classes():
        denial = Not(equal(members[0], members[-1]))
        reasons = closure.explain(members[0], members[-1])
        assert not z3_satisfiable(denial, *reasons)
        assert all(z3_satisfiable(denial, *reasons[:i], *reasons[i + 1 :]) for i in range(len(reasons)))


def test_the_example_with_sixteen_proofs():
    steps = [f"a{i} = a{i + 1}" for i in range(1, 5)]
    detours = [text for i in range(1, 5) for text in (f"f{i}(a1) = a{i}", f"a{i + 1} = f{i}(a5)")]
    s, t = (f"g(f1({a}), f2({a}), f3({a}), f4({a}))" for a in ("a1", "a5"))
    for seed in range(20):
        assumptions = Random(seed).sample(steps + detours, 12)
        assert sorted(Closure().assume(*assumptions).explain(s, t)) == steps


def test_predicates_and_conjunctions():
    closure = Closure().assume("P(a) & ~P(b), q")
    assert closure.model().holds("P(a) & ~P(b) & q & a != b")
    assert not any(closure.assume(text).consistent for text in ("a = b", "~q", "false"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: c.assume("a = c", "p | q"), "conjunctions of literals"),
        (lambda c: c.explain("a", "c"), "do not make"),
        (lambda c: c.assume("b != a").model(), "conflict: a = b, b != a"),
        (lambda c: c.equal("a", parse("p")), "is a formula"),
    ],
)
def test_errors_leave_it_usable(call, message):
    closure = Closure().assume("a = b")
    with pytest.raises(HarrisonError, match=message):
        call(closure)
    assert closure.classes() == ((parse_term("a"), parse_term("b")),)


def test_pickles():
    empty, closure = pickle.loads(pickle.dumps([Closure(), Closure().assume("a = b").assume(parse("b = c"))]))
    assert (empty.classes(), closure.explain("f(a)", "f(c)")) == ((), ("a = b", parse("b = c")))


def test_threads_share_a_version():
    base = Closure().assume(*[f"f(x{i}) = y{i}" for i in range(300)])

    def branch(i):
        closure = base.assume(f"x{i} = x{i + 1}")
        return closure.equal(f"y{i}", f"y{i + 1}") and not closure.equal(f"y{i}", f"y{i + 2}")

    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(branch, range(298)))


def test_a_branch_shares_nearly_everything():
    def bytes_for_branches(size):
        base = Closure().assume(*[f"f(x{i}) = y{i}" for i in range(size)])
        tracemalloc.start()
        branches = [base.assume(f"x{i} = g(x{i + 1})") for i in range(100)]
        used = tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()
        assert branches[5].equal("y5", "f(g(x6))")
        return used

    assert bytes_for_branches(10_000) < 2 * bytes_for_branches(200)
