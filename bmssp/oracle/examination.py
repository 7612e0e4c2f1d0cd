"""Puts a port through the suite and the random cases, and shrinks what it gets wrong."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase

from bmssp.errors import InputError
from bmssp.formats.answers import Answer
from bmssp.oracle.arithmetic import Arithmetic
from bmssp.oracle.certificate import first_fault
from bmssp.oracle.child import RIGHT, TIMED_OUT, WRONG, NoAnswer
from bmssp.oracle.ports import NewPort, Port
from bmssp.oracle.suite import Trap, curated, fresh, fresh_trap
from bmssp.verify.cases import Case
from bmssp.verify.shrink import shrink

SKIPPED = "skipped"
_LEAST_TIMEOUT = 1.0


@dataclass(frozen=True)
class Settings:
    """How to examine. `first_vertex` is what the port calls the source."""

    arithmetic: Arithmetic
    seconds: float = 10
    seed: int = 0
    only: Sequence[str] = ()
    skip: Sequence[str] = ()
    timeout: float = 10
    jobs: int = 1
    max_failures: int = 3
    shrink_seconds: float = 15
    first_vertex: int = 1


@dataclass(frozen=True)
class Outcome:
    """What a port did with a case."""

    verdict: str
    reason: str = ""
    answer: Answer | None = None
    wrong_vertex: int | None = None


@dataclass(frozen=True)
class Result:
    """A trap's outcome. For a failure, `case` is the shrunk one."""

    trap: Trap
    outcome: Outcome
    seconds: float = 0
    case: Case | None = None
    # The graphs that the same process must be given first, for it to fail.
    history: Sequence[Case] = ()
    note: str = ""

    @property
    def failed(self) -> bool:
        """Neither right nor skipped."""
        return self.outcome.verdict not in (RIGHT, SKIPPED)


