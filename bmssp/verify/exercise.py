"""How hard an evaluation tried its claim: was it vacuous, how tight, and what did the call meet?

Each function reads the record of a call. docs/verify.md lists the rules in words.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

from bmssp.contracts.section_2 import edge_count
from bmssp.graph.labels import INFINITY

Test: TypeAlias = Callable[[Any], object]


def _bounded(call: Any) -> bool:
    return bool(call.bound != INFINITY)


def _partial(call: Any) -> bool:
    return bool(call.boundary < call.bound)


def _grew(call: Any) -> bool:
    return len(call.settled) > len(call.frontier)


def _has_cycle(call: Any) -> bool:
    return len(call.new_edges) > len(call.edges)


def _something_incomplete(call: Any) -> bool:
    return bool(call.audit.truth.any_incomplete_below(call.bound))


def _built_forest(call: Any) -> bool:
    return bool(len(call.reached) <= call.run.k * len(call.frontier))


def _keys_remain(call: Any) -> bool:
    return bool(call.model.pairs)


def _made_blocks(call: Any) -> bool:
    return bool(call.split) or len(call.new_prepended) > 1


def _improved(call: Any) -> bool:
    return any(old != INFINITY for _, old, _, _ in call.changes)


# When the claim could have been false: its premise held, or its sets were not trivial.
NOT_VACUOUS: Mapping[str, Test] = {
    "1.1/distances-are-true": lambda call: len(call.settled) > 1,
    "2/degrees-are-at-most-two": _has_cycle,
    "2/transform-is-linear": _has_cycle,
    "2/transform-keeps-distances": _has_cycle,
    "2/labels-never-rise": _improved,
    "2/labels-are-paths": lambda call: call.changes,
    "2/labels-are-sound": lambda call: call.changes,
    "2.1/values-are-distinct": lambda call: len(call.model.pairs) + len(call.pairs) > 1,
    "3.1/bound-is-above-frontier": _bounded,
    "3.1/frontier-covers-incomplete": _something_incomplete,
    "3.1/frontier-is-small": lambda call: len(call.frontier) > 1,
    "3.1/base-case-starts-complete": lambda call: call.run.source not in call.frontier,
    "3.1/boundary-is-within-bound": _bounded,
    "3.1/top-call-succeeds": lambda call: len(call.settled) > 1,
    "3.2/reached-is-in-scope": lambda call: len(call.reached) > len(call.frontier),
    "3.2/reached-is-small": lambda call: not _built_forest(call),
    "3.2/pivots-are-in-frontier": lambda call: _built_forest(call) and call.pivots,
    "3.2/pivots-are-few": lambda call: _built_forest(call) and call.pivots,
    "3.2/complete-or-under-pivot": lambda call: len(call.pivots) < len(call.frontier),
    "3.2/tight-edges-form-forest": lambda call: call.forest,
    "3.3/values-are-below-bound": lambda call: call.queue.bound != INFINITY,
    "3.3/batch-is-smallest": _keys_remain,
    "3.3/insert-keeps-smaller-value": lambda call: call.former,
    "3.3/batch-keeps-smallest-values": lambda call: call.former or len(call.keys) < len(call.pairs),
    "3.3/removal-takes-just-those": _keys_remain,
    "3.3/pull-takes-smallest": _keys_remain,
    "3.3/pull-bound-separates": _keys_remain,
    "3.3/blocks-are-small": _made_blocks,
    "3.3/blocks-are-ordered": _made_blocks,
    "3.3/blocks-are-few": lambda call: len(call.queue.inserted) > 1 or _made_blocks(call),
    "3.3/last-bound-is-b": lambda call: call.former and not call.queue.inserted[-1],
    "3.6/pull-keeps-frontier": _keys_remain,
    "3.7/settled-is-tree-below-boundary": _grew,
    "3.7/settled-is-complete": _grew,
    "3.7/iteration-advances": lambda call: call.boundary != INFINITY,
    "3.7a/incomplete-is-pending": _something_incomplete,
    "3.7b/queue-spans-pending": _keys_remain,
    "3.8/settled-is-next-slice": _keys_remain,
    "3.9/settled-is-small": lambda call: len(call.settled) >= call.workload,
    "3.9/base-case-is-small": _partial,
    "3.9/partial-is-large": _partial,
    "3.10/queue-is-past-boundary": _keys_remain,
    "3.11/settled-pays-for-frontier": lambda call: len(call.frontier) > 1 or _partial(call),
}


def _linear_size(call: Any) -> float:
    n, m = len(call.edges), edge_count(call.edges)
    return max(len(call.new_edges) / (n + 2 * m), edge_count(call.new_edges) / (3 * m))


def _fullest_block(call: Any) -> float:
    blocks = [*call.new_prepended, *(call.queue.inserted[index] for index in call.split)]
    return float(max(map(len, blocks)) / call.queue.block_size)


def _block_count(call: Any) -> float:
    blocks = len(call.queue.inserted) - 1
    return float(blocks and blocks * call.queue.block_size / (2 * call.model.insertions))


def _paid_for(call: Any) -> float:
    most = call.run.k * len(call.frontier)
    scope = len(call.audit.truth.tree_below(call.frontier, call.bound, most))
    return float(min(scope, most) / len(call.settled))


# For an inequality, the smaller side over the greater: 1 is tight. Only where it is not vacuous.
RATIOS: Mapping[str, Callable[[Any], float]] = {
    "2/degrees-are-at-most-two": lambda call: max(map(len, call.new_edges)) / 2,
    "2/transform-is-linear": _linear_size,
    "3.1/frontier-is-small": lambda call: len(call.frontier) * call.run.k / call.workload,
    "3.2/reached-is-small": lambda call: len(call.reached) / call.reached_limit(),
    "3.2/pivots-are-few": lambda call: len(call.pivots) * call.run.k / len(call.reached),
    "3.3/blocks-are-small": _fullest_block,
    "3.3/blocks-are-few": _block_count,
    "3.9/settled-is-small": lambda call: len(call.settled) / (4 * call.workload),
    "3.9/base-case-is-small": lambda call: len(call.settled) / call.run.k,
    "3.9/partial-is-large": lambda call: call.workload / len(call.settled),
    "3.11/settled-pays-for-frontier": _paid_for,
}

EARLY_EXIT = "FindPivots exits early"
FOREST_EXIT = "FindPivots builds the forest"
PROPER_PIVOTS = "P is a proper, non-empty part of S"
NO_PIVOTS = "P is empty"
PARTIAL = "partial execution at level {}"
SPLIT = "Insert splits a block"
LARGE_BATCH = "a batch has more than M pairs"
SETTLED_KEY = "a settled key is deleted from D"
# Listed in every report, reached or not.
SITUATIONS = (
    *(EARLY_EXIT, FOREST_EXIT, PROPER_PIVOTS, NO_PIVOTS, SPLIT, LARGE_BATCH, SETTLED_KEY),
    *map(PARTIAL.format, range(3)),
)


def _pivot_situations(call: Any) -> Iterator[str]:
    yield FOREST_EXIT if _built_forest(call) else EARLY_EXIT
    if len(call.pivots) < len(call.frontier):
        yield PROPER_PIVOTS if call.pivots else NO_PIVOTS


def _call_situations(call: Any) -> Iterator[str]:
    if _partial(call):
        yield PARTIAL.format(call.level)


def _queue_situations(call: Any) -> Iterator[str]:
    if call.split:
        yield SPLIT
    elif call.routine == "batch_prepend" and len(call.keys) > call.queue.block_size:
        yield LARGE_BATCH
    elif call.routine == "delete":
        yield SETTLED_KEY


# By a claim that is evaluated once for each such call.
SITUATIONS_AT: Mapping[str, Callable[[Any], Iterator[str]]] = {
    "3.2/pivots-are-few": _pivot_situations,
    "3.9/partial-is-large": _call_situations,
    "3.3/blocks-are-few": _queue_situations,
}
