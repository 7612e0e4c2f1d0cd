"""Symbolic lengths: sums of CrossHair's unknown integers.

The algorithm only adds and compares lengths. So it can run untraced, at full speed, and CrossHair
is woken only to decide a comparison, where it tries each outcome that is possible.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

from crosshair.core import realize
from crosshair.libimpl.builtinslib import SymbolicBoundedInt
from crosshair.tracers import NoTracing, ResumedTracing

# How often each unknown is in the sum, then a constant.
Terms = tuple[int, ...]


class Unknowns:
    """The unknowns on one path of the exploration, and what that path has decided."""

    def __init__(self, values: Sequence[int]) -> None:
        self._values = values
        self._signs: dict[Terms, int] = {}

    def sums(self) -> list["Sum"]:
        """Each unknown by itself."""
        count = len(self._values)
        return [Sum(self, tuple(int(i == j) for j in range(count + 1))) for i in range(count)]

    def sign(self, terms: Terms) -> int:
        """-1, 0 or 1."""
        if not any(terms[:-1]):
            return (terms[-1] > 0) - (terms[-1] < 0)
        if terms not in self._signs:
            sign = self._decide(terms)
            self._signs[terms], self._signs[tuple(-term for term in terms)] = sign, -sign
        return self._signs[terms]

    def value(self, terms: Terms) -> int:
        """What a sum comes to in a counterexample."""
        values = [*map(realize, self._values), 1]
        return sum(term * value for term, value in zip(terms, values, strict=True))

    def _decide(self, terms: Terms) -> int:
        used = [(term, value) for term, value in zip(terms, self._values, strict=False) if term]
        total = terms[-1]
        with ResumedTracing():  # type: ignore[no-untyped-call]
            for term, value in used:
                total = total + value if term == 1 else total + term * value
            return 1 if total > 0 else -1 if total < 0 else 0


class Sum:
    """A length. It adds and compares with another, with an int, and with infinity."""

    def __init__(self, unknowns: Unknowns, terms: Terms) -> None:
        self._unknowns = unknowns
        self._terms = terms

    def _with(self, other: "Sum | int", factor: int) -> Terms:
        if isinstance(other, Sum):
            return tuple(a + factor * b for a, b in zip(self._terms, other._terms, strict=True))
        return (*self._terms[:-1], self._terms[-1] + factor * other)

    def _is(self, relation: Callable[[int, int], bool], other: object) -> Any:
        if isinstance(other, float) and other == math.inf:
            return relation(-1, 0)
        if not isinstance(other, Sum | int):
            return NotImplemented
        return relation(self._unknowns.sign(self._with(other, -1)), 0)

    def __add__(self, other: object) -> "Sum":
        if not isinstance(other, Sum | int):
            return NotImplemented
        return Sum(self._unknowns, self._with(other, 1))

    __radd__ = __add__

    def __eq__(self, other: object) -> Any:
        return self._is(operator.eq, other)

    def __lt__(self, other: object) -> Any:
        return self._is(operator.lt, other)

    def __le__(self, other: object) -> Any:
        return self._is(operator.le, other)

    def __gt__(self, other: object) -> Any:
        return self._is(operator.gt, other)

    def __ge__(self, other: object) -> Any:
        return self._is(operator.ge, other)

    def __deepcopy__(self, memo: object) -> "Sum":
        return self  # CrossHair copies arguments, and the copies must share what is decided.

    def __ch_deep_realize__(self, memo: object) -> int:
        return self._unknowns.value(self._terms)

    def __hash__(self) -> int:
        return 0  # Any two may turn out equal.


def holds_symbolically(harness: Callable[[list[Any]], bool], *values: int) -> bool:
    """Run a harness on CrossHair's unknowns."""
    with NoTracing():  # type: ignore[no-untyped-call]
        return harness(Unknowns(values).sums())


def non_negative(name: str) -> Any:
    """A new unknown integer, from 0 up."""
    return SymbolicBoundedInt(name, int, minimum=0)
