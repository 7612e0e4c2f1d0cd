"""A file or standard input as text: unzipped, decoded, and within the limits."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO

from bmssp.errors import InputError
from bmssp.graph.notation import vertex_text

MAX_BYTES = 2 << 30
MAX_LINE_BYTES = 4 << 20
# Real graphs shrink by a factor of 3 to 30. The ratio is only asked of output past the allowance.
MAX_GZIP_RATIO = 200
GZIP_ALLOWANCE = 16 << 20
_CHUNK = 1 << 18

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_PACKED = {
    b"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save it as CSV",
    b"BZh91AY": "compressed with bzip2; unpack it first",
    b"\xfd7zXZ": "compressed with xz; unpack it first",
    b"\x1f\x8b": "gzipped twice; unpack it first",
}


@dataclass
class Source:
    """The text of an input, with `\\n` for every line end."""

    name: str
    text: str
    # The bytes were not Unicode and named no encoding, so Windows-1252 was assumed.
    guessed_encoding: bool = False
    # Whatever else was assumed or passed over, for the summary.
    notes: list[str] = field(default_factory=list)

    @cached_property
    def lines(self) -> list[str]:
        """Line 1 is at index 0."""
        return self.text.split("\n")

    def error(self, line: int | None, cause: str) -> InputError:
        """An error that names this input, and the line if one is to blame."""
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}")


def quoted(text: str) -> str:
    """A piece of the input, fit for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "…")


def input_name(path: str | os.PathLike[str]) -> str:
    """What messages call an input."""
    return "standard input" if path == "-" else vertex_text(os.fspath(path))


@contextmanager
def open_input(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Open a file, or standard input for `-`. A failure to read it becomes an InputError."""
    try:
        if path == "-":
            yield sys.stdin.buffer
        else:
            with open(path, "rb") as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{input_name(path)}: cannot read: {error.strerror or error}") from None


@contextmanager
def unzipping(name: str) -> Iterator[None]:
    """Turn the errors of damaged gzip data into an InputError."""
    try:
        yield
    except (gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise InputError(f"{name}: damaged or truncated gzip data ({error})") from None


def read_source(path: str | os.PathLike[str], encoding: str | None = None) -> Source:
    """Read a whole input."""
    with open_input(path) as stream:
        return source_from(stream, input_name(path), encoding)


def source_from(stream: IO[bytes], name: str, encoding: str | None = None) -> Source:
    """Read a whole binary stream."""
    data = _read_within_limits(stream, name)
    if data.startswith(b"\x1f\x8b"):
        most = min(MAX_BYTES, max(GZIP_ALLOWANCE, MAX_GZIP_RATIO * len(data)))
        with unzipping(name), gzip.GzipFile(fileobj=io.BytesIO(data)) as unzipped:
            _refuse_gzip_bomb(unzipped, name, most)
            unzipped.seek(0)
            data = _read_within_limits(unzipped, name)
    for magic, what in _PACKED.items():
        if data.startswith(magic):
            raise InputError(f"{name}: this is {what}")
    text, guessed = _decode(data, name, encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n")
    source = Source(name, text.replace("\r", "\n"), guessed)
    if (position := source.text.find("\0")) >= 0:
        line = source.text.count("\n", 0, position) + 1
        raise source.error(line, "a NUL byte; this is not a text file")
    return source


def _refuse_gzip_bomb(unzipped: gzip.GzipFile, name: str, most: int) -> None:
    # A first pass that keeps nothing, so that a refusal takes little memory.
    size = 0
    while chunk := unzipped.read(_CHUNK):
        size += len(chunk)
        if size > most:
            raise InputError(
                f"{name}: the gzip data expands past {most >> 20:,} MiB (the limits are "
                f"{MAX_GZIP_RATIO} times its size, and {MAX_BYTES >> 30} GiB)"
            )


def _read_within_limits(stream: IO[bytes] | gzip.GzipFile, name: str) -> bytes:
    chunks: list[bytes] = []
    size = unbroken = 0
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        # XML may be all on one line; there the limit is on the run between two tags.
        is_xml = b"<" in chunks[0][:16]
        last_break = max(
            chunk.rfind(b"\n"), chunk.rfind(b"\r"), chunk.rfind(b"<") if is_xml else -1
        )
        unbroken = len(chunk) - last_break - 1 if last_break >= 0 else unbroken + len(chunk)
        if unbroken > MAX_LINE_BYTES:
            line = sum(chunk.count(b"\n") for chunk in chunks) + 1
            limit = MAX_LINE_BYTES >> 20
            raise InputError(f"{name}, line {line}: the line is longer than the limit, {limit} MiB")
        if size > MAX_BYTES:
            raise InputError(f"{name}: larger than the limit, {MAX_BYTES >> 30} GiB")
    return b"".join(chunks)


def marked_encoding(data: bytes) -> str | None:
    """The encoding that the first bytes give away, by a byte-order mark or by UTF-16's zeros."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > 4 * min(even, odd) and max(even, odd) > len(data[:400]) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode(data: bytes, name: str, encoding: str | None) -> tuple[str, bool]:
    encoding = encoding or marked_encoding(data)
    declared = re.match(rb"\s*<\?xml[^>]{0,200}?encoding=[\"']([\w.-]+)", data[:1000])
    # A file that was saved again often still declares the Unicode encoding that it once had.
    if not encoding and declared and not declared[1].lower().startswith(b"utf"):
        encoding = declared[1].decode()
    try:
        return data.decode(encoding or "utf-8"), False
    except UnicodeDecodeError as error:
        if encoding is None:
            return data.decode("cp1252", errors="replace"), True
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{name}, line {line}: not valid {encoding}; see --encoding") from None
    except (LookupError, ValueError):
        raise InputError(f"{name}: {quoted(encoding or '')} is not a known encoding") from None
