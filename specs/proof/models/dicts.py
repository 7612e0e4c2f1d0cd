"""Dicts, in any order of their keys, and lists of (key, value) pairs.

A key is anything with a hash and an equality that agree. A value is a `Label`, as in `bags.py`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import z3

from specs.proof import logic
from specs.proof.generator import ownership
from specs.proof.generator.state import Context
from specs.proof.generator.values import (
    NONE,
    Changed,
    Comprehension,
    Display,
    Element,
    Scalar,
    Value,
    included,
    models,
    refines,
)
from specs.proof.logic import Formula, Term
from specs.proof.models.bags import Bag
from specs.proof.models.labels import Label
from specs.proof.models.numbers import Int
from specs.proof.models.sets import AnyOrder, Predicate, Set, SetOf


class Key(Scalar):
    """It can only be told from other keys."""

    sort = z3.DeclareSort("Key")


KEYS = SetOf(Key, is_set=False)


@dataclass(frozen=True, eq=False)
class Map(Value):
    """A dict that is only read."""

    keys: Set
    value: Callable[[Term], Value]

    def size(self, at: Context) -> Term:
        return self.keys.size(at)

    def contains(self, at: Context, member: Value) -> Formula:
        return self.keys.contains(at, member)

    def elements(self, at: Context) -> Sequence[Element]:
        return self.keys.elements(at)

    def item(self, at: Context, index: Value) -> Value:
        key = self.keys.of.term_of(at, index)
        at.require(self.keys.has(key), "the key is in the dict")
        return self.value(key)

    def equals(self, at: Context, other: Value) -> Formula:
        theirs, x = Map.made_from(at, other), logic.new_constant("x", self.keys.of.sort)
        assert isinstance(theirs, Map)
        same = z3.Implies(self.keys.has(x), self.value(x).equals(at, theirs.value(x)))
        return logic.all_of(self.keys.equals(at, theirs.keys), logic.for_all([x], same))

    def method_keys(self, at: Context) -> Value:
        if at.is_code:
            raise self._refuse("`.keys()` in a routine")
        return self.keys

    def method_values(self, at: Context) -> Value:
        ownership.give_away(at, self)
        return Values(self)

    def method_items(self, at: Context) -> Value:
        ownership.give_away(at, self)
        return Items(self)


@refines
def _as_map(at: Context, value: Value) -> Any:
    """`{key: … for key in … if …}`, in a statement."""
    match value:
        case Comprehension([Element([x], kept, Display([Scalar(key) as of, item]))], "{}") if (
            key.eq(x) and not at.is_code
        ):
            keys = Set(type(of), lambda y: z3.substitute(kept, (x, y)))
            return Map(keys, lambda y: item.substituted([(x, y)]))
    return NotImplemented


class Dict(Map):
    """A dict from keys to single terms. Each change gives a new one, of which it says all."""

    def _term(self, key: Term) -> Term:
        value = self.value(key)
        assert isinstance(value, Scalar)
        return value.term

    def _kind(self) -> DictOf:
        value = self.value(z3.Const("key", Key.sort))
        assert isinstance(value, Scalar)
        return DictOf(type(value))

    def forgotten(self, at: Context, name: str) -> Dict:
        return self._kind().unknown(at, name)

    def is_like(self, other: Value) -> bool:
        return isinstance(other, Dict) and other._kind() == self._kind()

    def _becoming(self, at: Context, has: Predicate, term: Callable[[Term], Term]) -> Dict:
        new = self.forgotten(at, "dict")
        at.assume(logic.for_each(Key.sort, lambda k: new.keys.has(k) == has(k)))
        at.assume(logic.for_each(Key.sort, lambda k: new._term(k) == term(k)))
        return new

    def with_item(self, at: Context, index: Value, value: Value) -> Changed:
        key, term, has = Key.term_of(at, index), self._kind().of.term_of(at, value), self.keys.has
        new = self._becoming(
            at, lambda k: z3.Or(has(k), k == key), lambda k: z3.If(k == key, term, self._term(k))
        )
        at.assume(new.keys.has(key), new.size(at) == self.size(at) + z3.If(has(key), 0, 1))
        return Changed(new, NONE)

    def method_pop(self, at: Context, index: Value) -> Changed:
        value, key = self.item(at, index), Key.term_of(at, index)
        new = self._becoming(at, lambda k: z3.And(self.keys.has(k), k != key), self._term)
        at.assume(new.size(at) == self.size(at) - 1)
        return Changed(new, value)

    def without_item(self, at: Context, index: Value) -> Changed:
        return Changed(self.method_pop(at, index).now, NONE)

    def method_clear(self, at: Context) -> Changed:
        return Changed(self._kind().made_from(at, Display((), "{}")), NONE)

    def method_update(self, at: Context, other: Value) -> Changed:
        other = other.pairs(at) if isinstance(other, DictReference) else other
        more = self._kind().made_from(at, other)
        new = self._becoming(
            at,
            lambda k: z3.Or(self.keys.has(k), more.keys.has(k)),
            lambda k: z3.If(more.keys.has(k), more._term(k), self._term(k)),
        )
        return Changed(new, NONE)


@dataclass(frozen=True)
class DictOf:
    """The kind of a dict whose values are of the class `of`."""

    of: type[Scalar]

    def unknown(self, at: Context, name: str) -> Dict:
        """Unlike a set, it names no member: the solver would try each with every other."""
        has, count = (
            at.function(name, Key.sort, logic.BOOL),
            at.constant(f"size_of_{name}", logic.INT),
        )
        value = at.function(f"{name}_at", Key.sort, self.of.sort)
        at.define(count >= 0, logic.for_each(Key.sort, lambda k: z3.Implies(has(k), count > 0)))
        return Dict(Set(Key, has, count), lambda key: self.of(value(key)))

    def made_from(self, at: Context, value: Value) -> Dict:
        if isinstance(value, Dict) and value._kind() == self:
            return value
        if not (isinstance(value, Display) and value.brackets == "{}"):
            raise value._refuse(f"being a dict of {self.of.__name__}")
        empty = self.unknown(at, "empty")
        at.assume(empty.size(at) == 0)
        return empty


class DictReference(Value):
    """A reference to a dict that is part of the shared state."""

    def pairs(self, at: Context) -> Dict:
        """What it holds now."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Values(Value):
    """`pairs.values()`, of a dict that no longer changes."""

    pairs: Map

    def elements(self, at: Context) -> Sequence[Element]:
        return [replace(x, value=self.pairs.value(x.variables[0])) for x in self.pairs.elements(at)]


