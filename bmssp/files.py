"""Output files that are either whole or untouched."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, count
from pathlib import Path
from typing import IO, Any

from bmssp.errors import InputError


@contextmanager
def atomic_output(path: str | os.PathLike[str], *, binary: bool = False) -> Iterator[IO[Any]]:
    """Open a file that takes the place of `path` only if the block ends without an error."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            # A pipe or a device must be written to, not replaced.
            with _open(target, "w", binary) as stream:
                yield stream
            return
        target = target.resolve()
        draft = target.with_name(f".bmssp-{secrets.token_hex(6)}.part")
        try:
            with _open(draft, "x", binary) as stream:
                yield stream
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from None


def _open(path: Path, mode: str, binary: bool) -> IO[Any]:
    return path.open(mode + "b") if binary else path.open(mode, encoding="utf-8", newline="\n")


def make_folder(path: Path) -> None:
    """Create a folder for output, if it is not there."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot make the folder: {error.strerror or error}") from None


def save_new(path: Path, text: str) -> Path:
    """Write text under `path`, or under a numbered name if that holds something else."""
    make_folder(path.parent)
    names = chain([path], (path.with_stem(f"{path.stem}-{number}") for number in count(2)))
    free = next(name for name in names if not name.exists() or _holds(name, text))
    with atomic_output(free) as stream:
        stream.write(text)
    return free


def _holds(path: Path, text: str) -> bool:
    return path.is_file() and os.access(path, os.R_OK) and path.read_bytes() == text.encode()


def refuse_overwriting(output: str | None, source: str | None) -> None:
    """Stop an output file from taking the place of the input."""
    if output == "-":
        raise InputError("give the output a file name; standard output carries the result")
    if (
        output
        and source
        and all(map(os.path.isfile, (output, source)))
        and os.path.samefile(output, source)
    ):
        raise InputError(f"{output}: this is the input, and would be overwritten")
