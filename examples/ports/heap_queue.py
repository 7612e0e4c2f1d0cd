"""The glue for `bmssp test-port --routine queue -- python3 heap_queue.py`.

Its queue is right but not the paper's: a heap that deletes lazily, so it sorts all that it holds.
"""

import heapq
import sys


class Queue:
    def __init__(self, block_size: int, bound: float) -> None:
        self.block_size, self.bound = block_size, bound
        self.values: dict[int, float] = {}
        self.heap: list[tuple[float, int]] = []

    def insert(self, key: int, value: float) -> None:
        if key not in self.values or value < self.values[key]:
            self.values[key] = value
            heapq.heappush(self.heap, (value, key))

    def least(self) -> float:
        while self.heap and self.values.get(self.heap[0][1]) != self.heap[0][0]:
            heapq.heappop(self.heap)
        return self.heap[0][0] if self.heap else self.bound

    def pull(self) -> tuple[float, list[int]]:
        keys: list[int] = []
        while len(keys) < self.block_size and self.least() < self.bound:
            keys.append(heapq.heappop(self.heap)[1])
            del self.values[keys[-1]]
        return self.least(), keys


for line in sys.stdin:
    match line.split():
        case ["bmssp-routine", *_]:
            print("version 1\ndelete yes")
        case ["queue", _, block_size, bound]:
            queue = Queue(int(block_size), float(bound))
        case ["insert", *numbers] | ["batch_prepend", _, *numbers]:
            for key, value in zip(numbers[::2], numbers[1::2], strict=True):
                queue.insert(int(key), float(value))
        case ["delete", key]:
            queue.values.pop(int(key), None)
        case ["pull"] if not queue.values:
            print("empty")
        case ["pull"]:
            separator, keys = queue.pull()
            print("pulled", separator, *keys)
        case ["end"]:
            print("end", flush=True)
