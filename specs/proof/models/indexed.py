"""Lists, tuples and ranges that are used by index: a length, and the item at each place.

Code must keep an index within 0 ≤ i < length. What a statement reads outside that means nothing,
so a claim has to say that its indexes are in range.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

import z3

from specs.proof import logic
from specs.proof.generator import ownership
from specs.proof.generator.records import Setting
from specs.proof.generator.state import Context, Unmodelled
from specs.proof.generator.values import (
    NONE,
    Changed,
    Comprehension,
    Display,
    Element,
    Kind,
    Scalar,
    Substitution,
    Value,
    models,
    refines,
)
from specs.proof.logic import INT, Formula, Term
from specs.proof.models.numbers import Int
from specs.proof.models.sets import Range


class ByIndex(Setting):
    """A setting in which lists have this model."""


def is_by_index(at: Context) -> bool:
    """Whether the routine in hand is proved in such a setting."""
    return isinstance(at.calls.plan.setting, ByIndex)


@dataclass(frozen=True)
class SequenceOf:
    """The kind of a sequence of the class `exactly`; or, with None, of any, which is only read."""

    of: Kind
    exactly: type | None = None

    def having(self, count: Term, item: Callable[[Term], Value]) -> Items:
        i = logic.new_constant("i", INT)
        return Items(self, count, i, item(i))

    def unknown(self, at: Context, name: str) -> Items:
        count = at.constant(f"size_of_{name}", INT)
        at.define(count >= 0)
        return self.having(count, lambda i: self.of.unknown(at.given(logic.TRUE, i), f"{name}_at"))

    def made_from(self, at: Context, value: Value) -> Items:
        items = as_items(value)
        if self.exactly not in (None, items.kind.exactly):
            raise Unmodelled(f"expected a {self.exactly.__name__}")
        return replace(items, kind=self, value=self.of.made_from(at, items.value))


@dataclass(frozen=True, eq=False)
class Items(Value):
    """`count` items. That at any place is `value`, with the place for the variable `index`."""

    kind: SequenceOf
    count: Term
    index: Term
    value: Value

    def at_place(self, i: Term) -> Value:
        return self.value.substituted([(self.index, i)])

    def has_place(self, i: Term) -> Formula:
        return z3.And(i >= 0, i < self.count)

    def substituted(self, pairs: Substitution) -> Items:
        count = z3.substitute(self.count, *pairs)
        return self.kind.having(count, lambda i: self.value.substituted([*pairs, (self.index, i)]))

    def forgotten(self, at: Context, name: str) -> Value:
        return self.kind.unknown(at, name)

    def is_like(self, other: Value) -> bool:
        return isinstance(other, Items) and other.kind == self.kind

    def size(self, at: Context) -> Term:
        return self.count

    def item(self, at: Context, index: Value) -> Value:
        i = Int.term_of(at, index)
        at.require(self.has_place(i), "the index is in the list")
        return self.at_place(i)

    def elements(self, at: Context) -> Sequence[Element]:
        i = logic.new_constant("i", INT)
        return [Element([i], self.has_place(i), self.at_place(i))]

    def walk(self, at: Context) -> _InOrder:
        return _InOrder(self)

    def _of_my_class(self, other: Value) -> Items:
        """A list is never equal to a tuple, and cannot be added to one."""
        theirs = as_items(other)
        if self.kind.exactly is None or theirs.kind.exactly is not self.kind.exactly:
            raise Unmodelled("these two sequences may be of different classes")
        return theirs

    def equals(self, at: Context, other: Value) -> Formula:
        theirs, i = self._of_my_class(other), logic.new_constant("i", INT)
        same = self.at_place(i).equals(at, theirs.at_place(i))
        return z3.And(
            self.count == theirs.count, logic.for_all([i], z3.Implies(self.has_place(i), same))
        )

    def choose(self, at: Context, condition: Formula, other: Value) -> Value:
        ownership.give_away(at, self, other)  # The result is one of the two.
        theirs = self.kind.made_from(at, other)
        return self.kind.having(
            z3.If(condition, self.count, theirs.count),
            lambda i: self.at_place(i).choose(at, condition, theirs.at_place(i)),
        )

    def followed_by(self, at: Context, more: Value) -> Items:
        theirs = SequenceOf(self.kind.of).made_from(at, more)
        return self.kind.having(
            self.count + theirs.count,
            lambda i: self.at_place(i).choose(at, i < self.count, theirs.at_place(i - self.count)),
        )

    def _must_be(self, exactly: type) -> None:
        if self.kind.exactly is not exactly:
            raise Unmodelled(f"this is modelled only for a {exactly.__name__}")

    def operate(self, at: Context, operator: ast.operator, other: Value) -> Value:
        self._must_be(list)
        if not (isinstance(operator, ast.Mult) and self.count.eq(z3.IntVal(1))):
            raise self._refuse(f"{type(operator).__name__}, but for `[x] * n`,")
        only = self.at_place(z3.IntVal(0))
        return self.kind.having(_at_least_0(Int.term_of(at, other)), lambda _: only)

    def operate_in_place(self, at: Context, operator: ast.operator, other: Value) -> Value:
        self._must_be(tuple)  # So `+=` makes a new one.
        if not isinstance(operator, ast.Add):
            raise self._refuse(f"{type(operator).__name__} in place")
        return self.followed_by(at, self._of_my_class(other))

    def with_item(self, at: Context, index: Value, value: Value) -> Changed:
        self._must_be(list)
        place, new = Int.term_of(at, index), self.kind.of.made_from(at, value)
        at.require(self.has_place(place), "the index is in the list")
        now = self.kind.having(self.count, lambda i: new.choose(at, i == place, self.at_place(i)))
        return Changed(now, NONE)

    def method_extend(self, at: Context, more: Value) -> Changed:
        self._must_be(list)
        return Changed(self.followed_by(at, more), NONE)

    def method_append(self, at: Context, item: Value) -> Changed:
        return self.method_extend(at, self.kind.having(z3.IntVal(1), lambda _: item))

    def method_copy(self, at: Context) -> Value:
        self._must_be(list)
        return replace(self)


def _at_least_0(count: Term) -> Term:
    return z3.If(count < 0, 0, count)


def as_items(value: Value) -> Items:
    """A value that has to be a sequence."""
    if isinstance(value, Range):
        return SequenceOf(Int, range).having(_at_least_0(value.count), Int)
    if not isinstance(value, Items):
        raise Unmodelled(f"expected a sequence, not {type(value).__name__}")
    return value


@dataclass(frozen=True)
class _InOrder:
    items: Items
    is_finite = True

    def at_start(self, at: Context) -> dict[str, Value]:
        return Range(self.items.count).at_start(at)

    def in_turn(self, at: Context) -> tuple[dict[str, Value], Value, dict[str, Value]]:
        before, place, after = Range(self.items.count).in_turn(at)
        return before, self.items.at_place(Int.term_of(at, place)), after

    def at_end(self, at: Context) -> dict[str, Value]:
        return {"turns": Int(self.items.count)}


@dataclass(frozen=True, eq=False)
class _Enumeration(Value):
    """An iterator is empty the second time. So it may have one use, within the same `bound`."""

    pairs: Items
    bound: int
    uses: list[None] = field(default_factory=list)

    def _used(self, at: Context) -> Items:
        if self.uses or len(at.bound) != self.bound:
            raise Unmodelled("an iterator may be used twice")
        self.uses.append(None)
        return self.pairs

    def elements(self, at: Context) -> Sequence[Element]:
        return self._used(at).elements(at)

    def walk(self, at: Context) -> _InOrder:
        return self._used(at).walk(at)


@models(enumerate)
def _enumerate(at: Context, items: Value) -> Any:
    if not isinstance(items, Items):
        return NotImplemented
    ownership.give_away(at, items)  # It is a view.
    pair = Display([Int(items.index), items.value])
    return _Enumeration(replace(items, kind=SequenceOf(Display), value=pair), len(at.bound))


@models(range)
def _range_between(at: Context, start: Value, stop: Value) -> Any:
    if not is_by_index(at):
        return NotImplemented
    low, high = Int.term_of(at, start), Int.term_of(at, stop)
    return SequenceOf(Int, range).having(_at_least_0(high - low), lambda i: Int(low + i))


@models(list)
def _list(at: Context, sequence: Value) -> Any:
    if not (is_by_index(at) and isinstance(sequence, Items | Range)):
        return NotImplemented
    items = as_items(sequence)
    return replace(items, kind=replace(items.kind, exactly=list))


def only_member(value: Comprehension) -> tuple[Element, Term] | None:
    """Of `f(x) for x in sequence`, whose variable is the place of x; and the sequence's length."""
    source = value.source.pairs if isinstance(value.source, _Enumeration) else value.source
    if value.keeps_all and isinstance(source, Items | Range):
        return value.members[0], source.count
    return None


