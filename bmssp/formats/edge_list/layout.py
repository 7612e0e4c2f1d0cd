"""Where an edge list's edges begin, and what the rows above them are: titles, counts, a header."""

import ast
import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import islice, pairwise

from bmssp.formats.edges import Options
from bmssp.formats.numbers import is_whole, looks_numeric
from bmssp.formats.source import Source, quoted
from bmssp.formats.table import MOST_TITLE_ROWS, WHITE_SPACE, Row, Table
from bmssp.graph.columns import Way, are_placeholders, named_ends
from bmssp.graph.weight_names import is_obvious_weight

ARROWS = {
    **dict.fromkeys(["->", "-->", "=>", "→"], Way.FORWARD),
    **dict.fromkeys(["--", "<->", "<-->", "<=>", "↔"], Way.BOTH),
    **dict.fromkeys(["<-", "<--", "←"], Way.BACK),
}


@dataclass
class Layout:
    """The header, and the rows that are edges."""

    header: Row | None
    rows: list[Row]
    # From a first line `n m`: that line, and n.
    vertex_count: tuple[int, str] | None = None
    # The comments and titles above the edges, each with its line.
    preamble: list[tuple[int, str]] = field(default_factory=list)
    # The first column counts the rows, from 0 or from 1.
    has_serial_column: bool = False

    @property
    def line(self) -> int:
        """The line to blame for what the columns are."""
        return (self.header or self.rows[0]).line

    @property
    def is_konect(self) -> bool:
        """Whether it starts as KONECT's files do."""
        konect = r"\s*%\s*(a?sym|bip)(\s+[a-z]*(weighted|positive|signed|dynamic)|\s*$)"
        return any(re.match(konect, line) for _, line in self.preamble[:1])


def find_layout(source: Source, table: Table, options: Options) -> Layout:
    """A row is passed over only if it cannot be an edge. A doubtful one is kept, to be refused."""
    rows = table.rows
    if all(len(row.cells) == 3 and row.cells[2].startswith("{") for row in rows):
        layout = _attribute_dicts(source, rows)
    elif options.header is False:
        layout = Layout(None, rows)
    else:
        body = _Body(table)
        layout = (
            _under_counts(source, body, options)
            or _with_row_names(source, body, options)
            or _under_header(source, table, body, options)
        )
    above = enumerate(source.lines[: layout.rows[0].line - 1], 1)
    header_line = layout.header.line if layout.header else 0
    layout.preamble = [(n, line) for n, line in above if line.strip() and n != header_line]
    layout.has_serial_column = _count_up(source, layout.rows)
    return layout


def _note_titles(source: Source, titles: list[Row]) -> None:
    source.notes.extend(f"line {row.line} taken as a title" for row in titles[:3])


def _under_counts(source: Source, body: "_Body", options: Options) -> Layout | None:
    """As in programming contests: `n m` and perhaps more, on one line or two. Or `n n m`."""
    rows = body.rows
    start = next((i for i in body.top if is_whole(rows[i].cells[0])), 0)
    if any(body.is_edge(i) or named_ends(rows[i].cells) for i in range(start)):
        return None
    end = start + 1 + all(len(row.cells) == 1 for row in rows[start : start + 2])
    counts, edges = [cell for row in rows[start:end] for cell in row.cells], rows[end:]
    if len(counts) < 2 or not edges or not all(map(is_whole, counts)):
        return None
    # The source, or a query, may follow the edges.
    last = edges[-1]
    has_query = len(last.cells) < len(edges[0].cells) and all(map(is_whole, last.cells))
    edges = edges[:-1] if has_query and len(edges) + source.omitted == int(counts[1]) + 1 else edges
    found = str(len(edges) + source.omitted)
    if found != counts[1].lstrip("0") and counts[1:] != [counts[0], found]:
        return None
    is_row = end == start + 1 and len(counts) == (
        body.width if edges[-1] is last else len(edges[0].cells)
    )
    for cell in (cell for row in edges for cell in row.cells[:2]):
        if int(cell) > int(counts[0]) if is_whole(cell) else is_row:
            return None
    line = rows[start].line
    if is_row and not options.header:
        if body.width == 2 and not start:
            raise source.error(
                line,
                "this could be an edge, or the numbers of vertices and edges. "
                "Say which with --no-header or --header",
            )
        source.notes.append(f"line {line} taken as an edge (if it has the counts, --header)")
        return None
    _note_titles(source, rows[:start])
    source.notes.append(f"line {line} taken as the numbers of vertices and edges")
    if edges[-1] is not last:
        source.notes.append(f"line {last.line} passed over, as it is past the count of edges")
    return Layout(None, edges, (line, counts[0]))


