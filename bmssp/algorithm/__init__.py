"""The algorithm, routine by routine as the paper has it. Start with `recursion.py`.

As imported from here, a routine carries one icontract condition for each of its claims. They are
the plain statements, which look at the whole graph, so use them on small graphs.

>>> run, _ = start([[(1, 5)], [(2, 1)], []], 0, 2, 1, False)
>>> find_pivots(run, (float("inf"), -1, -1, -1), [0])
([0], {0, 1, 2})
"""

from bmssp.algorithm.base_case import base_case
from bmssp.algorithm.block_queue import BlockQueue
from bmssp.algorithm.find_pivots import find_pivots
from bmssp.algorithm.recursion import bmssp
from bmssp.algorithm.run import Run
from bmssp.algorithm.top import solve, start

__all__ = ["BlockQueue", "Run", "base_case", "bmssp", "find_pivots", "solve", "start"]