def _kind_of(item: Value) -> Kind | None:
    return (
        item.kind if isinstance(item, Items) else type(item) if isinstance(item, Scalar) else None
    )


@refines
def _as_list(at: Context, value: Value) -> Any:
    """`[x]`; `[f(x) for x in sequence]`; and, for a statement to count in, any other."""
    if not is_by_index(at):
        return NotImplemented
    match value:
        case Display([item], "[]") if kind := _kind_of(item):
            return SequenceOf(kind, list).having(z3.IntVal(1), lambda _: item)
        case Comprehension(brackets="set" | "{}"):
            raise Unmodelled("sets and dicts are not modelled beside lists by index")
        case Comprehension([member], "[]") if kind := _kind_of(member.value):
            if only := only_member(value):
                count = _at_least_0(only[1]) if isinstance(value.source, Range) else only[1]
                return Items(SequenceOf(kind, list), count, member.variables[0], member.value)
            return NotImplemented if at.is_code else _Listed([member], "[]")
    return NotImplemented


class _Listed(Comprehension):
    """Its variables are places in sequences, so each choice of them gives one item."""

    def method_count(self, at: Context, item: Value) -> Value:
        return _Count(self, item)


@dataclass(frozen=True, eq=False)
class _Count(Value):
    """`items.count(item)`. It is at most c just if no c + 1 different places hold the item."""

    items: _Listed
    wanted: Value

    def less(self, at: Context, other: Value, *, strictly: bool) -> Formula:
        most = Int.term_of(at, other)
        if strictly or not (z3.is_int_value(most) and most.as_long() >= 0):
            raise Unmodelled("a count may only be said to be at most a constant")
        chosen = [self.items.elements(at)[0] for _ in range(most.as_long() + 1)]
        hold_it = [z3.And(x.condition, x.value.equals(at, self.wanted)) for x in chosen]
        coincide = [
            logic.all_of(*(i == j for i, j in zip(a.variables, b.variables, strict=True)))
            for a, b in combinations(chosen, 2)
        ]
        return logic.for_all(
            [i for each in chosen for i in each.variables],
            z3.Implies(logic.all_of(*hold_it), logic.any_of(*coincide)),
        )
