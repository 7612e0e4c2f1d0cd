"""Adjacency matrices in text, with labels or without: row i, column j is an edge from i to j."""

import math
import re
from dataclasses import dataclass

from bmssp.formats.edges import UNWEIGHTED, Edges, Options, choose_weight
from bmssp.formats.names import vertex_names, whole_value
from bmssp.formats.numbers import looks_numeric, parse_column
from bmssp.formats.source import Source
from bmssp.formats.table import MOST_TITLE_ROWS, SEPARATORS, Row, Table, read_table
from bmssp.graph.columns import are_placeholders, named_ends

_NO_ENTRY = re.compile(r"|-+|na|nan|n/a|none|null|false", re.I)
_ZERO = re.compile(r"-?0*[.,]?0*(e[+-]?0+)?|\+?inf(inity)?|∞", re.I)


@dataclass
class Matrix:
    """A table that is square, but for any labels."""

    # Without their labels. A row may lack its last cells, if they are empty.
    rows: list[Row]
    row_labels: list[str]
    column_labels: list[str]
    titles: list[Row]

    @property
    def is_hollow(self) -> bool:
        """Whether the diagonal is zero or empty."""
        diagonal = (row.cell(index) for index, row in enumerate(self.rows))
        return all(_ZERO.fullmatch(cell) or _NO_ENTRY.fullmatch(cell) for cell in diagonal)

    @property
    def is_symmetric(self) -> bool:
        """Whether each entry is spelt like its mirror image."""
        rows = self.rows
        return all(row.cell(j) == rows[j].cell(i) for i, row in enumerate(rows) for j in range(i))

    @property
    def is_plain(self) -> bool:
        """Whether nothing but a matrix would look like this."""
        across, down = self.column_labels, self.row_labels
        if across and set(across) == set(down) and not are_placeholders(across):
            return len(across) > 2 or not all(map(looks_numeric, across)) or self.is_hollow
        if not self.is_hollow or named_ends(across):
            return False
        if across and not all(map(looks_numeric, across)):
            return len(across) > 2 or bool(down)
        # Up to three columns of vertices and a weight are an edge list too.
        ends = (row.cell(index) for row in self.rows for index in range(2 - bool(down)))
        width = len(self.rows) + bool(down)
        return width > 3 or not all(whole_value(cell) is not None for cell in ends)


def find_matrix(table: Table) -> Matrix | None:
    """The table as a matrix, if it has that shape below any title."""
    rows = table.rows
    if (
        not rows
        or len(rows)
        > max(len(row.cells) for row in rows[-3:] + rows[:MOST_TITLE_ROWS]) + MOST_TITLE_ROWS
    ):
        return None
    for start, row in enumerate(rows[: min(MOST_TITLE_ROWS, len(rows) - 1)]):
        for header, body in (None, rows[start:]), (row, rows[start + 1 :]):
            for labelled in False, True:
                if len(body) > 1 and (matrix := _matrix(header, body, labelled, rows[:start])):
                    return matrix
        if any(map(looks_numeric, row.cells[-1:])) and len(row.cells) == len(rows[-1].cells):
            break  # It is no title.
    return None


def _matrix(
    header: Row | None, body: list[Row], labelled: bool, titles: list[Row]
) -> Matrix | None:
    size = len(body)
    down = [row.cells[0] for row in body] if labelled else []
    across = header.cells if header else []
    if labelled and len(across) == size + 1 and not looks_numeric(across[0]):
        across = across[1:]  # The corner.
    if labelled and (
        len(set(down) - {""}) < size or (not header and any(map(looks_numeric, down)))
    ):
        return None
    if header and not len(across) == len(set(across) - {""}) == size:
        return None
    if not labelled and any(map(looks_numeric, across)) and not are_placeholders(across):
        return None
    if header and labelled and set(across) != set(down) and not are_placeholders(across):
        # R puts an X before a number, and dots for spaces.
        if [re.sub(r"^X(?=\d)|\W", "", name) for name in across] != [
            re.sub(r"\W", "", name) for name in down
        ]:
            return None
        across = down
    rows = [Row(row.line, row.cells[labelled:]) for row in body]
    widths = {len(row.cells) for row in rows}
    if max(widths) > size or (
        max(widths) < size and (not header or looks_numeric(header.cells[0]))
    ):
        return None
    cells = {cell for row in rows for cell in row.cells}
    if all(
        looks_numeric(cell) or _NO_ENTRY.fullmatch(cell) or cell.lower() == "true" for cell in cells
    ):
        return Matrix(rows, down, across, titles)
    return None


def read_matrix(source: Source, options: Options) -> Edges:
    """For `--format matrix`."""
    table = read_table(source, SEPARATORS, 1, lambda _: False)
    if matrix := find_matrix(table):
        return matrix_edges(source, options, matrix, semicolons=table.separator == ";")
    raise source.error(
        table.rows[0].line if table.rows else None,
        "expected a square table of numbers, with no labels or the same down as across",
    )


def matrix_edges(source: Source, options: Options, matrix: Matrix, *, semicolons: bool) -> Edges:
    """A zero means no edge, unless `inf` is used for that."""
    source.notes.extend(f"line {row.line} taken as a title" for row in matrix.titles[:3])
    down = matrix.row_labels or matrix.column_labels
    if not down:
        down = list(map(str, range(len(matrix.rows))))
        source.notes.append("vertices numbered from 0")
    across = matrix.column_labels if set(matrix.column_labels) == set(down) else down
    vertex = vertex_names(source, down, down)
    entries = [
        (tail, head, "1" if cell.lower() == "true" else cell, row.line)
        for tail, row in zip(down, matrix.rows, strict=True)
        for head, cell in zip(across, row.cells, strict=False)
        if not _NO_ENTRY.fullmatch(cell)
    ]
    cells, lines = [entry[2] for entry in entries], [entry[3] for entry in entries]
    values = parse_column(source, cells, lines, options.decimal, semicolons=semicolons)
    arcs = [(vertex[u], vertex[v], x) for (u, v, *_), x in zip(entries, values, strict=True)]
    zeros_are_edges = any(x == math.inf and u != v for u, v, x in arcs)
    if any(x == 0 and u != v for u, v, x in arcs):
        source.notes.append("0 is an edge, as inf is none" if zeros_are_edges else "0 is no edge")
    arcs = [(u, v, x) for u, v, x in arcs if x < math.inf and (x or (zeros_are_edges and u != v))]
    place = {vertex[name]: index for index, name in enumerate(down)}
    if len({place[u] < place[v] for u, v, _ in arcs if u != v}) == 1 and not options.undirected:
        source.notes.append("only one triangle is filled (for two-way edges, --undirected)")
    weighted = choose_weight(source, None, options, {2: "weight"}, True) is not None
    return Edges(
        "adjacency matrix",
        vertex.values(),
        [tail for tail, _, _ in arcs],
        [head for _, head, _ in arcs],
        [weight if weighted else 1 for *_, weight in arcs],
        "the entries" if weighted else UNWEIGHTED,
    )
