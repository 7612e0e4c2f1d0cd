import json

import pytest
from bmssp.cost.bounds import BOUNDS, CALL, PIVOTS, QUEUE
from bmssp.cost.counting import Counted, Meter

from bmssp.cost.study import SHAPES, count


def test_a_comparison_of_labels_counts_once():
    meter = Meter()
    a, b, c = (Counted(value, meter) for value in (1, 2, 3))
    assert (a, 0) < (b, 0) <= (0 + c, 0) < (float("inf"), 0)
    assert (meter.comparisons, meter.additions) == (3, 1)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", [64, 300, 4096])
def test_the_bounds_hold_call_by_call(shape, n):
    counted = count(shape, n)
    assert counted.agrees
    assert counted.dijkstra_additions == 2 * n
    assert all(0 < counted.worst[bound] <= bound.constant for bound in BOUNDS)


@pytest.mark.parametrize(
    ("bound", "wasteful"), [(PIVOTS, "relax_layer"), (QUEUE, "_remove"), (CALL, "scan")]
)
def test_each_bound_can_be_exceeded(bound, wasteful):
    weights = []

    def waste(name, routine):
        def spending(owner, *arguments):
            weights.extend(weight for _, weight in getattr(owner, "edges", [[]])[0])
            if name == wasteful:
                weights[0].meter.comparisons += 200
            return routine(owner, *arguments)

        return routine if name == "assign" else spending

    assert count("torus", 256, 0, waste).worst[bound] > bound.constant


def test_the_command_prints_and_plots(cli, tmp_path):
    code, out, _ = cli("cost", "--max-exponent", 9, "--plot", "cost.svg")
    assert code == 0
    assert "####" in out
    assert "extrapolation" in out
    assert "<svg" in (tmp_path / "cost.svg").read_text()
    report = json.loads(cli("cost", "--max-exponent", 7, "--json").out)
    assert [row["n"] for row in report["counts"]] == [64, 128, 64, 128]
    assert cli("cost", "--plot", "cost.txt").code == 2