def _with_row_names(source: Source, body: "_Body", options: Options) -> Layout | None:
    """R's tables, whose header has no cell for the first column."""
    start = next((i for i in body.top if len(body.rows[i].cells) == body.width), 0)
    header, rows = body.rows[start - 1], body.rows[start:]
    if not start or not 2 <= len(header.cells) == body.width - 1 or options.ends:
        return None
    is_quoted = source.lines[header.line - 1].lstrip().startswith('"')
    if not (is_quoted or named_ends(header.cells) or are_placeholders(header.cells)):
        return None
    is_edge = any(map(looks_numeric, header.cells)) and header.cells != ["0", "1", "2"]
    if is_edge or len({row.cells[0] for row in rows}) < len(rows):
        return None
    # The header may as well lack the weight's name. But row names are numbers or in quotes, and
    # the two ends that follow them are written alike.
    words = re.findall(r'"[^"]*"|[^\s,;|]+', source.lines[rows[0].line - 1])
    kinds = [(word[0] == '"', looks_numeric(word.strip('"'))) for word in words[:3]]
    if len(kinds) < 3 or kinds[1] != kinds[2] or not any(kinds[0]):
        return None
    # After commas, one cell too many is sooner a decimal comma.
    counted = _count_up(source, rows) and (
        body.separator == "\t" or (body.by_space and body.width > 3)
    )
    is_plain = (
        kinds[0] != kinds[1] or kinds[0][0] or (counted and not is_whole(options.weight or ""))
    )
    if not is_plain:
        return None
    _note_titles(source, body.rows[: start - 1])
    source.notes.append("column 1 taken as row names")
    return Layout(Row(header.line, ["", *header.cells]), rows)


def _count_up(source: Source, rows: list[Row]) -> bool:
    """An excerpt has gaps, but it shows where a column first fails to rise."""
    first, last = rows[0].cells[0], rows[-1].cells[0]
    if first not in ("0", "1") or last != str(int(first) + len(rows) + source.omitted - 1):
        return False
    cells = [row.cells[0] for row in rows]
    return all(map(is_whole, cells)) and all(int(a) < int(b) for a, b in pairwise(cells))


def _under_header(source: Source, table: Table, body: "_Body", options: Options) -> Layout:
    rows = table.rows
    header, start = body.named_header()
    if header is None:
        start = max(next(filter(body.is_edge, body.top), 0), bool(options.header))
        if start and body.fits_as_header(rows[start - 1]):
            header = rows[start - 1]
    if start == len(rows):
        raise source.error(rows[-1].line, "no edges follow the header")
    _note_titles(source, [row for row in rows[:start] if row is not header])
    first = rows[start]
    header = header or _commented_header(table, first.line, body.width)
    if header is None and len(rows) > start + 1:
        # pandas writes `0,1,2` for columns that have no names.
        is_count = first.cells[0] == "0" and are_placeholders(first.cells)
        if (is_count and (len(first.cells) > 2 or not body.by_space)) or (
            not start and body.is_stray(0)
        ):
            source.notes.append(f"line {first.line} taken as an edge (if it is a header, --header)")
    edges = rows[start:]
    if header and named_ends(header.cells):  # Files that were joined have one each.
        edges = [row for row in edges if row.cells != header.cells] or edges
        source.notes.extend(["the header's repeats passed over"] * (len(edges) < len(rows) - start))
    return Layout(header, edges)


