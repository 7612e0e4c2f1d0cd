"""A small port of BMSSP to Python, with the glue for bmssp's oracle:

    bmssp test-port --numbers exact -- python3 port.py
    pytest test_port.py

It is right but not fast: there is no transform, and the queue is a dict that Pull sorts.
"""

import heapq
import math
import sys
from decimal import Decimal, getcontext
from typing import Any

# Length, hops, vertex, predecessor. Any exact number will do for a length.
Label = tuple[Any, int, int, int]
INFINITY: Label = (math.inf, 0, 0, -1)


class Search:
    def __init__(self, n: int, edges: list[tuple[int, int, Any]], source: int) -> None:
        self.k = max(1, int(math.cbrt(math.log2(n))))
        self.t = max(1, int(math.cbrt(math.log2(n) ** 2)))
        self.edges: list[list[tuple[int, Any]]] = [[] for _ in range(n)]
        for u, v, weight in edges:
            self.edges[u].append((v, weight))
        self.d = [INFINITY] * n
        self.d[source] = (0, 0, source, -1)

    def offers(self, u: int) -> list[Label]:
        return [(self.d[u][0] + weight, self.d[u][1] + 1, v, u) for v, weight in self.edges[u]]

    def relax(self, u: int, limit: Label = INFINITY) -> list[Label]:
        passed = []
        for offer in self.offers(u):
            if offer <= self.d[offer[2]] and offer < limit:
                self.d[offer[2]] = offer
                passed.append(offer)
        return passed

    def find_pivots(self, bound: Label, frontier: set[int]) -> tuple[set[int], set[int]]:
        reached, layer = set(frontier), frontier
        for _ in range(self.k):
            layer = {offer[2] for u in layer for offer in self.relax(u) if offer < bound}
            reached |= layer
            if len(reached) > self.k * len(frontier):
                return frontier, reached
        children = {
            u: {x[2] for x in self.offers(u) if x[2] in reached and x == self.d[x[2]]}
            for u in reached
        }

        def size(u: int) -> int:
            return 1 + sum(map(size, children[u]))

        return {u for u in frontier.difference(*children.values()) if size(u) >= self.k}, reached

    def base_case(self, bound: Label, frontier: set[int]) -> tuple[Label, set[int]]:
        found: dict[int, None] = {}
        heap = [self.d[x] for x in frontier]
        while heap and len(found) <= self.k:
            if (u := heapq.heappop(heap)[2]) not in found:
                found[u] = None
                for offer in self.relax(u, bound):
                    heapq.heappush(heap, offer)
        return self.d[found.popitem()[0]] if len(found) > self.k else bound, set(found)

    def bmssp(self, level: int, bound: Label, frontier: set[int]) -> tuple[Label, set[int]]:
        if level == 0:
            return self.base_case(bound, frontier)
        pivots, reached = self.find_pivots(bound, frontier)
        queue = {x: self.d[x] for x in pivots}
        settled: set[int] = set()
        size = 2 ** ((level - 1) * self.t)
        while len(settled) < self.k * 2 ** (level * self.t) and queue:
            order = [*sorted(queue.values()), bound]
            pulled = {label[2] for label in order[:-1][:size]}
            boundary, done = self.bmssp(level - 1, order[len(pulled)], pulled)
            settled |= done
            for x in pulled | done:  # With `done`: repair 1.
                queue.pop(x, None)
            offers = [offer for u in done for offer in self.relax(u)]
            for label in offers + [self.d[x] for x in pulled]:
                if boundary <= label < queue.get(label[2], bound):
                    queue[label[2]] = label
        boundary = boundary if queue else bound  # Repair 2.
        return boundary, settled | {x for x in reached if self.d[x] < boundary}


def solve(n: int, edges: list[tuple[int, int, Any]], source: int) -> tuple[list[Any], list[int]]:
    """The distances and the predecessors, on the vertices 0..n-1."""
    search = Search(n, edges, source)
    search.bmssp(math.ceil(math.log2(n) / search.t), INFINITY, {source})
    return [label[0] for label in search.d], [label[3] for label in search.d]


def main() -> None:
    """The glue."""
    getcontext().prec = 100
    rows = [line.split() for line in sys.stdin if line[0] in "pa"]
    edges = [(int(u) - 1, int(v) - 1, Decimal(weight)) for _, u, v, weight in rows[1:]]
    distances, predecessors = solve(int(rows[0][2]), edges, 0)
    for v, (distance, u) in enumerate(zip(distances, predecessors, strict=True), 1):
        print(v, distance, u + 1 or "-")


if __name__ == "__main__":
    main()
