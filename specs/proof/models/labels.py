"""Vertices, edges and labels. A label is opaque but for its order and the ways to make one."""

import ast
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import z3

from bmssp.graph.labels import HOPS, INFINITY, LENGTH, NO_VERTEX, PREDECESSOR, VERTEX
from specs.proof import logic
from specs.proof.generator.expressions import Global
from specs.proof.generator.state import Context, Unmodelled
from specs.proof.generator.values import Display, Scalar, Value, refines
from specs.proof.logic import Formula, Term
from specs.proof.models.numbers import Int


def _is(value: Value, number: int) -> bool:
    return isinstance(value, Int) and bool(value.term.eq(z3.IntVal(number)))


class Vertex(Scalar):
    """One of 0 to n - 1. There is no arithmetic on it."""

    sort = logic.VERTEX

    @classmethod
    def made_from(cls, at: Context, value: Value) -> Value:
        if isinstance(value, VertexField):
            at.require(value.is_set, "the label names a vertex")
            return Vertex(value.term)
        return super().made_from(at, value)

    def equals(self, at: Context, other: Value) -> Formula:
        return (
            other.equals(at, self) if isinstance(other, VertexField) else super().equals(at, other)
        )


@dataclass(frozen=True, eq=False)
class VertexField(Value):
    """The vertex or the predecessor of a label: `term` if it `is_set`, and else NO_VERTEX."""

    term: Term
    is_set: Formula

    def equals(self, at: Context, other: Value) -> Formula:
        if _is(other, NO_VERTEX):
            return z3.Not(self.is_set)
        if isinstance(other, VertexField):
            return z3.And(
                self.is_set == other.is_set, z3.Implies(self.is_set, self.term == other.term)
            )
        return z3.And(self.is_set, self.term == Vertex.term_of(at, other))


class Edge(Scalar):
    """The pair (head, weight) in the list of its tail."""

    sort = logic.EDGE

    def unpack(self, at: Context, count: int) -> Sequence[Value]:
        return Display([Vertex(logic.head(self.term)), Weight(self.term)]).unpack(at, count)

    def equals(self, at: Context, other: Value) -> Formula:
        raise self._refuse("`==`")  # Two edges may be one pair.

    def check_hashable(self) -> None:
        raise self._refuse("being in a set")  # Likewise.


@dataclass(frozen=True, eq=False)
class Weight(Value):
    """That of an `edge`. All that can be done with it is to add it to a length."""

    edge: Term


@dataclass(frozen=True, eq=False)
class Part(Value):
    """The LENGTH or the HOPS of a `label`: as it is, or `extended` by a weight or by 1."""

    label: Term
    which: int
    extended: Value | None = None

    def operate(self, at: Context, operator: ast.operator, other: Value) -> Value:
        fits = isinstance(other, Weight) if self.which == LENGTH else _is(other, 1)
        if self.extended or not (isinstance(operator, ast.Add) and fits):
            raise Unmodelled("a length may only get one weight added to it, and a hop count 1")
        if at.is_code and self.which == LENGTH:  # ∞ + 10**400 raises OverflowError.
            at.require(logic.below(self.label, logic.infinity), "the length is finite")
        return Part(self.label, self.which, other)


def _check_labels_are_real(at: Context) -> None:
    if at.is_code and not at.calls.plan.setting.has_labels:
        raise Unmodelled("a value here may be of any total order, and is used as a label")


class Label(Scalar):
    """(length, hops, vertex, predecessor)."""

    sort = logic.LABEL

    def less(self, at: Context, other: Value, *, strictly: bool) -> Formula:
        return (logic.below if strictly else logic.at_most)(self.term, self.term_of(at, other))

    def _fields(self, at: Context) -> Display:
        _check_labels_are_real(at)
        x = self.term
        return Display([
            Part(x, LENGTH),
            Part(x, HOPS),
            VertexField(logic.vertex(x), logic.has_vertex(x)),
            VertexField(logic.predecessor(x), logic.has_predecessor(x)),
        ])  # fmt: skip

    def item(self, at: Context, index: Value) -> Value:
        return self._fields(at).item(at, index)

    def unpack(self, at: Context, count: int) -> Sequence[Value]:
        return self._fields(at).unpack(at, count)


assert (LENGTH, HOPS, VERTEX, PREDECESSOR) == (0, 1, 2, 3)


@refines
def _as_label(at: Context, value: Value) -> Any:
    """The three ways to make a label: ∞, the empty path, and one more edge."""
    match value:
        case Global(thing) if thing is INFINITY:
            _check_labels_are_real(at)
            return Label(logic.infinity)
        case Display([a, b, Vertex(v), c], "()") if _is(a, 0) and _is(b, 0) and _is(c, NO_VERTEX):
            return Label(logic.empty_path(v))
        case Display([Part(old, 0, Weight(edge)), Part(same, 1, Int()), v, u], "()") if old.eq(
            same
        ):
            names_edge = logic.all_of(
                v.equals(at, Vertex(logic.head(edge))), u.equals(at, Vertex(logic.tail(edge)))
            )
            if not at.is_code:
                return Label(
                    z3.If(names_edge, logic.offer(old, edge), at.constant("other", Label.sort))
                )
            at.require(names_edge, "the offer names the head and the tail of its edge")
            return Label(logic.offer(old, edge))
        case Display([Part(), *_]):
            raise Unmodelled("an offer must be (length + weight, hops + 1, head, tail)")
    return NotImplemented
