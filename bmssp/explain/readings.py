"""Each claim with the values that it had in one call, where it held."""

from collections.abc import Callable, Mapping
from typing import Any

from bmssp.contracts.section_2 import edge_count
from bmssp.explain.words import Words, counted

# Claims on the machinery, which a first reading can pass over.
BOOKKEEPING = (
    "2/labels",
    "2.1/",
    "3.3/values",
    "3.3/insert",
    "3.3/batch-keeps",
    "3.3/removal",
    "3.3/blocks",
    "3.3/last",
)


def _frontier_covers(call: Any, w: Words) -> str:
    truth = call.audit.truth
    tree = truth.tree_below(call.frontier, call.bound)
    incomplete = [v for v in tree if not truth.is_complete(v)]
    if not incomplete:
        return f"no vertex below {w.label(call.bound)} is incomplete"
    return f"the incomplete {w.set(incomplete)} lie under {w.set(call.frontier)}"


def _complete_or_under_pivot(call: Any, w: Words) -> str:
    truth = call.audit.truth
    under = truth.tree_below(filter(truth.is_complete, call.pivots), call.bound)
    done = truth.tree_below(call.frontier, call.bound) - under
    return f"under a complete pivot: {w.set(under)}; the rest, complete in W: {w.set(done)}"


def _pending(call: Any) -> set[int]:
    pending: set[int] = call.audit.truth.tree_below(call.pending.roots, call.bound)
    return pending


def _incomplete_is_pending(call: Any, w: Words) -> str:
    incomplete = [v for v in _pending(call) if not call.audit.truth.is_complete(v)]
    return f"incomplete: {w.set(incomplete)} ⊆ still to settle: {w.set(_pending(call))}"


def _past_boundary(call: Any, w: Words) -> str:
    if not call.model.pairs:
        return "D is empty"
    least = min(call.audit.truth.labels[key] for key in call.model.pairs)
    return f"the nearest key has d = {w.label(least)} ≥ {w.label(call.boundary)}"


def _separates(call: Any, w: Words) -> str:
    least = call.model.least()
    left = "and nothing is left" if least is None else f"≤ {w.label(least)} left"
    return f"{w.label(max(call.expected.values()))} pulled < {w.label(call.bound)} {left}"


def _batch_is_smallest(call: Any, w: Words) -> str:
    least = call.model.least()
    largest = w.label(max(value for _, value in call.pairs))
    return "D is empty" if least is None else f"{largest} in the batch < {w.label(least)} in D"


def _partial_is_large(call: Any, w: Words) -> str:
    if call.boundary < call.bound:
        return f"partial, with {len(call.settled)} settled ≥ {call.workload}"
    return "successful, so any size will do"


def _pays(call: Any, w: Words) -> str:
    scope = len(call.audit.truth.tree_below(call.frontier, call.bound))
    return f"{len(call.settled)} settled ≥ min({scope} in Ũ, {call.run.k}·{len(call.frontier)})"


def _changes(what: str) -> Callable[[Any, Words], str]:
    return lambda call, _: f"{counted(len(call.changes), 'change')} of d̂: {what}"


def _keys(call: Any, _: Words) -> str:
    return f"D holds {counted(len(call.model.pairs), 'key')}, as the abstract map does"


def _block_sizes(call: Any, _: Words) -> str:
    largest = max(map(len, [*call.queue.prepended, *call.queue.inserted]))
    return f"the fullest block has {largest} ≤ M = {call.queue.block_size}"


