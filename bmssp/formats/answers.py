"""Answer files: `vertex distance [predecessor]` lines."""

import math
import re
from dataclasses import dataclass

from bmssp.formats.lookup import VertexLookup
from bmssp.formats.numbers import is_whole, looks_numeric, parse_column
from bmssp.formats.source import Source, quoted
from bmssp.formats.table import SEPARATORS, Row, Table, read_table
from bmssp.graph.labels import NO_VERTEX
from bmssp.graph.model import Graph
from bmssp.graph.weight_names import plain_name
from bmssp.graph.weights import Weight

_NO_PREDECESSOR = {"", "-", "-1", "-1.0", "0", "none", "null", "nil", "nan", "na", "n/a"}
_HEADINGS = (
    re.compile(r"(vertex|node|v|id|name|target|to|destination|city|place)(id|name)?"),
    re.compile(r"(shortest|total)?(dist|distance|d|cost|length|weight)(km|m)?"),
    re.compile(r"pred|predecessor|parent|prev|previous|via"),
)
_MOST_TITLE_ROWS = 20


@dataclass
class Answer:
    """By vertex number. A distance is None if it is missing, and may be negative or NaN."""

    distances: list[Weight | None]
    predecessors: list[int] | None = None


def read_answer(source: Source, graph: Graph, decimal: str | None = None) -> Answer:
    """Read a file as a person may have saved it."""
    lookup = VertexLookup(graph)
    # What `bmssp solve` prints is taken as it stands: a name there may look like a comment.
    rows = [Row(n, line.split("\t")) for n, line in enumerate(source.lines, 1) if line]
    if all(_is_our_line(row, lookup) for row in rows):
        return answer_from_rows(source, rows, graph, decimal)
    table = read_table(source, SEPARATORS, 1, lambda cells: _named_columns(cells) is not None)
    rows = _data_rows(source, table, lookup)
    return answer_from_rows(source, rows, graph, decimal, semicolons=table.separator == ";")


def _is_our_line(row: Row, lookup: VertexLookup) -> bool:
    return (
        len(row.cells) == 2
        and looks_numeric(row.cells[1])
        and lookup.find(row.cells[0]) is not None
    )


def _named_columns(cells: list[str]) -> list[int] | None:
    """Where a header has the vertex, the distance and, if it has one, the predecessor."""
    names = [plain_name(cell) for cell in cells[:200]]
    vertex, distance, predecessor = (
        [index for index, name in enumerate(names) if heading.fullmatch(name)][:1]
        for heading in _HEADINGS
    )
    if not distance or (not vertex and distance == [0]):
        return None
    return (vertex or [distance[0] - 1]) + distance + predecessor


def _data_rows(source: Source, table: Table, lookup: VertexLookup) -> list[Row]:
    rows = table.rows
    margin = min((next(i for i, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    rows = [Row(row.line, row.cells[margin:]) for row in rows]
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        has_number = len(row.cells) > 1 and looks_numeric(row.cells[1])
        if not has_number and (columns := _named_columns(row.cells)):
            for later in rows[index + 1 :]:
                if len(later.cells) > len(row.cells):
                    raise source.error(later.line, f"more cells than the header on line {row.line}")
            padded = (
                (later.line, later.cells + [""] * len(row.cells)) for later in rows[index + 1 :]
            )
            return [Row(line, [cells[column] for column in columns]) for line, cells in padded]
        if has_number or is_whole(row.cells[0]):
            source.notes.extend(f"line {title.line} taken as a title" for title in rows[:index][:3])
            return rows[index:]
    return rows


def answer_from_rows(
    source: Source, rows: list[Row], graph: Graph, decimal: str | None, *, semicolons: bool = False
) -> Answer:
    """Rows of a vertex, its distance and perhaps its predecessor."""
    lookup = VertexLookup(graph)

    def number_of(text: str, line: int) -> int:
        number = lookup.find(text)
        if number is None:
            raise source.error(line, f"{quoted(text)} is not a vertex; {lookup.hint(text)}")
        return number

    lines: dict[int, int] = {}
    for line, cells in rows:
        if not 2 <= len(cells) <= 3:
            found = quoted(source.lines[line - 1])
            raise source.error(line, f"expected `VERTEX DISTANCE [PREDECESSOR]`, found {found}")
        if (earlier := lines.setdefault(number_of(cells[0], line), line)) != line:
            raise source.error(line, f"vertex {quoted(cells[0])} already has line {earlier}")

    texts = [row.cells[1] for row in rows]
    # A negative distance or a NaN is a wrong answer, not a malformed file.
    sizes = [
        "0" if text.lower().lstrip("+-") == "nan" else text.removeprefix("-") for text in texts
    ]
    numbers = parse_column(
        source, sizes, list(lines.values()), decimal, semicolons=semicolons, what="distance"
    )
    answer = Answer([None] * len(graph.vertices))
    for v, text, number in zip(lines, texts, numbers, strict=True):
        signed = -number if text.startswith("-") else number
        answer.distances[v] = math.nan if text.lower().endswith("nan") else signed

    if any(len(row.cells) == 3 and row.cells[2] for row in rows):
        answer.predecessors = [NO_VERTEX] * len(graph.vertices)
        for v, (line, cells) in zip(lines, rows, strict=True):
            text = cells[2] if len(cells) == 3 else ""
            if text.lower() not in _NO_PREDECESSOR or lookup.find(text) is not None:
                answer.predecessors[v] = number_of(text, line)
    return answer
