# mypy: ignore-errors
"""Exercise 6: write a postcondition.

README.md explains labels and the symbols.

So far our checks have judged your code. Now your check judges ours. It is
called each time that FindPivots returns. It must return True on every call of
the sound FindPivots, and False on the call where a faulty one goes wrong.
There are seven faulty ones.

Lemma 3.2 promises, in words:
  - Every pivot was in the frontier, and there is at most one for each k
    vertices reached.
  - Nothing was reached but what the call could settle: what is under the
    frontier, below the bound.
  - Few were reached: at most 3k for each vertex of the frontier. (No vertex
    here has more than two edges out of it.)
  - Nothing is lost. Each vertex that the call could settle has been reached
    and is complete, or else lies under a pivot that is complete.

Unlike the algorithm, a postcondition may look at the truth:

    call.frontier, call.pivots, call.reached    S, P and W, as sets
    call.bound, call.k                          B and k
    call.is_complete(v)                         whether d̂[v] = d(v)
    call.tree_below(vertices, bound)            T_<bound(vertices), as a set

For sets, `a <= b` says that a is a subset of b, and `a | b` is their union.
"""

from bmssp.verify import conjecture


@conjecture("find_pivots")
def lemma_3_2(call):
    raise NotImplementedError
