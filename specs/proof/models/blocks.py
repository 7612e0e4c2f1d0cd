"""Blocks have many names, so a block is a reference, and one shared `Store` has what each holds."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import z3

from specs.proof import logic
from specs.proof.generator.state import Context, Unmodelled
from specs.proof.generator.values import NONE, Changed, Element, Scalar, Value, Walk, models
from specs.proof.logic import BOOL, INT, LABEL, Formula, Term
from specs.proof.models.dicts import Dict, DictReference, Key, listed
from specs.proof.models.labels import Label
from specs.proof.models.sets import Predicate, Set

BLOCK = z3.DeclareSort("Block")
STORE = "the.blocks"
# What the slot `bound` holds.
UNSET, HOLDS_NONE, HOLDS_VALUE = range(3)
# The arguments and the result of each function of a Store.
_SORTS = {
    "has": (BLOCK, Key.sort, BOOL),
    "value": (BLOCK, Key.sort, LABEL),
    "count": (BLOCK, INT),
    "slot": (BLOCK, INT),
    "bound": (BLOCK, LABEL),
}


@dataclass(frozen=True, eq=False)
class Walked(Value):
    """A note that a loop is walking `what`, which must not change until the loop is over."""

    key: str
    what: Value
    inner: Walk
    is_finite = True

    def at_start(self, at: Context) -> dict[str, Value]:
        return self.inner.at_start(at)

    def in_turn(self, at: Context) -> tuple[dict[str, Value], Value, dict[str, Value]]:
        """The note stays on every path through the body, and on no other."""
        at.path.shared[f"walk {len(at.path.shared)}"] = self
        return self.inner.in_turn(at)

    def at_end(self, at: Context) -> dict[str, Value]:
        return self.inner.at_end(at)


def being_walked(at: Context, key: str) -> list[Value]:
    """The parts of the shared state `key` that are."""
    return [x.what for x in at.path.shared.values() if isinstance(x, Walked) and x.key == key]


@dataclass(frozen=True, eq=False)
class Store(Value):
    """Of each block: the keys that it `has`, their `value` and `count`, its `slot` and `bound`."""

    has: Callable[[Term, Term], Formula]
    value: Callable[[Term, Term], Term]
    count: Callable[[Term], Term]
    slot: Callable[[Term], Term]
    bound: Callable[[Term], Term]

    @classmethod
    def unknown(cls, at: Context, name: str) -> Store:
        store = Store(**{part: at.function(part, *sorts) for part, sorts in _SORTS.items()})
        has, count = store.has, store.count
        b, key = logic.new_constant("b", BLOCK), logic.new_constant("key", Key.sort)
        at.define(logic.for_all([b], count(b) >= 0, count(b)))
        at.define(logic.for_all([b, key], z3.Implies(has(b, key), count(b) > 0), has(b, key)))
        return store

    def forgotten(self, at: Context, name: str) -> Value:
        if being_walked(at, STORE):
            raise Unmodelled("a loop or a call changes blocks while one is walked")
        return self.unknown(at, name)

    def _where(self, at: Context, block: Term, **parts: Callable[..., Term]) -> Store:
        """The same, but for some parts of one block."""
        changed = {}
        for part, given in parts.items():
            old, new = getattr(self, part), at.function(part, *_SORTS[part])
            b, *rest = xs = [logic.new_constant("x", sort) for sort in _SORTS[part][:-1]]
            fact = new(*xs) == z3.If(b == block, given(*rest), old(*xs))
            at.define(logic.for_all(xs, fact, new(*xs), old(*xs)))
            at.define(logic.for_all(rest, new(block, *rest) == given(*rest)))
            changed[part] = new
        return replace(self, **changed)

    def with_pairs(self, at: Context, block: Term, pairs: Dict) -> Store:
        """Once a block holds these."""
        for walked in being_walked(at, STORE):
            at.require(block != Block.term_of(at, walked), "a block is not changed as it is walked")
        return self._where(
            at,
            block,
            has=pairs.keys.has,
            value=lambda key: Label.term_of(at, pairs.value(key)),
            count=lambda: pairs.size(at),
        )

    def with_slot(self, at: Context, block: Term, slot: int, bound: Term | None = None) -> Store:
        """Once its `bound` is unset, None, or this value."""
        store = self._where(at, block, slot=lambda: z3.IntVal(slot))
        return store if bound is None else store._where(at, block, bound=lambda: bound)

    def agrees(self, other: Store, on: Predicate) -> Formula:
        """That the blocks which pass a test are the same in both."""
        facts = []
        for part, sorts in _SORTS.items():
            xs = [logic.new_constant("x", sort) for sort in sorts[:-1]]
            mine, theirs = getattr(self, part)(*xs), getattr(other, part)(*xs)
            if not mine.eq(theirs):
                facts.append(logic.for_all(xs, z3.Implies(on(xs[0]), mine == theirs), mine, theirs))
        return logic.all_of(*facts)


@dataclass(frozen=True, eq=False)
class Block(Scalar, DictReference):
    """A reference to a `Block`. In a statement, it may be to the block as it was in a `store`."""

    store: Store | None = None
    sort = BLOCK

    def _store(self, at: Context) -> Store:
        store = self.store or at.path.shared[STORE]
        assert isinstance(store, Store)
        return store

    def as_of(self, at: Context) -> Value:
        return replace(self, store=self._store(at))

    def pairs(self, at: Context) -> Dict:
        store, b = self._store(at), self.term
        keys = Set(Key, partial(store.has, b), store.count(b))
        return Dict(keys, lambda key: Label(store.value(b, key)))

    def equals(self, at: Context, other: Value) -> Formula:
        raise self._refuse("`==`")  # It compares the pairs.

    def is_same(self, at: Context, other: Value) -> Formula:
        return self.term == self.term_of(at, other)

    def choose(self, at: Context, condition: Formula, other: Value) -> Value:
        if not at.is_code:
            raise self._refuse("`if … else` in a statement")
        chosen = Block.unknown(at, "chosen")  # A trigger cannot have an `if` in it.
        at.define(chosen.term == z3.If(condition, self.term, self.term_of(at, other)))
        return chosen

    def size(self, at: Context) -> Term:
        return self.pairs(at).size(at)

    def contains(self, at: Context, member: Value) -> Formula:
        return self.pairs(at).contains(at, member)

    def item(self, at: Context, index: Value) -> Value:
        return self.pairs(at).item(at, index)

    def elements(self, at: Context) -> Sequence[Element]:
        return self.pairs(at).elements(at)

    def walk(self, at: Context) -> Walk:
        return Walked(STORE, self, self.pairs(at).keys.walk(at))

    def _stored(self, at: Context, outcome: Value | Changed) -> Value:
        if not isinstance(outcome, Changed):
            return outcome
        at.allow_effect()
        assert isinstance(outcome.now, Dict)
        at.path.shared[STORE] = self._store(at).with_pairs(at, self.term, outcome.now)
        return outcome.result

    def with_item(self, at: Context, index: Value, value: Value) -> Value:
        return self._stored(at, self.pairs(at).with_item(at, index, value))

    def without_item(self, at: Context, index: Value) -> Value:
        return self._stored(at, self.pairs(at).without_item(at, index))

    def method(self, at: Context, name: str, arguments: Sequence[Value]) -> Value:
        if at.is_code and name in ("values", "items") and not arguments:
            return View(self, name)
        return self._stored(at, self.pairs(at).method(at, name, arguments))

    def field_bound(self, at: Context) -> Value:
        store = self._store(at)
        slot = store.slot(self.term)
        at.require(z3.Or(slot == HOLDS_NONE, slot == HOLDS_VALUE), "the block's bound has been set")
        return Bound(slot, store.bound(self.term))

    def set_field(self, at: Context, name: str, value: Value) -> None:
        if name != "bound":
            raise self._refuse(f"`.{name} = …`")
        held = (HOLDS_NONE, None) if value is NONE else (HOLDS_VALUE, Label.term_of(at, value))
        at.path.shared[STORE] = self._store(at).with_slot(at, self.term, *held)


@dataclass(frozen=True, eq=False)
class Bound(Value):
    """`block.bound`: None, or the value `term`, as its `slot` says."""

    slot: Term
    term: Term

    def is_same(self, at: Context, other: Value) -> Formula:
        if other is not NONE:
            raise self._refuse("`is`, but with None,")
        return self.slot == HOLDS_NONE

    def equals(self, at: Context, other: Value) -> Formula:
        return z3.And(self.slot == HOLDS_VALUE, self.term == Label.term_of(at, other))


@dataclass(frozen=True, eq=False)
class View(Value):
    """`block.values()` or `block.items()`, by its `name`. It shows the block as it is when used."""

    block: Block
    name: str

    def now(self, at: Context) -> Value:
        """As a copy would be."""
        view = self.block.pairs(at).method(at, self.name, ())
        assert isinstance(view, Value)
        return view

    def walk(self, at: Context) -> Walk:
        return Walked(STORE, self.block, self.now(at).walk(at))


@models(list)
def _copy_of_view(at: Context, view: Value) -> Any:
    return listed(at, view.now(at)) if isinstance(view, View) else NotImplemented
