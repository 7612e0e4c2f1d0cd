# mypy: ignore-errors
"""Exercise 5: find the planted bug.

Do exercise 2 first, as this gives much of it away.

This FindPivots is right on nearly every graph, so a few tests by hand would
pass it. Run `pytest -k ex5`, draw the graph that it prints, and follow the
rounds with its step-by-step command. Which vertex ends with a label that is
too high, and why? Then mend the code. One line is enough.

CLAIMS
"""

from collections import Counter


def find_pivots(run, bound, frontier):
    reached = set(frontier)
    layer = sorted(frontier)
    for _ in range(run.k):
        heads = set()
        for u in layer:
            for v, weight in run.edges[u]:
                offer = run.offer(u, v, weight)
                if offer <= run.labels[v]:
                    run.labels[v] = offer
                    if offer < bound:
                        heads.add(v)
        layer = sorted(heads - reached)
        reached.update(heads)
        if len(reached) > run.k * len(frontier):
            return frontier, reached

    parent = {}
    for u in reached:
        for v, weight in run.edges[u]:
            if v in reached and run.labels[v] == run.offer(u, v, weight):
                parent[v] = u

    def root_of(v):
        while v in parent:
            v = parent[v]
        return v

    tree_sizes = Counter(root_of(v) for v in reached)
    return {x for x in frontier if tree_sizes[x] >= run.k}, reached
