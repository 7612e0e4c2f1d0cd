"""Records of the queue's operations: what each should do, and which blocks it touched.

Checking every block after every operation would be quadratic. The blocks were in order before,
so the claims look at the keys that the operation names and at the blocks that it builds or empties.
"""

from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from itertools import islice
from typing import Any

from bmssp.contracts.audit import Call
from bmssp.contracts.queue_model import QueueModel
from bmssp.contracts.views import QueueView
from bmssp.errors import InputError


class QueueCall(Call):
    """An operation on a `queue`."""

    queue: QueueView
    model: QueueModel
    # The pairs offered to the queue.
    pairs: Collection[tuple[Any, Any]] = ()
    # Those of them that it must keep, as the least for their key.
    kept: Mapping[Any, Any]
    # The keys that the operation names, and for those that were inside, (key, block before).
    keys: Collection[Any] = ()
    former: Sequence[tuple[Any, Any]] = ()
    # The blocks that it made: those of D_0 from the front, and the halves of a Split by index.
    new_prepended: Sequence[Any] = ()
    split: Sequence[int] = ()
    # The index in D_1 where the value of an Insert belongs, if it was kept.
    placed: int | None = None

    def key_text(self, key: Any) -> str:
        """A key: a vertex in a run, anything in a queue that stands alone."""
        return self.audit.show.vertex(key) if self.audit.show.owners else repr(key)

    def value_text(self, value: Any) -> str:
        """A value: a label in a run, anything in a queue that stands alone."""
        return self.audit.show.label(value) if self.audit.show.owners else repr(value)


class InitializeCall(QueueCall):
    """Initialize(M, B), which starts the abstract map empty."""

    routine = "initialize"

    def __init__(self, queue: QueueView) -> None:
        self.queue = queue
        self.model = queue.model = QueueModel()

    def describe(self) -> str:
        return f"Initialize(M = {self.queue.block_size}, B = {self.value_text(self.queue.bound)})"


class InsertCall(QueueCall):
    """Insert(`key`, `value`)."""

    routine = "insert"

    def __init__(self, queue: QueueView, key: Any, value: Any) -> None:
        self.queue = queue
        self.model = queue.model
        self.key, self.value = key, value
        self.pairs = ((key, value),)
        self.keys = (key,)
        old = self.model.pairs
        self.kept = {key: value} if key not in old or value < old[key] else {}
        if key in queue.block_of:
            self.former = ((key, queue.block_of[key]),)
        # The block that the value belongs in, and the next, in case losing its old pair drops it.
        index = bisect_left(queue.upper_bounds, value)
        self._targets = queue.inserted[index : index + 2]
        self._blocks_before = len(queue.inserted)

    def finish(self, result: None) -> None:
        if not self.kept:
            return
        self.model.put(self.key, self.value)
        self.model.insertions += 1
        blocks = self.queue.inserted
        self.placed = index = bisect_left(self.queue.upper_bounds, self.value)
        blocks_before = self._blocks_before
        for _, block in self.former:
            if not block and block.bound is not None and block is not blocks[-1]:
                blocks_before -= 1
        if len(blocks) > blocks_before and index < len(blocks):
            # The upper half is the block that was there before.
            in_upper = blocks[index] is self._targets[0] or blocks[index] is self._targets[-1]
            lower = min(max(index - in_upper, 0), len(blocks) - 2)
            self.split = (lower, lower + 1)

    def describe(self) -> str:
        return f"Insert({self.key_text(self.key)}, {self.value_text(self.value)})"


class BatchPrependCall(QueueCall):
    """BatchPrepend(`pairs`)."""

    routine = "batch_prepend"

    def __init__(self, queue: QueueView, pairs: Collection[tuple[Any, Any]]) -> None:
        self.queue = queue
        self.model = queue.model
        if type(pairs) is not list and (
            isinstance(pairs, Mapping) or not isinstance(pairs, Collection)
        ):
            # An iterator would be used up by the contract before the queue saw it.
            raise InputError("batch_prepend takes a list of (key, value) pairs")
        self.pairs = pairs
        self.keys = self.kept = keys = dict(pairs)
        if len(keys) < len(pairs):
            for key, value in pairs:
                keys[key] = min(keys[key], value)
        block_of = queue.block_of
        if not block_of.keys().isdisjoint(keys):
            self.former = [(key, block_of[key]) for key in keys if key in block_of]
        self._blocks_before = len(queue.prepended)

    def finish(self, result: None) -> None:
        for key, value in self.kept.items():
            self.model.put(key, value)
        added = len(self.queue.prepended) - self._blocks_before
        if self.former:
            added += len({old for _, old in self.former if not old and old.bound is None})
        if added > 0:
            self.new_prepended = list(islice(reversed(self.queue.prepended), added))

    def describe(self) -> str:
        return f"BatchPrepend of {len(self.pairs)} pairs"


class PullCall(QueueCall):
    """Pull returns `bound` and `pulled`. The abstract map gives up the pairs `expected`."""

    routine = "pull"

    def __init__(self, queue: QueueView) -> None:
        self.queue = queue
        self.model = queue.model
        self.keys = self.expected = self.model.take_least(queue.block_size)
        block_of = queue.block_of
        self.former = former = []
        for key in self.expected:
            if key in block_of:
                former.append((key, block_of[key]))

    def finish(self, result: tuple[Any, list[Any]]) -> None:
        self.bound, self.pulled = result

    def describe(self) -> str:
        return f"Pull with M = {self.queue.block_size}"


class DeleteCall(QueueCall):
    """Delete(`key`)."""

    routine = "delete"

    def __init__(self, queue: QueueView, key: Any) -> None:
        self.queue = queue
        self.model = queue.model
        self.key = key
        self.keys = (key,)
        if key in queue.block_of:
            self.former = ((key, queue.block_of[key]),)

    def finish(self, result: None) -> None:
        if self.key in self.model.pairs:
            self.model.remove(self.key)

    def describe(self) -> str:
        return f"Delete({self.key_text(self.key)})"
