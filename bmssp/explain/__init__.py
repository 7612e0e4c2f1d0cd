"""A checked run, told step by step. Public: `explain`, and the `Explanation` that it returns."""

from bmssp.explain.explanation import Explanation, explain

__all__ = ["Explanation", "explain"]
