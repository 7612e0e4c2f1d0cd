import json
from pathlib import Path
from random import Random

import pytest

from bmssp import Graph
from bmssp.explain import explain
from bmssp.explain.examples import EXAMPLES
from bmssp.formats.dimacs import dimacs_text
from bmssp.verify.families import FAMILIES
from tests.explain.browser import CHROMIUM, chromium, explained

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="no Chromium on PATH or in $CHROMIUM")
EVERYTHING = "show=code,claims,queue,axis,calls,tree"
WHAT_IS_SHOWN = """() => {
  const all = (selector, read) => [...document.querySelectorAll(selector)].map(read);
  const marked = (kind) => all(".vertex", (v, i) => v.matches(kind) && i + 1).filter(Boolean);
  return {
    estimates: all(".vertex .estimate", (node) => node.textContent),
    complete: marked(".complete"), tree: marked(".in-tree"),
    ...Object.fromEntries([..."SWPU"].map((set) => [set, marked(`:has(.badge.${set})`)])),
    queue: all('.sequence:not([data-name="K"]) .pair', (node) => node.textContent).sort(),
    bounds: all("#axis .bound text", (node) => node.textContent),
    lit: all("#code .lit", (node) => node.textContent).length,
    claims: all(".claim", (node) => node.textContent).length,
  };
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a page. At the end, it must have logged nothing and requested nothing but itself."""
    trouble, pages = [], []

    def open_page(html, address="", **options):
        path = tmp_path / f"page{len(pages)}.html"
        path.write_text(html, encoding="utf-8")
        page = browser.new_page(**options)
        pages.append(page)
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on(
            "request",
            lambda request: request.url.startswith(path.as_uri()) or trouble.append(request.url),
        )
        page.goto(f"{path.as_uri()}#{address}")
        return page

    yield open_page
    for page in pages:
        page.close()
    assert trouble == []


def step_of(page):
    return int(page.inner_text("#link").split()[1])


@pytest.mark.parametrize("name", ["pivots", "partial", "queue", "settled-key"])
def test_every_step_shows_what_the_trace_of_the_same_run_says(cli, visit, name):
    example = EXAMPLES[name]
    Path("g.gr").write_text(dimacs_text(example.graph()))
    flags = "g.gr", "--source", 1, "-k", example.k, "-t", example.t
    truth = [
        line.split()[1]
        for line in cli("solve", *flags, "--no-transform", "--trace", "t").out.splitlines()
    ]
    cli("explain", *flags, "--html", "run.html")
    page = visit(Path("run.html").read_text(encoding="utf-8"), EVERYTHING)
    events = iter(map(json.loads, Path("t").read_text().splitlines()[1:]))
    estimates, queues = ["0"] + ["∞"] * (len(truth) - 1), []

    def next_event(kind):
        for event in events:
            if event["event"] == "label":
                estimates[event["vertex"] - 1] = str(event["value"])
            for pair in [event] if event["event"] == "insert" else event.get("pairs", []):
                queues[-1][pair["key"]] = min(pair["value"], queues[-1].get(pair["key"], 999))
            for key in [event["key"]] if event["event"] == "delete" else event.get("keys", []):
                del queues[-1][key]
            if event["event"] == kind:
                return event
        pytest.fail(f"the trace has no further {kind}")

    kinds = {
        "call": "call",
        "base-call": "call",
        "early-exit": "find_pivots",
        "pivots": "find_pivots",
    }
    kinds |= dict.fromkeys(["return", "base-partial", "base-success"], "return")
    kinds |= {"pull": "pull", "batch": "batch_prepend"}
    for step in explained(name)._story.steps:
        shown = page.evaluate(WHAT_IS_SHOWN)
        assert shown["claims"] == len(step.readings)
        assert shown["lit"] or step.kind in ("start", "end")
        assert shown["complete"] == [
            v + 1 for v, d in enumerate(truth) if shown["estimates"][v] == d
        ]
        if step.kind in kinds:
            event = next_event(kinds[step.kind])
            bound = "∞" if event.get("bound") is None else event["bound"]
            assert shown["estimates"] == estimates
            if event["event"] == "call":
                queues.append({})
                assert (shown["S"], shown["bounds"]) == (event["frontier"], [f"B = {bound}"])
                assert set(shown["S"]) <= set(shown["tree"])
            elif event["event"] == "find_pivots":
                assert (shown["P"], shown["W"]) == (event["pivots"], event["reached"])
            elif event["event"] == "return":
                queues.pop()
                assert (shown["U"], shown["bounds"][-1]) == (event["settled"], f"B′ = {bound}")
            else:
                assert shown["queue"] == sorted(
                    f"{key}: {value}" for key, value in queues[-1].items()
                )
        page.keyboard.press("ArrowRight")
    assert (shown["estimates"], list(events)) == (truth, [])


