"""Answer files: `vertex distance [predecessor]` lines."""

import math
import re
from dataclasses import dataclass

from bmssp.formats.lookup import VertexLookup
from bmssp.formats.numbers import is_whole, looks_numeric, parse_column
from bmssp.formats.source import Source, quoted
from bmssp.formats.table import MOST_TITLE_ROWS, SEPARATORS, WHITE_SPACE, Row, Table, read_table
from bmssp.graph.labels import NO_VERTEX
from bmssp.graph.model import Graph
from bmssp.graph.weight_names import listed, words_of
from bmssp.graph.weights import Weight

_NO_PREDECESSOR = re.compile(r"|-|0|-\d+(\.0)?|none|null|nil|nan|n/?a", re.I)
# For the vertex, the distance and the predecessor: words of their headings, the most telling first.
_HEADINGS = (
    ({"vertex", "node", "v", "target", "to", "destination", "city", "place", "name"}, {"id"}),
    ({"distance", "dist", "d"}, {"cost", "length", "weight"}),
    ({"pred", "predecessor", "parent", "prev", "previous", "via"}, {"from"}),
)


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
    headings = {index: set(words_of(cell)) for index, cell in enumerate(cells[:200])}
    found: list[list[int]] = []
    for choices in reversed(_HEADINGS):  # Last first, as `previous node` is not the vertex.
        columns = [index for words in choices for index in headings if headings[index] & words][:1]
        found.insert(0, columns)
        for index in columns:
            del headings[index]
    vertex, distance, predecessor = found
    if not distance or (not vertex and distance == [0]):
        return None
    return (vertex or [distance[0] - 1]) + distance + predecessor


def _data_rows(source: Source, table: Table, lookup: VertexLookup) -> list[Row]:
    by_space = table.separator == WHITE_SPACE
    rows = [row for row in table.rows if row.cells[0] != "c" or lookup.find("c") is not None]
    margin = min((next((i for i, c in enumerate(row.cells) if c), 0) for row in rows), default=0)
    rows = [Row(row.line, row.cells[margin:]) for row in rows]
    for index, row in enumerate(rows[:MOST_TITLE_ROWS]):
        is_vertex = is_whole(row.cell(0)) or lookup.find(row.cell(0)) is not None
        if is_vertex and (is_whole(row.cell(0)) or looks_numeric(row.cell(1))):
            source.notes.extend(f"line {title.line} taken as a title" for title in rows[:index][:3])
            return rows[index:]
        columns = _named_columns(row.cells)
        body = rows[index + 1 :]
        # White space splits a title too, so there a header must fit the rows and name all of them.
        if columns and not (
            by_space
            and body
            and (len(body[-1].cells) > len(row.cells) or len(columns) < len(row.cells) <= 3)
        ):
            if (
                body
                and not any(map(looks_numeric, body[0].cells))
                and _named_columns(body[0].cells)
            ):
                continue  # A title, above the real header.
            return _rows_under(source, row, body, columns)
    return rows


def _rows_under(source: Source, header: Row, body: list[Row], columns: list[int]) -> list[Row]:
    for row in body:
        if len(row.cells) > len(header.cells):
            raise source.error(row.line, f"more cells than the header on line {header.line}")
    ignored = [name for index, name in enumerate(header.cells) if name and index not in columns]
    if ignored:
        source.notes.append(f"columns not checked: {listed(ignored)}")
    return [Row(row.line, list(map(row.cell, columns))) for row in body]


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
            if not _NO_PREDECESSOR.fullmatch(text) or lookup.find(text) is not None:
                answer.predecessors[v] = number_of(text, line)
    return answer
