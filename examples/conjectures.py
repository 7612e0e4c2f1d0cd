"""One true conjecture and one false: `bmssp verify --conjecture examples/conjectures.py`."""

from bmssp.verify import FinishedCall, conjecture


@conjecture("bmssp")
def nearest_source_is_settled(call: FinishedCall) -> bool:
    """the vertex of S with the least distance is always in U"""
    return min(call.frontier, key=call.distance) in call.settled


@conjecture("find_pivots")
def reached_is_complete(call: FinishedCall) -> bool:
    """after FindPivots, every vertex of W is complete"""
    return all(call.is_complete(v) for v in call.reached)
