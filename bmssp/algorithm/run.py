"""The state of one run, which the paper keeps in global variables."""

from dataclasses import dataclass

from bmssp.graph.labels import Adjacency, Label


@dataclass(eq=False)
class Run:
    """The graph, its source s, the parameters k and t, and the estimates d̂."""

    edges: Adjacency
    source: int
    k: int
    t: int
    labels: list[Label]
