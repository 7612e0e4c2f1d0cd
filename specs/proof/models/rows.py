"""Sequences in order: a list of values, a list of blocks, and an OrderedDict of blocks."""

from __future__ import annotations

from bisect import bisect_left
from collections import OrderedDict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Self

import z3

from specs.proof import logic
from specs.proof.generator.state import Context, Unmodelled
from specs.proof.generator.values import (
    NONE,
    Changed,
    Comprehension,
    Display,
    Element,
    Shared,
    Value,
    models,
)
from specs.proof.logic import INT, Formula, Term
from specs.proof.models.blocks import BLOCK, HOLDS_VALUE, Block, Bound, being_walked
from specs.proof.models.labels import Label
from specs.proof.models.numbers import Int
from specs.proof.models.sets import Predicate, Range, Set


@dataclass(frozen=True, eq=False)
class Line(Value):
    """A list of `count` values, with a term `at_index` i for each. `wrap` makes that a value."""

    at_index: Callable[[Term], Term]
    count: Term
    wrap: Callable[[Term], Value]
    of: Any = Label

    @classmethod
    def unknown(cls, at: Context, name: str) -> Self:
        count = at.constant(f"size_of_{name}", INT)
        at.define(count >= 0)
        return cls(at.function(name, INT, cls.of.sort), count, cls.of)

    @classmethod
    def made_from(cls, at: Context, value: Value) -> Value:
        if not (isinstance(value, Display) and value.brackets == "[]"):
            raise value._refuse("being a new list")
        line = cls.unknown(at, "empty")
        at.assume(line.count == 0)
        for item in value.items:
            line = line.with_one_at(at, line.count, item)
        return line

    def _has_index(self, i: Term) -> Formula:
        return z3.And(i >= 0, i < self.count)

    def _index(self, at: Context, index: Value) -> Term:
        """Only a literal may count from the end."""
        i = Int.term_of(at, index)
        i = self.count + i if z3.is_int_value(i) and i.as_long() < 0 else i
        at.require(self._has_index(i), "the index is in the list")
        return i

    def size(self, at: Context) -> Term:
        return self.count

    def item(self, at: Context, index: Value) -> Value:
        return self.wrap(self.at_index(self._index(at, index)))

    def _becoming(self, at: Context, count: Term, item: Callable[[Term], Term]) -> Self:
        new, j = self.unknown(at, "list"), logic.new_constant("j", INT)
        is_so = z3.Implies(new._has_index(j), new.at_index(j) == item(j))
        at.assume(new.count == count, logic.for_all([j], is_so, new.at_index(j)))
        return new

    def with_one_at(self, at: Context, i: Term, value: Value) -> Self:
        """The later items move up."""
        x, old = self.of.term_of(at, value), self.at_index
        at.require(z3.And(i >= 0, i <= self.count), "the index is in the list, or just after it")
        return self._becoming(
            at, self.count + 1, lambda j: z3.If(j < i, old(j), z3.If(j == i, x, old(j - 1)))
        )

    def without_one_at(self, at: Context, i: Term) -> Self:
        """The later items move down."""
        old = self.at_index
        return self._becoming(at, self.count - 1, lambda j: z3.If(j < i, old(j), old(j + 1)))

    def method_insert(self, at: Context, index: Value, value: Value) -> Changed:
        return Changed(self.with_one_at(at, Int.term_of(at, index), value), NONE)

    def without_item(self, at: Context, index: Value) -> Changed:
        return Changed(self.without_one_at(at, self._index(at, index)), NONE)

    def places(self, at: Context) -> tuple[Element, Term]:
        """Any item, and its index."""
        i = logic.new_constant("i", INT)
        return Element([i], self._has_index(i), self.wrap(self.at_index(i))), i

    def elements(self, at: Context) -> Sequence[Element]:
        return [self.places(at)[0]]


