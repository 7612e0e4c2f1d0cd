import math
import re
import shlex
import sys
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from bmssp import InputError, shortest_paths
from bmssp.oracle import WrongAnswer, certify

EDGES = [(0, 1, 5), (1, 2, 0), (2, 1, 0), (0, 2, 7), (3, 0, 1)]
COLUMNS = tuple(np.array(EDGES).T)
RIGHT = [0, 5, 5, math.inf, math.inf]
every_form = pytest.mark.parametrize(
    "graph",
    [EDGES, np.array(EDGES), COLUMNS, csr_array((COLUMNS[2], COLUMNS[:2]), shape=(5, 5))],
    ids=["list", "rows", "columns", "scipy"],
)


@every_form
@pytest.mark.parametrize("kind", [list, np.array, lambda values: dict(enumerate(values))])
def test_every_form_gets_the_same_verdicts(graph, kind):
    assert certify(graph, 0, kind(RIGHT), kind([-9999, 0, 1, -1, 4])) is True
    for distances, parents, said in [
        ([0, 5, 7, *RIGHT[3:]], None, "vertex 2 has the distance 7, but a path through 1 has 5"),
        ([0, 5, 4.9, *RIGHT[3:]], None, "vertex 2 has the distance 4.9, but no path is that short"),
        ([0, 5, math.nan, *RIGHT[3:]], None, "vertex 2 has the distance nan"),
        (RIGHT, kind([-1, 0, 0, -1, -1]), "vertex 2 has the predecessor 0, but that edge is not"),
    ]:
        with pytest.raises(WrongAnswer, match=said) as caught:
            certify(graph, 0, kind(distances), parents)
        assert caught.value.vertex == 2


@every_form
@pytest.mark.parametrize(
    ("arguments", "options", "said"),
    [
        ((9, RIGHT), {}, "the source 9 is not in the graph"),
        ((0, RIGHT[:3]), {}, "3 distances|no distance for vertex 3"),
        ((0, [0, "5", 5, 1, 1]), {}, "vertex 1: the distance '5' is a str"),
        ((0, [0, None, 5, 1, 1]), {}, "vertex 1: the distance None"),
        ((0, iter(RIGHT)), {}, "must be a dict, a list or a flat array"),
        ((0, np.array([RIGHT])), {}, "must be a dict, a list or a flat array"),
        ((0, RIGHT, [0, 0]), {}, "5 distances, but 2 predecessors"),
        ((0, RIGHT, np.array([0, 0, 5, 3, 4])), {}, "vertex 2: the predecessor .*5.* is not a"),
        ((0, RIGHT, [0, 0.5, 1, 3, 4]), {}, "vertex 1: the predecessor 0.5 is not a vertex"),
        ((0, RIGHT), {"numbers": "double"}, "numbers must be one of"),
        ((0, RIGHT), {"unreachable": "INF"}, "the value for unreachable 'INF' is a str"),
    ],
)
def test_malformed_arguments_are_not_a_verdict(graph, arguments, options, said):
    with pytest.raises(InputError, match=said):
        certify(graph, *arguments, **options)


@pytest.mark.parametrize("weight", [-1, math.nan])
def test_weights_in_arrays_are_vetted_as_in_lists(weight):
    for graph in [(0, 1, weight)], (np.array([0]), np.array([1]), np.array([weight])):
        with pytest.raises(InputError, match=r"edge 1 \(0 → 1\): the weight"):
            certify(graph, 0, [0, 1])
    assert certify((np.array([0]), np.array([1]), np.array([math.inf])), 0, [0, math.inf])


def test_the_answers_of_other_libraries():
    graph = nx.gnm_random_graph(40, 70, seed=1, directed=True)
    for u, v, data in graph.edges(data=True):
        data["km"] = (1 + u * v) / 7
    assert certify(graph, 0, nx.shortest_path_length(graph, 0, weight="km"), weight="km")
    paths = shortest_paths(graph, 0, weight="km", checks=False)
    assert certify(graph, 0, paths.distances, paths.predecessors, weight="km")
    matrix = nx.to_scipy_sparse_array(graph, weight="km")
    distances, parents = dijkstra(matrix, indices=0, return_predecessors=True)
    assert certify(matrix, 0, distances, parents)
    assert certify(matrix, 0, distances.astype(np.float32))
    for numbers, rounded in ("exact", distances), ("float64", distances.astype(np.float32)):
        with pytest.raises(WrongAnswer):
            certify(matrix, 0, rounded, numbers=numbers)


