"""What could pass for a list of edges: a matrix, lists of neighbours, or rows that have names."""

import re
from typing import Any

import numpy as np

from ...tables.endpoints import are_other_numbers, as_number
from ...tables.labels import natural_order
from ...tables.squares import SMALLEST, TOO_WIDE_FOR_EDGES, is_a_matrix
from ..text.decimals import WORDS, is_number
from ..text.r_export import has_short_header, is_quoted, short_header_error
from ..text.text_table import Row, Table

# The vertices, the edges, three flags for sizes and weights, and the weights that a vertex has.
METIS_COUNTS = re.compile(r"(\d{1,14}) (\d{1,14})(?: ([01]{1,3}))?(?: (\d{1,3}))?")


def listed(row: Row) -> list[str]:
    """Return a row of an adjacency list, without its colon and commas."""
    cells = [*re.split(r":(?: |$)", row.cells[0], maxsplit=1), *row.cells[1:]]
    return [cell.strip().removesuffix(",") for cell in cells if cell.strip(": ")]


def or_adjlist(table: Table) -> str:
    """Offer format='adjlist' if each row begins with its own vertex, and some are neighbours."""
    vertices: set[str] = set()
    neighbours = []
    for vertex, *others in filter(None, map(listed, table.rows)):
        if vertex in vertices:
            return ""
        vertices.add(vertex)
        neighbours += others
    has_weights = are_other_numbers(neighbours, list(vertices))  # they would become vertices
    if has_weights or vertices.isdisjoint(neighbours):
        return ""
    return " If a row lists a vertex and all its neighbours, pass format='adjlist'."


def require_no_metis(table: Table) -> None:
    """Refuse rows that, taken as the neighbours of 1, 2, 3 and so on, all answer each other."""
    top, *rows = table.rows
    counts = METIS_COUNTS.fullmatch(" ".join(top.cells))
    if not counts or not SMALLEST < len(rows) <= int(counts[1]):
        return
    has_sizes, has_weights, has_edge_weights = map(int, (counts[3] or "").zfill(3))
    start = has_sizes + has_weights * int(counts[4] or 1)
    # A vertex with no neighbour has a blank row, and is in no other.
    lists = [row.cells[start :: 1 + has_edge_weights] for row in rows if row.cells[start:]]
    vertices = sorted({u for cells in lists for u in cells}, key=natural_order)
    arcs = {(v, u) for v, cells in zip(vertices, lists, strict=False) for u in cells}
    if len(arcs) == 2 * int(counts[2]) > 0 and all((u, v) in arcs for v, u in arcs):
        raise table.file.error(
            "this is a METIS graph, whose rows list a vertex's neighbours without the vertex. "
            "Save it as a list of edges.",
            top.line,
        )


def require_no_matrix(table: Table, names: Row | None, rows: list[Row]) -> None:
    """Refuse a square of numbers, with or without labels above it and beside it."""
    for block in (rows, rows[1:]):  # the first row may be the matrix's labels
        values = _square_of_numbers(block)
        if values is not None and is_a_matrix(values, names.cells if names else []):
            raise table.file.error(
                "this looks like an adjacency matrix. Load it with numpy or pandas, and give "
                "Network the array, or a DataFrame with the labels on both sides. If it does list "
                "edges, say where their ends are with columns=.",
                block[0].line,
            )


def _square_of_numbers(rows: list[Row]) -> Any:
    """Return the top left corner of a square of numbers, which is enough to judge it by."""
    size = len(rows)
    if size < SMALLEST or any(len(row.cells) not in (size, size + 1) for row in rows):
        return None
    corner = [row.cells[-size:][:TOO_WIDE_FOR_EDGES] for row in rows[:TOO_WIDE_FOR_EDGES]]
    entries = [WORDS.get(cell.lower(), as_number(cell)) for cells in corner for cell in cells]
    if None in entries:
        return None
    return np.array(entries).reshape(len(corner), len(corner))


def require_no_row_names(table: Table, rows: list[Row]) -> None:
    """Refuse rows that may begin with R's names for them, under a header or what seems a title."""
    above = [row for row in table.rows[: len(table.rows) - len(rows)] if row.line < rows[0].line]
    if not above or table.width < 3 or is_number(above[-1].cells[0]):
        return
    header = above[-1]
    if has_short_header(table, header, rows) and is_quoted(table, header, rows):
        otherwise = "If the first two cells of each row are an edge's ends, pass columns=(0, 1)."
        raise short_header_error(table, header, "read_network", otherwise)
