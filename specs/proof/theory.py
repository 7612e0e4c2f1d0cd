"""All that the solver knows of graphs, labels and numbers. `foundations.py` proves each."""

from collections.abc import Callable
from typing import TypeAlias

import z3
from z3 import And, Implies, Not, Or

from specs.proof.logic import (
    EDGE,
    LABEL,
    VERTEX,
    Formula,
    Term,
    ancestor,
    at_most,
    below,
    child,
    d,
    degree,
    depth,
    empty_path,
    for_all,
    has_predecessor,
    has_vertex,
    head,
    infinity,
    k,
    last_edge,
    max_degree,
    n,
    of_rank,
    offer,
    predecessor,
    rank,
    source,
    t,
    tail,
    times,
    two_to,
    vertex,
)

Predicate: TypeAlias = Callable[[Term], Formula]

u, v, w = z3.Consts("u v w", VERTEX)
e, label = z3.Const("e", EDGE), z3.Const("label", LABEL)
c, i, j = z3.Ints("c i j")
_offer = offer(label, e)

ORDER = {
    "labels of one rank are equal": for_all([label], of_rank(rank(label)) == label, rank(label))
}

# What the theorem is about: n ≥ 1 vertices, k, t ≥ 1, and Δ the greatest out-degree.
RUN = {
    "the parameters are at least 1": And(n >= 1, k >= 1, t >= 1),
    "no degree is over Δ": And(
        max_degree >= 0, for_all([v], And(degree(v) >= 0, degree(v) <= max_degree), degree(v))
    ),
}

PATHS = {
    "an offer is greater, and names its edge": for_all(
        [label, e],
        And(
            below(label, _offer),
            And(has_vertex(_offer), vertex(_offer) == head(e)),
            And(has_predecessor(_offer), predecessor(_offer) == tail(e)),
        ),
        _offer,
    ),
    "an offer from a sound label is sound": for_all(
        [label, e], Implies(at_most(d(tail(e)), label), at_most(d(head(e)), _offer)), _offer
    ),
    "a true offer comes from the parent": for_all(
        [label, e], Implies(_offer == d(head(e)), child(tail(e), head(e))), _offer
    ),
    "an edge of the tree is an edge that gives the true label": for_all(
        [u, w],
        Implies(
            child(u, w),
            And(
                And(tail(last_edge(w)) == u, head(last_edge(w)) == w),
                And(d(w) == offer(d(u), last_edge(w)), below(d(w), infinity)),
                And(ancestor(u, w), depth(w) == depth(u) + 1),
            ),
        ),
        child(u, w),
    ),
    "a vertex is its own ancestor": for_all([v], ancestor(v, v), d(v)),
    "an ancestor's ancestor is one": for_all(
        [u, v, w],
        Implies(And(ancestor(u, v), ancestor(v, w)), ancestor(u, w)),
        (ancestor(u, v), ancestor(v, w)),
    ),
    "an ancestor is nearer": for_all(
        [u, v],
        Implies(ancestor(u, v), Or(u == v, And(below(d(u), d(v)), depth(u) < depth(v)))),
        ancestor(u, v),
    ),
    "a reachable vertex is under the source, and its label names it": for_all(
        [v],
        Implies(
            below(d(v), infinity), And(has_vertex(d(v)), vertex(d(v)) == v, ancestor(source, v))
        ),
        d(v),
    ),
    "no true label is above ∞": for_all([v], at_most(d(v), infinity), d(v)),
    "the source has the empty path": And(
        d(source) == empty_path(source), below(d(source), infinity), Not(has_vertex(infinity))
    ),
}

NUMBERS = {
    "a product with 0 or 1": for_all(
        [c, i], And(times(c, 0) == 0, times(c, 1) == c, times(c, -1) == -c), times(c, i)
    ),
    "a product is no less than its factor": for_all(
        [c, i], Implies(And(c >= 1, i >= 0), times(c, i) >= i), times(c, i)
    ),
    "two products with one factor": for_all(
        [c, i, j],
        And(
            Implies(And(c >= 0, i < j), times(c, i) + c <= times(c, j)),
            Implies(j == i + 1, times(c, j) == times(c, i) + c),
            Implies(And(c >= 0, 2 * i <= j), 2 * times(c, i) <= times(c, j)),
            Implies(i == -j, times(c, i) == -times(c, j)),
        ),
        (times(c, i), times(c, j)),
    ),
    "a power is positive": for_all(
        [i], And(two_to(0) == 1, Implies(i >= 0, two_to(i) >= 1)), two_to(i)
    ),
    "powers double": for_all(
        [i, j],
        Implies(And(i >= 0, i < j), 2 * two_to(i) <= two_to(j)),
        (two_to(i), two_to(j)),
    ),
}

GRAPH_THEORY = {**ORDER, **RUN, **PATHS, **NUMBERS}


def tree_facts(roots: Predicate, tree: Predicate, first: Predicate) -> list[Formula]:
    """T(S), and first(S): the members of S with no other member above them.

    Neither has an ∃. The paper's "some vertex of S is on the path" would give the solver a new
    vertex, to which the same definition applies, without end.
    """
    return [
        for_all([v], And(Implies(roots(v), tree(v)), Implies(first(v), roots(v)))),
        for_all(
            [u, v],
            Implies(And(tree(u), ancestor(u, v)), And(tree(v), Or(u == v, Not(first(v))))),
            ancestor(u, v),
        ),
    ]


def tree_induction(tree: Predicate, first: Predicate, holds: Predicate) -> Formula:
    """What holds on first(S), and passes from parent to child within T(S), holds on T(S)."""
    return Implies(
        And(
            for_all([v], Implies(first(v), holds(v))),
            for_all([u, w], Implies(And(child(u, w), tree(u), holds(u)), holds(w))),
        ),
        for_all([v], Implies(tree(v), holds(v))),
    )
