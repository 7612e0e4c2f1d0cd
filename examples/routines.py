# mypy: ignore-errors
"""A BaseCase with no heap. Make its `<=` a `<`, and see what objects."""


def base_case(run, bound, frontier):
    waiting, settled = set(frontier), set()
    while waiting:
        u = min(waiting, key=lambda v: run.labels[v])
        if len(settled) == run.k:
            return run.labels[u], settled
        waiting.remove(u)
        settled.add(u)
        for v, weight in run.edges[u]:
            offer = run.offer(u, v, weight)
            if offer <= run.labels[v] and offer < bound:
                run.labels[v] = offer
                waiting.add(v)
    return bound, settled
