"""Standard output and error as a command sees them."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO


class _Outliving:
    """A stream that discards its text once its reader has gone.

    A command then runs on to its verdict, so a closed pipe cannot hide a failure.
    """

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
        except BrokenPipeError:
            discard(self._stream)
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        try:
            self._stream.writelines(lines)
        except BrokenPipeError:
            discard(self._stream)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except BrokenPipeError:
            discard(self._stream)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def discard(stream: TextIO) -> None:
    """Send a stream nowhere. Python flushes it once more as it exits."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, stream.fileno())
    os.close(nowhere)


@contextmanager
def command_streams() -> Iterator[None]:
    """Both streams, in UTF-8 unless on a terminal, and proof against being closed."""
    with ExitStack() as stack:
        for stream, redirect in (sys.stdout, redirect_stdout), (sys.stderr, redirect_stderr):
            stream = stream or stack.enter_context(open(os.devnull, "w"))
            if isinstance(stream, io.TextIOWrapper):
                # What goes to a file or a pipe does not depend on the locale.
                encoding = None if stream.isatty() else "utf-8"
                stream.reconfigure(encoding=encoding, errors="backslashreplace")
            outliving: Any = _Outliving(stream)
            stack.enter_context(redirect(outliving))
        yield
