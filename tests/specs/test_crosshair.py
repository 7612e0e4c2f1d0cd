import sys
from dataclasses import replace

import pytest

from specs.symbolic.harnesses import HARNESSES, Job
from specs.symbolic.plan import QUICK, topologies
from specs.symbolic.runner import CONFIRMED, counterexample, verdicts


@pytest.mark.parametrize("harness", HARNESSES)
def test_confirmed_over_all_paths_and_a_planted_bug_is_found(harness):
    job, bug = QUICK[harness]
    buggy = replace(job, planted_bug=bug)
    sound, planted = verdicts([job, buggy])
    assert sound == CONFIRMED
    values = counterexample(planted)
    assert values is not None, planted
    assert job.holds(values)
    assert not buggy.holds(values)
    assert "crosshair.core" not in sys.modules


def test_it_finds_the_settled_key_of_the_errata():
    job = Job("bmssp", ((0, 1), (1, 2), (2, 3), (1, 4), (4, 3)), k=2, planted_bug="settled-keys")
    (verdict,) = verdicts([job])
    assert not job.holds(counterexample(verdict))


def test_running_out_of_time_is_not_a_confirmation():
    assert verdicts([Job("selection", size=9)], seconds_each=0.5) == ["Not confirmed."]


def test_the_deep_set_leaves_out_no_topology():
    assert len(set(topologies(4, simple=True))) == (1 + 3 + 3) ** 4
    assert len(set(topologies(3, simple=False))) == (1 + 3 + 6) ** 3
