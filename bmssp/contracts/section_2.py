"""Section 2 on degrees: claims on the constant-degree transform."""

from collections import Counter
from typing import Any

from bmssp.contracts.audit import Call
from bmssp.contracts.claim import Witness, claim
from bmssp.contracts.truth import dijkstra_lengths
from bmssp.graph.labels import Adjacency


class TransformCall(Call):
    """The graph `edges` becomes `new_edges`, whose vertex x stands for `owners[x]`."""

    __slots__ = ("edges", "new_edges", "owners", "source")
    routine = "transform"

    def __init__(self, transform: Any, edges: Adjacency, source: int) -> None:
        self.edges = edges
        self.source = source

    def finish(self, result: tuple[Adjacency, list[int]]) -> None:
        self.new_edges, self.owners = result

    def describe(self) -> str:
        return f"the transform of n = {len(self.edges)}, m = {edge_count(self.edges)}"


def edge_count(edges: Adjacency) -> int:
    """m."""
    return sum(map(len, edges))


@claim("2/degrees-are-at-most-two", "in G', every in-degree and out-degree is at most 2")
def degrees_are_at_most_two(call: TransformCall) -> Witness | None:
    """The time bound charges a constant for the edges of a vertex."""
    in_degrees = Counter(head for outgoing in call.new_edges for head, _ in outgoing)
    for v, outgoing in enumerate(call.new_edges):
        if len(outgoing) > 2 or in_degrees[v] > 2:
            return Witness(f"vertex #{v} has {in_degrees[v]} edges in and {len(outgoing)} out")
    return None


@claim("2/transform-is-linear", "G' has at most n + 2m vertices and 3m edges")
def size_is_linear(call: TransformCall) -> Witness | None:
    """A bound in the size of G' is then a bound in the size of G."""
    n, m = len(call.edges), edge_count(call.edges)
    new_n, new_m = len(call.new_edges), edge_count(call.new_edges)
    if new_n <= n + 2 * m and new_m <= 3 * m:
        return None
    return Witness(f"G' has {new_n} vertices and {new_m} edges")


@claim("2/transform-keeps-distances", "each vertex of G' is as far as the one it stands for in G")
def distances_are_kept(call: TransformCall) -> Witness | None:
    """Solving G' must solve G."""
    if call.owners[: len(call.edges)] != list(range(len(call.edges))):
        return Witness("a vertex of G did not keep its number")
    before = dijkstra_lengths(call.edges, call.source)
    after = dijkstra_lengths(call.new_edges, call.source)
    show = call.audit.show
    for owner, length in zip(call.owners, after, strict=True):
        if length != before[owner]:
            return Witness(
                f"vertex {show.vertex(owner)} is at {show.length(before[owner])} in G "
                f"and at {show.length(length)} in G'",
                owner,
            )
    return None
