"""Test vectors for the queue, FindPivots and BaseCase alone, made by running the checked routines.

The graphs are tie-free, and chosen so that the results do not depend on the order of relaxation.
"""

import math
from collections.abc import Iterator
from random import Random
from typing import Any

from bmssp.oracle.cases.suite import spelt_case
from bmssp.wiring.lone_queue import BlockQueue
from bmssp.workbench import Workbench

Vector = dict[str, Any]
_FAN = "1>2:10 1>3:20 1>4:30 2>5:51 5>6:12 3>7:95"
_PATH = "1>2:1 2>3:2 3>4:4 4>5:8 5>6:16"

# Name, what it catches, edges, the vertices whose edges are relaxed beforehand, k, B, S.
_PIVOTS: tuple[tuple[Any, ...], ...] = (
    ("early-exit", "P is S once |W| > k|S|", "1>2:1 1>3:2 2>4:4", [], 2, None, [1]),
    (
        "exactly-k-per-source",
        "leaving early at |W| = k|S|",
        "1>2:1 1>3:2 2>4:4 4>5:8",
        [1],
        2,
        None,
        [2, 3],
    ),
    ("trees-of-k", "> k for ≥ k, or not counting the root", _FAN, [1], 2, None, [2, 3, 4]),
    ("deep-tree", "counting only the root's children", _FAN, [1], 3, None, [2, 3, 4]),
    ("no-pivots", "an empty P", _FAN, [1], 4, None, [2, 3, 4]),
    ("bound", "W reaching B, or labels not set beyond B", _FAN, [1], 2, 73, [2, 3, 4]),
    ("already-relaxed", "< for ≤ on line 7", _FAN, [1, 2, 5], 3, None, [2, 3, 4]),
    (
        "improved-source",
        "a member of S not expanded again, or taken for a root",
        "1>2:50 1>3:1 1>5:7 3>2:2 2>4:5",
        [1],
        3,
        None,
        [2, 3, 5],
    ),
)
_BASE_CASES: tuple[tuple[Any, ...], ...] = (
    ("partial", "the (k + 1)-th vertex left in U", _PATH, [], 2, None, [1]),
    ("exactly-k", "a partial result where only k vertices exist", "1>2:1 2>3:2", [], 3, None, [1]),
    ("bound-is-strict", "≤ B for < B, or a label set beyond B", _PATH, [], 4, 7, [1]),
    ("already-relaxed", "< for ≤ on line 8", _PATH, [1, 2], 3, None, [1]),
    (
        "decrease-key",
        "a stale heap entry counted as a vertex",
        "1>2:9 1>3:1 3>2:2 2>4:20 4>5:1",
        [],
        3,
        None,
        [1],
    ),
    ("dead-end", "a vertex with no edges", "1>2:3", [1], 1, None, [2]),
)


def _plain(number: Any) -> Any:
    return None if number == math.inf else number


def _routine_vector(routine: str, name: str, catches: str, edges: str, *call: Any) -> Vector:
    relaxed, k, bound, frontier = call
    graph = spelt_case(edges).graph()
    bench = Workbench(graph, 1, k=k, t=1)
    bench.relax(*relaxed)
    before = list(map(_plain, bench.estimates.values()))
    if routine == "find_pivots":
        pivots, reached = bench.find_pivots(bound or math.inf, frontier)
        expected: Vector = {"pivots": sorted(pivots), "reached": sorted(reached)}
    else:
        boundary, settled = bench.base_case(bound or math.inf, frontier)
        expected = {"bound": _plain(boundary.length), "settled": sorted(settled)}
    expected["estimates"] = list(map(_plain, bench.estimates.values()))
    given = {"k": k, "bound": bound, "frontier": frontier, "estimates": before}
    return {"name": name, "catches": catches, "edges": list(graph), **given, "expected": expected}


def find_pivots_vectors() -> list[Vector]:
    """Cases for FindPivots."""
    return [_routine_vector("find_pivots", *case) for case in _PIVOTS]


def base_case_vectors() -> list[Vector]:
    """Cases for BaseCase."""
    return [_routine_vector("base_case", *case) for case in _BASE_CASES]


_QUEUE_BOUND = 10**6
# Name, what it catches, M, and steps: +KEY:VALUE inserts, ^K:V,K:V prepends, -KEY deletes, ? pulls.
QUEUES = (
    ("pull-looks-ahead", "Pull stopping at M pairs and returning B", 1, "+1:10 +2:20"),
    ("insert-after-empty", "the last block of D_1 being dropped", 1, "+1:10 ? +2:30 -2 +3:20"),
    (
        "smaller-value-wins",
        "Insert overwriting, or ignoring, a known key",
        1,
        "+1:50 +2:30 +1:10 +2:70 +3:40",
    ),
    ("split-even", "a Split of M + 1 pairs for even M", 2, "+1:30 +2:10 +3:20 +4:15 +5:25"),
    ("both-sequences", "Pull reading only one of D_0 and D_1", 2, "+1:80 ^2:50,3:70 +4:60 +5:40"),
    (
        "large-batch",
        "a batch over M left whole, or out of order",
        2,
        "+9:99 ^1:5,2:3,3:8,4:1,5:7,6:2,7:4",
    ),
    (
        "batch-repeats-keys",
        "a key twice in a batch, or already inside",
        2,
        "+1:90 +2:80 ^1:20,3:40,3:10,4:30",
    ),
    ("delete", "a deleted key being pulled", 1, "+1:60 +2:70 ^3:10,4:20 -3 -1 -8"),
)


def _random_steps(block_size: int) -> Iterator[str]:
    rng = Random(block_size)
    unused = iter(rng.sample(range(500_000, _QUEUE_BOUND), 200))
    least = 500_000
    for _ in range(200):
        kind = rng.choices("+^-?", (12, 1, 2, 3))[0]
        if kind == "^":
            values = rng.sample(range(least - 999, least), rng.randint(1, 3 * block_size))
            least -= 999
            yield "^" + ",".join(f"{rng.randrange(99)}:{value}" for value in values)
        else:
            key = rng.randrange(99)
            yield {"+": f"+{key}:{next(unused)}", "-": f"-{key}", "?": "?"}[kind]


def _queue_step(queue: BlockQueue, step: str) -> Vector:
    pairs = [list(map(int, pair.split(":"))) for pair in step[1:].split(",") if pair]
    if step[0] == "+":
        queue.insert(*pairs[0])
        return {"op": "insert", "key": pairs[0][0], "value": pairs[0][1]}
    if step[0] == "^":
        queue.batch_prepend([(key, value) for key, value in pairs])
        return {"op": "batch_prepend", "pairs": pairs}
    if step[0] == "-":
        queue.delete(pairs[0][0])
        return {"op": "delete", "key": pairs[0][0]}
    bound, keys = queue.pull()
    return {"op": "pull", "keys": sorted(keys), "bound": bound}


def queue_vectors() -> list[Vector]:
    """Cases for the queue. Each ends by pulling until nothing is left."""
    mixed = [(f"mixed-{m}", "anything", m, " ".join(_random_steps(m))) for m in (1, 2, 3, 8)]
    vectors = []
    for name, catches, block_size, script in (*QUEUES, *mixed):
        queue = BlockQueue(block_size, _QUEUE_BOUND)
        steps = [_queue_step(queue, step) for step in script.split() if queue or step != "?"]
        while queue:
            steps.append(_queue_step(queue, "?"))
        given = {"block_size": block_size, "bound": _QUEUE_BOUND, "steps": steps}
        vectors.append({"name": name, "catches": catches, **given})
    return vectors
