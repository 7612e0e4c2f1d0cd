"""Shapes: graphs without weights, in which every vertex can be reached from the source 0."""

from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement, permutations, product

Shape = tuple[tuple[int, int], ...]


def shape(text: str) -> Shape:
    """From pairs of digits, such as "01 12"."""
    return tuple((int(pair[0]), int(pair[1])) for pair in text.split())


def numbered(vertex_count: int, *, simple: bool, degree: int = 2) -> Iterator[Shape]:
    """Every shape up to an out-degree. A `simple` one has no loop and no parallel edges."""
    vertices = range(vertex_count)
    choose = combinations if simple else combinations_with_replacement
    choices = [
        [
            heads
            for count in range(degree + 1)
            for heads in choose([v for v in vertices if v != u or not simple], count)
        ]
        for u in vertices
    ]
    for heads in product(*choices):
        reached = [0]
        for u in reached:
            reached.extend(set(heads[u]).difference(reached))
        if len(reached) == vertex_count:
            yield tuple((u, v) for u in vertices for v in heads[u])


def distinct(vertex_count: int, *, simple: bool, degree: int = 2) -> Iterator[Shape]:
    """One numbering of each."""
    renumberings = [(0, *others) for others in permutations(range(1, vertex_count))]
    seen: set[Shape] = set()
    for edges in numbered(vertex_count, simple=simple, degree=degree):
        if edges not in seen:
            seen.update(tuple(sorted((new[u], new[v]) for u, v in edges)) for new in renumberings)
            yield edges


def greatest_degree(edges: Shape) -> int:
    """In or out."""
    return max((ends.count(v) for ends in zip(*edges, strict=True) for v in ends), default=0)
