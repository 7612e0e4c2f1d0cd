"""FindPivots, BaseCase and BMSSP alone. Their contracts run too, on every call."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bmssp import ClaimViolation, InputError, Workbench
from bmssp.graph.labels import INFINITY
from bmssp.verify.strategies import graphs
from tests.support import networkx_distances

bounds = st.one_of(st.just(math.inf), st.integers(1, 25))
FAN = [("s", "a", 1), ("s", "b", 2), ("s", "c", 3), ("a", "x", 5), ("x", "y", 1), ("b", "z", 9)]


@given(graphs(), st.integers(1, 5), bounds)
def test_find_pivots_from_a_frontier(graph, k, bound):
    bench = Workbench(graph, 0, k=k, t=1)
    bench.relax(0)
    frontier = {v for v, estimate in bench.estimates.items() if v != 0 and estimate < bound}
    pivots, reached = bench.find_pivots(bound, frontier)
    assert pivots <= frontier <= reached
    if not pivots:
        assert {v for v, d in networkx_distances(graph, 0).items() if d < bound} == reached | {0}


@given(graphs(), st.integers(1, 5), bounds)
def test_base_case_settles_the_nearest(graph, k, bound):
    boundary, settled = Workbench(graph, 0, k=k, t=1).base_case(bound, [0])
    truth = networkx_distances(graph, 0)
    below = sorted(d for d in truth.values() if d < bound)
    assert sorted(truth[v] for v in settled) == below[:k]
    assert boundary.length == (below[k] if len(below) > k else bound)


@given(graphs(30), st.integers(1, 3), st.integers(1, 2), st.integers(0, 3), bounds)
def test_bmssp_settles_all_below_its_boundary(graph, k, t, level, bound):
    bench = Workbench(graph, 0, k=k, t=t)
    boundary, settled = bench.bmssp(level, bound, [0])
    truth = networkx_distances(graph, 0)
    assert {v for v in truth if truth[v] < boundary.length} <= settled
    assert all(bench.estimates[v] == truth[v] <= boundary.length for v in settled)


@pytest.mark.parametrize(("k", "pivots"), [(2, {"a", "b"}), (3, {"a"}), (4, set())])
def test_a_pivot_is_the_root_of_a_tree_of_k(k, pivots):
    bench = Workbench(FAN, "s", k=k, t=1)
    bench.relax("s")
    assert bench.find_pivots(math.inf, {"a", "b", "c"}) == (pivots, set("abcxyz"))


def test_the_early_exit_keeps_all_of_s():
    bench = Workbench(FAN, "s", k=3, t=1)
    assert bench.find_pivots(math.inf, ["s"]) == ({"s"}, set("sabc"))


def test_the_loop_stops_on_reaching_its_workload():
    chain = [(v, v + 1, 1) for v in range(40)]
    boundary, settled = Workbench(chain, 0, k=3, t=2).bmssp(1, math.inf, [0])
    assert (boundary.length, settled) == (12, set(range(12)))


def test_a_boundary_can_bound_the_next_call():
    tied = [("s", "a", 1), ("s", "b", 1)]
    boundary, settled = Workbench(tied, "s", k=2).base_case(math.inf, ["s"])
    assert (repr(boundary), settled) == ("<Bound 1 (1 hop to b via s)>", {"s", "a"})
    assert Workbench(tied, "s", k=5).base_case(boundary, ["s"])[1] == {"s", "a"}


@pytest.mark.parametrize(
    ("call", "claim"),
    [
        (lambda bench: bench.find_pivots(math.inf, ["b"]), "3.1/frontier-covers-incomplete"),
        (lambda bench: bench.find_pivots(2, ["a", "b"]), "3.1/bound-is-above-frontier"),
        (lambda bench: bench.base_case(9, ["a", "b"]), "3.1/frontier-is-small"),
        (lambda bench: bench.base_case(9, ["x"]), "3.1/base-case-starts-complete"),
        (lambda bench: bench.bmssp(1, 9, ["a", "b", "c"]), "3.1/frontier-is-small"),
    ],
)
def test_a_false_precondition_is_refused_and_the_bench_lives_on(call, claim):
    bench = Workbench(FAN, "s", k=2, t=1)
    bench.relax("s")
    with pytest.raises(ClaimViolation) as caught:
        call(bench)
    assert caught.value.claim_id == claim
    bench.bmssp(3, math.inf, ["s"])
    assert bench.complete == set("sabcxyz")


def test_a_frontier_is_a_collection_of_known_vertices():
    with pytest.raises(InputError, match="set of vertices"):
        Workbench(FAN, "s").find_pivots(1, "s")
    with pytest.raises(InputError, match="'q' is not in the graph"):
        Workbench(FAN, "s").find_pivots(1, ["q"])


@pytest.mark.parametrize(("leaves", "exits_early"), [(3, False), (4, True)])
def test_the_early_exit_comes_just_past_k_for_each_of_s(leaves, exits_early):
    edges = [("s", x, 1) for x in "abc"] + [("a", leaf, 1) for leaf in range(leaves)]
    bench = Workbench(edges, "s", k=2, t=1)
    bench.relax("s")
    assert bench.find_pivots(math.inf, set("abc"))[0] == (set("abc") if exits_early else {"a"})


@pytest.mark.parametrize(("level", "t", "size"), [(1, 3, 1), (2, 3, 8), (3, 2, 16), (4, 3, 512)])
def test_the_queue_of_a_level_gives_out_a_frontier_of_the_level_below(level, t, size):
    setup = Workbench(FAN, "s", k=1, t=t)._setup
    assert setup.call("open_queue", level, INFINITY, [0])[0].block_size == size
