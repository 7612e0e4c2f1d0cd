"""What `start` handles besides graphs: optional numbers, a logarithm, first labels and a `Run`."""

from __future__ import annotations

import ast
import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import z3

from bmssp.algorithm.run import Run
from bmssp.graph.labels import NO_VERTEX
from specs.proof import logic, theory
from specs.proof.generator import ownership
from specs.proof.generator.records import Namespace
from specs.proof.generator.state import Context, Unmodelled
from specs.proof.generator.values import Display, Kind, Nothing, Value, models
from specs.proof.logic import INT, Formula, Term
from specs.proof.models.indexed import ByIndex, SequenceOf
from specs.proof.models.labels import Label
from specs.proof.models.numbered import GRAPH, as_frozen
from specs.proof.models.numbers import Int


@dataclass(frozen=True, eq=False)
class OptionalInt(Value):
    """None if it `is_none`, and else the int `term`."""

    is_none: Formula
    term: Term

    @classmethod
    def unknown(cls, at: Context, name: str) -> OptionalInt:
        return OptionalInt(at.constant(f"{name}_is_none", logic.BOOL), at.constant(name, INT))

    @classmethod
    def made_from(cls, at: Context, value: Value) -> OptionalInt:
        return value if isinstance(value, cls) else cls(logic.FALSE, Int.term_of(at, value))

    def is_same(self, at: Context, other: Value) -> Formula:
        return self.is_none if isinstance(other, Nothing) else super().is_same(at, other)


@dataclass(frozen=True, eq=False)
class _Stated(Int):
    """The same in a claim, which reads the number only after it has asked `is None`."""

    is_none: Formula

    def is_same(self, at: Context, other: Value) -> Formula:
        return OptionalInt(self.is_none, self.term).is_same(at, other)


@dataclass(frozen=True, eq=False)
class _Logarithm(Value):
    """The float `math.log2(of)`, or its square.

    All that is trusted: for an int ≥ 1 both are finite, and the same each time that they are taken.
    """

    of: Term
    is_squared: bool = False

    def operate(self, at: Context, operator: ast.operator, other: Value) -> Value:
        is_two = Int.term_of(at, other).eq(z3.IntVal(2))
        if self.is_squared or not (isinstance(operator, ast.Pow) and is_two):
            raise self._refuse("anything but `** 2`")
        return _Logarithm(self.of, is_squared=True)


floor_of_log_squared = z3.Function("floor_of_log_squared", INT, INT)


@models(math.log2)
def _log2(at: Context, number: Value) -> Value:
    at.require(Int.term_of(at, number) >= 1, "the logarithm is of a number above 0")
    return _Logarithm(Int.term_of(at, number))


@models(math.floor)
def _floor(at: Context, number: Value) -> Any:
    if isinstance(number, _Logarithm) and number.is_squared:
        return Int(floor_of_log_squared(number.of))
    return NotImplemented


empty_path_at = z3.Function("empty_path_at", INT, logic.LABEL)


class FirstLabel(Label):
    """∞, or the empty path at a vertex that is given by its number."""

    @classmethod
    def made_from(cls, at: Context, value: Value) -> Value:
        match value:
            case Label(term):
                return FirstLabel(term)
            case Display([Int(length), Int(hops), Int(v), Int(before)], "()") if all(
                x.eq(z3.IntVal(y)) for x, y in ((length, 0), (hops, 0), (before, NO_VERTEX))
            ):
                return FirstLabel(empty_path_at(v))
        raise Unmodelled("expected ∞, or the label of an empty path")


LABELS = SequenceOf(FirstLabel, list)


class NewRun(Namespace):
    """A `Run` that has just been made. Nothing in it can be changed."""


@models(Run)
def _run(at: Context, edges: Value, source: Value, k: Value, t: Value, labels: Value) -> Value:
    ownership.give_away(at, edges, labels)
    numbers = [OptionalInt.made_from(at, each) for each in (source, k, t)]
    at.require(z3.Not(logic.any_of(*(x.is_none for x in numbers))), "no field of a run is None")
    parts = (
        GRAPH.made_from(at, edges),
        *(Int(x.term) for x in numbers),
        LABELS.made_from(at, labels),
    )
    return NewRun({field.name: part for field, part in zip(fields(Run), parts, strict=True)})


@dataclass(frozen=True, eq=False)
class _LastTransform(Namespace):
    """`call.transformed`. Where it `is_none`, nothing is known of its fields."""

    is_none: bool = False

    def is_same(self, at: Context, other: Value) -> Formula:
        if not isinstance(other, Nothing):
            raise self._refuse("`is`")
        return z3.BoolVal(self.is_none)


OWNERS = SequenceOf(Int)


class OnANumberedGraph(ByIndex):
    """No graph is fixed yet, and nothing is known of labels."""

    axioms = theory.NUMBERS
    ghosts = ("transformed",)
    has_labels = True

    def begin(self, at: Context, routine: str) -> None:
        kinds: dict[str, Kind] = {
            "edges": GRAPH,
            "source": Int,
            "new_edges": GRAPH,
            "owners": OWNERS,
        }
        anything = {name: kind.unknown(at, f"no_{name}") for name, kind in kinds.items()}
        record = anything | self._copies(at, anything)
        at.path.shared["transformed"] = _LastTransform(record, is_none=True)

    def _copies(self, at: Context, now: Mapping[str, Value]) -> dict[str, Value]:
        """What `GraphCall` and `TransformCall` copy."""
        copies: dict[str, Value] = {"edges": as_frozen(at, now["edges"])}
        if "new_edges" in now:
            copies["new_edges"] = as_frozen(at, now["new_edges"])
            copies["owners"] = at.calls.apply(at, list, [now["owners"]])
        return copies

    def fields(
        self, at: Context, before: Mapping[str, Value], now: Mapping[str, Value]
    ) -> dict[str, Value]:
        optional = {
            x: _Stated(y.term, y.is_none) for x, y in now.items() if isinstance(y, OptionalInt)
        }
        return {**self._copies(at, now), **optional, "transformed": at.path.shared["transformed"]}

    def after_call(self, at: Context, callee: str, record: Namespace) -> None:
        if callee == "constant_degree":
            at.allow_effect()
            at.path.shared["transformed"] = _LastTransform(record.fields)


ON_A_NUMBERED_GRAPH = OnANumberedGraph()
