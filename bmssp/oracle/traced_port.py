"""A port that is told k and t for each case, and is judged on its trace as well as its answer."""

import io
import tempfile
from collections.abc import Mapping, Set
from dataclasses import dataclass, replace
from pathlib import Path

from bmssp.algorithm.parameters import top_level
from bmssp.contracts import lemma_3_1
from bmssp.errors import InputError
from bmssp.graph.labels import INFINITY
from bmssp.oracle.child import BAD_TRACE, RIGHT, WRONG
from bmssp.oracle.ports import AnyCase, Command, CommandPort, Outcome, outcome_of
from bmssp.oracle.traces.lines import TraceFile
from bmssp.oracle.traces.verdict import TraceVerdict, check_trace, slip_in
from bmssp.verify.cases import Case

_TRACE_ALLOWANCE, _TRACE_PER_VERTEX = 1 << 24, 50_000


@dataclass(frozen=True)
class Steps:
    """What a trace that held has shown. The fields are those of its verdict and its survey."""

    calls: int
    calls_without_pivots: int
    kinds: Set[str]
    counts: Mapping[str, int]
    left_open: Mapping[str, int] | None


class TracedPort:
    """Each case has a process of its own, as the variables differ."""

    def __init__(self, command: Command) -> None:
        self._command = command
        self._running: CommandPort | None = None

    def judge(self, case: AnyCase, timeout: float) -> Outcome:
        assert isinstance(case, Case)
        with tempfile.TemporaryDirectory(prefix="bmssp-") as folder:
            path = Path(folder, "trace.jsonl")
            told = {"BMSSP_TRACE": str(path), "BMSSP_K": str(case.k), "BMSSP_T": str(case.t)}
            self._running = CommandPort(self._command, told, persistent=False)
            outcome = outcome_of(self._running, case, timeout)
            trace = _whole_lines(path, _TRACE_ALLOWANCE + _TRACE_PER_VERTEX * case.vertex_count)
        if not trace:
            silent = Outcome(BAD_TRACE, "it wrote nothing to the file that BMSSP_TRACE names")
            return silent if outcome.verdict == RIGHT else outcome
        return _with_steps(outcome, case, trace)

    def close(self) -> None:
        """Nothing outlives a case."""

    def interrupt(self) -> None:
        if self._running:
            self._running.interrupt()


def _whole_lines(path: Path, most: int) -> bytes:
    """A port that was killed may have left half a line, and one in a loop any number."""
    if not path.is_file():
        return b""
    with path.open("rb") as stream:
        trace = stream.read(most)
    is_whole = trace.rstrip().endswith(b"}") or not trace.startswith(b"{") or b"\n" not in trace
    return trace if is_whole else trace[: trace.rindex(b"\n") + 1]


def _with_steps(outcome: Outcome, case: Case, trace: bytes) -> Outcome:
    answered = outcome.verdict == RIGHT
    try:
        verdict = check_trace(case.graph(), TraceFile("the trace", io.BytesIO(trace)))
        if verdict.finding and verdict.rests_on_labels and answered:
            raise slip_in(verdict.log, ["label"], verdict.finding)
    except InputError as error:
        return Outcome(BAD_TRACE, str(error), trace=trace) if answered else outcome
    if verdict.finding:
        reason = verdict.text().removeprefix("wrong: ").replace("\n", "\n  ")
        if answered:
            return Outcome(WRONG, f"the distances are right, but see {reason}", trace=trace)
        return replace(outcome, reason=f"{outcome.reason}\n  see {reason}", trace=trace)
    if not answered:
        return replace(outcome, trace=trace)
    if fault := _other_parameters(verdict, case):
        return replace(fault, trace=trace)
    survey = verdict.survey
    calls = survey.calls, survey.calls_without_pivots
    return Outcome(RIGHT, steps=Steps(*calls, survey.kinds, verdict.counts, verdict.left_open))


def _other_parameters(verdict: TraceVerdict, case: Case) -> Outcome | None:
    """A trace may be of any run. This one has to be of the run that was asked for."""
    world = verdict.log.audit.world
    top = next(step for step in verdict.log if step.kind == "call")
    if (world.k, world.t) != (case.k, case.t):
        told = f"BMSSP_K = {case.k} and BMSSP_T = {case.t}"
        return Outcome(BAD_TRACE, f"it was given {told}, but ran with k = {world.k}, t = {world.t}")
    if world.source != 0 or top.bound != INFINITY:
        return Outcome(BAD_TRACE, "its top call must be from vertex 1, with the bound ∞")
    # A port that counts from 1 may have a vertex to spare.
    if top.level > top_level(len(world.edges) + 1, world.t):
        claim, n = lemma_3_1.top_level_is_least, len(world.edges)
        witness = f"n = {n} and t = {world.t}, but l = {top.level}"
        return Outcome(WRONG, f"claim {claim.id} is violated: {claim.statement}; {witness}")
    return None
