"""Certifies distances in linear time, with no shortest-path algorithm.

They are right just if the source is at 0, every finite one is reached from the source along tight
edges, and no edge offers less than its head has.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bmssp.formats.answers import Answer
from bmssp.graph.labels import NO_VERTEX, Length
from bmssp.graph.model import Graph
from bmssp.graph.network import adjacency
from bmssp.graph.notation import vertex_text
from bmssp.graph.weights import number_text, scale_weights
from bmssp.oracle.arithmetic import Arithmetic


@dataclass(frozen=True)
class Fault:
    """A vertex, by its number in the graph, that is certainly wrong; and why."""

    vertex: int
    text: str


def first_fault(graph: Graph, source: int, answer: Answer, arithmetic: Arithmetic) -> Fault | None:
    """None if the answer is right. Of several wrong distances, one nearest to the source."""
    for v, distance in enumerate(answer.distances):
        if distance is None:
            return _fault(graph, v, "has no line in the answer")
        if not distance >= 0:
            shown = number_text(distance) if -math.inf < distance < 0 else distance
            return _fault(graph, v, f"has the distance {shown}; unreachable is written inf")
    certificate = _Certificate(graph, source, answer, arithmetic)
    return certificate.distance_fault() or certificate.predecessor_fault()


def _fault(graph: Graph, vertex: int, text: str) -> Fault:
    return Fault(vertex, f"vertex {vertex_text(graph.vertices[vertex])} {text}")


class _Certificate:
    def __init__(self, graph: Graph, source: int, answer: Answer, arithmetic: Arithmetic) -> None:
        self.graph, self.source, self.answer = graph, source, answer
        claimed: Sequence[Any] = answer.distances
        finite = [0 if distance == math.inf else distance for distance in claimed]
        lengths, self.scale = scale_weights([*finite, *graph._weights])
        self.d = [a if a == math.inf else b for a, b in zip(claimed, lengths, strict=False)]
        edges = zip(graph._tails, graph._heads, lengths[len(claimed) :], strict=True)
        closed = graph._terminals - {source}
        self.edges = adjacency(len(claimed), (edge for edge in edges if edge[0] not in closed))
        ratio: tuple[Any, Any] = arithmetic.slack.as_integer_ratio()
        self.slack, self.per = ratio
        whole = all(weight.as_integer_ratio()[1] == 1 for weight in graph._weights)
        exact_below = self.scale.to_length(arithmetic.whole_numbers_exact_below)
        self.exact_below = exact_below if whole else 0

    def compare(self, offer: Length, claimed: Length) -> int:
        """-1, 0 or 1 as the offer is less than the claim, the same within the slack, or more."""
        if claimed == math.inf:
            return -1
        larger = max(offer, claimed)
        allowed = self.slack * larger if larger >= self.exact_below else 0
        return 0 if abs(offer - claimed) * self.per <= allowed else -1 if offer < claimed else 1

    def distance_fault(self) -> Fault | None:
        d, source = self.d, self.source
        if d[source] != 0:
            return self.fault(source, "but it is the source, at 0")
        # What tight edges reach has a real path of the claimed length, so it is not too low.
        supported, order = {source}, [source]
        shorter = []
        for u in order:
            for v, weight in self.edges[u]:
                side = self.compare(d[u] + weight, d[v])
                if side < 0:
                    shorter.append((d[u] + weight, v, u))
                elif side == 0 and v not in supported:
                    supported.add(v)
                    order.append(v)
        if shorter:
            length, v, u = min(shorter)
            return self.fault(v, f"but a path through {self.name(u)} has {self.text(length)}")
        unsupported = [(x, v) for v, x in enumerate(d) if x != math.inf and v not in supported]
        if unsupported:
            why = "but no path is that short: no tight edges lead back from it to the source"
            return self.fault(min(unsupported)[1], why)
        return None

    def predecessor_fault(self) -> Fault | None:
        parents, d = self.answer.predecessors, self.d
        if parents is None:
            return None
        children: list[list[int]] = [[] for _ in d]
        joined, tight = set(), set()
        for u, outgoing in enumerate(self.edges):
            for v, weight in outgoing:
                if parents[v] == u:
                    joined.add(v)
                    if d[u] != math.inf and self.compare(d[u] + weight, d[v]) == 0:
                        tight.add(v)
        for v, u in enumerate(parents):
            if v == self.source or d[v] == math.inf:
                if u not in (NO_VERTEX, v):  # Some libraries write "none" as the vertex itself.
                    role = "the source" if v == self.source else "unreachable"
                    return _fault(
                        self.graph, v, f"is {role}, but has the predecessor {self.name(u)}"
                    )
            elif u in (NO_VERTEX, v):
                what = "is its own predecessor" if u == v else "is reached but has no predecessor"
                return _fault(self.graph, v, what)
            elif v not in tight:
                why = (
                    "that edge is not on a shortest path"
                    if v in joined
                    else "no such edge can be used"
                )
                return _fault(self.graph, v, f"has the predecessor {self.name(u)}, but {why}")
            else:
                children[u].append(v)
        rooted = [self.source]
        for u in rooted:
            rooted.extend(children[u])
        for v in sorted({v for v, x in enumerate(d) if x != math.inf}.difference(rooted)):
            return _fault(self.graph, v, "has predecessors that run in a cycle, not to the source")
        return None

    def name(self, vertex: int) -> str:
        return vertex_text(self.graph.vertices[vertex])

    def text(self, length: Length) -> str:
        return number_text(self.scale.exact(length))

    def fault(self, vertex: int, why: str) -> Fault:
        return _fault(self.graph, vertex, f"has the distance {self.text(self.d[vertex])}, {why}")
