"""Statements that the routines' proofs may call on. A call adds that instance to what is known."""

from collections.abc import Collection, Mapping, Set
from dataclasses import replace

from bmssp.contracts.definitions import World, component
from specs.proof import logic
from specs.proof.generator.state import Context
from specs.proof.generator.values import Value, models
from specs.proof.models.run import VERTEX_SET
from specs.proof.plan import counting_fact, lemma


def named(vertices: Set[int]) -> Set[int]:
    """The same set. It gets a symbol, by which the solver can refer to its members."""
    return vertices


@models(named)
def _named(at: Context, vertices: Value) -> Value:
    members = VERTEX_SET.made_from(at, vertices)
    has, v = (
        logic.new_function("set", logic.VERTEX, logic.BOOL),
        logic.new_constant("v", logic.VERTEX),
    )
    at.define(logic.for_all([v], has(v) == members.has(v), logic.d(v)))
    return replace(members, has=has)


@lemma
def has_parent(world: World) -> bool:
    """A path from y to another vertex v has a last edge."""
    return all(
        any(v in world.children[u] and y in world.path[u] for u in world.vertices)
        for v in world.vertices
        for y in world.path[v]
        if y != v
    )


@lemma
def crossing(world: World, inside: Set[int]) -> bool:
    """A shortest path from within a set to outside it has an edge that leaves the set."""
    return all(
        any(
            y in world.path[u] and u in inside and w not in inside
            for w in world.path[v]
            for u in world.vertices
            if w in world.children[u]
        )
        for v in world.vertices
        for y in world.path[v]
        if y in inside and v not in inside
    )


@lemma
def products_add(factor: int, a: int, b: int, total: int) -> bool:
    """Multiplication distributes over addition."""
    return not (factor >= 0 and a + b <= total) or factor * a + factor * b <= factor * total


@counting_fact
def part_is_no_larger(part: Set[object], whole: Set[object]) -> bool:
    """A subset has no more members."""
    return not part <= whole or len(part) <= len(whole)


@counting_fact
def one_is_alone(members: Set[int]) -> bool:
    """Two different members make a size of at least 2."""
    return len(members) >= 2 or all(u == v for u in members for v in members)


@counting_fact
def trees_are_apart(
    forest: Mapping[int, Collection[int]], roots: Set[int], least: int, whole: Set[int]
) -> bool:
    """Where no vertex has two parents, the trees of different roots have no vertex in common."""
    edges = {(u, v) for u in forest for v in forest[u]}
    return (
        not all(u == other for u, v in edges for other, w in edges if v == w)
        or any(v in roots for _, v in edges)
        or not all(len(component(forest, r)) >= least for r in roots)
        or not all(v in whole for r in roots for v in component(forest, r))
        or least * len(roots) <= len(whole)
    )
