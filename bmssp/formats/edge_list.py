"""Edge lists: white space, CSV or TSV, with a header or without."""

import ast
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from bmssp.formats.edges import (
    UNWEIGHTED,
    Edges,
    Options,
    check_edge_count,
    choose_weight,
    vertex_names,
)
from bmssp.formats.numbers import is_whole, looks_numeric, parse_column
from bmssp.formats.source import Source, quoted
from bmssp.formats.table import SEPARATOR_NAMES, SEPARATORS, WHITE_SPACE, Row, Table, read_table
from bmssp.graph.weight_names import is_obvious_weight, plain_name

_SEPARATORS_OF = {"csv": (";", ",", "|"), "tsv": ("\t",), "whitespace": (WHITE_SPACE,)}
_FILLER = r"(?:node|vertex|id|name|city|station|stop)*"
_TAIL = re.compile(rf"{_FILLER}(?:source|src|from|tail|origin|orig|start|init|u|1){_FILLER}")
_HEAD = re.compile(rf"{_FILLER}(?:target|dst|to|head|destination|dest|end|term|v|2){_FILLER}")
_ROW_NUMBERS = {"", "id", "edge", "edgeid", "index", "no", "row"}
_MOST_TITLE_ROWS = 20


@dataclass
class _Layout:
    header: Row | None
    rows: list[Row]


def read_edge_list(source: Source, options: Options) -> Edges:
    """The ends are the columns so named, or else the first two."""
    separators = _SEPARATORS_OF.get(options.format or "", SEPARATORS)
    if re.search(r"^\S+ \S+ \{.*\}\s*$", source.text[:2000], re.M):  # Its commas separate nothing.
        separators = (WHITE_SPACE,)
    table = read_table(source, separators, 2, lambda cells: _named_ends(cells) is not None)
    if not table.rows:
        raise source.error(None, "no edges; the file is empty")
    layout = _attribute_dicts(source, table) or _find_header(source, table, options)
    header, rows = layout.header, layout.rows
    names = header.cells if header else []
    width = _check_widths(source, table, layout)
    used = [i for i in range(width) if any(_cell(row, i) for row in rows) or _cell(header, i)]
    tail, head = _named_ends(names) or _first_two(source, layout, used)

    others = {index: _cell(header, index) for index in used if index not in (tail, head)}
    column = _weight_column(source, options, layout, others)
    for row in rows:
        if not (_cell(row, tail) and _cell(row, head)):
            raise source.error(row.line, f"an edge needs two vertices: {_shown(source, row)}")
    ends = [row.cells[index] for row in rows for index in (tail, head)]
    _check_comments(source, table, set(ends), len(rows))
    if column is None and not options.unweighted:
        _refuse_hidden_weights(source, rows, ends)
    vertex = vertex_names(source, ends)
    cells = ["1" if column is None else _cell(row, column) for row in rows]
    lines = [row.line for row in rows]
    weights = parse_column(source, cells, lines, options.decimal, semicolons=table.separator == ";")

    columns = f"{quoted(names[tail])} → {quoted(names[head])}" if header else "no header"
    if column is None:
        weight_name = UNWEIGHTED
    else:
        weight_name = quoted(others[column]) if others[column] else f"column {column + 1}"
    return Edges(
        f"edge list ({SEPARATOR_NAMES[table.separator]}, {columns})",
        vertex.values(),
        [vertex[text] for text in ends[::2]],
        [vertex[text] for text in ends[1::2]],
        weights,
        weight_name,
    )


def _cell(row: Row | None, index: int) -> str:
    return row.cells[index] if row and index < len(row.cells) else ""


def _shown(source: Source, row: Row) -> str:
    return quoted(source.lines[row.line - 1].strip())


def _named_ends(cells: list[str]) -> tuple[int, int] | None:
    """The columns that a header calls the tail and the head."""
    if len(cells) > 200 or any(map(looks_numeric, cells)):
        return None
    names = [plain_name(cell) for cell in cells]
    tails = [index for index, name in enumerate(names) if _TAIL.fullmatch(name)]
    heads = [index for index, name in enumerate(names) if _HEAD.fullmatch(name)]
    return (tails[0], heads[0]) if tails and heads else None


