"""Read an edge list, which may give each edge a travel time, or an adjacency list."""

import re
from typing import Any

import networkx as nx

from ...tables.endpoints import Pair
from ...tables.labels import natural_order, plain, spelling
from ...type_names import Floats
from ..text.decimals import is_number, parse_numbers, require_no_joined_numbers
from ..text.text_table import FOOTNOTE, SPACE, Column, Row, Table
from .end_columns import find_ends, notice_ignored_columns
from .lookalikes import (
    listed,
    or_adjlist,
    require_no_matrix,
    require_no_metis,
    require_no_row_names,
)
from .preamble import split_preamble

ARROWS = ("-", "--", "->", "→")
NUMPY_NUMBER = re.compile(r"(?:np|numpy)\.\w+\((.*)\)")  # numpy 2 prints 1.5 as np.float64(1.5)


def adjacency_list(table: Table, header: bool | None) -> Any:
    """Read rows that each hold a vertex, perhaps a colon, and the vertex's neighbours."""
    require_no_metis(table)
    rows = table.rows[1:] if header else table.rows
    lists = [Row(row.line, listed(row)) for row in rows]
    lines = {cell: line for line, cells in reversed(lists) for cell in cells}
    graph = nx.DiGraph()
    label = _add_vertices(graph, table, lines)
    graph.add_edges_from((label[cells[0]], label[u]) for _, cells in lists for u in cells[1:])
    return graph


def _add_vertices(graph: Any, table: Table, lines: dict[str, int]) -> dict[str, str]:
    """Add vertices in natural order, under one spelling each. Return the vertex of each text.

    `lines` has the line on which each text first occurs.
    """
    texts = sorted(lines, key=natural_order)
    require_no_joined_numbers(Column(table, texts, [lines[text] for text in texts], "the vertex"))
    by_spelling: dict[str, str] = {}
    label = {}
    for text in texts:
        label[text] = by_spelling.setdefault(spelling(text), str(text))
    graph.add_nodes_from(by_spelling.values())
    return label


def edge_list(
    table: Table, header: bool | None, columns: Any, travel_time: str | None, decimal: str | None
) -> Any:
    """Return the edges as a directed graph, with its vertices in natural order."""
    if not columns and not travel_time and all(": " in row.cells[0] for row in table.rows):
        cure = f"If it holds one, pass columns=(0, 1).{or_adjlist(table)}"
        raise table.file.error(f"a row may hold several edges. {cure}", table.rows[0].line)
    if not columns:
        require_no_metis(table)
    names, rows = split_preamble(table, header, columns)
    if not rows:
        raise table.file.error("it has a header and no edges.")
    rows = [Row(line, _bare(cells)) for line, cells in rows]
    if not columns:
        require_no_matrix(table, names, rows)
    relies_on_the_header = _relies_on_the_header(columns, travel_time)
    if relies_on_the_header:
        require_no_row_names(table, rows)
    titles = names or Row(rows[0].line, [])
    ends, are_named = find_ends(table, titles, rows, columns, travel_time)
    if relies_on_the_header and 0 < len(titles.cells) < table.width:
        are_named = False  # the column that has no name may be the first
    if names and len(rows) > 1 and _is_units(rows[0], ends):
        rows = rows[1:]
    _require_edges(table, names, rows, ends, columns)
    tail, head = ends
    _require_one_kind_of_vertex(table, rows, ends)
    place = _travel_time_column(table, titles, ends, columns, travel_time) if travel_time else None
    graph = nx.MultiDiGraph() if travel_time else nx.DiGraph()
    lines = {cells[end]: line for line, cells in reversed(rows) for end in ends}
    label = _add_vertices(graph, table, lines)
    if not are_named:
        notice_ignored_columns(table, titles, rows, ends, place)
    if not travel_time or place is None:
        graph.add_edges_from((label[cells[tail]], label[cells[head]]) for _, cells in rows)
        return graph
    # Loops are ignored, so they need no time.
    rows = [row for row in rows if label[row.cells[tail]] != label[row.cells[head]]]
    times = _travel_times(table, rows, place, travel_time, decimal)
    for (_, cells), time in zip(rows, times, strict=True):
        graph.add_edges_from([(label[cells[tail]], label[cells[head]], {travel_time: time})])
    return graph


def _relies_on_the_header(columns: Any, travel_time: str | None) -> bool:
    """Whether a header that is shifted by one cell could mislead, despite the user's `columns`."""
    if not columns or any(isinstance(column, str) for column in columns):
        return True
    return bool(travel_time) and 0 not in columns


def _bare(cells: list[str]) -> list[str]:
    """Return a row without an arrow between its vertices or a comment at its end."""
    if len(cells) > 2 and cells[1] in ARROWS:
        cells = [cells[0], *cells[2:]]
    if "#" in cells[-1]:
        cells = [*cells[:-1], cells[-1].partition(" # ")[0].strip()]
    return cells


