import pytest

from bmssp.algorithm.parameters import paper_k, paper_t, top_level


@pytest.mark.parametrize(
    ("n", "k", "t"),
    [
        (1, 1, 1),
        (2, 1, 1),
        (7, 1, 1),
        (8, 1, 2),
        (36, 1, 2),
        (37, 1, 3),
        (255, 1, 3),
        (256, 2, 4),
        (2**27 - 1, 2, 8),
        (2**27, 3, 9),
        (2**64, 4, 16),
    ],
)
def test_k_and_t_are_right_at_exact_cubes(n, k, t):
    assert (paper_k(n), paper_t(n)) == (k, t)


@pytest.mark.parametrize("t", [1, 2, 3, 7])
def test_top_level_is_the_least_that_holds_every_vertex(t):
    for n in range(1, 600):
        assert top_level(n, t) == min(level for level in range(11) if n <= 2 ** (level * t))
