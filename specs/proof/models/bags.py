"""Lists of ordered values, repeats allowed, known by how many lie on each side of any value.

A value is a `Label` of which nothing is known but `theory.ORDER`, so it stands for any total order.
Nothing here changes a list.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import z3

from specs.proof import logic
from specs.proof.generator.state import Context, Unmodelled
from specs.proof.generator.values import (
    NONE,
    Comprehension,
    Element,
    Slice,
    Substitution,
    Value,
    mentions,
    models,
    refines,
)
from specs.proof.logic import INT, LABEL, Term, at_most, below
from specs.proof.models.labels import Label
from specs.proof.models.numbers import Int
from specs.proof.models.sets import Predicate, Set

Tally: TypeAlias = Callable[[Context, Term], Term]


@dataclass(frozen=True, eq=False)
class Bag(Value):
    """A list of `count` values, in any order. So many are `under` x, and so many `up_to` x."""

    count: Term
    has: Predicate
    under: Tally
    up_to: Tally

    @classmethod
    def unknown(cls, at: Context, name: str) -> Bag:
        count, has = at.constant(f"size_of_{name}", INT), at.function(name, LABEL, logic.BOOL)
        under, up_to = (at.function(f"{name}_{x}", LABEL, INT) for x in ("under", "up_to"))
        x, y = logic.new_constant("x", LABEL), logic.new_constant("y", LABEL)
        in_order = z3.And(under(x) >= 0, under(x) <= up_to(x), up_to(x) <= count)
        counted = z3.And(in_order, has(x) == (under(x) < up_to(x)))
        growing = z3.Implies(below(x, y), up_to(x) <= under(y))
        at.define(count >= 0, logic.for_all([x], counted, has(x), under(x), up_to(x)))
        at.define(logic.for_all([x, y], growing, (up_to(x), under(y))))
        return Bag(count, has, lambda _, x: under(x), lambda _, x: up_to(x))

    @classmethod
    def of_map(cls, at: Context, keys: Set, value_of: Callable[[Term], Term]) -> Bag:
        """`list(d.values())`. Each of its numbers is the size of a set of keys."""

        def has(x: Term) -> Term:
            key = logic.new_constant("key", keys.of.sort)
            return logic.exists([key], z3.And(keys.has(key), value_of(key) == x))

        return Bag(
            keys.size(at),
            has,
            lambda at, x: keys.where(lambda key: below(value_of(key), x)).size(at),
            lambda at, x: keys.where(lambda key: at_most(value_of(key), x)).size(at),
        )

    @classmethod
    def made_from(cls, at: Context, value: Value) -> Bag:
        if isinstance(value, Bag):
            return value
        if not isinstance(value, Comprehension) or value.brackets != "[]":
            raise Unmodelled(f"expected a list of values, not {type(value).__name__}")
        made = Bag.unknown(at, "list")
        at.assume(made.count == _length(at, value))
        at.assume(_only(made, lambda x: value.contains(at, Label(x))))
        return made

    def size(self, at: Context) -> Term:
        return self.count

    def contains(self, at: Context, member: Value) -> Term:
        return self.has(Label.term_of(at, member))

    def elements(self, at: Context) -> Sequence[Element]:
        return Set(Label, self.has).elements(at)

    def item(self, at: Context, index: Value) -> Value:
        """`[start:stop]` or `[::step]`. Which members it keeps is not known."""
        if not isinstance(index, Slice):
            raise self._refuse("an index")
        part = Bag.unknown(at, "slice")
        at.assume(_only(part, self.has))
        if index.step is NONE:
            start, stop = Int.term_of(at, index.start), Int.term_of(at, index.stop)
            at.require(z3.And(start >= 0, start <= stop), "the slice counts from the front")
            at.assume(part.count == _lesser(stop, self.count) - _lesser(start, self.count))
        elif index.start is NONE and index.stop is NONE:
            at.require(Int.term_of(at, index.step) != 0, "the step is not 0")
            at.assume(part.count <= self.count, z3.Implies(self.count > 0, part.count > 0))
        else:
            raise self._refuse("a slice with an end and a step")
        return part

    def lowest(self, count: Term, test: Predicate) -> Bag:
        """The `count` least members, which are those that pass the test."""
        return Bag(
            count,
            lambda x: z3.And(self.has(x), test(x)),
            lambda at, x: _lesser(self.under(at, x), count),
            lambda at, x: _lesser(self.up_to(at, x), count),
        )

    def all_but_lowest(self, count: Term, test: Predicate) -> Bag:
        """The others, which are those that pass this test."""
        return Bag(
            self.count - count,
            lambda x: z3.And(self.has(x), test(x)),
            lambda at, x: self.under(at, x) - _lesser(self.under(at, x), count),
            lambda at, x: self.up_to(at, x) - _lesser(self.up_to(at, x), count),
        )

    def substituted(self, pairs: Substitution) -> Bag:
        hole = logic.new_constant("x", LABEL)

        def changed(term: Term, x: Term) -> Term:
            return z3.substitute(z3.substitute(term, *pairs), (hole, x))

        return Bag(
            z3.substitute(self.count, *pairs),
            lambda x: changed(self.has(hole), x),
            lambda at, x: changed(self.under(at, hole), x),
            lambda at, x: changed(self.up_to(at, hole), x),
        )


def _lesser(a: Term, b: Term) -> Term:
    return z3.If(a < b, a, b)


def _only(bag: Bag, test: Predicate) -> Term:
    x = logic.new_constant("x", LABEL)
    return logic.for_all([x], z3.Implies(bag.has(x), test(x)), bag.has(x))


def _length(at: Context, value: Value) -> Term:
    if isinstance(value, Comprehension) and value.keeps_all and value.source is not None:
        return _length(at, value.source)
    return value.size(at)


@refines
def _as_bag(at: Context, value: Value) -> Any:
    """`[x for x in bag if x < pivot]`, or with `<=`, `>` or `>=`."""
    if not (isinstance(value, Comprehension) and value.brackets == "[]"):
        return NotImplemented
    if not isinstance(bag := value.source, Bag):
        return NotImplemented
    (member,) = value.members
    (x,), tests = member.variables, logic.conjuncts(member.condition)
    if not (isinstance(member.value, Label) and member.value.term.eq(x)):
        return NotImplemented
    if len(tests) != len(logic.conjuncts(bag.has(x))) + 1:
        return NotImplemented

    def passes(y: Term) -> Term:
        return z3.substitute(tests[-1], (x, y))

    for pivot in (term for side in tests[-1].children() for term in side.children()):
        if pivot.sort() != LABEL or mentions(pivot, [x]):
            continue
        for test, part, tally in (
            (below(x, pivot), bag.lowest, bag.under),
            (at_most(x, pivot), bag.lowest, bag.up_to),
            (at_most(pivot, x), bag.all_but_lowest, bag.under),
            (below(pivot, x), bag.all_but_lowest, bag.up_to),
        ):
            if test.eq(tests[-1]):
                return part(tally(at, pivot), passes)
    return NotImplemented


@dataclass(frozen=True, eq=False)
class Sorted(Value):
    """`sorted(bag)`."""

    bag: Bag

    def size(self, at: Context) -> Term:
        return self.bag.count

    def item(self, at: Context, index: Value) -> Value:
        i, x = Int.term_of(at, index), at.constant("item", LABEL)
        is_inside = z3.And(i >= 0, i < self.bag.count)
        at.require(is_inside, "the index is in the list")
        is_there = z3.And(self.bag.has(x), self.bag.under(at, x) <= i, i < self.bag.up_to(at, x))
        at.assume(z3.Implies(is_inside, is_there))
        return Label(x)

    def substituted(self, pairs: Substitution) -> Value:
        return replace(self, bag=self.bag.substituted(pairs))


@models(sorted)
def _sorted(at: Context, values: Value) -> Any:
    return Sorted(values) if isinstance(values, Bag) else NotImplemented


@dataclass(frozen=True, eq=False)
class Strides(Value):
    """`range(start, stop, step)`, with `count` members, for a constant step above 0."""

    start: Term
    step: Term
    count: Term

    def size(self, at: Context) -> Term:
        return self.count

    def elements(self, at: Context) -> Sequence[Element]:
        i = logic.new_constant("i", INT)
        return [Element([i], z3.And(i >= 0, i < self.count), Int(self.start + self.step * i))]


@models(range)
def _strides(at: Context, start: Value, stop: Value, step: Value) -> Any:
    first, end, stride = (Int.term_of(at, each) for each in (start, stop, step))
    if not (z3.is_int_value(stride) and stride.as_long() > 0):
        return NotImplemented
    return Strides(first, stride, z3.If(end <= first, 0, (end - first + stride - 1) / stride))
