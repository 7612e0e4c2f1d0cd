"""Records a checked run, to be shown as text or as a page."""

import html
from collections.abc import Hashable
from typing import Any

from bmssp.algorithm.parameters import top_level
from bmssp.contracts.audit import Audit
from bmssp.contracts.claim import ClaimViolation
from bmssp.contracts.levels import QUICK
from bmssp.contracts.question import Question
from bmssp.errors import InputError
from bmssp.explain.narration import narrate
from bmssp.explain.recorder import Recorder
from bmssp.explain.story import Story
from bmssp.explain.web_page import page_html
from bmssp.graph.adapters import as_graph
from bmssp.solver import solve
from bmssp.verify.faults import variant_named
from bmssp.verify.variant import VARIANT_CRASHES
from bmssp.wiring.assembly import standard
from bmssp.wiring.events import observed
from bmssp.wiring.setup import Setup, start_run

MAX_VERTICES, MAX_EDGES, MAX_K = 400, 2000, 50


class Explanation:
    """A recorded run. In Jupyter it shows itself as the page.

    failure: what went wrong in a faulty variant, or None.
    """

    def __init__(self, story: Story) -> None:
        self._story = story
        last = story.steps[-1]
        self.failure = last.sentence if last.kind == "violation" else None

    def text(self, depth: int | None = None, *, all_claims: bool = False) -> str:
        """The narration. Calls deeper than `depth` below the top call take a line each."""
        return "\n".join(narrate(self._story, depth, all_claims))

    def html(self) -> str:
        """One self-contained page."""
        return page_html(self._story)

    def _repr_html_(self) -> str:
        style = "width:100%;height:720px;border:0"
        return (
            f'<iframe sandbox="allow-scripts" style="{style}" '
            f'srcdoc="{html.escape(self.html())}"></iframe>'
        )


def explain(
    graph: Any,
    source: Hashable,
    *,
    k: int | None = None,
    t: int | None = None,
    transform: bool = False,
    fault: str | None = None,
    title: str = "",
) -> Explanation:
    """Run the checked algorithm, or the faulty variant `fault`, and record every step."""
    graph = as_graph(graph)
    _refuse_if_large(len(graph.vertices), graph.edge_count, "")
    if isinstance(k, int) and k > MAX_K:
        raise InputError(f"explain tells every round of FindPivots, so it takes k up to {MAX_K}")
    variant = variant_named(fault) if fault else None
    if variant and variant.edits_transform:
        transform = True
    recorder = Recorder()
    audit = Audit(inspector=recorder.inspect, extra=variant.claims if variant else ())
    edits, checks = ([variant.apply], variant.checks) if variant else ([], QUICK)

    def begin(setup: Setup) -> None:
        _refuse_if_large(
            len(setup.run.edges), sum(map(len, setup.run.edges)), " after the transform"
        )
        recorder.begin(setup.audit, len(graph.vertices))

    question = Question(graph, [source], k=k, t=t, transform=transform)
    try:
        solve(question, observed(recorder, *edits, checks=checks), audit, begin)
    except ClaimViolation:  # The recorder has made it the last step.
        if not recorder.has_begun:  # The set-up failed, so show the graph that it was given.
            begin(start_run(graph, [source], standard(QUICK), transform=False, k=k, t=t))
            recorder.steps.reverse()
    except VARIANT_CRASHES as error:
        if variant is None or isinstance(error, InputError):
            raise
        recorder.stop(f"The run crashes before any claim fails: {type(error).__name__}: {error}.")
    world = recorder.audit.world
    levels = top_level(len(world.edges), world.t)
    steps, calls = recorder.steps, recorder.calls
    return Explanation(Story(title, recorder.audit, recorder.words, levels, steps, calls, variant))


def _refuse_if_large(vertices: int, edges: int, when: str) -> None:
    if vertices > MAX_VERTICES or edges > MAX_EDGES:
        raise InputError(
            f"the graph has {vertices:,} vertices and {edges:,} edges{when}, and explain takes up "
            f"to {MAX_VERTICES} and {MAX_EDGES:,}. Use `bmssp solve` to check a run of any size, "
            "with --trace FILE to log its steps"
        )
