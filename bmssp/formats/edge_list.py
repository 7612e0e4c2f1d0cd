"""Edge lists: white space, CSV or TSV, with a header or without."""

import re

from bmssp.formats.edge_ends import choose_ends, is_row_number, named_ends
from bmssp.formats.edge_header import Layout, find_layout
from bmssp.formats.edges import (
    UNWEIGHTED,
    Edges,
    Options,
    check_edge_count,
    choose_weight,
    vertex_names,
)
from bmssp.formats.numbers import looks_numeric, parse_column
from bmssp.formats.source import Source, quoted
from bmssp.formats.table import SEPARATOR_NAMES, SEPARATORS, WHITE_SPACE, Row, Table, read_table

_SEPARATORS_OF = {"csv": (";", ",", "|"), "tsv": ("\t",), "whitespace": (WHITE_SPACE,)}


def read_edge_list(source: Source, options: Options) -> Edges:
    """Whatever could be read in two ways is refused, with the flag that settles it."""
    separators = _SEPARATORS_OF.get(options.format or "", SEPARATORS)
    if re.search(r"^\S+ \S+ \{.*\}\s*$", source.text[:2000], re.M):  # Its commas separate nothing.
        separators = (WHITE_SPACE,)
    table = read_table(source, separators, 2, lambda cells: named_ends(cells) is not None)
    if not table.rows:
        raise source.error(None, "no edges; the file is empty")
    layout = find_layout(source, table, options)
    header, rows = layout.header, layout.rows
    headings = header or Row(0, [])
    # The columns that hold anything, with their headings.
    names = {
        index: headings.cell(index)
        for index in range(_check_widths(source, table, layout))
        if headings.cell(index) or any(row.cell(index) for row in rows)
    }
    tail, head = choose_ends(source, options, header, rows, names)

    others = {index: name for index, name in names.items() if index not in (tail, head)}
    if header is None and tail + 2 == head and not options.ends:
        others.pop(tail + 1, None)  # An arrow.
    column = _weight_column(source, options, layout, others)
    for row in rows:
        if not (row.cell(tail) and row.cell(head)):
            raise source.error(row.line, f"an edge needs two vertices: {_shown(source, row)}")
    ends = [row.cells[index] for row in rows for index in (tail, head)]
    _check_comments(source, table, set(ends), len(rows))
    if column is None and not options.unweighted:
        _refuse_hidden_weights(source, rows, ends)
    vertex = vertex_names(source, ends)
    cells = ["1" if column is None else row.cell(column) for row in rows]
    lines = [row.line for row in rows]
    weights = parse_column(source, cells, lines, options.decimal, semicolons=table.separator == ";")

    columns = (
        " → ".join(quoted(header.cell(end)) for end in (tail, head)) if header else "no header"
    )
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


def _shown(source: Source, row: Row) -> str:
    return quoted(source.lines[row.line - 1].strip())


def _check_widths(source: Source, table: Table, layout: Layout) -> int:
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


def _weight_column(
    source: Source, options: Options, layout: Layout, others: dict[int, str]
) -> int | None:
    rows = layout.rows
    if layout.header is None and options.weight is None and not options.unweighted:
        numeric = [i for i in others if any(looks_numeric(row.cell(i)) for row in rows)]
        if len(numeric or others) == 1:
            return (numeric or list(others))[0]
        others = dict.fromkeys(numeric or others, "")
        return choose_weight(source, rows[0].line, options, others, bool(others))
    measures = [index for index, name in others.items() if not is_row_number(name)]
    digits = any(re.search(r"\d", row.cell(index)) for row in rows for index in measures)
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
