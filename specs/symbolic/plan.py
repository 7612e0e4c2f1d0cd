"""Which jobs there are: the quick set that the tests require, and the deep set."""

from collections.abc import Iterable
from dataclasses import replace

from specs.symbolic.harnesses import Job
from specs.symbolic.shapes import Shape, distinct, greatest_degree, numbered, shape
from specs.symbolic.situations import PROPER_PIVOTS, REPAIR_1, REPAIR_2, reached_by

# By harness: a job that must be confirmed, and a bug that must be found in that same job.
QUICK: dict[str, tuple[Job, str]] = {
    "find_pivots": (Job("find_pivots", shape("01 02 12 23"), k=2), "pivots-ignore-bound"),
    "base_case": (Job("base_case", shape("01 02 12 23"), k=2), "strict-base-case"),
    "insert": (Job("insert", steps="ia ib ic ia", size=2), "insert-ignores-known-key"),
    "pull": (Job("pull", steps="ia bb ic p id", size=1), "pull-one-early"),
    "batch_prepend": (Job("batch_prepend", steps="ia bbca", size=2), "batch-halves-swapped"),
    "selection": (Job("selection", size=4), "equal values forgotten"),
    "bmssp": (Job("bmssp", shape("01 02 12 13 23"), k=2), "deferred-dropped"),
}

# The first is a counterexample of the errata.
_FOR_ONE_ROUTINE = ("01 12 23 14 43", "01 02 13 14 24 23", "01 02 23 14 34", "01 12 23 04 41")


def _whole(
    shapes: Iterable[Shape], ks: Iterable[int] = (1, 2), t: int = 1, transform: bool = False
) -> list[Job]:
    return [
        Job("bmssp", edges, k, t, transform, size=0 if edges else 1) for edges in shapes for k in ks
    ]


def richest(jobs: list[Job], each: int) -> list[Job]:
    """For each rare situation, `each` jobs that reach it: first those that reach most others."""
    ranked = sorted(jobs, key=lambda job: (-len(reached_by(job)), len(job.edges)))
    chosen: list[Job] = []
    for rare in PROPER_PIVOTS, REPAIR_2, REPAIR_1:
        chosen += [job for job in ranked if rare in reached_by(job) and job not in chosen][:each]
    return chosen


def deep_jobs() -> dict[str, list[Job]]:
    """The jobs of `make deep`, by the scope that they make up. Each edge about doubles the time."""
    four = [edges for edges in distinct(4, simple=True, degree=3) if len(edges) <= 6]
    five = list(distinct(5, simple=True))
    larger = [edges for edges in five if len(edges) in (6, 7)]
    return {
        "Every shape on 1 or 2 vertices, loops and parallel edges too, in every numbering": _whole(
            [*numbered(1, simple=False), *numbered(2, simple=False)]
        ),
        "Every shape on 3 vertices, loops and parallel edges too": _whole(
            distinct(3, simple=False)
        ),
        "Every simple shape on 4 vertices with up to 6 edges": _whole(
            edges for edges in distinct(4, simple=True) if len(edges) <= 6
        ),
        "Every simple shape on 5 vertices with up to 5 edges": _whole(
            edges for edges in five if len(edges) <= 5
        ),
        "Chosen simple shapes on 5 vertices with 6 or 7 edges": richest(_whole(larger), 45),
        "Chosen simple shapes on 5 vertices with 6 or 7 edges, t = 2": richest(
            _whole(larger, t=2), 15
        ),
        "The transform, then the run: chosen simple shapes on 4 vertices with up to 6 edges and a "
        "degree of 3, k = 1, 2 or 3": richest(
            _whole((e for e in four if greatest_degree(e) == 3), (1, 2, 3), transform=True), 30
        ),
        "FindPivots and BaseCase alone, any B: 4 shapes on 5 vertices, k = 1, 2, 3": [
            Job(harness, shape(text), k)
            for harness in ("find_pivots", "base_case")
            for text in _FOR_ONE_ROUTINE
            for k in (1, 2, 3)
        ],
        "The queue: the three quick sequences, M = 1, 2, 3": [
            replace(job, size=size) for job, _ in QUICK.values() if job.steps for size in (1, 2, 3)
        ],
        "Selection: every list of 1 to 6 values, every rank": [
            Job("selection", size=size) for size in range(1, 7)
        ],
    }