READINGS: Mapping[str, Callable[[Any, Words], str]] = {
    "1.1/distances-are-true": lambda c, w: f"all {len(c.settled)} reachable vertices are complete",
    "2/degrees-are-at-most-two": lambda c, w: f"greatest out-degree {max(map(len, c.new_edges))}",
    "2/transform-is-linear": lambda c, w: (
        f"{len(c.new_edges)} vertices ≤ {len(c.edges)} + 2·{edge_count(c.edges)}"
    ),
    "2/transform-keeps-distances": lambda c, w: f"all {len(c.edges)} distances are as before",
    "2/labels-never-rise": _changes("none upwards"),
    "2/labels-are-paths": _changes("each along an edge"),
    "2/labels-are-sound": _changes("none below the truth"),
    "2.1/values-are-distinct": lambda c, w: f"{counted(len(c.kept), 'new value')}, unlike any in D",
    "3.1/bound-is-above-frontier": lambda c, w: (
        f"{w.label(max(c.run.labels[x] for x in c.frontier))} < B = {w.label(c.bound)}"
    ),
    "3.1/frontier-covers-incomplete": _frontier_covers,
    "3.1/frontier-is-small": lambda c, w: f"|S| = {len(c.frontier)} ≤ 2^({c.level}·{c.run.t})",
    "3.1/base-case-starts-complete": lambda c, w: f"{w.set(c.frontier)} has its true label",
    "3.1/boundary-is-within-bound": lambda c, w: f"{w.label(c.boundary)} ≤ {w.label(c.bound)}",
    "3.1/top-call-succeeds": lambda c, w: f"B' = B = {w.label(c.bound)}",
    "3.2/reached-is-in-scope": lambda c, w: f"{w.set(c.reached)} lie under S, below B",
    "3.2/reached-is-small": lambda c, w: f"{len(c.reached)} reached ≤ {c.reached_limit()}",
    "3.2/pivots-are-in-frontier": lambda c, w: f"{w.set(c.pivots)} ⊆ {w.set(c.frontier)}",
    "3.2/pivots-are-few": lambda c, w: (
        f"{counted(len(c.pivots), 'pivot')} ≤ {len(c.reached)} reached / k = {c.run.k}"
    ),
    "3.2/complete-or-under-pivot": _complete_or_under_pivot,
    "3.2/tight-edges-form-forest": lambda c, w: (
        f"{counted(sum(map(len, c.forest.values())), 'edge')}, no two into one vertex"
    ),
    "3.3/values-are-below-bound": lambda c, w: (
        f"{w.label(max(value for _, value in c.pairs))} < B = {w.label(c.queue.bound)}"
    ),
    "3.3/batch-is-smallest": _batch_is_smallest,
    "3.3/insert-keeps-smaller-value": lambda c, w: w.pairs([(c.key, c.model.pairs[c.key])]),
    "3.3/batch-keeps-smallest-values": _keys,
    "3.3/removal-takes-just-those": _keys,
    "3.3/pull-takes-smallest": lambda c, w: (
        f"{w.pairs(c.expected.items())}, with M = {c.queue.block_size}"
    ),
    "3.3/pull-bound-separates": _separates,
    "3.3/blocks-are-small": _block_sizes,
    "3.3/blocks-are-ordered": lambda c, w: (
        f"bounds of D_1: {', '.join(map(w.length, c.queue.upper_bounds[:8]))}"
    ),
    "3.3/blocks-are-few": lambda c, w: (
        f"{counted(len(c.queue.inserted), 'block')} in D_1 ≤ 1 + "
        f"2·{c.model.insertions}/{c.queue.block_size}"
    ),
    "3.3/last-bound-is-b": lambda c, w: f"the last bound is {w.label(c.queue.bound)}",
    "3.6/pull-keeps-frontier": lambda c, w: (
        f"all that is left below {w.label(c.pull_bound)} lies under {w.set(c.pulled)}"
    ),
    "3.7/settled-is-tree-below-boundary": lambda c, w: (
        f"{w.set(c.settled)} is all that lies under S below {w.label(c.boundary)}"
    ),
    "3.7/settled-is-complete": lambda c, w: (
        f"{len(c.settled)} of {len(c.settled)} have their true label"
    ),
    "3.7/iteration-advances": lambda c, w: (
        f"{w.label(c.boundary)} > {w.label(c.previous_boundary)}"
    ),
    "3.7a/incomplete-is-pending": _incomplete_is_pending,
    "3.7b/queue-spans-pending": lambda c, w: (
        f"still to settle: {w.set(_pending(c))}, just what lies under D = {w.set(c.model.pairs)}"
    ),
    "3.8/settled-is-next-slice": lambda c, w: (
        f"{w.set(c.settled)} is the slice from {w.label(c.previous_boundary)} up to "
        f"{w.label(c.boundary)}"
    ),
    "3.9/settled-is-small": lambda c, w: f"{len(c.settled)} settled ≤ 4·{c.workload}",
    "3.9/base-case-is-small": lambda c, w: f"{len(c.settled)} settled ≤ k = {c.run.k}",
    "3.9/partial-is-large": _partial_is_large,
    "3.10/queue-is-past-boundary": _past_boundary,
    "3.11/settled-pays-for-frontier": _pays,
}