@dataclass(frozen=True, eq=False)
class Items(Value):
    """`pairs.items()`, likewise, or a list of them. Its walk is that of the keys."""

    pairs: Map
    is_finite = True

    def _pair(self, key: Value) -> Value:
        assert isinstance(key, Scalar)
        return Display([key, self.pairs.value(key.term)])

    def elements(self, at: Context) -> Sequence[Element]:
        return [replace(key, value=self._pair(key.value)) for key in self.pairs.elements(at)]

    def contains(self, at: Context, member: Value) -> Formula:
        return Comprehension(self.elements(at), "[]").contains(at, member)

    def walk(self, at: Context) -> Items:
        return self

    def _progress(self, of_keys: dict[str, Value]) -> dict[str, Value]:
        keys = of_keys["done"]
        assert isinstance(keys, Set)
        return {**of_keys, "done": Items(Map(keys, self.pairs.value))}

    def at_start(self, at: Context) -> dict[str, Value]:
        return self._progress(AnyOrder(self.pairs.keys).at_start(at))

    def in_turn(self, at: Context) -> tuple[dict[str, Value], Value, dict[str, Value]]:
        before, key, after = AnyOrder(self.pairs.keys).in_turn(at)
        return self._progress(before), self._pair(key), self._progress(after)

    def at_end(self, at: Context) -> dict[str, Value]:
        return self._progress(AnyOrder(self.pairs.keys).at_end(at))