def test_the_first_view_is_the_graph_the_sentence_and_the_controls(visit):
    page = visit(explained("pivots").html())
    assert all(map(page.is_visible, ["#graph", "#legend", "#sentence", "#forward"]))
    assert not any(map(page.is_visible, ["#code", "#claims", "#queue", "#axis", "#calls"]))


def test_the_controls_and_links(visit):
    explanation = explained("pivots")
    calls, last = explanation._story.calls, len(explanation._story.steps) - 1
    page = visit(explanation.html(), "step=5")
    for control, expected in ("#forward", 6), ("#back", 5), ("#last", last), ("#first", 0):
        page.click(control)
        assert step_of(page) == expected
    page.keyboard.press("5")
    page.click("#calls button >> nth=2")
    assert (step_of(page), page.inner_text("[aria-current]")[0]) == (calls[2].first, "◐")
    page.keyboard.press("ArrowDown")
    assert step_of(page) == calls[2].last
    page.fill("#scrubber", "30")
    page.wait_for_url("**#step=30&show=calls")
    page.reload()
    assert (step_of(page), page.is_visible("#calls")) == (30, True)
    page.keyboard.press(" ")
    page.get_by_text("step 32 of").wait_for()
    page.click("#play")
    assert page.inner_text("#play") == "Play"


def test_a_broken_run_opens_at_its_witness(visit):
    page = visit(explained("settled-key", fault="as-printed").html())
    assert page.locator(".vertex.witness .name").all_text_contents() == ["c"]
    assert "3.10/queue-is-past-boundary" in page.inner_text(".claim.failed")
    assert "becomes" in page.inner_text("#changes")


@pytest.mark.parametrize("fault", ["cycle-left-open", "last-block-dropped", "no-tie-break"])
def test_other_broken_runs_draw_to_their_end(cli, visit, fault):
    cli("explain", "--break", fault, "--html", "run.html")
    page = visit(Path("run.html").read_text(encoding="utf-8"), f"step=999&{EVERYTHING}")
    assert "fails" in page.inner_text("#sentence")


def test_names_stay_text(visit):
    names = ["</script><b>", "<img src=x onerror=alert(1)>", "{{script}}", "<!--"]
    explanation = explain([(names[0], name, 1) for name in names], names[0], title=names[1])
    page = visit(explanation.html(), f"step=1&{EVERYTHING}")
    assert page.locator(".vertex > title").all_text_contents() == names
    assert (page.inner_text("h1"), page.locator("img").count()) == (names[1], 0)
    assert "{</script><b>}" in page.inner_text("#sentence")


def test_it_works_in_a_notebook_s_frame(visit):
    frame = visit(explained("ties")._repr_html_()).frame_locator("iframe")
    frame.locator("#forward").click()
    assert frame.locator("#link").inner_text().startswith("step 1 ")


def test_light_dark_and_narrow(visit):
    html, colour = explained("queue").html(), "getComputedStyle(document.body).backgroundColor"
    light = visit(html, color_scheme="light")
    narrow = visit(
        html, f"step=60&{EVERYTHING}", color_scheme="dark", viewport={"width": 360, "height": 700}
    )
    assert narrow.evaluate("document.documentElement.scrollWidth") <= 360
    assert light.evaluate(colour) != narrow.evaluate(colour)
    light.click("#theme")
    assert light.evaluate(colour) == narrow.evaluate(colour)


@pytest.mark.parametrize("family", ["sparse", "star", "disconnected", "multigraph"])
def test_200_vertices_are_drawn_apart(visit, family):
    graph = Graph(FAMILIES[family](Random(2), 200), vertices=range(200))
    page = visit(explain(graph, 0).html(), f"step=300&{EVERYTHING}")
    nearest = (
        "Math.min(...positions.flatMap((a, i) => positions.slice(0, i).map((b) => "
        "Math.hypot(a.x - b.x, a.y - b.y))))"
    )
    assert page.evaluate(nearest) > 2 * page.evaluate("RADIUS")
