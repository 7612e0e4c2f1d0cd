"""The paper's k, t and top level l for a graph of n vertices. Logarithms are to base 2."""

import math


def paper_k(vertex_count: int) -> int:
    """⌊log^(1/3) n⌋, and at least 1."""
    return _floor_cube_root(vertex_count.bit_length() - 1)


def paper_t(vertex_count: int) -> int:
    """⌊log^(2/3) n⌋, and at least 1."""
    return _floor_cube_root(math.floor(math.log2(vertex_count) ** 2))


def top_level(vertex_count: int, t: int) -> int:
    """⌈(log n) / t⌉, the least l with n ≤ 2^(lt)."""
    return -(-(vertex_count - 1).bit_length() // t)


def _floor_cube_root(number: int) -> int:
    # By counting, as `64 ** (1 / 3)` is below 4.
    root = 1
    while (root + 1) ** 3 <= number:
        root += 1
    return root