@dataclass(frozen=True, eq=False)
class Row(Line):
    """A list of blocks with no repeats, so that each block that it `has` is at one `place`.

    `in` is refused, as a list would compare the blocks' pairs.
    """

    of: Any = Block
    has: Predicate = lambda _: logic.FALSE
    place: Callable[[Term], Term] = lambda _: z3.IntVal(0)
    is_finite = True

    @classmethod
    def unknown(cls, at: Context, name: str) -> Self:
        has, place = at.function(f"in_{name}", BLOCK, logic.BOOL), at.function("place", BLOCK, INT)
        row = replace(super().unknown(at, name), has=has, place=place)
        b, i, item = logic.new_constant("b", BLOCK), logic.new_constant("i", INT), row.at_index
        is_placed = z3.And(row._has_index(place(b)), item(place(b)) == b)
        is_member = z3.And(has(item(i)), place(item(i)) == i)
        at.define(logic.for_all([b], z3.Implies(has(b), is_placed), has(b)))
        at.define(logic.for_all([i], z3.Implies(row._has_index(i), is_member), item(i)))
        return row

    def forgotten(self, at: Context, name: str) -> Value:
        if being_walked(at, name):
            raise Unmodelled(f"a loop or a call changes {name} while it is walked")
        return self.unknown(at, name)

    def _moved(self, at: Context, new: Self, has: Predicate, move: Callable[[Term], Term]) -> Self:
        """What the new indices imply for the members, and for the places of those that stay."""
        b = logic.new_constant("b", BLOCK)
        stays = z3.Implies(z3.And(self.has(b), new.has(b)), new.place(b) == move(self.place(b)))
        fact = z3.And(new.has(b) == has(b), stays)
        at.assume(logic.for_all([b], fact, self.has(b), new.has(b)))
        return new

    def with_one_at(self, at: Context, i: Term, value: Value) -> Self:
        x = Block.term_of(at, value)
        at.require(z3.Not(self.has(x)), "the block is not yet in the sequence")
        new = super().with_one_at(at, i, value)
        at.assume(new.at_index(i) == x)
        return self._moved(
            at, new, lambda b: z3.Or(self.has(b), b == x), lambda j: z3.If(j < i, j, j + 1)
        )

    def without_one_at(self, at: Context, i: Term) -> Self:
        new, x = super().without_one_at(at, i), self.at_index(i)
        return self._moved(
            at, new, lambda b: z3.And(self.has(b), b != x), lambda j: z3.If(j < i, j, j - 1)
        )

    def places(self, at: Context) -> tuple[Element, Term]:
        b = logic.new_constant("b", BLOCK)
        return Element([b], self.has(b), self.wrap(b)), self.place(b)

    def backwards(self) -> Row:
        """As a list."""
        last = self.count - 1
        return Row(
            lambda i: self.at_index(last - i),
            self.count,
            self.wrap,
            has=self.has,
            place=lambda b: last - self.place(b),
        )

    def walk(self, at: Context) -> Row:
        return self

    def _progress(self, turns: Term) -> dict[str, Value]:
        done = Set(Block, lambda b: z3.And(self.has(b), self.place(b) < turns), turns, is_set=False)
        return {"done": done, "turns": Int(turns)}

    def at_start(self, at: Context) -> dict[str, Value]:
        return self._progress(z3.IntVal(0))

    def in_turn(self, at: Context) -> tuple[dict[str, Value], Value, dict[str, Value]]:
        i = Int.term_of(at, Range(self.count).in_turn(at)[1])
        return self._progress(i), self.wrap(self.at_index(i)), self._progress(i + 1)

    def at_end(self, at: Context) -> dict[str, Value]:
        return self._progress(self.count)


class OrderedKeys(Row):
    """An OrderedDict from blocks to None. It finds a block by its hash, which is its identity."""

    @classmethod
    def made_from(cls, at: Context, value: Value) -> Value:
        if not (isinstance(value, Display) and value.brackets == "OrderedDict"):
            raise value._refuse("being a new OrderedDict")
        return super().made_from(at, Display((), "[]"))

    def item(self, at: Context, index: Value) -> Value:
        raise self._refuse("`[…]`")

    def method(self, at: Context, name: str, arguments: Sequence[Value]) -> Value:
        raise self._refuse(f"`.{name}()`")

    def contains(self, at: Context, member: Value) -> Formula:
        return self.has(Block.term_of(at, member))

    def with_item(self, at: Context, index: Value, value: Value) -> Changed:
        if value is not NONE:
            raise self._refuse("a value other than None")
        return Changed(self.with_one_at(at, self.count, index), NONE)

    def without_item(self, at: Context, index: Value) -> Changed:
        at.require(self.contains(at, index), "the key is in the dict")
        return Changed(self.without_one_at(at, self.place(Block.term_of(at, index))), NONE)


@models(OrderedDict)
def _ordered_dict(at: Context) -> Value:
    return Display((), "OrderedDict")


@models(bisect_left)
def _bisect_left(at: Context, values: Value, sought: Value) -> Any:
    line = values.as_of(at) if isinstance(values, Shared) else values
    if type(line) is not Line:
        return NotImplemented
    if isinstance(sought, Bound):
        at.require(sought.slot == HOLDS_VALUE, "what is sought is not None")
        sought = Label(sought.term)
    x, item, found = Label.term_of(at, sought), line.at_index, at.constant("found", INT)
    i, j = logic.new_constant("i", INT), logic.new_constant("j", INT)
    in_order = z3.Implies(z3.And(i >= 0, i < j, j < line.count), logic.at_most(item(i), item(j)))
    at.require(logic.for_all([i, j], in_order), "the list is sorted")
    is_cut = z3.Implies(line._has_index(i), logic.below(item(i), x) == (i < found))
    at.assume(found >= 0, found <= line.count, logic.for_all([i], is_cut, item(i)))
    at.assume(z3.Implies(found < line.count, logic.at_most(x, item(found))))
    return Int(found)


# The rest is for statements, in which nothing changes and an iterator is used once.


@models(reversed)
def _reversed(at: Context, row: Value) -> Any:
    return row.backwards() if isinstance(row, Row) and not at.is_code else NotImplemented


@models(list)
def _list(at: Context, row: Value) -> Any:
    return row if type(row) is Row and not at.is_code else NotImplemented


@models(set)
def _set(at: Context, row: Value) -> Any:
    if at.is_code or not isinstance(row, Row):
        return NotImplemented
    return Set(Block, row.has, row.count)


@models(enumerate)
def _enumerate(at: Context, row: Value) -> Any:
    if at.is_code or not isinstance(row, Row):
        return NotImplemented
    member, i = row.places(at)
    return Comprehension([replace(member, value=Display([Int(i), member.value]))], "()")


@models(pairwise)
def _pairwise(at: Context, line: Value) -> Any:
    if at.is_code or not isinstance(line, Line):
        return NotImplemented
    (a, i), (b, j) = line.places(at), line.places(at)
    are_neighbours = logic.all_of(a.condition, b.condition, i < j, j <= i + 1)
    pair = Element([*a.variables, *b.variables], are_neighbours, Display([a.value, b.value]))
    return Comprehension([pair], "()")