@pytest.mark.parametrize("third", [Fraction(1, 3), Decimal("0." + "3" * 25), 10**20])
def test_exact_numbers_are_compared_exactly(third):
    edges = [("a", "b", third), ("c", "a", 1)]
    assert certify(edges, "a", {"a": 0, "b": third, "c": math.inf})
    with pytest.raises(WrongAnswer):
        certify(edges, "a", {"a": 0, "b": Fraction(third) + Fraction(1, 10**40)})


@pytest.mark.parametrize(
    "distances",
    [
        *([0, 5, 5, far, far] for far in (-1, 1e18, 2**64, sys.float_info.max, math.nan)),
        np.array([0, 5, 5, 2**64 - 1, 2**64 - 1], np.uint64),
        np.array([0, 5, 5, 1e30, 1e30], np.float32),
    ],
)
def test_the_hint_for_a_stand_in_mends_it_in_python(distances):
    for graph in EDGES, COLUMNS:
        with pytest.raises(WrongAnswer, match="stands for unreachable, pass") as caught:
            certify(graph, 0, distances)
        value = eval(str(caught.value).rpartition("unreachable=")[2], {"nan": math.nan})
        assert certify(graph, 0, distances, unreachable=value)


def check(cli, tmp_path, distances, *flags):
    (tmp_path / "g").write_text("p sp 5 3\na 1 2 5\na 2 3 4\na 4 5 1\n")
    answer = "".join(f"{v} {distance}\n" for v, distance in enumerate(distances, 1))
    return cli("check", "g", "-", "--source", 1, *flags, stdin=answer)


@pytest.mark.parametrize(
    "far",
    [2**63 - 1, "1e18", "1.79769e+308", f"{sys.float_info.max:f}", 9, -1, "-1.5", "-inf", "nan"],
    ids=lambda far: str(far)[:20],
)
def test_the_hint_for_a_stand_in_mends_it(cli, tmp_path, far):
    for flags in [], ["--unreachable", 77]:
        wrong = check(cli, tmp_path, [0, 5, 9, far, far], *flags)
        (flag,) = re.findall(r"^wrong: vertex 4 .* stands for unreachable, pass (.*)", wrong.out)
    mended = check(cli, tmp_path, [0, 5, 9, far, far], *shlex.split(flag))
    assert mended.out == "right: all 5 distances are certified exactly\n"


@pytest.mark.parametrize(
    ("distances", "value", "said"),
    [
        # No flag would mend these, or it would hide a distance that was never set.
        ([0, 5, 9, 0, 0], None, "no tight edges lead back from it to the source"),
        ([0, 5, 9, 99, "inf"], None, "no tight edges lead back from it to the source"),
        ([0, 5, 9, 99, 100], None, "no tight edges lead back from it to the source"),
        ([0, 5, 8, 8, 8], None, "no tight edges lead back from it to the source"),
        ([0, 5, -1, -1, -1], None, "the distance -1; unreachable is written inf"),
        # The stand-in excuses no vertex that a path reaches, nearer or farther.
        ([0, 5, -1, -1, -1], -1, "-1, which stands for unreachable, but a path through 2 has 9"),
        ([0, 5, 7, 7, 7], 7, "7, which stands for unreachable, but a path through 2 has 9"),
        ([0, 5, 99, 99, 99], 99, "99, which stands for unreachable, but a path through 2 has 9"),
        ([-1, -1, -1, -1, -1], -1, "but it is the source, at 0"),
        # A path may pass through a vertex that is truly at it.
        ([0, 5, 9, 0, 0], 0, "certified exactly"),
        ([0, 5, 9, 5, "inf"], 5, "certified exactly"),
        ([0, 5, 5, 5, 5], 5, "which stands for unreachable, but a path through 2 has 9"),
    ],
)
def test_a_stand_in_hides_no_fault(cli, tmp_path, distances, value, said):
    flags = [] if value is None else ["--unreachable", value]
    assert check(cli, tmp_path, distances, *flags).out.endswith(said + "\n")