@dataclass
class Examination:
    """One examination of one port. `results` grows as it runs, so Ctrl-C loses nothing."""

    new_port: NewPort
    settings: Settings
    # Whether one process answers many graphs, and so could carry state between them.
    persistent: bool
    on_result: Callable[[], None] = lambda: None
    results: list[Result] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._lock = threading.Lock()
        self._stopping = False
        self._ports: list[Port] = []

    @property
    def failures(self) -> list[Result]:
        """The results that are failures."""
        return [result for result in self.results if result.failed]

    def run(self) -> None:
        """Examine, then shrink."""
        traps = enumerate(self._traps(self._chosen()))
        found: list[tuple[int, Result]] = []
        try:
            if self.settings.jobs == 1:
                self._work(traps, found)
            else:
                self._work_in_threads(traps, found)
        finally:
            self.results = [result for _, result in sorted(found, key=lambda pair: pair[0])]
        if not any(result.outcome.verdict != SKIPPED for result in self.results):
            raise InputError("no case was run: the filters and --numbers leave none")
        remaining = len(self.failures)
        deadline = time.monotonic() + self.settings.shrink_seconds
        for position, result in enumerate(self.results):
            if result.failed:
                share = (deadline - time.monotonic()) / remaining
                self.results[position] = self._shrunk(result, time.monotonic() + share)
                remaining -= 1

    def _chosen(self) -> list[Trap]:
        traps, only = curated(self.settings.arithmetic), self.settings.only
        for name in only:
            match name.split("-"):
                case ["fresh", seed, index] if seed.isdecimal() and index.isdecimal():
                    traps.append(fresh_trap(int(seed), int(index), self.settings.arithmetic))
        names = [trap.name for trap in traps]
        for pattern in (*only, *self.settings.skip):
            if not pattern.startswith("fresh") and not any(fnmatchcase(n, pattern) for n in names):
                raise InputError(f"no case matches {pattern!r:.60}; the cases: {', '.join(names)}")
        return [trap for trap in traps if not only or _matches(trap.name, only)]

    def _traps(self, chosen: list[Trap]) -> Iterator[Trap]:
        yield from chosen
        settings = self.settings
        if (not settings.only or _matches("fresh-", settings.only)) and not _matches(
            "fresh-", settings.skip
        ):
            deadline = time.monotonic() + settings.seconds
            for trap in fresh(settings.seed, settings.arithmetic):
                if time.monotonic() >= deadline:
                    return
                yield trap

    def _work_in_threads(
        self, traps: Iterator[tuple[int, Trap]], found: list[tuple[int, Result]]
    ) -> None:
        with ThreadPoolExecutor(self.settings.jobs) as pool:
            try:
                workers = [pool.submit(self._work, traps, found) for _ in range(self.settings.jobs)]
                for worker in workers:
                    worker.result()
            finally:
                self._stopping = True
                for port in self._ports:
                    port.interrupt()

    def _work(self, traps: Iterator[tuple[int, Trap]], found: list[tuple[int, Result]]) -> None:
        port = self.new_port()
        self._ports.append(port)
        history: list[Case] = []
        try:
            while not self._stopping:
                with self._lock:
                    enough = sum(result.failed for _, result in found) >= self.settings.max_failures
                    if enough or (numbered := next(traps, None)) is None:
                        return
                result = self._try(port, numbered[1], history)
                if result is not None and not self._stopping:
                    found.append((numbered[0], result))
                    self.on_result()
        finally:
            port.close()

    def _try(self, port: Port, trap: Trap, history: list[Case]) -> Result | None:
        if _matches(trap.name, self.settings.skip):
            return Result(trap, Outcome(SKIPPED))
        case = trap.build()
        if not self.settings.arithmetic.can_hold([weight for *_, weight in case.edges]):
            return None
        started = time.monotonic()
        outcome = self._judge(port, case, self.settings.timeout)
        seconds = time.monotonic() - started
        if outcome.verdict == RIGHT:
            history += [case] * self.persistent
            return Result(trap, Outcome(RIGHT), seconds)
        port.close()
        result = Result(trap, outcome, seconds, case, tuple(history))
        history.clear()
        return result

    def _judge(self, port: Port, case: Case, timeout: float) -> Outcome:
        graph = case.graph(self.settings.first_vertex)
        try:
            answer = port.ask(graph, timeout)
        except NoAnswer as failure:
            return Outcome(failure.verdict, failure.reason)
        fault = first_fault(graph, 0, answer, self.settings.arithmetic)
        return Outcome(RIGHT) if fault is None else Outcome(WRONG, fault.text, answer, fault.vertex)

    def _replay(self, history: Sequence[Case], case: Case, timeout: float) -> Outcome:
        """The outcome on `case` in a new process that has first been given `history`."""
        port = self.new_port()
        try:
            if any(self._judge(port, before, timeout).verdict != RIGHT for before in history):
                return Outcome(SKIPPED)
            return self._judge(port, case, timeout)
        finally:
            port.close()

    def _shrunk(self, result: Result, deadline: float) -> Result:
        assert result.case is not None
        case, outcome, timeout = result.case, result.outcome, self.settings.timeout
        if outcome.verdict == TIMED_OUT:  # Waiting in full for each try would shrink nothing.
            slowest = max((r.seconds for r in self.results if not r.failed), default=math.inf)
            timeout = min(timeout, max(_LEAST_TIMEOUT, 5 * slowest))

        def in_time() -> bool:
            return time.monotonic() < deadline

        def fails(history: Sequence[Case], candidate: Case) -> bool:
            nonlocal outcome
            again = self._replay(history, candidate, timeout)
            outcome = again if again.verdict == outcome.verdict else outcome
            return again is outcome

        if not in_time() or (not result.history and not case.edges):
            return result
        # The shortest ending of the history that still makes it fail.
        lengths = sorted({min(length, len(result.history)) for length in (0, 1, 4, 16, 10**9)})
        endings = (list(result.history[len(result.history) - length :]) for length in lengths)
        for history in endings:
            if fails(history, case):
                break
        else:
            return replace(result, note="it did not fail again, so the port is not deterministic")
        for position in reversed(range(len(history))):
            shorter = history[:position] + history[position + 1 :]
            if shorter and in_time() and fails(shorter, case):
                history = shorter
        case = shrink(case, lambda candidate: fails(history, candidate), in_time)
        if len(history) == 1:
            history = [shrink(history[0], lambda earlier: fails([earlier], case), in_time)]
        notes = ["it is right in a new process: state is left over from an earlier graph"] * bool(
            history
        )
        notes += ["shrinking ran out of time"] * (not in_time())
        return replace(result, outcome=outcome, case=case, history=history, note="; ".join(notes))


def _matches(name: str, patterns: Sequence[str]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)