class _Body:
    """What the rows look like well below any title and header."""

    def __init__(self, table: Table) -> None:
        self.rows = rows = table.rows
        self.separator = table.separator
        self.by_space = table.separator == WHITE_SPACE
        self.top = range(min(len(rows), MOST_TITLE_ROWS))
        sample = rows[len(rows) // 2 :][:500] if len(rows) > 6 else rows[-1:]
        self.width = Counter(len(row.cells) for row in sample).most_common(1)[0][0]
        columns = range(self.width)
        self._numeric = [i for i in columns if all(looks_numeric(row.cell(i)) for row in sample)]

    def named_header(self) -> tuple[Row | None, int]:
        """The first row that names the ends of an edge, and the index of the row after it."""
        for index in self.top:
            row = self.rows[index]
            if named_ends(row.cells) and self.fits_as_header(row, named=True):
                weighted = any(map(is_obvious_weight, row.cells[2:]))
                if weighted or not self._names_recur(index):
                    return row, index + 1
            if len(row.cells) == self.width and self._names_recur(index):
                break
        return None, 0

    def fits_as_header(self, row: Row, *, named: bool = False) -> bool:
        """Whether the row has a cell for each column. White space also splits a title."""
        if self.by_space:
            return len(row.cells) == self.width
        return sum(map(bool, row.cells)) > 1 and (named or len(row.cells) >= self.width)

    def is_edge(self, index: int) -> bool:
        """Whether the row is an edge, or is too like one to be dropped."""
        row = self.rows[index]
        cells = row.cells
        if sum(map(bool, cells)) < 2:
            return False
        if self._counts_columns(index):
            return False
        if all(map(is_whole, cells[:2])):
            return True
        if any(is_obvious_weight(row.cell(i)) for i in self._numeric):
            return False
        if self._names_recur(index):
            return True
        if not self._numeric:
            return len(cells) == self.width
        if self.by_space and len(cells) != self.width:  # A title, or a name with a space in it.
            return 0 not in self._numeric and looks_numeric(cells[-1])
        headings = [row.cell(i) for i in self._numeric]
        return not any(re.search(r"[^\W\d]", h) and not looks_numeric(h) for h in headings)

    def _counts_columns(self, index: int) -> bool:
        """Whether the row is like `,0,1,2` or `V1,V2`, and the vertices below are not."""
        cells, later = self.rows[index].cells, self.rows[index + 1 :][:500]
        if not later or not are_placeholders(cells[not cells[0] :]):
            return False
        if not cells[0]:
            return all(row.cells[0] for row in later)
        stem = cells[0].rstrip("01")
        ends = (cell for row in later for cell in row.cells[:2])
        return not any(end.startswith(stem) and looks_numeric(end[len(stem) :]) for end in ends)

    def is_stray(self, index: int) -> bool:
        """Whether the row has two names that come nowhere else."""
        first = self.rows[index].cell(0)
        return not (
            looks_numeric(first) or self.rows[index].cell(1) in ARROWS or self._names_recur(index)
        )

    def _names_recur(self, index: int) -> bool:
        """Whether a row's first cells come again below, as vertices do and headings do not."""
        cells = self.rows[index].cells
        names = set(filter(None, cells[:2]))
        later = islice(self.rows, index + 1, None)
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
        # NumPy 2 prints np.float64(4.0), and Python's own inf is no literal.
        text = re.sub(r"(?<=: )(?:np\.\w+|Decimal)\(([^()]*)\)", r"\1", row.cells[2])
        text = re.sub(r"(?<=: )(inf|nan|np\.(True|False)_)(?=[,}])", r"'\1'", text)
        try:
            attributes.append({str(k): str(v) for k, v in ast.literal_eval(text).items()})
        except (ValueError, SyntaxError, TypeError, AttributeError, MemoryError, RecursionError):
            raise source.error(row.line, f"{quoted(row.cells[2])} is not a dict") from None
    names = list(dict.fromkeys(name for data in attributes for name in data))
    widened = [
        Row(row.line, [*row.cells[:2], *(data.get(name, "") for name in names)])
        for row, data in zip(rows, attributes, strict=True)
    ]
    return Layout(Row(rows[0].line, ["source", "target", *names]), widened)
