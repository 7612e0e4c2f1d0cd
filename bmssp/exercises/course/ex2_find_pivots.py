# mypy: ignore-errors
"""Exercise 2: FindPivots (Algorithm 1).

README.md explains `run`, labels and the symbols.

To keep the frontier S in order is what makes Dijkstra's algorithm slow. So
first find the few vertices of S that have much under them, the pivots P.
Whatever lies under the others is near, and you complete it on the spot.
Return the pair (P, W), where W is all the vertices that you reached.

One way:
  1. W and the first layer start as copies of S.
  2. Do k rounds. In each, relax the edges out of the layer. The next layer is
     every v for which an offer passed the test and is below B. Add that layer
     to W.
  3. If W has more than k·|S| vertices after some round, S is small beside the
     work that it leads to. Stop, with P = S.
  4. Otherwise look at the edges (u, v) within W whose offer is exactly d̂[v].
     They form a forest. P is the vertices of S that are the root of a tree
     with at least k vertices, root included. A root is a vertex that no such
     edge leads to. Parallel edges give one child, and not two.

CLAIMS
"""


def find_pivots(run, bound, frontier):
    """bound: B, a label. frontier: S, a set of vertices."""
    raise NotImplementedError
