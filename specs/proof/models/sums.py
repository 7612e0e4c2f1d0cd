"""`sum` over a sequence, by its recursion; and induction on the whole numbers, to reason on it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import z3

from specs.proof import logic
from specs.proof.generator.expressions import Global
from specs.proof.generator.state import Context, Unmodelled
from specs.proof.generator.values import Bool, Comprehension, Element, Value, mentions, models
from specs.proof.logic import INT, Formula, Term
from specs.proof.models.indexed import Items, SequenceOf, is_by_index, only_member
from specs.proof.models.numbers import Int
from specs.proof.models.sets import Range

_PLACE = z3.Int("place")


def _pattern(term: Term, place: Term, arguments: list[Term]) -> Term:
    """`term`, with a parameter for each part that is the same at every place. Those are listed."""
    if term.eq(place):
        return _PLACE
    if z3.is_quantifier(term):
        raise Unmodelled("a sum is not modelled if its terms have `all` or `any`")
    if z3.is_int_value(term):
        return term
    if mentions(term, [place]):
        return term.decl()(*(_pattern(x, place, arguments) for x in term.children()))
    arguments.append(term)
    return z3.Const(f"parameter{len(arguments)}", term.sort())


def _partial_sum(at: Context, term: Term, place: Term, count: Term) -> Term:
    """Σ of `term` for 0 ≤ place < count. Sums of one pattern share a symbol."""
    arguments: list[Term] = []
    pattern = _pattern(term, place, arguments)
    key = "sum", pattern.get_id()
    if key not in at.output.memo:
        given = [z3.Const(f"parameter{i}", x.sort()) for i, x in enumerate(arguments, 1)]
        symbol = logic.new_function("sum", *(x.sort() for x in given), INT, INT)
        at.output.memo[key] = symbol, pattern
        after = z3.Int("next_place")
        this, following = symbol(*given, _PLACE), symbol(*given, after)
        is_step = z3.And(_PLACE >= 0, after == _PLACE + 1)
        at.output.definitions += [
            logic.for_all([*given, _PLACE], z3.Implies(_PLACE <= 0, this == 0), this),
            logic.for_all(
                [*given, _PLACE, after],
                z3.Implies(is_step, following == this + pattern),
                (this, following),
            ),
        ]
    return at.output.memo[key][0](*arguments, count)


@models(sum)
def _sum(at: Context, terms: Value) -> Any:
    if not is_by_index(at):
        return NotImplemented
    if isinstance(terms, Items):
        value, place, count = terms.value, terms.index, terms.count
    elif isinstance(terms, Comprehension) and (only := only_member(terms)):
        value, place, count = only[0].value, only[0].variables[0], only[1]
    else:
        return NotImplemented
    term = z3.If(value.term, 1, 0) if isinstance(value, Bool) else Int.term_of(at, value)
    return Int(_partial_sum(at, term, place, count))


@models(map)
def _lengths(at: Context, function: Value, rows: Value) -> Any:
    if at.is_code or not (isinstance(function, Global) and function.thing is len):
        return NotImplemented
    if not isinstance(rows, Items):
        return NotImplemented
    return replace(rows, kind=SequenceOf(Int), value=Int(rows.value.size(at)))


def upward(count: int) -> range:
    """`range(count)`. An `all` over it may be proved of each number from the one before."""
    return range(count)


def downward(count: int) -> range:
    """The same, from the one after."""
    return range(count)


@dataclass(frozen=True, eq=False)
class Inductive(Value):
    """`range(count)`, where what holds of each number if it holds of those `before`, holds of all.

    before: given what is to be shown, and a number, the hypothesis of the induction there.
    """

    count: Term
    before: Callable[[Callable[[Term], Formula], Term], Formula]

    def _induction(self, holds: Callable[[Term], Formula]) -> Formula:
        passes = logic.for_each(INT, lambda i: z3.Implies(self.before(holds, i), holds(i)))
        return z3.Implies(passes, logic.for_each(INT, holds))

    def elements(self, at: Context) -> Sequence[Element]:
        # Out of the range there is nothing to show, and there the induction starts.
        return [replace(each, induction=self._induction) for each in Range(self.count).elements(at)]


@models(upward)
def _upward(at: Context, count: Value) -> Value:
    return Inductive(Int.term_of(at, count), lambda holds, i: holds(i - 1))


@models(downward)
def _downward(at: Context, count: Value) -> Value:
    return Inductive(Int.term_of(at, count), lambda holds, i: holds(i + 1))
