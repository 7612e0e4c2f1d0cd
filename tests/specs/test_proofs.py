import pytest
import z3

from specs.proofs import THEOREMS, Theorem


@pytest.mark.parametrize("theorem", THEOREMS, ids=lambda theorem: theorem.name)
def test_proved_from_hypotheses_that_can_be_met_and_are_all_needed(theorem):
    assert theorem.is_proved()
    assert theorem.can_be_met()
    assert [name for name in theorem.hypotheses if not theorem.needs(name)] == []


def test_each_of_those_checks_can_fail():
    x = z3.Int("x")
    assert not Theorem("false", {"a": x > 0}, x > 1).is_proved()
    assert not Theorem("vacuous", {"a": x > 0, "b": x < 0}, x > 1).can_be_met()
    assert not Theorem("padded", {"a": x > 2, "b": x < 9}, x > 1).needs("b")
