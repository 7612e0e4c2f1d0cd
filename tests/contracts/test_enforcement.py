"""The contracts run when they should, on every call, and not when they should not."""

import os
import pickle
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from random import Random

import icontract
import pytest
from bmssp.algorithm.assembly import BODIES, CONTRACTS, assemble, standard

from bmssp import CLAIMS, ClaimViolation, Graph, shortest_paths
from bmssp.contracts import audit, lemma_3_1
from bmssp.contracts.enforcement import contract
from bmssp.solver import solve, start_run
from bmssp.verify.families import FAMILIES
from tests.support import networkx_distances, python, solve_wrapped

GRAPH = Graph(FAMILIES["sparse"](Random(5), 300), vertices=range(300))
CANARY = """
import bmssp
try:
    bmssp.Workbench([(0, 1, 1)], 0).find_pivots(5, [1])
except bmssp.ClaimViolation as violation:
    print(violation.claim_id)
"""


def functions_called(action):
    files = Counter()

    def profile(frame, event, _):
        if event == "call":
            files[frame.f_code.co_filename, frame.f_code.co_name] += 1

    sys.setprofile(profile)
    try:
        action()
    finally:
        sys.setprofile(None)
    return files


@pytest.mark.parametrize("flags", [[], ["-O"], ["-OO"]])
def test_contracts_are_live(flags):
    assert python(*flags, "-c", CANARY).stdout == "3.1/bound-is-above-frontier\n"


@pytest.mark.parametrize(
    "use",
    [
        "bmssp.shortest_paths([(0, 1, 1)], 0)",
        "bmssp.Workbench([(0, 1, 1)], 0).find_pivots(5, [0])",
        "bmssp.BlockQueue(1, 5)",
    ],
)
def test_a_process_where_icontract_is_off_is_refused(use):
    finished = python("-c", f"import crosshair.core_and_libs, bmssp; {use}")
    assert "icontract is switched off" in finished.stderr


def test_checks_equal_calls():
    results = []
    called = functions_called(lambda: results.append(shortest_paths(GRAPH, 0, k=3, t=1)))
    calls = Counter(
        {name: called[body.__code__.co_filename, name] for name, body in BODIES.items()}
    )
    assert results[0].levels > 5
    assert all(calls[name] for name in CONTRACTS)
    calls["bmssp"] -= calls["base_case"]  # At level 0 its claims are BaseCase's.
    expected = Counter()
    for name, promised in CONTRACTS.items():
        expected.update({claim.id: calls[name] for claim in promised.claims})
    assert results[0].counts == expected


def test_the_register_is_just_the_claims_in_force():
    assert set(CLAIMS.values()) == {claim for each in CONTRACTS.values() for claim in each.claims}
    assert all(claim.statement and claim.purpose for claim in CLAIMS.values())


def test_level_0_cannot_hand_over_a_claim_that_nobody_takes():
    with pytest.raises(TypeError, match="lacks a claim"):
        contract(
            lemma_3_1.BmsspCall,
            ensure=[lemma_3_1.settled_is_complete],
            level_0=standard(True).run_class.find_pivots,
        )


def test_checks_off_builds_no_truth_and_runs_no_wrapper():
    standard(False)
    called = functions_called(lambda: shortest_paths(GRAPH, 0, checks=False))
    in_contracts = {name for file, name in called if "contract" in file and "/tests/" not in file}
    assert in_contracts == {"__init__", "counts"}
    assert {file for file, name in called if "contract" in file and name in in_contracts} == {
        audit.__file__
    }


def test_the_bodies_solve_with_the_ground_truth_unavailable():
    class Blind(audit.Audit):
        truth = property(lambda self: pytest.fail("the algorithm read the ground truth"))

    paths = solve(GRAPH, [0], assemble(checked=False), Blind())
    assert paths.distances == networkx_distances(GRAPH, 0)


def test_runs_in_threads_share_nothing():
    alone = {checks: shortest_paths(GRAPH, 0, checks=checks) for checks in (True, False)}
    modes = [True, False, True, True]
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda checks: shortest_paths(GRAPH, 0, checks=checks), modes)
    for checks, paths in zip(modes, results, strict=True):
        assert (paths.distances, paths.counts) == (alone[checks].distances, alone[checks].counts)


def test_the_steps_do_not_depend_on_the_hash_seed():
    script = """
import random, bmssp
from bmssp.algorithm.events import observed
from bmssp.solver import solve
rng = random.Random(1)
edges = [(f"v{rng.randrange(40)}", f"v{rng.randrange(40)}", rng.randrange(3)) for _ in range(150)]
print(solve(bmssp.Graph(edges), ["v1"], observed(print, checks=True), k=2, t=1).predecessors)
print(bmssp.shortest_paths(edges, sources={"v1", "v2", "v3", "v9"}, k=2, t=1).counts)
"""
    logs = {python("-c", script, env=os.environ | {"PYTHONHASHSEED": s}).stdout for s in "123"}
    assert len(logs) == 1
    assert "Pulled" in logs.pop()


def test_a_violation_names_the_claim_the_call_and_the_witness():
    def forgetful(name, routine):
        def base_case(*arguments):
            boundary, settled = routine(*arguments)
            return boundary, settled - {1}

        return base_case if name == "base_case" else routine

    graph = Graph([(0, "a", 0.5), ("a", "b", 1), ("b", "c", 1)])
    with pytest.raises(icontract.ViolationError) as caught:
        solve_wrapped(graph, forgetful, k=2, t=2)
    assert isinstance(caught.value, ClaimViolation)
    assert str(pickle.loads(pickle.dumps(caught.value))) == (
        "claim 3.7/settled-is-tree-below-boundary is violated: U = T_<B'(S)\n"
        "  in BaseCase(B = inf, S = {0}), within BMSSP(l = 1, B = inf, S = {0})\n"
        "  witness: vertex a, with d = 0.5 (1 hop to a via 0), is in T_<B'(S) but not in U, "
        "where B' = 1.5 (2 hops to b via a)"
    )


@pytest.mark.parametrize("family", ["chain", "star", "grid", "comb"])
@pytest.mark.parametrize("transform", [False, True])
def test_checking_takes_steps_in_proportion_to_solving(family, transform):
    def steps(n, checks):
        graph = Graph(FAMILIES[family](Random(1), n), vertices=range(n))
        run = start_run(graph, [0], standard(checks), transform=transform, k=2, t=3)
        lines = 0

        def trace(*_):
            nonlocal lines
            lines += 1
            return trace

        previous = sys.gettrace()
        sys.settrace(trace)
        try:
            run.solve(4, (float("inf"), -1, -1, -1))
        finally:
            sys.settrace(previous)
        return lines

    small, large = (steps(n, True) / steps(n, False) for n in (100, 800))
    assert large < 1.5 * small
