"""The time bounds of Lemmas 3.2, 3.3 and 3.12, held against the counts of each call."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from bmssp.algorithm.assembly import Routine
from bmssp.algorithm.run import Run
from bmssp.cost.counting import Meter, plain
from bmssp.graph.labels import Label, extended


@dataclass(frozen=True)
class CostBound:
    """A call costs at most `constant` times `formula`. The paper leaves its constants open."""

    lemma: str
    of: str
    formula: str
    constant: int


# 10 is derived: a round spends at most 3 on each of 2|W| edges, and the forest 2.
PIVOTS = CostBound("3.2", "FindPivots", "k·|W|", 10)
# These two are not derived. They are round numbers above all that we have measured.
QUEUE = CostBound("3.3", "a queue", "N·max(1, log(N/M)) + Σ L·max(1, log(L/M)) + pulled", 10)
CALL = CostBound("3.12", "BMSSP", "(k + 2t/k)(l + 1)|U| + (t + l·log k)|N⁺(U)|", 5)
BOUNDS = (PIVOTS, QUEUE, CALL)


@dataclass
class _Account:
    """What a queue has spent, and what its operations other than Insert have earned."""

    block_size: int
    spent: int = 0
    insertions: int = 0
    earned: float = 0

    def allowance(self) -> float:
        return self.earned + _log_cost(self.insertions, self.block_size)


def _log_cost(count: int, block_size: int) -> float:
    return count and count * max(1, math.log2(count / block_size))


class Accountant:
    """Notes, for each bound, the number of calls and the greatest ratio of cost to formula."""

    def __init__(self, meter: Meter) -> None:
        self.calls = dict.fromkeys(BOUNDS, 0)
        self.worst = dict.fromkeys(BOUNDS, 0.0)
        self._meter = meter
        self._accounts: list[_Account] = []  # One for each open call above level 0.

    def wrap(self, name: str, routine: Routine) -> Routine:
        """The wrapper for an assembly."""
        settle = getattr(self, f"_after_{name.lstrip('_')}", None)

        def metered(*arguments: Any) -> Any:
            before = self._meter.operations
            result = routine(*arguments)
            assert settle is not None
            settle(self._meter.operations - before, result, *arguments)
            return result

        return routine if settle is None else metered

    def _note(self, bound: CostBound, cost: int, formula: float) -> None:
        self.calls[bound] += 1
        if cost:
            self.worst[bound] = max(self.worst[bound], cost / formula if formula else math.inf)

    def _after_find_pivots(self, cost: int, result: Any, run: Run, *_: Any) -> None:
        self._note(PIVOTS, cost, run.k * len(result[1]))

    def _after_initialize(self, _cost: int, _result: None, queue: Any) -> None:
        self._accounts.append(_Account(queue.block_size))

    def _after_insert(self, cost: int, *_: Any) -> None:
        self._accounts[-1].spent += cost
        self._accounts[-1].insertions += 1

    def _after_delete(self, cost: int, *_: Any) -> None:
        self._accounts[-1].spent += cost  # The paper charges it to the Insert.

    def _after_batch_prepend(self, cost: int, _: None, queue: Any, pairs: Collection[Any]) -> None:
        self._accounts[-1].spent += cost
        self._accounts[-1].earned += _log_cost(len(pairs), queue.block_size)

    def _after_pull(self, cost: int, result: Any, _: Any) -> None:
        self._accounts[-1].spent += cost
        self._accounts[-1].earned += len(result[1])

    def _after_bmssp(
        self, cost: int, result: Any, run: Run, level: int, bound: Label, frontier: Collection[int]
    ) -> None:
        if level:
            account = self._accounts.pop()
            self._note(QUEUE, account.spent, account.allowance())
        settled, k, t = result[1], run.k, run.t
        # N⁺ has the edges out of U that end in [min d(S), B). None ends lower, as U lies under S.
        limit = _uncounted(bound)
        edges_in_range = sum(
            extended(_uncounted(run.labels[u]), v, plain(weight)) < limit
            for u in settled
            for v, weight in run.edges[u]
        )
        vertex_part = (k + 2 * t / k) * (level + 1) * len(settled)
        self._note(CALL, cost, vertex_part + (t + level * math.log2(k)) * edges_in_range)


def _uncounted(label: Label) -> Label:
    return (plain(label[0]), *label[1:])
