"""The paper's definitions, as plainly as they can be put and with no thought of speed."""

from collections.abc import Iterable, Sequence

from bmssp.graph.labels import (
    INFINITY,
    NO_VERTEX,
    PREDECESSOR,
    Adjacency,
    Label,
    extended,
    source_label,
)


def true_labels(edges: Adjacency, source: int) -> list[Label]:
    """d: relax every edge until nothing changes."""
    d = [source_label(v) if v == source else INFINITY for v in range(len(edges))]
    changed = True
    while changed:
        changed = False
        for u, outgoing in enumerate(edges):
            for v, weight in outgoing:
                if d[u] != INFINITY and extended(d[u], v, weight) < d[v]:
                    d[v], changed = extended(d[u], v, weight), True
    return d


class World:
    """A graph, its true labels `d`, and the estimates `d_hat` of a run."""

    def __init__(self, edges: Adjacency, source: int, d_hat: Sequence[Label]) -> None:
        self.edges = edges
        self.vertices = range(len(edges))
        self.d = true_labels(edges, source)
        self.d_hat = d_hat

    def path(self, v: int) -> list[int]:
        """The vertices of the shortest path to v, from v back. Empty if there is none."""
        if v == NO_VERTEX or self.d[v] == INFINITY:
            return []
        return [v, *self.path(self.d[v][PREDECESSOR])]

    def complete(self, vertices: Iterable[int]) -> set[int]:
        """S*."""
        return {v for v in vertices if self.d_hat[v] == self.d[v]}

    def incomplete_below(self, bound: Label) -> set[int]:
        """The incomplete v with d(v) < B."""
        return {v for v in self.vertices if self.d_hat[v] != self.d[v] and self.d[v] < bound}

    def tree(self, roots: Iterable[int]) -> set[int]:
        """T(S): the vertices whose shortest path visits S."""
        roots = set(roots)
        return {v for v in self.vertices if any(u in roots for u in self.path(v))}

    def tree_below(self, roots: Iterable[int], bound: Label) -> set[int]:
        """T_<B(S)."""
        return {v for v in self.tree(roots) if self.d[v] < bound}

    def tree_between(self, roots: Iterable[int], low: Label, bound: Label) -> set[int]:
        """T_[b, B)(S)."""
        return {v for v in self.tree(roots) if low <= self.d[v] < bound}
