"""A course in which a learner writes the routines. Public: `grade`, which its test file calls."""

from bmssp.exercises.grading import grade

__all__ = ["grade"]
