from collections import Counter
from random import Random

import pytest

from bmssp import CLAIMS, Graph, shortest_paths
from bmssp.explain import explain
from bmssp.explain.examples import EXAMPLES
from bmssp.explain.pseudocode import PSEUDOCODE
from bmssp.verify.cases import random_case
from bmssp.verify.faults import VARIANTS
from tests.explain.browser import explained


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("base-case", ["number 4 of at most k + 1 = 4", "Its heap is empty"]),
        ("pivots", ["can do without {d}", "1 pivot ≤ 4 reached / k = 2"]),
        ("partial", ["It has done its workload", "{b}, pulled but not settled"]),
        ("queue", ["halved at medians", "Split moves"]),
        ("ties", ["2 (1 hop to d via s)"]),
        ("transform", ["The transform has added 3 vertices", "s#5"]),
        ("settled-key", ["Repair 1 deletes"]),
    ],
)
def test_each_example_shows_its_idea(cli, name, phrases):
    code, out, _ = cli("explain", "--example", name)
    assert code == 0
    assert [phrase for phrase in phrases if phrase not in out] == []


def test_the_queue_example_splits_a_block_of_four():
    steps = explained("queue")._story.steps
    assert any(step.kind == "split" and step.frame.queue.block_size == 4 for step in steps)


def test_it_tells_just_the_claims_that_a_checked_run_evaluates():
    lit = {kind for lines in PSEUDOCODE.values() for *_, kinds in lines for kind in kinds.split()}
    seen = set()
    for case in (random_case(3, index, small=True) for index in range(40)):
        if len(case.edges) < 120:
            options = {"k": case.k, "t": case.t, "transform": case.transform}
            steps = explain(case.graph(), 1, **options)._story.steps
            told = Counter(reading.claim_id for step in steps for reading in step.readings)
            assert told == Counter(shortest_paths(case.graph(), 1, **options).counts)
            seen |= {step.kind for step in steps}
    assert seen == lit | {"start", "end"}
    assert all(callable(claim.reading) for claim in CLAIMS.values())


@pytest.mark.parametrize("name", VARIANTS)
def test_break_stops_at_the_claim_that_fails(cli, name):
    code, out, _ = cli("explain", "--break", name, "--depth", 0)
    assert (code, "✗" in out.splitlines()[-2]) == (1, True)
    assert VARIANTS[name].breaks in out or VARIANTS[name].keeps_going


@pytest.mark.parametrize("name", VARIANTS)
def test_any_variant_can_be_told_on_any_example(name):
    for example in EXAMPLES:
        explanation = explained(example, fault=name)
        assert (explanation.failure or "does not expose") in explanation.text()
        assert explanation.html().endswith("</html>\n")


def test_depth_folds_the_deeper_calls(cli):
    out = cli("explain", "--example", "pivots", "--depth", 1).out
    assert "│ │ ▸ BMSSP(l = 1, B = ∞, S = {s}): partial" in out
    assert "BaseCase" not in out


def test_it_runs_on_the_user_s_own_vertices(cli):
    hub = "".join(f"hub {name} 0.5\n" for name in "abc")
    assert "#" not in cli("explain", "-", "--source", "hub", stdin=hub).out
    assert "hub#4" in cli("explain", "-", "--source", "hub", "--transform", stdin=hub).out


def test_a_large_graph_is_refused_with_what_to_use_instead(cli, tmp_path):
    code, _, err = cli("explain", "-", "--source", 1, "--html", "x.html", stdin="p sp 401 0\n")
    assert (code, "bmssp solve" in err, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.parametrize("options", [{}, {"k": 1, "t": 1}, {"k": 3, "t": 8}])
@pytest.mark.parametrize("hub", [False, True])
def test_a_page_for_200_vertices_stays_under_5_mb(options, hub):
    rng = Random(1)
    edges = [(0 if hub else v - 1, v, rng.randint(1, 999)) for v in range(1, 200)]
    edges += [(rng.randrange(200), rng.randrange(200), rng.randint(1, 999)) for _ in range(1800)]
    assert len(explain(Graph(edges), 0, **options).html().encode()) < 5_000_000


def test_results_show_themselves_in_jupyter_with_names_as_text():
    edges = [("</script><b>", v, 0.5) for v in range(30)]
    table = shortest_paths(edges, "</script><b>")._repr_html_()
    assert "<td>0</td><td>0.5</td><td>&lt;/script&gt;&lt;b&gt;</td>" in table
    assert "6 more" in table
    detours = [("s", "a", 1), ("s", "b", 1), ("s", "c", 1), ("a", "c", 5), ("b", "c", 5)]
    assert "<td>c</td><td>1</td><td>s</td>" in shortest_paths(detours, "s")._repr_html_()
    assert explain(edges, "</script><b>")._repr_html_().count("<") == 2
