"""Records of the queue's operations: what each should do, and which blocks it touched.

Checking every block after every operation would be quadratic. The blocks were in order before,
so the claims look at the keys that the operation names and at the blocks that it builds or empties.
"""

from bisect import bisect_left
from collections.abc import Collection, Sequence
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
    # The keys that the operation names, and for those that were inside, (key, block before).
    keys: Collection[Any] = ()
    former: Sequence[tuple[Any, Any]] = ()
    # The blocks that it made: those of D_0 from the front, and those of D_1 by index.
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
        self._blocks_before = len(queue.inserted)
        if key in queue.block_of:
            self.former = ((key, queue.block_of[key]),)

    def finish(self, result: None) -> None:
        if not self.model.offer(self.key, self.value):
            return
        self.model.insertions += 1
        queue = self.queue
        self.placed = index = bisect_left(queue.upper_bounds, self.value)
        blocks_before = self._blocks_before
        for _, block in self.former:
            if not block and block.bound is not None and block is not queue.inserted[-1]:
                blocks_before -= 1
        if len(queue.inserted) != blocks_before:
            self.split = range(max(index - 1, 0), min(index + 2, len(queue.inserted)))

    def describe(self) -> str:
        return f"Insert({self.key_text(self.key)}, {self.value_text(self.value)})"


class BatchPrependCall(QueueCall):
    """BatchPrepend(`pairs`)."""

    routine = "batch_prepend"

    def __init__(self, queue: QueueView, pairs: Collection[tuple[Any, Any]]) -> None:
        self.queue = queue
        self.model = queue.model
        if type(pairs) is not list and (type(pairs) is dict or not isinstance(pairs, Collection)):
            # An iterator would be used up by the contract before the queue saw it.
            raise InputError("batch_prepend takes a list of (key, value) pairs")
        self.pairs = pairs
        self.keys = keys = dict(pairs)
        block_of = queue.block_of
        if not block_of.keys().isdisjoint(keys):
            self.former = [(key, block_of[key]) for key in keys if key in block_of]
        self._blocks_before = len(queue.prepended)

    def finish(self, result: None) -> None:
        for key, value in self.pairs:
            self.model.offer(key, value)
        added = len(self.queue.prepended) - self._blocks_before
        if self.former:
            added += len({id(old) for _, old in self.former if not old and old.bound is None})
        if added > 0:
            self.new_prepended = list(islice(reversed(self.queue.prepended.values()), added))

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
