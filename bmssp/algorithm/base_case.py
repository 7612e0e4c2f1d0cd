"""Algorithm 2, BaseCase. The numbers in comments are its lines.

bound B, frontier S, found U_0, boundary B', labels d̂.
"""

from collections.abc import Collection
from heapq import heappop, heappush

from bmssp.algorithm.run import Run
from bmssp.contracts import frontier as given
from bmssp.contracts import lemma_3_1 as lemma
from bmssp.contracts.enforcement import contract
from bmssp.contracts.labels import LABEL_CLAIMS
from bmssp.graph.labels import VERTEX, Label


@contract(
    lemma.BaseCaseCall,
    require=[
        lemma.frontier_is_small,
        lemma.frontier_is_one_complete_vertex,
        given.bound_is_above_frontier,
        given.frontier_covers_incomplete,
    ],
    ensure=[
        *LABEL_CLAIMS,
        lemma.boundary_is_within_bound,
        lemma.settled_is_tree_below_boundary,
        lemma.settled_is_complete,
        lemma.settled_is_small,
        lemma.base_case_settles_at_most_k,
        lemma.partial_run_is_large,
        lemma.settled_pays_for_frontier,
    ],
)
def base_case(run: Run, bound: Label, frontier: Collection[int], /) -> tuple[Label, set[int]]:
    """Find the k + 1 vertices nearest to x, below B. Return B' and U."""
    (x,) = frontier
    found: set[int] = set()  # 2; x is the first to be extracted
    heap = [run.labels[x]]  # 3
    while heap and len(found) < run.k + 1:  # 4
        u = heappop(heap)[VERTEX]  # 5
        if u not in found:  # DecreaseKey leaves the older entry behind.
            found.add(u)  # 6
            run.scan(u, bound, heap)  # 7-13
            farthest = u
    if len(found) <= run.k:  # 14
        return bound, found  # 15
    found.remove(farthest)
    return run.labels[farthest], found  # 17


def scan(run: Run, u: int, bound: Label, heap: list[Label], /) -> None:
    """Relax the edges out of u that stay below B, and put their heads on the heap."""
    labels = run.labels
    length, hops, _, _ = labels[u]
    for v, weight in run.edges[u]:  # 7
        offer = (length + weight, hops + 1, v, u)
        if offer <= labels[v] and offer < bound:  # 8
            labels[v] = offer  # 9
            heappush(heap, offer)  # 10-13
