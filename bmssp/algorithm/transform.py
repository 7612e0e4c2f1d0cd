"""The constant-degree transform of Section 2."""

from bmssp.contracts import section_2 as claims
from bmssp.contracts.audit import Audit
from bmssp.contracts.enforcement import contract
from bmssp.graph.labels import Adjacency, Length


class Transform:
    """Replaces each vertex with over two edges in or out by a cycle of zero-weight edges.

    The paper has a cycle vertex for each neighbour. Here one serves an incoming and an outgoing
    edge, whatever their other ends, so loops and parallel edges need no case of their own.
    """

    def __init__(self, audit: Audit) -> None:
        self.audit = audit

    @contract(
        claims.TransformCall,
        ensure=[claims.degrees_are_at_most_two, claims.size_is_linear, claims.distances_are_kept],
    )
    def constant_degree(self, edges: Adjacency, source: int, /) -> tuple[Adjacency, list[int]]:
        """Return the new edges, and for each new vertex the old one that it stands for.

        An old vertex keeps its number, as the first of its cycle. Only the contract needs `source`.
        """
        in_degrees = [0] * len(edges)
        for outgoing in edges:
            for head, _ in outgoing:
                in_degrees[head] += 1

        owners = list(range(len(edges)))
        successor = owners.copy()  # On the cycle. A vertex that needs no cycle is its own.
        for v, outgoing in enumerate(edges):
            size = max(in_degrees[v], len(outgoing))
            if size > 2:
                successor[v] = len(owners)
                successor.extend(range(len(owners) + 1, len(owners) + size - 1))
                successor.append(v)
                owners.extend([v] * (size - 1))

        entrance = owners[: len(edges)]  # Where the next edge into each old vertex arrives.
        new_edges: list[tuple[tuple[int, Length], ...]] = [
            () if after == v else ((after, 0),) for v, after in enumerate(successor)
        ]
        for tail, outgoing in enumerate(edges):
            for head, weight in outgoing:
                new_edges[tail] += ((entrance[head], weight),)
                entrance[head] = successor[entrance[head]]
                tail = successor[tail]
        return new_edges, owners
