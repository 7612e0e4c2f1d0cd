"""A port as a child process: asked about a graph, and stopped cleanly whatever it does."""

import contextlib
import os
import selectors
import signal
import subprocess
import time
from collections.abc import Callable, Sequence
from typing import IO, Protocol, TypeAlias

from bmssp.errors import InputError
from bmssp.formats.answers import Answer, answer_from_rows
from bmssp.formats.dimacs import dimacs_text
from bmssp.formats.source import Source
from bmssp.formats.table import Row
from bmssp.graph.model import Graph
from bmssp.graph.notation import vertex_text

RIGHT, WRONG, CRASHED, TIMED_OUT, UNREADABLE = (
    "right",
    "wrong",
    "crashed",
    "timed out",
    "unreadable output",
)
END = b"end"
_OUTPUT_ALLOWANCE, _OUTPUT_PER_VERTEX = 1 << 20, 1000
_ERRORS_KEPT = 2000
_POLL_SECONDS = 0.02


class NoAnswer(Exception):
    """The port gave nothing that can be judged."""

    def __init__(self, verdict: str, reason: str) -> None:
        super().__init__(verdict, reason)
        self.verdict = verdict
        self.reason = reason


class Port(Protocol):
    """A port that can be asked about one graph after another. The source is the first vertex."""

    def ask(self, graph: Graph, timeout: float) -> Answer:
        """Its answer. Raises NoAnswer."""

    def close(self) -> None:
        """Stop whatever it has running. It starts afresh when it is next asked."""

    def interrupt(self) -> None:
        """From another thread: end the exchange that is under way."""


NewPort: TypeAlias = Callable[[], Port]


def exit_text(code: int) -> str:
    """How a process ended."""
    return f"exit code {code}" if code >= 0 else f"killed: {signal.strsignal(-code)}"


def kill_group(leader: int) -> None:
    """Kill a process that leads a group, and its children."""
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)


class CommandPort:
    """A command that reads DIMACS and prints answer lines. It is never given to a shell.

    With `batch`, one process takes many graphs; a line `end` closes each graph and each answer.
    """

    def __init__(self, command: Sequence[str], batch: bool) -> None:
        self._command = list(command)
        self._batch = batch
        self._process: subprocess.Popen[bytes] | None = None

    def ask(self, graph: Graph, timeout: float) -> Answer:
        request = dimacs_text(graph).encode() + (END + b"\n" if self._batch else b"")
        limit = _OUTPUT_ALLOWANCE + _OUTPUT_PER_VERTEX * len(graph.vertices)
        try:
            answer = _parse(self._exchange(request, limit, timeout), graph)
        except BaseException:
            self.close()
            raise
        if not self._batch:
            self.close()
        return answer

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            kill_group(process.pid)
            process.wait()
            for pipe in _pipes(process):
                pipe.close()

    def interrupt(self) -> None:
        if process := self._process:
            kill_group(process.pid)

    def _started(self) -> subprocess.Popen[bytes]:
        if self._process is None:
            pipe = subprocess.PIPE
            try:
                self._process = subprocess.Popen(
                    self._command, 0, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
                )
            except OSError as error:
                hint = "; give its words as separate arguments" if " " in self._command[0] else ""
                raise InputError(
                    f"cannot run {self._command[0]!r}: {error.strerror}{hint}"
                ) from None
            for stream in _pipes(self._process):
                os.set_blocking(stream.fileno(), False)
        return self._process

    def _exchange(self, request: bytes, limit: int, timeout: float) -> bytes:
        process = self._started()
        stdin, stdout, stderr = _pipes(process)
        unsent, output, errors = memoryview(request), bytearray(), b""
        deadline = time.monotonic() + timeout
        with selectors.DefaultSelector() as selector:
            selector.register(stdin, selectors.EVENT_WRITE)
            selector.register(stdout, selectors.EVENT_READ)
            selector.register(stderr, selectors.EVENT_READ)
            while not (self._batch and output[-64:].split()[-1:] == [END] and output[-1:] == b"\n"):
                # A child may hold the pipes open after the port ends, so watch the port itself.
                code = process.poll()
                patience = 0 if code is not None else _POLL_SECONDS if selector.get_map() else 0.001
                ready = {key.fileobj for key, _ in selector.select(patience)}
                if stdin in ready:
                    unsent = _write_some(stdin, unsent)
                    if not unsent:
                        selector.unregister(stdin)
                        if not self._batch:
                            stdin.close()
                received = {
                    pipe: os.read(pipe.fileno(), 1 << 20)
                    for pipe in (stdout, stderr)
                    if pipe in ready
                }
                for pipe in (pipe for pipe, chunk in received.items() if not chunk):
                    selector.unregister(pipe)
                output += received.get(stdout, b"")
                errors = (errors + received.get(stderr, b""))[-_ERRORS_KEPT:]
                if len(output) > limit:
                    raise NoAnswer(UNREADABLE, f"more than {limit:,} bytes of output")
                if code is not None and not received.get(stdout):
                    if code != 0 or self._batch:
                        early = ", before its line `end`" if code == 0 else ""
                        raise NoAnswer(CRASHED, exit_text(code) + early + _last_words(errors))
                    return bytes(output)
                if time.monotonic() > deadline:
                    hint = " (does it print `end` and flush?)" if self._batch else ""
                    raise NoAnswer(TIMED_OUT, f"no answer in {timeout:g} s{hint}")
        return bytes(output).rstrip().removesuffix(END)


def _pipes(process: subprocess.Popen[bytes]) -> tuple[IO[bytes], IO[bytes], IO[bytes]]:
    assert process.stdin
    assert process.stdout
    assert process.stderr
    return process.stdin, process.stdout, process.stderr


def _write_some(pipe: IO[bytes], data: memoryview) -> memoryview:
    try:
        return data[os.write(pipe.fileno(), data) :]
    except BlockingIOError:
        return data
    except BrokenPipeError:  # It has stopped reading. What it printed still counts.
        return data[:0]


def _last_words(errors: bytes) -> str:
    lines = [line for line in errors.decode(errors="replace").splitlines() if line.strip()]
    return "".join(f"\n    | {vertex_text(line)[:200]}" for line in lines[-8:])


def _parse(output: bytes, graph: Graph) -> Answer:
    source = Source("its output", output.decode(errors="replace").lstrip("\ufeff"))
    rows = [Row(number, line.split()) for number, line in enumerate(source.lines, 1)]
    rows = [row for row in rows if row.cells and row.cells[0] != "c" and row.cells[0][0] != "#"]
    try:
        answer = answer_from_rows(source, rows, graph, "point")
    except InputError as error:
        raise NoAnswer(UNREADABLE, str(error)) from None
    if None in answer.distances:
        missing = graph.vertices[answer.distances.index(None)]
        raise NoAnswer(UNREADABLE, f"its output has no line for vertex {missing}")
    return answer
