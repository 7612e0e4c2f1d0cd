"""What every graph reader is given, what it returns, and the steps that they share."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from bmssp.formats.numbers import is_whole
from bmssp.formats.source import Source, quoted
from bmssp.graph.weight_names import is_obvious_weight, listed, plain_name
from bmssp.graph.weights import Weight

MAX_VERTICES = 30_000_000
UNWEIGHTED = "1 for every edge"
_NUMBER = re.compile(r"(0|-?[1-9][0-9]{0,99})(\.0)?")


@dataclass(frozen=True)
class Options:
    """How the user asked for a file to be read."""

    format: str | None = None
    weight: str | None = None
    unweighted: bool = False
    decimal: str | None = None
    header: bool | None = None
    ends: tuple[str, str] | None = None


@dataclass
class Edges:
    """A graph as its file has it."""

    format: str
    vertices: Iterable[Any]
    tails: Sequence[Any]
    heads: Sequence[Any]
    weights: Sequence[Weight]
    weight_name: str
    # The positions of the edges that go both ways.
    two_way: Collection[int] = ()
    terminals: Iterable[Any] = ()


def columns_named(wanted: str, names: dict[int, str]) -> list[int]:
    """The columns that a name, or a number from 1, may stand for."""
    if wanted in names.values():
        return [index for index, name in names.items() if name == wanted]
    if is_whole(wanted):
        return [index for index in names if index == int(wanted) - 1]
    return [index for index, name in names.items() if plain_name(name) == plain_name(wanted)]


def choose_weight(
    source: Source, line: int | None, options: Options, names: dict[int, str], numeric: bool
) -> int | None:
    """The index of the weight among named columns, or None if the graph has no weights.

    `names` has the columns that are not an edge's ends; `numeric` says if any holds digits.
    """
    if options.unweighted:
        return None
    wanted = options.weight
    if wanted is None:
        found = [index for index, name in names.items() if is_obvious_weight(name)]
        if not found and not numeric:
            return None
    else:
        found = columns_named(wanted, names)
    if len(found) == 1:
        return found[0]
    choices = ", ".join(
        f"{index + 1} {quoted(names[index])}" if names[index] else f"column {index + 1}"
        for index in list(found or names)[:30]
    )
    if wanted is not None and not found:
        problem = f"there is no weight {quoted(wanted)}"
    else:
        problem = "the weight is ambiguous" if found else "no column is clearly the weight"
    raise source.error(
        line, f"{problem}. The choices for --weight: {choices or listed(())}; or use --unweighted"
    )


def split_fields(line: str) -> list[str]:
    """The fields of a line of a numeric format, also after a spreadsheet has saved it."""
    if ";" in line or '"' in line:
        if ";" not in line and "," in line and "\t" not in line:
            line = re.sub(r'("[^"]*")|,', lambda match: match[1] or " ", line)
        return line.replace(";", " ").replace('"', " ").split()
    fields = line.split()
    if fields and "," in fields[0]:
        return line.replace(",", " ").split()
    return fields


def without_comment(fields: list[str]) -> list[str]:
    """The fields before a trailing comment."""
    for index, field in enumerate(fields):
        if field.startswith(("#", "%", "//")):
            return fields[:index]
    return fields


def count_in(source: Source, line: int, text: str, what: str) -> int:
    """A count from a header."""
    if not is_whole(text):
        raise source.error(line, f"the number of {what}, {quoted(text)}, is not a whole number")
    if what == "vertices" and int(text) > MAX_VERTICES:
        raise source.error(line, f"{int(text):,} vertices are over the limit of {MAX_VERTICES:,}")
    return int(text)


def vertex_id(source: Source, line: int, text: str) -> int:
    """A vertex of a format that numbers them."""
    if not is_whole(text):
        raise source.error(line, f"the vertex {quoted(text)} is not a whole number")
    return int(text)


def check_edge_count(source: Source, line: int, declared: int, found: int) -> None:
    """Refuse a file that does not have the edges its header declares."""
    if found != declared:
        cause = "the file is truncated" if found < declared else "the header is wrong"
        raise source.error(line, f"{declared:,} edges are declared but {found:,} follow: {cause}")


def vertex_names(source: Source, texts: Iterable[str]) -> dict[str, Any]:
    """Map spellings to vertices, in the graph's order: ints, sorted, if all are whole numbers."""
    spellings = list(dict.fromkeys(texts))
    # Spreadsheets and pandas turn 7 into 7.0. A leading zero marks a name, like a postcode.
    words = [text for text in spellings if not _NUMBER.fullmatch(text)]
    if not words:
        numbers = {text: int(text.removesuffix(".0")) for text in spellings}
        return dict(sorted(numbers.items(), key=lambda pair: pair[1]))
    if 2 * len(words) < len(spellings):
        source.notes.append(f"most vertices are numbers, but not {quoted(words[0])}")
    by_case: dict[str, str] = {}
    for text in spellings:
        if (twin := by_case.setdefault(text.casefold(), text)) != text:
            source.notes.append(f"{quoted(twin)} and {quoted(text)} are two vertices")
            break
    if source.guessed_encoding:
        _vet_guessed_encoding(source, spellings)
    return {text: unicodedata.normalize("NFC", text) for text in spellings}


def _vet_guessed_encoding(source: Source, names: list[str]) -> None:
    foreign = [name for name in names if not name.isascii()]
    for name in foreign:
        # Other code pages come out as runs of accents, or as symbols within words.
        if re.search(r"[^\0-\x7f]{4}|^[^\0-\x7f]{3}$|[\ufffdŸ£¥³¹¿¯±¶¼¾ƒ„†‡ˆ‰‹›˜¤¦¨¬¸]", name):
            line = source.text.count("\n", 0, max(source.text.find(name), 0)) + 1
            raise source.error(
                line,
                f"the file is not UTF-8, and as Windows-1252 a name reads {quoted(name)}. "
                "Name the code page with --encoding, such as cp1250, cp1251 or cp1252",
            )
    if foreign:
        source.notes.append(f"taken as Windows-1252, as in {quoted(foreign[0])} (see --encoding)")
