"""Lemma 3.3: the queue behaves as a map, and its blocks keep the shape that makes it quick."""

from bisect import bisect_left
from itertools import pairwise
from typing import Any

from bmssp.contracts.claim import Witness, claim
from bmssp.contracts.queue_calls import BatchPrependCall, InsertCall, PullCall, QueueCall


@claim("3.3/values-are-below-bound", "every value given to the queue is below its bound B")
def values_are_below_b(call: QueueCall) -> Witness | None:
    """The last Pull returns B, which must lie above all that it pulled."""
    for key, value in call.pairs:
        if not value < call.queue.bound:
            return _about(call, key, f"has the value {call.value_text(value)}, not below B")
    return None


@claim("2.1/values-are-distinct", "no two keys in the queue have the same value")
def values_are_distinct(call: QueueCall) -> Witness | None:
    """No bound could separate two equal values, were Pull to take just one of them."""
    key_of = call.model.key_of
    offered: dict[Any, Any] = {}
    for key, value in call.kept.items():
        for other in key_of.get(value, key), offered.setdefault(value, key):
            if other != key:
                fault = f"has the value {call.value_text(value)}, as has {call.key_text(other)}"
                return _about(call, key, fault)
    return None


@claim("3.3/batch-is-smallest", "every value of a batch is below every value in the queue")
def batch_is_smallest(call: BatchPrependCall) -> Witness | None:
    """The batch can then go to the front with no search, which is why it is cheaper than Insert."""
    if call.pairs and (least := call.model.least()) is not None:
        for key, value in call.pairs:
            if not value < least:
                fault = f"has {call.value_text(value)}, but {call.value_text(least)} is inside"
                return _about(call, key, fault)
    return None


def _disagreement(call: QueueCall) -> Witness | None:
    """Where the queue differs from the abstract map, among the keys that the operation named."""
    pairs, block_of = call.model.pairs, call.queue.block_of
    for key in call.keys:
        if key not in pairs:
            if key in block_of:
                return _about(call, key, "is still inside")
        elif key not in block_of or key not in block_of[key]:
            return _about(call, key, "is missing")
        elif block_of[key][key] != pairs[key]:
            found, expected = call.value_text(block_of[key][key]), call.value_text(pairs[key])
            return _about(call, key, f"has the value {found}, not {expected}")
    for key, block in call.former:
        if key in block and block_of.get(key) is not block:
            return _about(call, key, "has left its old pair behind")
    if len(block_of) != len(pairs):
        return Witness(f"the queue has {len(block_of)} keys, not {len(pairs)}")
    return None


def _stray_pair(call: QueueCall, block: Any) -> Witness | None:
    pairs, block_of = call.model.pairs, call.queue.block_of
    for key, value in block.items():
        if block_of.get(key) is not block or pairs.get(key) != value:
            return _about(call, key, "is in a block where the queue does not expect it")
    return None


@claim("3.3/insert-keeps-smaller-value", "Insert leaves its key with the smaller of its two values")
def insert_keeps_smaller_value(call: InsertCall) -> Witness | None:
    """A key that has its true label in the queue must keep it until it is pulled."""
    if call.split:
        halves = [call.queue.inserted[index] for index in call.split]
        if stray := _stray_pair(call, halves[0]) or _stray_pair(call, halves[1]):
            return stray
        if (total := len(halves[0]) + len(halves[1])) != call.queue.block_size + 1:
            return Witness(f"the halves of the Split hold {total} pairs, not M + 1")
    return _disagreement(call)


@claim("3.3/batch-keeps-smallest-values", "BatchPrepend adds each key, with its smallest value")
def batch_keeps_smallest_values(call: BatchPrependCall) -> Witness | None:
    """What a partial execution left undone must come back, and at its best label."""
    prepended = 0
    for block in call.new_prepended:
        prepended += len(block)
        if not block.keys() <= call.kept.keys():
            return Witness("the batch is not at the front of D_0")
        if stray := _stray_pair(call, block):
            return stray
    if disagreement := _disagreement(call):
        return disagreement
    if prepended != len(call.keys):
        return Witness(f"the new blocks of D_0 hold {prepended} pairs, not {len(call.keys)}")
    return None


@claim("3.3/removal-takes-just-those", "Pull and Delete remove their keys, and no others")
def removal_takes_just_those(call: QueueCall) -> Witness | None:
    """A lost key takes its whole subtree with it, and a lingering one is settled twice."""
    return _disagreement(call)


@claim("3.3/pull-takes-smallest", "Pull returns the keys of the M smallest values, or all keys")
def pull_takes_smallest(call: PullCall) -> Witness | None:
    """The level below takes at most M sources, and they must be the nearest."""
    pulled = set(call.pulled)
    if pulled == call.expected.keys() and len(pulled) == len(call.pulled):
        return None
    for key in call.expected:
        if key not in pulled:
            return _about(call, key, "is among the M smallest but was not pulled")
    for key in call.pulled:
        if key not in call.expected:
            return _about(call, key, "was pulled but is not among the M smallest")
    return Witness("a key was returned twice")


