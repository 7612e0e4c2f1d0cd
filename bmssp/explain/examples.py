"""Small graphs, each with k and t chosen to show one idea. The source is `s`."""

from collections.abc import Mapping
from dataclasses import dataclass

from bmssp.graph.model import Graph


@dataclass(frozen=True)
class Example:
    """`edges` are words of a tail's letter, a head's letter and a weight."""

    idea: str
    edges: str
    k: int
    t: int
    transform: bool = False

    def graph(self) -> Graph:
        """With `s` first and the others in alphabetical order."""
        edges = [(word[0], word[1], int(word[2:])) for word in self.edges.split()]
        return Graph(edges, vertices=["s", *sorted(head for _, head, _ in edges)])


EXAMPLES: Mapping[str, Example] = {
    "base-case": Example(
        "The base case is Dijkstra's algorithm, stopped after k + 1 vertices",
        "sa2 sb6 ab1 ac7 bc2 bd8 cd4",
        k=3,
        t=3,
    ),
    "pivots": Example(
        "FindPivots shrinks the frontier: only the root of a large tree goes on",
        "sa1 sb5 ab2 bc1 bd4 ce5 ef2 fg3 df8",
        k=2,
        t=1,
    ),
    "partial": Example(
        "A call stops at its workload, and BatchPrepend puts back what it left",
        "sa1 sb9 sc12 ad2 de1 ef2 fg1 gb1 bc2",
        k=1,
        t=1,
    ),
    "queue": Example(
        "The block queue: a large batch is halved, and a full block splits",
        "sa1 sb2 sc3 sd5 se7 sf9 sg11 sh13 si40 dj50 dk41 el55 fm43 gn60",
        k=1,
        t=2,
    ),
    "ties": Example(
        "Equal lengths and a zero cycle: hops, then the order of the vertices, break the ties",
        "sa1 sb1 ac1 bc1 sd2 cd0 dc0 de1",
        k=2,
        t=1,
    ),
    "transform": Example(
        "A vertex of high degree becomes a cycle of zero-weight edges",
        "sa2 sb5 sc6 sd9 ab1 cd2",
        k=2,
        t=2,
        transform=True,
    ),
    "settled-key": Example(
        "A vertex is settled while its old entry waits in D: the gap that repair 1 closes",
        "sa2 ab2 bc1 ad1 dc3",
        k=2,
        t=3,
    ),
}
