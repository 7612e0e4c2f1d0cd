# mypy: ignore-errors
"""Exercise 4: the loop of BMSSP (Algorithm 3).

README.md explains `run`, labels and the symbols.

Settle what lies under the frontier S, nearest first, until you reach the
bound B or have settled k·2^(lt) vertices. Return the pair (B', U), as
BaseCase does. The other routines are ours:

    boundary, settled = run.base_case(bound, frontier)
    pivots, reached = run.find_pivots(bound, frontier)
    boundary, settled = run.bmssp(level, bound, frontier)  # yours
    queue = run.queue(block_size, bound)  # see ex3_queue.py

Each of these checks what you give it. `if queue:` tests that it is not empty.
`queue.delete` takes any vertex, inside or not, and `queue.batch_prepend`
takes an empty list too.

The steps:
  1. At level 0, return what BaseCase returns.
  2. Get P and W from FindPivots. Make a queue D with M = 2^((l-1)t) and the
     bound B. Insert each pivot, with its label as the value. U starts empty.
  3. While D is not empty, and U has fewer than k·2^(lt) vertices:
     a. Pull B_i and S_i. Call BMSSP(l - 1, B_i, S_i), to get B'_i and U_i.
        Add U_i to U.
     b. Delete the vertices of U_i from D, where some may still wait under an
        older label.
     c. Relax the edges out of U_i. For each offer to a v that passes the
        test:
        - if B_i ≤ offer < B, insert (v, offer) in D;
        - if B'_i ≤ offer < B_i, it is nearer than all of D: keep (v, offer)
          for the batch.
     d. Each x of S_i with B'_i ≤ d̂[x] < B_i was not settled. Put (x, d̂[x])
        in the batch too. Then give the batch to batch_prepend.
  4. If D is empty, B' is B. Otherwise it is the last B'_i.
  5. Add to U each vertex of W whose label is below B'.

Steps 3b and 4 are our repairs to the printed paper. Without 3b a vertex may
be settled twice, which costs time, and the grader does not count that.

CLAIMS
"""


def bmssp(run, level, bound, frontier):
    """level: l. bound: B, a label. frontier: S, a set of vertices."""
    raise NotImplementedError
