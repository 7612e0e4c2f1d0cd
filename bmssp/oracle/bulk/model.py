"""A graph and an answer, in arrays."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from bmssp.graph.labels import NO_VERTEX
from bmssp.graph.model import Graph
from bmssp.oracle.bulk.numbers import Array, Numbers, pieces


class ArrayGraph(Graph):
    """A Graph as far as its vertices go. They are integers: a range, or a sorted array.

    `tails` and `heads` are vertex numbers, which count from 0. An infinite weight means no edge.
    """

    def __init__(
        self,
        vertices: range | Array,
        tails: Array,
        heads: Array,
        weights: Numbers,
        *,
        mirrored: bool = False,
        terminals: Iterable[int] = (),
    ) -> None:
        self._names = vertices
        # A memoryview gives Python's ints, as a list would.
        listed: Any = vertices if isinstance(vertices, range) else vertices.data
        positions: Any = _Positions(listed)
        self.vertices, self._numbers, self._terminals = listed, positions, frozenset(terminals)
        if weights.others and (infinite := weights.equal(math.inf)).any():
            tails, heads, weights = tails[~infinite], heads[~infinite], weights[~infinite]
        self.tails, self.heads, self.weights, self.mirrored = tails, heads, weights, mirrored

    @property
    def edge_count(self) -> int:
        return len(self.tails)

    def numbers_of(self, names: Array) -> Array:
        """The number of each vertex, or NO_VERTEX where there is none such."""
        return numbers_among(self._names, names)


def numbers_among(vertices: range | Array, names: Array) -> Array:
    """The position of each name among sorted vertices, or NO_VERTEX."""
    numbers = np.full(len(names), NO_VERTEX, np.int32)
    for piece in pieces(len(names) if len(vertices) else 0):
        some = names[piece].astype(np.int64)
        if isinstance(vertices, range):
            places, found = some - vertices.start, (some >= vertices.start) & (some < vertices.stop)
        else:
            order, places = some.argsort(), np.empty(len(some), np.int64)
            places[order] = vertices.searchsorted(some[order])  # In order, it stays in the cache.
            found = vertices.take(places, mode="clip") == some
        numbers[piece] = np.where(found, places, NO_VERTEX)
    return numbers


class _Positions:
    """As a dict from each vertex to its number."""

    def __init__(self, vertices: Sequence[int]) -> None:
        self._vertices = vertices

    def get(self, name: object) -> int | None:
        if not isinstance(name, Integral):
            return None
        place = bisect_left(self._vertices, int(name))
        return place if place < len(self._vertices) and self._vertices[place] == name else None

    def __contains__(self, name: object) -> bool:
        return self.get(name) is not None

    def __getitem__(self, name: object) -> int:
        if (place := self.get(name)) is None:
            raise KeyError(name)
        return place


@dataclass
class ArrayAnswer:
    """By vertex number, as in an Answer. It ends before the first vertex that has no line."""

    distances: Numbers
    predecessors: Array | None = None
