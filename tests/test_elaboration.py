from collections.abc import Mapping

import pytest

from harrison import HarrisonError, parse
from harrison.elaboration.batches import elaborate
from harrison.syntax.binders import Binder
from harrison.syntax.nodes import INT, Sort, Var


class LookupOnly(Mapping):
    def __init__(self, entries):
        self.entries = entries

    def __getitem__(self, key):
        return self.entries[key]

    def __iter__(self):
        pytest.fail("the earlier signatures were traversed")

    def __len__(self):
        return len(self.entries)


def elaborated(text, *theories, after=None):
    known = elaborate([parse(after)], frozenset(theories), {}).signature if after else {}
    return elaborate([parse(text)], frozenset(theories), LookupOnly(known))


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("(exists x. P(x)) & exists x. Q(x)", r"P(x) /\ Q(x_1)"),
        ("P(x, x_2) & ~forall x y. Q(x)", r"P(x,x_2) /\ ~Q(x_3)"),
        ("(exists x. P(x)) | true & exists x. P(x)", r"P(x) \/ P(x)"),
        ("exists x. forall y. exists z. R(x, y, z)", "forall y. exists z. R(x,y,z)"),
        ("p <-> exists x. P(x)", "p <=> (exists x. P(x))"),
    ],
)
def test_skolemization_keeps_shape_and_names(text, result):
    assert str(elaborated(text).formulas[0]) == result


def test_each_scope_has_its_own_sorts():
    [formula] = elaborated("(forall x. x[0] = 0) & (forall x. 2x > 0)", "integers").formulas
    assert all(isinstance(side, Binder) for side in formula.args)
    assert [side.variables[0].sort for side in formula.args] == [Sort("Array", (INT, INT)), INT]


def test_a_later_batch_adds_only_what_is_new():
    later = elaborated("x < z & exists y. y > 0", "integers", after="x < y")
    assert (Var, "x", 0) not in later.signature and later.signature[Var, "z", 0] == [INT]
    assert later.witnesses == ("y_2",)


@pytest.mark.parametrize(
    ("earlier", "later"), [("a = b", "a[i] = x"), ("exists x. P(x)", "Q(x)"), ("read(a, i) = x", "b[j] = y")]
)
def test_a_batch_may_not_change_what_earlier_ones_meant(earlier, later):
    with pytest.raises(HarrisonError):
        elaborated(later, after=earlier)
