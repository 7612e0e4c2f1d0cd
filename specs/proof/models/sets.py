"""Finite sets, and lists that have no repeats and are only used as sets.

A set is a predicate. Its size is a number of its own, and each operation says what it does to that.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import z3

from specs.proof import logic
from specs.proof.generator.state import Context, Unmodelled
from specs.proof.generator.values import (
    NONE,
    Bool,
    Changed,
    Comprehension,
    Display,
    Element,
    Scalar,
    Value,
    included,
    mentions,
    models,
    refines,
)
from specs.proof.logic import Formula, Term
from specs.proof.models.numbers import Int

Predicate: TypeAlias = Callable[[Term], Formula]


@dataclass(frozen=True, eq=False)
class Set(Value):
    """The values of the class `of` that it `has`. `count` is its size, once that has a name.

    is_set: it is sure to be a Python set. Otherwise it may be a list, in any order.
    induction: that of a tree which it is part of.
    """

    of: type[Scalar]
    has: Predicate
    count: Term | None = None
    is_set: bool = True
    induction: Callable[[Predicate], Formula] | None = None

    def key(self, at: Context) -> Any:
        """The same for two sets that are given by the same formula."""
        formula = self.has(z3.Const("member", self.of.sort))
        if mentions(formula, at.bound):
            raise Unmodelled("the size or the tree of a set that depends on a quantified variable")
        at.output.memo["kept", formula.get_id()] = formula  # Or Z3 might use the id again.
        return formula.get_id(), self.of

    def named(self, at: Context) -> Set:
        """The same set, with a symbol of its own and a size."""
        key = "named", self.key(at)
        if key not in at.output.memo:
            outside = replace(at, bound=(), guards=())
            new = at.output.memo[key] = SetOf(self.of).unknown(outside, "set")
            outside.define(logic.for_each(self.of.sort, lambda x: new.has(x) == self.has(x)))
        return replace(self, has=at.output.memo[key].has, count=at.output.memo[key].count)

    def forgotten(self, at: Context, name: str) -> Value:
        return SetOf(self.of, self.is_set).unknown(at, name)

    def is_like(self, other: Value) -> bool:
        return isinstance(other, Set) and other.of is self.of and other.is_set >= self.is_set

    def size(self, at: Context) -> Term:
        return self.named(at).count if self.count is None else self.count

    def truth(self, at: Context) -> Formula:
        if self.count is not None:
            return self.count > 0
        (member,) = self.elements(at)
        return logic.exists(member.variables, member.condition)

    def contains(self, at: Context, member: Value) -> Formula:
        term = self.of.term_of(at, member)
        if at.is_code:
            self.of(term).check_hashable()
        return self.has(term)

    def elements(self, at: Context) -> Sequence[Element]:
        x = logic.new_constant("x", self.of.sort)
        return [Element([x], self.has(x), self.of(x), self.induction)]

    def walk(self, at: Context) -> AnyOrder:
        return AnyOrder(self)

    def unpack(self, at: Context, count: int) -> Sequence[Value]:
        if count != 1 or not at.is_code:
            raise self._refuse("unpacking into several names")
        at.require(self.size(at) == 1, "there is just one member")
        only = at.constant("only", self.of.sort)
        at.assume(
            self.has(only),
            logic.for_each(self.of.sort, lambda x: z3.Implies(self.has(x), x == only)),
        )
        return [self.of(only)]

    def _other(self, at: Context, other: Value) -> Set:
        """The right side of an operator. A statement reads its record, which has made sets."""
        other = SetOf(self.of, is_set=at.is_code).made_from(at, other)
        if at.is_code and not self.is_set:
            raise Unmodelled("this may be a list, and is used as a set")
        return other

    def less(self, at: Context, other: Value, *, strictly: bool) -> Formula:
        if strictly:
            raise self._refuse("`<`")
        return included(at, self, self._other(at, other))

    def equals(self, at: Context, other: Value) -> Formula:
        other = self._other(at, other)
        return logic.all_of(included(at, self, other), included(at, other, self))

    def operate(self, at: Context, operator: ast.operator, other: Value) -> Value:
        theirs = self._other(at, other)
        match operator:
            case ast.BitOr():
                return self.union(at, theirs)
            case ast.BitAnd():
                return self.where(theirs.has)
            case ast.Sub():
                return self.where(lambda x: z3.Not(theirs.has(x)))
        raise self._refuse(type(operator).__name__)

    def operate_in_place(self, at: Context, operator: ast.operator, other: Value) -> Changed:
        return Changed(self.operate(at, operator, other), NONE)

    def where(self, test: Predicate) -> Set:
        """The members that pass a test."""
        return replace(self, has=lambda x: logic.all_of(self.has(x), test(x)), count=None)

    def union(self, at: Context, other: Set) -> Set:
        """With what is known of its size, in a routine."""
        both = Set(self.of, lambda x: z3.Or(self.has(x), other.has(x)))
        if not at.is_code:
            return both
        both, a, b = both.named(at), self.size(at), other.size(at)
        apart = logic.for_each(self.of.sort, lambda x: z3.Not(z3.And(self.has(x), other.has(x))))
        within = logic.for_each(self.of.sort, lambda x: z3.Implies(other.has(x), self.has(x)))
        at.assume(both.count >= a, both.count >= b, both.count <= a + b)
        at.assume(z3.Implies(apart, both.count == a + b), z3.Implies(within, both.count == a))
        return both

    def method_update(self, at: Context, other: Value) -> Changed:
        self._other(at, self)
        return Changed(self.union(at, SetOf(self.of, is_set=False).made_from(at, other)), NONE)

    def method_add(self, at: Context, member: Value) -> Changed:
        self._other(at, self)
        new = self.of.term_of(at, member)
        count = self.size(at) + z3.If(self.has(new), 0, 1)
        return Changed(Set(self.of, lambda x: z3.Or(self.has(x), x == new), count), NONE)

    def method_remove(self, at: Context, member: Value) -> Changed:
        self._other(at, self)
        old = self.of.term_of(at, member)
        at.require(self.has(old), "what is removed is in the set")
        return Changed(replace(self.where(lambda x: x != old), count=self.size(at) - 1), NONE)

    def method_isdisjoint(self, at: Context, other: Value) -> Value:
        self._other(at, self)
        common = self.where(SetOf(self.of, is_set=False).made_from(at, other).has)
        return Bool(z3.Not(common.truth(at)))


@dataclass(frozen=True)
class SetOf:
    """The kind of a set; or, unless `is_set`, of any collection with no repeats."""

    of: type[Scalar]
    is_set: bool = True

    def unknown(self, at: Context, name: str) -> Set:
        sort = self.of.sort
        has, count = at.function(name, sort, logic.BOOL), at.constant(f"size_of_{name}", logic.INT)
        x, some = logic.new_constant("x", sort), at.constant(f"some_{name}", sort)
        at.define(count >= 0, z3.Implies(count > 0, has(some)))
        at.define(logic.for_all([x], z3.Implies(has(x), count > 0), has(x)))
        if sort == logic.VERTEX:
            at.define(count <= logic.n)
            at.define(logic.for_all([x], z3.Or(has(x), count < logic.n), has(x)))
        return Set(self.of, has, count, self.is_set)

    def made_from(self, at: Context, value: Value) -> Set:
        if isinstance(value, Display) and len(value.items) <= 1 and value.brackets != "{}":
            terms = [self.of.term_of(at, item) for item in value.items]
            has = lambda x: logic.any_of(*(x == term for term in terms))  # noqa: E731
            value = Set(self.of, has, z3.IntVal(len(terms)), value.brackets == "set")
        if not isinstance(value, Set) or value.of is not self.of:
            raise Unmodelled(f"expected a collection of {self.of.__name__} that has no repeats")
        if self.is_set and not value.is_set:
            raise Unmodelled("expected a set, and this may be a list")
        return value


@dataclass(frozen=True)
class AnyOrder:
    """A turn takes any member that is not yet `done`, so every order is covered."""

    whole: Set
    is_finite = True

    def _progress(self, has: Predicate, count: Term) -> dict[str, Value]:
        return {"done": Set(self.whole.of, has, count), "turns": Int(count)}

    def at_start(self, at: Context) -> dict[str, Value]:
        return self._progress(lambda x: logic.FALSE, z3.IntVal(0))

    def in_turn(self, at: Context) -> tuple[dict[str, Value], Value, dict[str, Value]]:
        whole, sort = self.whole, self.whole.of.sort
        done, turns = at.function("done", sort, logic.BOOL), at.constant("turns", logic.INT)
        item = at.constant("item", sort)
        at.assume(logic.for_each(sort, lambda x: z3.Implies(done(x), whole.has(x))))
        at.assume(whole.has(item), z3.Not(done(item)), turns >= 0, turns < whole.size(at))
        after = self._progress(lambda x: z3.Or(done(x), x == item), turns + 1)
        return self._progress(done, turns), whole.of(item), after

    def at_end(self, at: Context) -> dict[str, Value]:
        return self._progress(self.whole.has, self.whole.size(at))


@dataclass(frozen=True)
class Range(Value):
    """`range(count)`, which is its own walk."""

    count: Term
    is_finite = True

    def walk(self, at: Context) -> Range:
        return self

    def elements(self, at: Context) -> Sequence[Element]:
        i = logic.new_constant("i", logic.INT)
        return [Element([i], z3.And(i >= 0, i < self.count), Int(i))]

    def at_start(self, at: Context) -> dict[str, Value]:
        return {"turns": Int(z3.IntVal(0))}

    def in_turn(self, at: Context) -> tuple[dict[str, Value], Value, dict[str, Value]]:
        turns = at.constant("turns", logic.INT)
        at.assume(turns >= 0, turns < self.count)
        return {"turns": Int(turns)}, Int(turns), {"turns": Int(turns + 1)}

    def at_end(self, at: Context) -> dict[str, Value]:
        return {"turns": Int(z3.If(self.count < 0, 0, self.count))}


@models(range)
def _range(at: Context, count: Value) -> Value:
    return Range(Int.term_of(at, count))


@models(set)
def _set(at: Context, members: Value | None = None) -> Any:
    if members is None:
        return Display((), "set")
    if not isinstance(members, Set):
        return NotImplemented
    if at.is_code:
        members.of(z3.Const("member", members.of.sort)).check_hashable()
    return replace(members, is_set=True)


@refines
def _as_set(at: Context, value: Value) -> Any:
    """A set comprehension of single terms; or a list of some members of a collection like this."""
    if not isinstance(value, Comprehension) or len(value.members) != 1:
        return NotImplemented
    (member,) = value.members
    if not isinstance(member.value, Scalar):
        return NotImplemented
    of, item = type(member.value), member.value.term
    if isinstance(value.source, Set) and item.eq(member.variables[0]) and value.brackets != "()":
        has = lambda x: z3.substitute(member.condition, (item, x))  # noqa: E731
        kept = Set(of, has, None, value.brackets == "set", member.induction)
        if at.is_code:
            kept = kept.named(at)
            at.assume(kept.count <= value.source.size(at))
        return kept
    if value.brackets != "set":
        return NotImplemented
    image = Set(of, lambda x: value.contains(at, of(x)))
    return image.named(at) if at.is_code else image
