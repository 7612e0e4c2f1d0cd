"""Tables that pass for edge lists. Each is refused, or its other reading is named."""

import re
from collections.abc import Sequence

from bmssp.formats.edge_list.columns import ends_flag, unclear_ends
from bmssp.formats.edge_list.layout import Layout
from bmssp.formats.edges import Options
from bmssp.formats.matrix import Matrix
from bmssp.formats.names import whole_value
from bmssp.formats.neighbour_lists import is_metis
from bmssp.formats.numbers import is_whole, looks_numeric
from bmssp.formats.source import Source, quoted
from bmssp.formats.table import Table
from bmssp.graph.columns import Columns, named_ends
from bmssp.graph.weight_names import plain_name

_AS_MATRIX = "it is an adjacency matrix, use --format matrix"
_AS_LISTS = "each line is a vertex and its neighbours (an adjacency list), use --format adjlist"


def other_readings(source: Source, table: Table, matrix: Matrix | None) -> str:
    """What to add to an error, if the table has the shape of another format."""
    rows = table.rows
    firsts = {row.cells[0] for row in rows}
    ragged = len({len(row.cells) for row in rows}) > 1
    has_fractions = any(re.search(r"\d[.,]\d", cell) for row in rows[:200] for cell in row.cells)
    readings = []
    if matrix:
        readings.append(_AS_MATRIX)
    if is_metis(source) and not source.omitted:
        readings.append("it is METIS, use --format metis")
    elif ragged and len(firsts) == len(rows) and not (named_ends(rows[0].cells) or has_fractions):
        readings.append(_AS_LISTS)
    first, follow = rows[0].cells, len(rows) - 1 + source.omitted
    if ragged and len(first) == 2 and all(map(is_whole, first)) and int(first[1]) != follow:
        readings.append(f"line {rows[0].line} has counts, {follow:,} edges follow, not {first[1]}")
    return "".join(f" (If {reading}.)" for reading in readings)


def weigh_matrix(source: Source, options: Options, matrix: Matrix) -> None:
    """A square table was read as edges."""
    if len(matrix.rows) > 3 and matrix.column_labels and matrix.row_labels and not options.weight:
        raise source.error(
            matrix.rows[0].line,
            f"the table is square. If {_AS_MATRIX}; if it is not, --format edgelist",
        )
    is_bare = len(matrix.rows) > 2 and not (matrix.column_labels or matrix.row_labels)
    is_likely = matrix.is_hollow or matrix.is_symmetric or (is_bare and len(matrix.rows) > 3)
    if is_likely and not named_ends(matrix.column_labels):
        source.notes.append(f"the rows taken as edges (if {_AS_MATRIX})")


def vet_comments(source: Source, table: Table, vertices: set[str]) -> None:
    """A name that starts with `#` makes its line a comment."""
    for comment in table.comments:
        if len(comment.cells) > 1 and comment.cells[0] in vertices:
            raise source.error(
                comment.line,
                f"{quoted(comment.cells[0])} is a vertex elsewhere, but here it starts a comment. "
                "If the line is an edge, put the name in quotes",
            )
        is_counts = not comment.cells[0].strip("#%/") and len(comment.cells) > 3
        if comment.cell(1) in vertices and not is_counts and len(source.notes) < 3:
            source.notes.append(f"line {comment.line} taken as a comment")


def vet_ends(
    source: Source,
    options: Options,
    layout: Layout,
    columns: Columns,
    ends: tuple[int, int],
    weight: int | None,
) -> None:
    """Refuse two columns that are hardly vertices, and name two others that could be."""
    tails, heads = map(columns.cells, ends)
    line = layout.rows[0].line
    if all(tail.endswith(":") for tail in tails):
        raise source.error(line, f"a name ends in a colon. If {_AS_LISTS}")
    headings = [plain_name(columns.headings[end]) for end in ends]
    if headings[0] in ("id", "node", "nodeid") and headings[1] in ("label", "name"):
        raise source.error(layout.line, "this is a table of vertices; pass the table of edges")
    fractions = [_fractions(tails, heads), _fractions(heads, tails)]
    glued = all(map(looks_numeric, heads)) and all(re.search(r"[\s;,]", tail) for tail in tails)
    if weight is None and not options.unweighted and (glued or fractions[1]):
        raise source.error(
            line,
            f"{source.shown(line)} has two columns, but the second looks like a weight or a "
            "coordinate. Is a column missing? If separators are mixed, see --format; if it is a "
            "vertex, --unweighted",
        )
    if columns.named_pairs() or weight is None:
        return
    if any(fractions) and not all(fractions):
        problem = "one of the ends has fractions, as coordinates or weights do, and the other none"
        raise unclear_ends(source, line, columns, problem)
    if all(fractions):
        source.notes.append("the vertices are fractions; coordinates would have no edges")
    elif ends == (0, 1) and weight == 2 and not columns.named and layout.has_serial_column:
        # A path or a tree is written so too, but its weights are seldom all vertices.
        third = set(columns.cells(2))
        if not layout.is_konect and all(whole_value(cell) is not None for cell in third):
            is_short = any(
                len(text.split()) == 2 and named_ends(text.split()) for _, text in layout.preamble
            )
            if is_short or (len(tails) > 3 and not third.isdisjoint(heads)):
                flag = ends_flag(columns, (1, 2))
                source.notes.append(f"column 1 taken as vertices (if it numbers the rows, {flag})")


def _fractions(column: Sequence[str], other: Sequence[str]) -> bool:
    """Whether a column is of numbers, some not whole, that are not in the other."""
    if not any("." in cell or "," in cell for cell in column):
        return False
    cells = set(column)
    found = {
        cell for cell in cells if re.search(r"[.,]0*[1-9]", cell) and whole_value(cell) is None
    }
    return bool(found) and all(map(looks_numeric, cells)) and found.isdisjoint(other)
