"""Algorithm 1, FindPivots. The numbers in comments are its lines.

bound B, frontier S, reached W, layer W_i, forest F, pivots P, labels d̂.
"""

from collections.abc import Collection, Iterable

from bmssp.algorithm.run import Run
from bmssp.contracts import frontier as given
from bmssp.contracts import lemma_3_2 as lemma
from bmssp.contracts.enforcement import contract
from bmssp.contracts.labels import LABEL_CLAIMS
from bmssp.graph.labels import Label


@contract(
    lemma.PivotsCall,
    require=[given.bound_is_above_frontier, given.frontier_covers_incomplete],
    ensure=[
        *LABEL_CLAIMS,
        lemma.reached_is_in_scope,
        lemma.reached_is_small,
        lemma.pivots_are_in_frontier,
        lemma.pivots_are_few,
        lemma.complete_or_under_pivot,
    ],
)
def find_pivots(
    run: Run, bound: Label, frontier: Collection[int], /
) -> tuple[Collection[int], set[int]]:
    """Relax k rounds from S. Return P, the roots of the large trees that grew, and W."""
    reached = set(frontier)  # 2
    layer = frontier  # 3
    for _ in range(run.k):  # 4
        layer = run.relax_layer(layer, bound)  # 5-10
        reached |= layer  # 11
        if len(reached) > run.k * len(frontier):  # 12
            return frontier, reached  # 13-14
    forest = run.tight_forest(reached)  # 15
    non_roots = {child for children in forest.values() for child in children}
    roots = [u for u in frontier if u not in non_roots]
    pivots = [u for u in roots if tree_size(forest, u) >= run.k]  # 16
    return pivots, reached  # 17


def relax_layer(run: Run, layer: Iterable[int], bound: Label, /) -> set[int]:
    """Relax the edges out of W_(i-1), and return W_i."""
    labels, edges = run.labels, run.edges
    next_layer = set()  # 5
    for u in layer:  # 6
        length, hops, _, _ = labels[u]
        for v, weight in edges[u]:
            offer = (length + weight, hops + 1, v, u)
            if offer <= labels[v]:  # 7
                labels[v] = offer  # 8
                if offer < bound:  # 9
                    next_layer.add(v)  # 10
    return next_layer


@contract(lemma.ForestCall, ensure=[lemma.tight_edges_form_forest])
def tight_forest(run: Run, reached: set[int], /) -> dict[int, set[int]]:
    """F, as each vertex's children: the edges within W that give their head its label."""
    labels, edges = run.labels, run.edges
    forest: dict[int, set[int]] = {}
    for u in reached:
        length, hops, _, _ = labels[u]
        for v, weight in edges[u]:
            if v in reached and labels[v] == (length + weight, hops + 1, v, u):
                forest.setdefault(u, set()).add(v)
    return forest


def tree_size(forest: dict[int, set[int]], root: int) -> int:
    """The number of vertices in the tree of `root`."""
    tree = [root]
    for u in tree:
        tree.extend(forest.get(u, ()))
    return len(tree)