@claim(
    "3.3/pull-bound-separates",
    "Pull's bound x has max(pulled) < x ≤ min(left), and is B if nothing is left",
)
def pull_bound_separates(call: PullCall) -> Witness | None:
    """Below x the pulled keys are the whole frontier, so x can bound the recursive call."""
    least_left = call.model.least()
    for key in reversed(call.expected):
        if not call.expected[key] < call.bound:
            return _about(call, key, f"was pulled but is not below {call.value_text(call.bound)}")
        break
    if least_left is None:
        if call.bound != call.queue.bound:
            return Witness(f"nothing is left, but x = {call.value_text(call.bound)} is not B")
    elif least_left < call.bound:
        fault = f"is left with {call.value_text(least_left)} < x = {call.value_text(call.bound)}"
        return _about(call, call.model.key_of[least_left], fault)
    return None


@claim("3.3/blocks-are-small", "a block has at most M pairs, and about half that once divided")
def blocks_are_small(call: QueueCall) -> Witness | None:
    """Pull then reads O(M) pairs to find the M smallest."""
    queue = call.queue
    most = queue.block_size
    if call.placed is not None:
        first, last = call.split or (call.placed, call.placed)
        blocks = queue.inserted[first : last + 1]
        if call.split:
            most = most // 2 + 1  # Half of M + 1. The paper's ⌈M/2⌉ is one short for even M.
    else:
        blocks = call.new_prepended
        if len(call.keys) > most:
            most = (most + 1) // 2
    for block in blocks:
        if len(block) > most:
            return Witness(f"a block has {len(block)} pairs, over {most}; M = {queue.block_size}")
    return None


@claim("3.3/blocks-are-ordered", "blocks are in order of value, and in D_1 within their bounds")
def blocks_are_ordered(call: QueueCall) -> Witness | None:
    """The smallest values then lie in the first few blocks of the two sequences."""
    blocks, bounds = call.queue.inserted, call.queue.upper_bounds
    if call.placed is not None:
        (key,) = call.keys
        if call.placed >= len(blocks) or key not in blocks[call.placed]:
            return _about(call, key, "is not in the block whose bounds enclose its value")
    for index in call.split:
        if blocks[index].bound != bounds[index] or (index and bounds[index] <= bounds[index - 1]):
            return Witness(f"the bound of block {index} of D_1 is out of place")
        for key, value in blocks[index].items():
            if bounds[index] < value or (index and value <= bounds[index - 1]):
                return _about(call, key, "lies outside the bounds of its block")
    for _, block in call.former:
        if not block and block.bound is not None:
            index = bisect_left(bounds, block.bound)
            if index < min(len(blocks), len(bounds)) and blocks[index].bound != bounds[index]:
                return Witness("an emptied block of D_1 did not take its own bound with it")
    if len(call.new_prepended) > 1:
        for block, following in pairwise(filter(None, call.new_prepended)):
            if not max(block.values()) < min(following.values()):
                return Witness("two blocks of D_0 are out of order")
    return None


@claim(
    "3.3/blocks-are-few",
    "after N insertions D_1 has at most 1 + 2N/M blocks; a batch of L makes at most "
    "max(1, 4L/M); only the last of D_1 may be empty",
)
def blocks_are_few(call: QueueCall) -> Witness | None:
    """The search for a block then takes O(log(N/M)), and Pull meets no empty blocks."""
    queue, insertions = call.queue, call.model.insertions
    blocks, size = queue.inserted, queue.block_size
    if (len(blocks) - 1) * size > 2 * insertions:
        return Witness(f"D_1 has {len(blocks)} blocks after {insertions} insertions, M = {size}")
    if made := len(call.new_prepended):
        if made > 1 and made * size > 4 * len(call.keys):
            return Witness(f"a batch of {len(call.keys)} made {made} blocks, M = {size}")
        if not all(call.new_prepended):
            return Witness("the batch made an empty block")
    for index in call.split:
        if not blocks[index] and index < len(blocks) - 1:
            return Witness("Split left an empty block")
    for _, block in call.former:
        if block:
            continue
        if block.bound is None:
            if block in queue.prepended:
                return Witness("an emptied block is still in D_0")
        else:
            index = bisect_left(queue.upper_bounds, block.bound)
            if index < len(blocks) - 1 and blocks[index] is block:
                return Witness("an emptied block is still in D_1")
    return None


@claim("3.3/last-bound-is-b", "D_1 has one bound a block, and the last of them is B")
def last_bound_is_b(call: QueueCall) -> Witness | None:
    """Every later Insert must find a block."""
    queue = call.queue
    bounds = queue.upper_bounds
    if len(bounds) != len(queue.inserted):
        return Witness(f"D_1 has {len(queue.inserted)} blocks and {len(bounds)} bounds")
    if not bounds or bounds[-1] != queue.bound:
        return Witness("no block of D_1 has the bound B")
    return None


def _about(call: QueueCall, key: Any, fault: str) -> Witness:
    vertices = [key] if call.audit.show.owners else []
    return Witness(f"key {call.key_text(key)} {fault}", *vertices)
