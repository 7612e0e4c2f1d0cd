"""The three uses of a list in the routines: a heap, a batch of pairs, and a list of work to do."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from typing import Any

import z3

from specs.proof import logic
from specs.proof.generator.state import Context, Unmodelled
from specs.proof.generator.values import (
    NONE,
    Changed,
    Comprehension,
    Display,
    Element,
    Scalar,
    Value,
    models,
)
from specs.proof.logic import LABEL, VERTEX, Formula, Term
from specs.proof.models.labels import Label, Vertex
from specs.proof.models.numbers import Int
from specs.proof.models.sets import Predicate, Range, Set, SetOf


def _only_item(value: Value) -> Value:
    if not (isinstance(value, Display) and value.brackets == "[]" and len(value.items) == 1):
        raise Unmodelled("this list is modelled only if it starts with one item")
    return value.items[0]


@dataclass(frozen=True, eq=False)
class Heap(Value):
    """A list of labels that only `heapq` changes. Its `count` includes repeats."""

    has: Predicate
    count: Term

    @classmethod
    def unknown(cls, at: Context, name: str) -> Heap:
        heap = Heap(at.function(name, LABEL, logic.BOOL), at.constant(f"size_of_{name}", logic.INT))
        x = logic.new_constant("x", LABEL)
        at.define(heap.count >= 0, (heap.count > 0) == logic.exists([x], heap.has(x)))
        return heap

    @classmethod
    def made_from(cls, at: Context, value: Value) -> Heap:
        if isinstance(value, Heap):
            return value
        only = Label.term_of(at, _only_item(value))
        return Heap(lambda x: x == only, z3.IntVal(1))

    def size(self, at: Context) -> Term:
        return self.count

    def contains(self, at: Context, member: Value) -> Formula:
        return self.has(Label.term_of(at, member))

    def elements(self, at: Context) -> Sequence[Element]:
        return Set(Label, self.has).elements(at)


@models(heappush)
def _push(at: Context, heap: Value, label: Value) -> Any:
    if not isinstance(heap, Heap):
        return NotImplemented
    new = Label.term_of(at, label)
    return Changed(Heap(lambda x: z3.Or(heap.has(x), x == new), heap.count + 1), NONE)


@models(heappop)
def _pop(at: Context, heap: Value) -> Any:
    if not isinstance(heap, Heap):
        return NotImplemented
    at.require(heap.count > 0, "the heap is not empty")
    least, rest = at.constant("least", LABEL), Heap.unknown(at, "rest")

    def stays(x: Term) -> Formula:
        return z3.And(logic.at_most(least, x), z3.Or(x == least, rest.has(x)))

    at.assume(heap.has(least), rest.count == heap.count - 1)
    at.assume(logic.for_each(LABEL, lambda x: z3.Implies(heap.has(x), stays(x))))
    at.assume(logic.for_each(LABEL, lambda x: z3.Implies(rest.has(x), heap.has(x))))
    return Changed(rest, Label(least))


@models(min)
def _least(at: Context, labels: Value, *, default: Value) -> Value:
    least, members = Label.unknown(at, "least"), labels.elements(at)
    for each in members:
        at.assume(each.universally(at, least.less(at, each.value, strictly=False)))
    is_member = Comprehension(members, "[]").contains(at, least)
    at.assume(z3.If(Comprehension(members, "[]").truth(at), is_member, least.equals(at, default)))
    return least


@dataclass(frozen=True, eq=False)
class Pairs(Comprehension):
    """A list of (vertex, label), of which only the members and their number matter."""

    @classmethod
    def unknown(cls, at: Context, name: str) -> Pairs:
        has, count = (
            at.function(name, VERTEX, LABEL, logic.BOOL),
            at.constant(f"size_of_{name}", logic.INT),
        )
        v, label = logic.new_constant("v", VERTEX), logic.new_constant("label", LABEL)
        at.define(count >= 0)
        pair = Display([Vertex(v), Label(label)])
        return Pairs([Element([v, label], has(v, label), pair)], "[]", count=count)

    @classmethod
    def made_from(cls, at: Context, value: Value) -> Pairs:
        if isinstance(value, Pairs):
            return value
        if not isinstance(value, Display | Comprehension) or value.brackets != "[]":
            raise Unmodelled("expected a list of (vertex, label)")
        members = [replace(each, value=_pair(at, each.value)) for each in value.elements(at)]
        if isinstance(value, Display):
            return Pairs(members, "[]", count=value.size(at))
        if value.source is None:
            raise Unmodelled("the length of this list is not modelled")
        count = at.constant("count", logic.INT)
        at.assume(count >= 0, count <= value.source.size(at))
        return Pairs(members, "[]", count=count)

    def operate(self, at: Context, operator: ast.operator, other: Value) -> Value:
        if not isinstance(operator, ast.Add):
            raise self._refuse(type(operator).__name__)
        theirs = self.made_from(at, other)
        return Pairs([*self.members, *theirs.members], "[]", count=self.size(at) + theirs.size(at))

    def method_append(self, at: Context, pair: Value) -> Changed:
        return Changed(self.operate(at, ast.Add(), Display([pair], "[]")), NONE)


def _pair(at: Context, pair: Value) -> Value:
    if not isinstance(pair, Display) or pair.brackets != "()":
        raise Unmodelled("expected a tuple (vertex, label)")
    key, label = pair.unpack(at, 2)
    return Display([Vertex.made_from(at, key), Label.made_from(at, label)])


@dataclass(frozen=True, eq=False)
class Worklist(Value):
    """A list of vertices that may grow while it is walked. `members` is `set(…)` of it."""

    at_index: Callable[[Term], Term]
    count: Term
    members: Set

    @classmethod
    def unknown(cls, at: Context, name: str) -> Worklist:
        item, count = (
            at.function(name, logic.INT, VERTEX),
            at.constant(f"size_of_{name}", logic.INT),
        )
        members, i = SetOf(Vertex).unknown(at, name), logic.new_constant("i", logic.INT)
        at.define(count >= 0)
        at.define(
            logic.for_all([i], z3.Implies(z3.And(i >= 0, i < count), members.has(item(i))), item(i))
        )
        return Worklist(item, count, members)

    @classmethod
    def made_from(cls, at: Context, value: Value) -> Worklist:
        if isinstance(value, Worklist):
            return value
        only = Vertex.term_of(at, _only_item(value))
        return Worklist(lambda i: only, z3.IntVal(1), SetOf(Vertex, False).made_from(at, value))

    def size(self, at: Context) -> Term:
        return self.count

    def item(self, at: Context, index: Value) -> Scalar:
        i = Int.term_of(at, index)
        at.require(z3.And(i >= 0, i < self.count), "the index is in the list")
        return Vertex(self.at_index(i))

    def walk(self, at: Context) -> _Growing:
        return _Growing(self)

    def method_extend(self, at: Context, more: Value) -> Changed:
        added = SetOf(Vertex, is_set=False).made_from(at, more)
        item, place = (
            at.function("item", logic.INT, VERTEX),
            at.function("place", VERTEX, logic.INT),
        )
        count, i = self.count + added.size(at), logic.new_constant("i", logic.INT)

        def is_new(index: Term) -> Formula:
            return z3.And(self.count <= index, index < count)

        at.assume(
            logic.for_all([i], z3.Implies(i < self.count, item(i) == self.at_index(i))),
            logic.for_each(
                VERTEX,
                lambda v: z3.Implies(added.has(v), z3.And(is_new(place(v)), item(place(v)) == v)),
            ),
            logic.for_all(
                [i], z3.Implies(is_new(i), z3.And(added.has(item(i)), place(item(i)) == i)), item(i)
            ),
        )
        return Changed(Worklist(item, count, self.members.union(at, added)), NONE)


@dataclass(frozen=True)
class _Growing:
    """Python walks a list by index, until the index is its length."""

    items: Worklist
    is_finite = False

    def at_start(self, at: Context) -> dict[str, Value]:
        return Range(self.items.count).at_start(at)

    def in_turn(self, at: Context) -> tuple[dict[str, Value], Value, dict[str, Value]]:
        before, index, after = Range(self.items.count).in_turn(at)
        return before, self.items.item(at, index), after

    def at_end(self, at: Context) -> dict[str, Value]:
        return {"turns": Int(self.items.count)}  # It never shrinks, so the index is not past it.


@models(set)
def _members(at: Context, items: Value) -> Any:
    return replace(items.members, is_set=True) if isinstance(items, Worklist) else NotImplemented
