"""Where an edge list's edges begin, and which row above them, if any, is its header."""

import ast
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from bmssp.formats.edge_ends import named_ends
from bmssp.formats.edges import Options
from bmssp.formats.numbers import is_whole, looks_numeric
from bmssp.formats.source import Source, quoted
from bmssp.formats.table import MOST_TITLE_ROWS, WHITE_SPACE, Row, Table
from bmssp.graph.weight_names import is_obvious_weight


@dataclass
class Layout:
    """The header, and the rows that are edges."""

    header: Row | None
    rows: list[Row]


def find_layout(source: Source, table: Table, options: Options) -> Layout:
    """A row is passed over only if it cannot be an edge. A doubtful one is kept, to be refused."""
    rows = table.rows
    if all(len(row.cells) == 3 and row.cells[2].startswith("{") for row in rows):
        return _attribute_dicts(source, rows)
    if options.header is False:
        return Layout(None, rows)
    body = _Body(table)
    if body.starts_with_counts():
        if body.width == 2 and not options.header:
            raise source.error(
                rows[0].line,
                "this could be an edge, or the numbers of vertices and edges. "
                "Say which with --no-header or --header",
            )
        source.notes.append(f"line {rows[0].line} taken as the numbers of vertices and edges")
        return Layout(None, rows[1:])

    header, start = body.named_header()
    if header is None:
        start = max(next(filter(body.is_edge, body.top), 0), bool(options.header))
        if start and body.fits_as_header(rows[start - 1]):
            header = rows[start - 1]
    if start == len(rows):
        raise source.error(rows[-1].line, "no edges follow the header")
    titles = [row for row in rows[:start] if row is not header]
    source.notes.extend(f"line {row.line} taken as a title" for row in titles[:3])
    if not start and len(rows) > 3 and body.is_stray(0):
        source.notes.append(f"line {rows[0].line} taken as an edge, though it joins no other")
    return Layout(header or _commented_header(table, rows[start].line, body.width), rows[start:])


class _Body:
    """What the rows look like well below any title and header."""

    def __init__(self, table: Table) -> None:
        self._rows = rows = table.rows
        self._by_space = table.separator == WHITE_SPACE
        self.top = range(min(len(rows), MOST_TITLE_ROWS))
        sample = rows[len(rows) // 2 :][:500] if len(rows) > 6 else rows[-1:]
        self.width = Counter(len(row.cells) for row in sample).most_common(1)[0][0]
        columns = range(self.width)
        self._numeric = [i for i in columns if all(looks_numeric(row.cell(i)) for row in sample)]

    def starts_with_counts(self) -> bool:
        """Whether the first row is `n m`, as in programming contests."""
        first, edges = self._rows[0].cells, self._rows[1:]
        if len(first) != 2 or not all(map(is_whole, first)) or not 0 < len(edges) == int(first[1]):
            return False
        ends = (cell for row in edges for cell in row.cells[:2])
        return all(is_whole(end) and int(end) <= int(first[0]) for end in ends)

    def named_header(self) -> tuple[Row | None, int]:
        """The first row that names the ends of an edge, and the index of the row after it."""
        for index in self.top:
            row = self._rows[index]
            if named_ends(row.cells) and self.fits_as_header(row, named=True):
                weighted = any(map(is_obvious_weight, row.cells[2:]))
                if weighted or not self._names_recur(index):
                    return row, index + 1
            if len(row.cells) == self.width and self._names_recur(index):
                break
        return None, 0

    def fits_as_header(self, row: Row, *, named: bool = False) -> bool:
        """Whether the row has a cell for each column. White space also splits a title."""
        if self._by_space:
            return len(row.cells) == self.width
        return sum(map(bool, row.cells)) > 1 and (named or len(row.cells) >= self.width)

    def is_edge(self, index: int) -> bool:
        """Whether the row is an edge, or is too like one to be dropped."""
        row = self._rows[index]
        cells = row.cells
        if sum(map(bool, cells)) < 2:
            return False
        if all(map(is_whole, cells[:2])):
            return True
        if any(is_obvious_weight(row.cell(i)) for i in self._numeric):
            return False
        if self._names_recur(index):
            return True
        if not self._numeric:
            return len(cells) == self.width
        if self._by_space and len(cells) != self.width:  # A title, or a name with a space in it.
            return 0 not in self._numeric and looks_numeric(cells[-1])
        headings = [row.cell(i) for i in self._numeric]
        return not any(re.search(r"[^\W\d]", h) and not looks_numeric(h) for h in headings)

    def is_stray(self, index: int) -> bool:
        """Whether the row has two names that come nowhere else."""
        return not (is_whole(self._rows[index].cell(0)) or self._names_recur(index))

    def _names_recur(self, index: int) -> bool:
        """Whether a row's first cells come again below, as vertices do and headings do not."""
        cells = self._rows[index].cells
        names = set(filter(None, cells[:2]))
        later = islice(self._rows, index + 1, None)
        return any(not names.isdisjoint(row.cells[:2]) for row in later if row.cells != cells)


def _commented_header(table: Table, first_line: int, width: int) -> Row | None:
    """A header such as SNAP's `# FromNodeId ToNodeId`. Other comments are prose."""
    for comment in reversed([row for row in table.comments if row.line < first_line]):
        cells = [comment.cells[0].lstrip("#%/ "), *comment.cells[1:]]
        cells = cells if cells[0] else cells[1:]
        is_prose = any(named_ends([cells[0], cell]) for cell in cells[2:width])
        if len(cells) == width and named_ends(cells[:2]) == (0, 1) and not is_prose:
            return Row(comment.line, cells)
    return None


def _attribute_dicts(source: Source, rows: list[Row]) -> Layout:
    """networkx's `u v {'weight': 3}`, as a table with a column for each attribute."""
    attributes = []
    for row in rows:
        try:
            attributes.append({str(k): str(v) for k, v in ast.literal_eval(row.cells[2]).items()})
        except (ValueError, SyntaxError, TypeError, AttributeError, MemoryError, RecursionError):
            raise source.error(row.line, f"{quoted(row.cells[2])} is not a dict") from None
    names = list(dict.fromkeys(name for data in attributes for name in data))
    widened = [
        Row(row.line, [*row.cells[:2], *(data.get(name, "") for name in names)])
        for row, data in zip(rows, attributes, strict=True)
    ]
    return Layout(Row(rows[0].line, ["source", "target", *names]), widened)
