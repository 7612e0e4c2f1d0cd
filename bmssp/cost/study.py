"""BMSSP beside Dijkstra, counted on growing graphs."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from bmssp.algorithm.assembly import Wrapper, assemble
from bmssp.algorithm.parameters import paper_k, paper_t, top_level
from bmssp.contracts.audit import Audit
from bmssp.contracts.truth import dijkstra_labels
from bmssp.cost.bounds import Accountant, CostBound
from bmssp.cost.counting import Counted, Meter
from bmssp.graph.labels import INFINITY


@dataclass(frozen=True)
class Count:
    """The operations on one graph, which has m = 2n."""

    shape: str
    n: int
    k: int
    t: int
    bmssp_comparisons: int
    bmssp_additions: int
    dijkstra_comparisons: int
    dijkstra_additions: int
    agrees: bool
    calls: dict[CostBound, int]
    worst: dict[CostBound, float]

    @property
    def bmssp(self) -> int:
        """All of BMSSP's operations."""
        return self.bmssp_comparisons + self.bmssp_additions

    @property
    def dijkstra(self) -> int:
        """All of Dijkstra's operations."""
        return self.dijkstra_comparisons + self.dijkstra_additions

    @property
    def yardstick(self) -> float:
        """m·log^(2/3) n."""
        return float(2 * self.n * math.log2(self.n) ** (2 / 3))


def _random_heads(n: int, rng: Random) -> list[tuple[int, int]]:
    """A cycle through all vertices, and a random permutation: short paths, huge frontiers."""
    shuffled = rng.sample(range(n), n)
    return [((u + 1) % n, shuffled[u]) for u in range(n)]


def _torus_heads(n: int, rng: Random) -> list[tuple[int, int]]:
    """A one-way grid that wraps around: long paths, frontiers of about √n."""
    return [((u + 1) % n, (u + math.isqrt(n)) % n) for u in range(n)]


# In both, every vertex has two edges in and two out, as the paper assumes.
SHAPES = {"random": _random_heads, "torus": _torus_heads}


def count(shape: str, n: int, seed: int = 0, *faults: Wrapper) -> Count:
    """Run both on one graph, BMSSP with the paper's parameters."""
    meter, rng = Meter(), Random(f"{seed}/{n}")
    edges = [
        [(v, Counted(rng.randint(1, 10**6), meter)) for v in heads]
        for heads in SHAPES[shape](n, rng)
    ]
    true_labels, _ = dijkstra_labels(edges, 0)
    dijkstra = meter.comparisons, meter.additions
    meter.comparisons = meter.additions = 0

    accountant = Accountant(meter)
    k, t = paper_k(n), paper_t(n)
    run = assemble(*faults, accountant.wrap, checked=False).run_class(edges, 0, k, t, Audit())
    run.solve(top_level(n, t), INFINITY)
    bmssp = meter.comparisons, meter.additions
    agrees = run.labels == true_labels
    return Count(shape, n, k, t, *bmssp, *dijkstra, agrees, accountant.calls, accountant.worst)


def crossover(counts: Sequence[Count]) -> str | None:
    """The range of n at which the two would cost the same, were the trends to go on.

    Dijkstra is taken as m·(a + b·log n). At best, BMSSP's cost an edge stays what it last was; at
    worst, it grows from there as log^(2/3) n.
    """
    if len(counts) < 3:
        return None
    b, a = statistics.linear_regression(
        [math.log2(each.n) for each in counts], [each.dijkstra / (2 * each.n) for each in counts]
    )
    last, per_edge = math.log2(counts[-1].n), counts[-1].bmssp / (2 * counts[-1].n)

    def exponent(growth: float) -> float:
        log_n = last
        while per_edge * (log_n / last) ** growth > a + b * log_n:
            log_n *= 1.01
        return log_n

    return f"2^{exponent(0):,.0f} to 2^{exponent(2 / 3):,.0f}" if b > 0 else None