def _is_units(row: Row, ends: Pair) -> bool:
    """A row of units has no vertices and no numbers."""
    return not any(row.cell(end) for end in ends) and not any(map(is_number, row.cells))


def _require_edges(
    table: Table, names: Row | None, rows: list[Row], ends: Pair, columns: Any
) -> None:
    tail, head = ends
    width = len(names.cells) if names else table.width
    if not _relies_on_the_header(columns, None):
        width = max(width, table.width)
    # Without a header, further words may be the rest of a label, as in "New York Boston".
    expected = 2 if table.delimiter == SPACE and not (names or columns) else width
    for row in rows:
        first = row.cells[0]
        if row is rows[0] and not (first or names or columns) and len(row.cells) > 2:
            cure = "Above edges, pass header=True. A matrix must go through pandas to Network."
            raise table.file.error(f"a blank first cell may begin a header. {cure}", row.line)
        if tail == head or not row.cell(tail) or not row.cell(head):
            cause = (
                "an edge needs two vertices, but one is blank. Check delimiter= and columns=, or "
                "drop such rows in pandas. To keep a vertex that has no edge, put it at both ends."
            )
        elif FOOTNOTE.match(first):
            raise table.file.error("this looks like a footnote. Begin it with '# '.", row.line)
        elif first.endswith(":") or first.count("(") != first.count(")"):
            cause = f"{first!r} does not look like a vertex. Each row must hold one edge."
        elif len(row.cells) > expected and not _is_harmless(row.cells, expected, width):
            cause = (
                "the row has too many cells. Quote its labels, or check delimiter= and columns=."
            )
        else:
            continue
        # An adjacency list would turn a header, or the columns that were left out, into vertices.
        if not columns and (not names or first.endswith(":")):
            cause += or_adjlist(table)
        raise table.file.error(cause, row.line)


def _is_harmless(cells: list[str], expected: int, width: int) -> bool:
    """Whether a row's cells beyond those expected are a comment, attributes or a weight."""
    extra = cells[expected]
    if extra.startswith(("#", "{")):
        return True
    room_for_a_weight = max(width, 3)
    return len(cells) <= room_for_a_weight and (is_number(extra) or is_number(cells[1]))


def _require_one_kind_of_vertex(table: Table, rows: list[Row], ends: Pair) -> None:
    """KONECT marks a bipartite graph with "bip", and numbers each side from 1."""
    if not table.comments or "bip" not in " ".join(table.comments[0].cells).split()[:2]:
        return
    tail, head = ends
    if {row.cells[tail] for row in rows} & {row.cells[head] for row in rows}:
        raise table.file.error("two kinds of vertices share numbers. Label them differently.", 1)


def _travel_time_column(
    table: Table, header: Row, ends: Pair, columns: Any, travel_time: str
) -> int:
    """Return the column of that name or, without a header, the one beside the ends."""
    spare = [place for place in range(max(3, table.width)) if place not in ends]
    # Under a comment, a lone further column is still the travel time, whatever it is called.
    is_lone = len(spare) == 1 and any(row.line == header.line for row in table.comments)
    if header.has_names([travel_time]) or (header.cells and not is_lone):
        place = table.column(header, "travel_time", travel_time)
        if place in ends:
            cure = "Check columns=, and that the header has a name for every column."
            raise table.file.error(f"the travel time is one of the ends. {cure}")
        return place
    place = max(ends) + 1 if max(ends) + 1 in spare else spare[-1]
    # A comment that does not name the ends may be prose, so the warnings stay.
    for comment in table.comments_that_fit(header.line)[:1]:
        place = next((i for i in spare if plain(comment.cell(i)) == plain(travel_time)), place)
    if header.cells or (columns and len(spare) > 1):
        cure = f"To confirm or change that, call a column {travel_time!r} in a header row."
        table.file.warn(f"the travel time is read from column {place}. {cure}", header.line)
    return place


def _travel_times(
    table: Table, rows: list[Row], place: int, name: str, decimal: str | None
) -> Floats:
    in_braces = re.compile(rf"\{{.*'{re.escape(name)}': ([^,}}]+)")  # as networkx writes it
    written = []
    for row in rows:
        text = row.cell(place)
        if text.startswith("{"):  # the delimiter may have split the attributes too
            attribute = in_braces.match(",".join(row.cells[place:]))
            text = NUMPY_NUMBER.sub(r"\1", attribute[1]) if attribute else text
        written.append(text)
    times = parse_numbers(Column(table, written, [row.line for row in rows]), decimal)
    positive = times > 0
    if not positive.all():
        line = rows[positive.argmin()].line
        raise table.file.error("the travel time must be a positive number.", line)
    return times