def _find_header(source: Source, table: Table, options: Options) -> _Layout:
    rows = table.rows
    if options.header is False:
        return _Layout(None, rows)
    # What the rows look like well below any title and header.
    body = rows[len(rows) // 2 :][:500] if len(rows) > 6 else rows[-1:]
    width = Counter(len(row.cells) for row in body).most_common(1)[0][0]
    numeric = [i for i in range(width) if all(looks_numeric(_cell(row, i)) for row in body)]

    def is_edge(index: int) -> bool:
        cells = rows[index].cells
        if len(cells) > 1 and (all(map(is_whole, cells[:2])) or _names_recur(rows, index)):
            return True
        if numeric:
            return all(looks_numeric(_cell(rows[index], i)) for i in numeric)
        return len(cells) == width

    top = range(min(len(rows), _MOST_TITLE_ROWS))
    header = None
    for index in top:
        if _named_ends(rows[index].cells) and (numeric or not _names_recur(rows, index)):
            header, start = rows[index], index + 1
            break
        if len(rows[index].cells) == width and _names_recur(rows, index):
            break
    if header is None:
        start = next(filter(is_edge, top), 0)
        if options.header and start == 0:
            start = 1
        above = rows[start - 1].cells if start else []
        if len(above) == width or (len(above) > width and table.separator != WHITE_SPACE):
            header = rows[start - 1] if sum(map(bool, above)) > 1 else None
    if start == len(rows):
        raise source.error(rows[-1].line, "no edges follow the header")
    titles = [row for row in rows[:start] if row is not header]
    source.notes.extend(f"line {row.line} taken as a title" for row in titles[:3])
    return _Layout(header or _commented_header(table, rows[start].line, width), rows[start:])


def _names_recur(rows: list[Row], index: int) -> bool:
    """Whether a row's first cells come again further down, as vertices do and headings do not."""
    cells = rows[index].cells
    names = set(filter(None, cells[:2]))
    later = islice(rows, index + 1, None)
    return any(not names.isdisjoint(row.cells[:2]) for row in later if row.cells != cells)


def _commented_header(table: Table, first_line: int, width: int) -> Row | None:
    """A header such as SNAP's `# FromNodeId ToNodeId`."""
    for comment in reversed([row for row in table.comments if row.line < first_line]):
        cells = [comment.cells[0].lstrip("#%/ "), *comment.cells[1:]]
        cells = cells if cells[0] else cells[1:]
        if len(cells) == width and _named_ends(cells):
            return Row(comment.line, cells)
    return None


def _attribute_dicts(source: Source, table: Table) -> _Layout | None:
    """networkx's `u v {'weight': 3}`, as a table with a column for each attribute."""
    if not all(len(row.cells) == 3 and row.cells[2].startswith("{") for row in table.rows):
        return None
    attributes = []
    for row in table.rows:
        try:
            attributes.append({str(k): str(v) for k, v in ast.literal_eval(row.cells[2]).items()})
        except (ValueError, SyntaxError, TypeError, AttributeError, MemoryError, RecursionError):
            raise source.error(row.line, f"{quoted(row.cells[2])} is not a dict") from None
    names = list(dict.fromkeys(name for data in attributes for name in data))
    rows = [
        Row(row.line, [*row.cells[:2], *(data.get(name, "") for name in names)])
        for row, data in zip(table.rows, attributes, strict=True)
    ]
    return _Layout(Row(rows[0].line, ["u", "v", *names]), rows)


def _check_widths(source: Source, table: Table, layout: _Layout) -> int:
    """Refuse rows whose cells may have slipped into other columns."""
    model = layout.header or layout.rows[0]
    width = len(model.cells)
    by_space = table.separator == WHITE_SPACE
    if not by_space and layout.header is None:
        return max(len(row.cells) for row in layout.rows)
    for row in layout.rows:
        if len(row.cells) > width or (by_space and len(row.cells) < width):
            hint = "a name with a space" if by_space else "a cell with the separator in it"
            raise source.error(
                row.line,
                f"{_shown(source, row)} has {len(row.cells)} cells, but line {model.line} has "
                f"{width}. Is a cell missing, or is there {hint} and no quotes?",
            )
    return width


def _first_two(source: Source, layout: _Layout, used: list[int]) -> tuple[int, int]:
    if layout.header and len(used) > 2:
        names = {index: _cell(layout.header, index) for index in used}
        used = [
            index
            for index, name in names.items()
            if not is_obvious_weight(name)
            and (index != used[0] or plain_name(name) not in _ROW_NUMBERS)
        ]
    if len(used) < 2:
        row = layout.header or layout.rows[0]
        raise source.error(row.line, f"expected `FROM TO [WEIGHT]`, found {_shown(source, row)}")
    return used[0], used[1]


def _weight_column(
    source: Source, options: Options, layout: _Layout, others: dict[int, str]
) -> int | None:
    rows = layout.rows
    if layout.header is None and options.weight is None and not options.unweighted:
        numeric = [i for i in others if any(looks_numeric(_cell(row, i)) for row in rows)]
        if len(numeric or others) == 1:
            return (numeric or list(others))[0]
        others = dict.fromkeys(numeric or others, "")
        return choose_weight(source, rows[0].line, options, others, bool(others))
    measures = [index for index, name in others.items() if plain_name(name) not in _ROW_NUMBERS]
    digits = any(re.search(r"\d", _cell(row, index)) for row in rows for index in measures)
    return choose_weight(source, (layout.header or rows[0]).line, options, others, digits)


def _check_comments(source: Source, table: Table, vertices: set[str], edge_count: int) -> None:
    for comment in table.comments:
        if len(comment.cells) > 1 and comment.cells[0] in vertices:
            raise source.error(
                comment.line,
                f"{quoted(comment.cells[0])} is a vertex elsewhere, but here it starts a comment. "
                "If the line is an edge, put the name in quotes",
            )
        if len(comment.cells) > 1 and comment.cells[1] in vertices and len(source.notes) < 3:
            source.notes.append(f"line {comment.line} taken as a comment")
        snap = re.search(r"Nodes: \d+\s+Edges: (\d{1,18})\b", source.lines[comment.line - 1])
        if snap and int(snap[1]) > edge_count:
            check_edge_count(source, comment.line, int(snap[1]), edge_count)


def _refuse_hidden_weights(source: Source, rows: list[Row], ends: list[str]) -> None:
    """Two columns such as `a b` and `3`, or `b` and `1.5`, are hardly two vertices."""
    tails, heads = ends[::2], ends[1::2]
    if not all(map(looks_numeric, heads)):
        return
    fractions = {head for head in heads if re.search(r"[.,]0*[1-9]", head)}
    if all(re.search(r"[\s;,]", tail) for tail in tails) or (
        fractions and fractions.isdisjoint(tails)
    ):
        raise source.error(
            rows[0].line,
            f"{_shown(source, rows[0])} has two columns, but the second looks like a weight. Is a "
            "column missing? If separators are mixed, see --format; if it is a "
            "vertex, --unweighted",
        )
