from hypothesis import given

from bmssp.algorithm.transform import constant_degree
from bmssp.graph.network import build_network
from bmssp.verify.strategies import graphs


@given(graphs())
def test_it_is_lean(graph):
    edges = build_network(graph, [0]).edges
    new_edges, owners = constant_degree(edges, 0)
    heads = [head for _, head, _ in graph]
    degrees = [max(len(edges[v]), heads.count(v)) for v in graph.vertices]
    assert [owners.count(v) for v in graph.vertices] == [d if d > 2 else 1 for d in degrees]
    assert sum(map(len, new_edges)) == graph.edge_count + sum(d for d in degrees if d > 2)


def test_a_hub_becomes_a_cycle():
    edges = [[(1, 5), (2, 6), (3, 7)], [(0, 8)], [], []]
    assert constant_degree(edges, 0) == (
        [((4, 0), (1, 5)), ((0, 8),), (), (), ((5, 0), (2, 6)), ((0, 0), (3, 7))],
        [0, 1, 2, 3, 0, 0],
    )
