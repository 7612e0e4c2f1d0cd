"""The claims as plain quantifiers over the whole graph, under the ids of the register.

The run-time predicates are quick and less obvious. `tests/specs/test_lemmas.py` holds the two
against each other. The queue's claims are in `queue_map.py`.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from bmssp.graph.labels import LENGTH, Label, extended
from specs.definitions import World, true_labels


@dataclass
class State:
    """A moment of a run. `call` gives the arguments and results of the routine in hand."""

    world: World
    call: Any
    k: int
    t: int
    # In the loop of BMSSP: P, and D as a map.
    pivots: Collection[int] = ()
    queue: Mapping[int, Label] | None = None

    def scope(self) -> set[int]:
        """Ũ."""
        return self.world.tree_below(self.call.frontier, self.call.bound)

    def workload(self) -> int:
        """k·2^(lt)."""
        return int(self.k * 2 ** (self.call.level * self.t))

    def pending(self) -> set[int]:
        """T_[B'_i, B)(P)."""
        return self.world.tree_between(self.pivots, self.call.boundary, self.call.bound)

    def queued(self) -> set[int]:
        """The keys of D."""
        return set(self.queue or ())


def labels_never_rise(s: State) -> bool:
    return all(new <= old for _, old, new, _ in s.call.changes)


def labels_are_sound(s: State) -> bool:
    return all(new >= s.world.d[v] for v, _, new, _ in s.call.changes)


def labels_are_paths(s: State) -> bool:
    edges = [(u, v, weight) for u in s.world.vertices for v, weight in s.world.edges[u]]
    return all(
        any(before[2] == u and head == v and new == extended(before, v, w) for u, head, w in edges)
        for v, _, new, before in s.call.changes
    )


def bound_is_above_frontier(s: State) -> bool:
    return all(s.world.d_hat[x] < s.call.bound for x in s.call.frontier)


def frontier_covers_incomplete(s: State) -> bool:
    return s.world.incomplete_below(s.call.bound) <= s.world.tree(s.world.complete(s.call.frontier))


def frontier_is_small(s: State) -> bool:
    return bool(len(s.call.frontier) <= 2 ** (s.call.level * s.t))


def base_case_starts_complete(s: State) -> bool:
    return len(s.call.frontier) == len(s.world.complete(s.call.frontier)) == 1


def reached_is_in_scope(s: State) -> bool:
    return set(s.call.reached) <= s.scope()


def reached_is_small(s: State) -> bool:
    degree = max(len(outgoing) for outgoing in s.world.edges)
    return len(s.call.reached) <= (degree + 1) * s.k * len(s.call.frontier)


def pivots_are_in_frontier(s: State) -> bool:
    return set(s.call.pivots) <= set(s.call.frontier)


def pivots_are_few(s: State) -> bool:
    return len(s.call.pivots) <= len(s.call.reached) / s.k


def complete_or_under_pivot(s: State) -> bool:
    world = s.world
    return s.scope() <= world.complete(s.call.reached) | world.tree(world.complete(s.call.pivots))


def tight_edges_form_forest(s: State) -> bool:
    world, reached = s.world, s.call.reached
    forest = {(u, v) for u, children in s.call.forest.items() for v in children}
    tight = {
        (u, v)
        for u in reached
        for v, weight in world.edges[u]
        if v in reached and world.d_hat[v] == extended(world.d_hat[u], v, weight)
    }
    one_parent_each = len({v for _, v in forest}) == len(forest)
    on_cycles = forest
    for _ in forest:  # Strip the edges out of roots, again and again.
        on_cycles = {(u, v) for u, v in on_cycles if any(head == u for _, head in on_cycles)}
    return forest == tight and one_parent_each and not on_cycles


def boundary_is_within_bound(s: State) -> bool:
    return bool(s.call.boundary <= s.call.bound)


def settled_is_tree_below_boundary(s: State) -> bool:
    return set(s.call.settled) == s.world.tree_below(s.call.frontier, s.call.boundary)


def settled_is_complete(s: State) -> bool:
    return set(s.call.settled) == s.world.complete(s.call.settled)


def settled_is_small(s: State) -> bool:
    return len(s.call.settled) <= 4 * s.workload()


def base_case_is_small(s: State) -> bool:
    return len(s.call.settled) <= s.k


def partial_is_large(s: State) -> bool:
    return not s.call.boundary < s.call.bound or len(s.call.settled) >= s.workload()


def settled_pays_for_frontier(s: State) -> bool:
    settled, frontier = len(s.call.settled), len(s.call.frontier)
    return min(len(s.scope()), s.k * frontier) <= settled and frontier <= settled


def top_call_succeeds(s: State) -> bool:
    return bool(s.call.boundary == s.call.bound)


def distances_are_true(s: State) -> bool:
    return not s.world.incomplete_below(s.call.bound)


def pull_keeps_frontier(s: State) -> bool:
    """Both conclusions of Lemma 3.6, with X = S_i, and S = D as it was before the Pull."""
    world, bound = s.world, s.call.pull_bound
    under_pulled = world.tree_below(world.complete(s.call.pulled), bound)
    under_queue = world.tree_below(s.queued() | set(s.call.pulled), bound)
    return world.incomplete_below(bound) <= under_pulled and under_queue == under_pulled


def iteration_advances(s: State) -> bool:
    return s.call.boundary > s.call.previous_boundary and len(s.call.settled) > 0


def settled_is_next_slice(s: State) -> bool:
    slice = s.world.tree_between(s.pivots, s.call.previous_boundary, s.call.boundary)
    return set(s.call.settled) == slice


def incomplete_is_pending(s: State) -> bool:
    return s.world.incomplete_below(s.call.bound) <= s.pending()


def queue_spans_pending(s: State) -> bool:
    world, bound = s.world, s.call.bound
    true_keys = {x for x, value in (s.queue or {}).items() if value == world.d[x]}
    return s.pending() == world.tree_below(s.queued(), bound) == world.tree_below(true_keys, bound)


def queue_is_past_boundary(s: State) -> bool:
    return all(s.world.d[x] >= s.call.boundary for x in s.queued())


def degrees_are_at_most_two(s: State) -> bool:
    edges = s.call.new_edges
    heads = [head for outgoing in edges for head, _ in outgoing]
    return all(len(edges[v]) <= 2 and heads.count(v) <= 2 for v in range(len(edges)))


def transform_is_linear(s: State) -> bool:
    m, new_m = (sum(map(len, edges)) for edges in (s.call.edges, s.call.new_edges))
    return len(s.call.new_edges) <= len(s.call.edges) + 2 * m and new_m <= 3 * m


def transform_keeps_distances(s: State) -> bool:
    before = true_labels(s.call.edges, s.call.source)
    after = true_labels(s.call.new_edges, s.call.source)
    return all(s.call.owners[v] == v for v in range(len(before))) and all(
        after[x][LENGTH] == before[owner][LENGTH] for x, owner in enumerate(s.call.owners)
    )


# By the part of a claim's id after the slash.
LEMMAS: Mapping[str, Callable[[State], bool]] = {
    name.replace("_", "-"): lemma
    for name, lemma in list(globals().items())
    if getattr(lemma, "__module__", None) == __name__ and lemma is not State
}
