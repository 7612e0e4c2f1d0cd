# mypy: ignore-errors
"""Exercise 1: BaseCase (Algorithm 2).

README.md explains `run`, labels and the symbols.

The frontier S is one complete vertex x. Settle the vertices nearest to x, but
only a few, and only below the bound B. Return the pair (B', U): the set U
that you settled, and a label B' such that U is exactly what lies under x
below B'.

One way:
  1. Run Dijkstra's algorithm from x. Ignore any offer that is not below B.
  2. Stop when the heap is empty, or when you have taken k + 1 different
     vertices from it, x included. A vertex may be on the heap twice.
  3. If you took at most k, there is no more: B' is B, and U is all of them.
  4. Otherwise the last one marks how far you got: B' is its label, and U is
     the others.

CLAIMS
"""


def base_case(run, bound, frontier):
    """B is a label. S is a set of one vertex: `(x,) = frontier`."""
    raise NotImplementedError
