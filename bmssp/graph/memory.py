"""Refuse at once what cannot fit in memory. One line of a file can declare millions of vertices."""

import math
import os
import re
from contextlib import suppress
from pathlib import Path

from bmssp.errors import InputError

# Bytes for a vertex and for an edge, to hold a graph, and then to solve it at a level of checking.
# Each is a little under the least that was measured, so what is refused could not have been done.
LEAST_BYTES = {
    "read": (100, 20),
    "none": (200, 60),
    "answer": (200, 60),
    "quick": (200, 60),
    "literal": (200, 60),
}
_NOT_WORTH_ASKING = 32 << 20


def require_room(vertices: int, edges: int, purpose: str, name: str = "the graph") -> None:
    """Refuse a graph that is too large to "read", or to solve at a level of checking."""

    def need(purpose: str) -> int:
        return LEAST_BYTES[purpose][0] * vertices + LEAST_BYTES[purpose][1] * edges

    task = "holding" if purpose == "read" else f"at the level {purpose!r} of checks, solving"
    require_memory(need(purpose), f"{name}: {task} {vertices:,} vertices and {edges:,} edges")


def require_memory(size: int, task: str) -> None:
    """Refuse a task that takes at least `size` bytes, if this process cannot have them."""
    if size > _NOT_WORTH_ASKING and size > (most := memory_limit()):
        raise InputError(
            f"{task} takes at least {size / 1e9:.2f} GB of memory, and there is {most / 1e9:.2f} GB"
        )


def memory_limit() -> float:
    """The least of the machine's memory, a container's limit and `ulimit`; ∞ if none is known."""
    limits = [math.inf]
    with suppress(ImportError):  # Windows has no such module.
        import resource

        caps = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
        limits += [cap for cap in caps if cap != resource.RLIM_INFINITY]
    swap = 1024 * _number_in("/proc/meminfo", r"SwapTotal:\s*(\d+)")
    if swap < math.inf:  # Other systems grow their swap space as they need it.
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") + swap)
        for limit in "memory.max", "memory/memory.limit_in_bytes":
            limits.append(_number_in(f"/sys/fs/cgroup/{limit}", r"(\d+)") + swap)
    return min(limits)


def _number_in(path: str, pattern: str) -> float:
    with suppress(OSError):
        if match := re.search(pattern, Path(path).read_text()):
            return int(match[1])
    return math.inf
