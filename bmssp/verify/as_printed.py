"""The paper as printed: the algorithm without our repairs, and statements without our corrections.

`proofs_notes/errata.md` explains each.
"""

from collections.abc import Mapping

from bmssp.contracts.claim import Witness, claim
from bmssp.contracts.frontier import about
from bmssp.contracts.lemma_3_2 import PivotsCall
from bmssp.contracts.queue_calls import InsertCall, PullCall
from bmssp.verify.variant import Edit, Variant


@claim("3.7/printed-pull-is-by-estimate", "S_i holds every key x of D with d̂[x] < B_i")
def pull_is_by_estimate(call: PullCall) -> Witness | None:
    """The proof of Lemma 3.7 applies Lemma 3.6 to S_i as if it were that set."""
    estimates, show = call.audit.truth.estimates, call.audit.show
    for x, stored in call.model.pairs.items():
        if estimates[x] < call.bound:
            values = f"d̂ = {show.label(estimates[x])} < B_i = {show.label(call.bound)}"
            return about(call, x, f"has {values}, but stays in D at {show.label(stored)}")
    return None


@claim("3.9/printed-reached-size", "|W| ≤ k|S|")
def reached_is_within_k_per_source(call: PivotsCall) -> Witness | None:
    """The proof of Lemma 3.9 uses it to bound what line 22 adds to U."""
    limit = call.run.k * len(call.frontier)
    if len(call.reached) <= limit:
        return None
    return Witness(f"|W| = {len(call.reached)} > k|S| = {limit}", *call.reached)


@claim("3.3/printed-split-size", "Split leaves two blocks of at most ⌈M/2⌉ pairs")
def split_leaves_halves(call: InsertCall) -> Witness | None:
    """The proof of Lemma 3.3 says so."""
    for index in call.split:
        size, most = len(call.queue.inserted[index]), (call.queue.block_size + 1) // 2
        if size > most:
            return Witness(f"M = {call.queue.block_size}, and one half has {size} pairs")
    return None


_KEEP_SETTLED = Edit("iterate", "if u in queue:", "if False:")
_RETURN_MINIMUM = Edit("bmssp", "boundary if queue else bound", "min(boundary, bound)")

# What `solve --as-printed` runs when no one gap is named.
ALGORITHM_3 = Variant(
    "as-printed",
    "Algorithm 3 with neither repair",
    "3.10/queue-is-past-boundary",
    (_KEEP_SETTLED, _RETURN_MINIMUM),
    keeps_going=True,
)

GAPS: Mapping[str, Variant] = {
    variant.name: variant
    for variant in (
        Variant(
            "settled-keys",
            "without repair 1: a vertex that a recursive call settles keeps its old entry in D",
            "3.10/queue-is-past-boundary",
            (_KEEP_SETTLED,),
            keeps_going=True,
        ),
        Variant(
            "final-bound",
            "without repair 2: BMSSP returns min(B'_i, B) even when D has run empty",
            "3.9/partial-is-large",
            (_RETURN_MINIMUM,),
            keeps_going=True,
        ),
        Variant(
            "stored-values",
            "the proof takes a key's value in D to be its current estimate",
            pull_is_by_estimate.id,
            claims=(("pull", pull_is_by_estimate),),
        ),
        Variant(
            "reached-size",
            "the proof takes |W| ≤ k|S| to hold at the early exit of FindPivots too",
            reached_is_within_k_per_source.id,
            claims=(("find_pivots", reached_is_within_k_per_source),),
        ),
        Variant(
            "pull-one-early",
            "Pull stops collecting at M pairs, and then takes them to be all there is",
            "3.3/pull-bound-separates",
            (Edit("pull", "self.block_size + 1", "self.block_size"),),
        ),
        Variant(
            "split-size",
            "the proof puts M + 1 pairs into two blocks of ⌈M/2⌉",
            split_leaves_halves.id,
            claims=(("insert", split_leaves_halves),),
        ),
    )
}
