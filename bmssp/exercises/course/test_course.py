# mypy: ignore-errors
"""Grades the exercises: run `pytest`, or `pytest -k ex1`. There is nothing to edit here."""

from pathlib import Path

import pytest

from bmssp.exercises import grade

EXERCISES = [
    "ex1_base_case",
    "ex2_find_pivots",
    "ex3_queue",
    "ex4_loop",
    "ex5_planted_bug",
    "ex6_postcondition",
]


@pytest.mark.parametrize("name", EXERCISES)
def test(name):
    if feedback := grade(Path(__file__).with_name(f"{name}.py"), version=1):
        pytest.fail(feedback, pytrace=False)
