"""Which jobs there are: the quick set that the tests require, and the deep set."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, combinations_with_replacement, product

from specs.symbolic.harnesses import Job

Topology = tuple[tuple[int, int], ...]


def _edges(text: str) -> Topology:
    return tuple((int(pair[0]), int(pair[1])) for pair in text.split())


# By harness: a job that must be confirmed, and a bug that must be found in that same job.
QUICK: dict[str, tuple[Job, str]] = {
    "find_pivots": (Job("find_pivots", _edges("01 02 12 23"), k=2), "pivots-ignore-bound"),
    "base_case": (Job("base_case", _edges("01 02 12 23"), k=2), "strict-base-case"),
    "insert": (Job("insert", steps="ia ib ic ia", size=2), "insert-ignores-known-key"),
    "pull": (Job("pull", steps="ia bb ic p id", size=1), "pull-one-early"),
    "batch_prepend": (Job("batch_prepend", steps="ia bbca", size=2), "batch-halves-swapped"),
    "selection": (Job("selection", size=4), "equal values forgotten"),
    "bmssp": (Job("bmssp", _edges("01 02 12 13 23"), k=2), "deferred-dropped"),
}

# The counterexamples of the errata that have five vertices, then other shapes of interest.
_FIVE_VERTICES = (
    "01 12 23 14 43",
    "01 02 13 14 24 23",
    "01 02 23 14 34",
    "01 12 23 04 41",
    "01 02 12 13 23 24 34",
    "01 02 13 24 34 43",
    "01 12 23 34 40 03 42",
)


def topologies(vertex_count: int, *, simple: bool) -> Iterator[Topology]:
    """Every numbered graph of out-degree at most 2.

    Numbers break ties, so graphs that differ only in numbering are all kept.
    """
    vertices = range(vertex_count)
    choose = combinations if simple else combinations_with_replacement
    choices = [
        [
            tuple((u, v) for v in heads)
            for degree in range(3)
            for heads in choose([v for v in vertices if v != u or not simple], degree)
        ]
        for u in vertices
    ]
    for chosen in product(*choices):
        yield tuple(edge for outgoing in chosen for edge in outgoing)


def deep_jobs() -> dict[str, list[Job]]:
    """The jobs of `make deep`, by the scope that they make up."""

    def whole(vertex_count: int, shapes: Iterator[Topology]) -> list[Job]:
        return [Job("bmssp", edges, k, size=vertex_count) for edges in shapes for k in (1, 2)]

    scopes = {
        f"BMSSP: every graph on {n}, loops and parallel edges too": whole(
            count, topologies(count, simple=False)
        )
        for count, n in ((1, "1 vertex"), (2, "2 vertices"), (3, "3 vertices"))
    }
    scopes["BMSSP: every graph on 4 vertices with no loop or parallel edge"] = whole(
        4, topologies(4, simple=True)
    )
    scopes[f"BMSSP: {len(_FIVE_VERTICES)} chosen graphs on 5 vertices"] = whole(
        5, map(_edges, _FIVE_VERTICES)
    )
    scopes["FindPivots and BaseCase alone, any B: 4 of those graphs, k = 1, 2, 3"] = [
        Job(harness, _edges(text), k)
        for harness in ("find_pivots", "base_case")
        for text in _FIVE_VERTICES[:4]
        for k in (1, 2, 3)
    ]
    scopes["The queue: the three quick sequences, M = 1, 2, 3"] = [
        replace(job, size=size) for job, _ in QUICK.values() if job.steps for size in (1, 2, 3)
    ]
    scopes["Selection: every list of 1 to 6 values, every rank"] = [
        Job("selection", size=size) for size in range(1, 7)
    ]
    return scopes