@models(list)
def listed(at: Context, view: Value) -> Any:
    """A copy of the keys, the values or the items."""
    match view:
        case Dict(keys):
            return replace(keys, is_set=False)
        case Values(Dict(keys, value)):
            return Bag.of_map(at, keys, lambda key: Label.term_of(at, value(key)))
    return view if isinstance(view, Items) else NotImplemented


@refines
def _as_keys(at: Context, value: Value) -> Any:
    """`[key for key, value in pairs.items() if …]`, which has no repeats."""
    match value:
        case Comprehension([Element([x], kept, Key(key))], "[]", Items()) if key.eq(x):
            return Set(Key, lambda y: z3.substitute(kept, (x, y)), is_set=False).named(at)
    return NotImplemented


@models(sum)
def _sum(at: Context, terms: Value) -> Any:
    """`sum(d.values())`, in a statement. It is only a name: counting facts say what it is."""
    if at.is_code or at.bound or not isinstance(terms, Values):
        return NotImplemented
    keys = terms.pairs.keys
    term = Int.term_of(at, terms.pairs.value(z3.Const("member", keys.of.sort)))
    name = at.output.memo.setdefault(
        ("sum", keys.key(at), term.get_id()), (at.constant("sum", logic.INT), term)
    )
    return Int(name[0])


@dataclass(frozen=True, eq=False)
class Offers(Value):
    """A collection of (key, value), repeats allowed, that cannot be changed. It is its own walk."""

    has: Callable[[Term, Term], Formula]
    keys: Set
    is_finite = True

    @classmethod
    def unknown(cls, at: Context, name: str) -> Offers:
        has = at.function(name, Key.sort, Label.sort, logic.BOOL)
        keys, some = SetOf(Key).unknown(at, name), at.function("some", Key.sort, Label.sort)
        key, value = logic.new_constant("key", Key.sort), logic.new_constant("value", Label.sort)
        at.define(logic.for_all([key, value], z3.Implies(has(key, value), keys.has(key))))
        at.define(logic.for_all([key], keys.has(key) == has(key, some(key)), keys.has(key)))
        return Offers(has, keys)

    def elements(self, at: Context) -> Sequence[Element]:
        key, value = logic.new_constant("key", Key.sort), logic.new_constant("value", Label.sort)
        return [Element([key, value], self.has(key, value), Display([Key(key), Label(value)]))]

    def contains(self, at: Context, member: Value) -> Formula:
        return Comprehension(self.elements(at), "[]").contains(at, member)

    def walk(self, at: Context) -> Offers:
        return self

    def at_start(self, at: Context) -> dict[str, Value]:
        return {"done": Display((), "[]")}

    def in_turn(self, at: Context) -> tuple[dict[str, Value], Value, dict[str, Value]]:
        done, key, value = self.unknown(at, "done"), Key.unknown(at, "key"), Label.unknown(at, "x")
        item = Display([key, value])
        at.assume(self.contains(at, item), included(at, done, self))
        after = Comprehension([*done.elements(at), Element((), logic.TRUE, item)], "[]")
        return {"done": done}, item, {"done": after}

    def at_end(self, at: Context) -> dict[str, Value]:
        return {"done": self}


@models(dict)
def _dict_of_pairs(at: Context, pairs: Value) -> Any:
    """In a statement. Which of its values a key gets is not known."""
    if at.is_code or not isinstance(pairs, Offers | Display):
        return NotImplemented
    if isinstance(pairs, Offers):
        keys = pairs.keys
    else:
        keys = KEYS.made_from(at, Display([pair.unpack(at, 2)[0] for pair in pairs.items]))
    return Map(keys, DictOf(Label).unknown(at, "some").value)
