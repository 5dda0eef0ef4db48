"""Decide where an edge list's edges begin: below a title, a header or a count, or at once."""

from collections import Counter
from typing import Any

from ...tables.clock import TIME_NAMES
from ...tables.endpoints import could_be_a_vertex, usual_ends
from ...tables.labels import plain
from ..text.decimals import is_number
from ..text.text_table import HEAD, SAMPLE, SPACE, Row, Table

LONGEST_COUNT = 14  # digits
SHORT_FILE = 20  # edges, among which a count the wrong way round too often fits by chance
SURE_COUNT = 100  # edges, whose number hardly stands in the first row by chance


def split_preamble(table: Table, header: bool | None, columns: Any) -> tuple[Row | None, list[Row]]:
    """Return the header, which may be a comment, if there is one, and the rows of edges."""
    wanted = _names_among(columns)
    top = None
    if table.file.is_frame:
        top = 0
    elif header is not False:
        top = _named_header(table, wanted)
    if top is not None:
        names = table.rows[top]
        edges = [row for row in table.rows[top + 1 :] if row.cells != names.cells]
        return _unless_a_count(names), edges
    first, *rest = _below_title(table)
    # The comment may stand above a count, or below it.
    comments = table.comments_that_fit(rest[0].line if rest else first.line)
    comment = next((row for row in comments if _names_the_ends(table, row, columns)), None)
    if header and comment:
        note = "header=True skips this row, but the header may be the comment. If so, leave it out."
        table.file.warn(note, first.line)
    if header is None and rest:
        header = _skips_first_row(table, first, rest, has_header=bool(comment and wanted))
    if not header:
        return comment, [first, *rest]
    return _unless_a_count(first) or comment, rest


def _names_among(columns: Any) -> list[str]:
    return [name for name in columns or () if isinstance(name, str)]


def _unless_a_count(row: Row) -> Row | None:
    return None if is_number(row.cells[0]) else row


def _names_the_ends(table: Table, comment: Row, columns: Any) -> bool:
    """A comment may be prose, so it can only confirm the ends, unless it begins with the time."""
    wanted = _names_among(columns)
    if comment.has_names(wanted):
        return True
    ends = usual_ends(comment.cells)
    if ends is None or any(map(is_number, comment.cells)):
        return False
    if columns:
        return bool(wanted) or set(ends) == set(columns)
    if ends == (1, 0):  # "# b a" may be an edge that was struck out
        return not could_be_a_vertex(comment.cells[0])
    begins_with_the_time = plain(comment.cells[0]) in TIME_NAMES
    return ends == (0, 1) or (begins_with_the_time and len(comment.cells) == table.width)


def _named_header(table: Table, wanted: list[str]) -> int | None:
    """Return the place of the row that has the user's names for the ends, or else usual ones."""
    for place, row in enumerate(table.rows[:HEAD]):
        if row.has_names(wanted) or (not wanted and _has_usual_names(table, place)):
            return place
    return None


def _has_usual_names(table: Table, place: int) -> bool:
    """Whether a row has names such as source and target, and they are not two vertices."""
    row = table.rows[place]
    ends = usual_ends(row.cells)
    if ends is None or could_be_a_vertex(row.cells[ends[0]]):
        return False
    below = [other for other in table.rows[place + 1 :] if other.cells != row.cells]
    labels = {cell for other in below for cell in other.cells[:2]}
    both_occur_again = all(row.cells[end] in labels for end in ends)
    above = [cell for other in table.rows[:place] if len(other.cells) == 2 for cell in other.cells]
    has_edges_above = any(cell in labels and not is_number(cell) for cell in above)
    return not both_occur_again and not has_edges_above


def _below_title(table: Table) -> list[Row]:
    """A title is one cell. Where spaces divide numbered edges, it may be several words."""
    numbered = all(is_number(cell) for row in table.rows[-3:] for cell in row.cells[:2])
    for place, (_, cells) in enumerate(table.rows[:HEAD]):
        in_words = table.delimiter == SPACE and numbered and not is_number(cells[0])
        is_title = len(cells) == 1 or (in_words and len(cells) != table.width)
        if not is_title:
            return table.rows[place:]
    return table.rows


def _skips_first_row(table: Table, first: Row, rest: list[Row], has_header: bool) -> bool:
    labels = Counter(cell for row in rest for cell in row.cells[:2])
    doubt = (
        f"{' '.join(first.cells)!r} may be a count or a header, or it may be an edge. Pass "
        "header=True to skip it, or header=False to keep it as an edge."
    )
    if len(first.cells) <= 3 and all(map(_could_be_a_count, first.cells)):
        skips = _is_count(int(first.cells[0]), int(first.cells[-1]), len(rest), labels)
    elif any(cell in labels or is_number(cell) for cell in first.cells[:2]):
        skips = False
    else:
        skips = _is_header(first, rest, labels)
        if has_header and not skips:
            return False
        if skips is False:
            table.file.warn(f"{doubt} It is read as an edge.", first.line)
    if skips is None:
        raise table.file.error(doubt, first.line)
    return skips


def _could_be_a_count(cell: str) -> bool:
    return cell.isdecimal() and len(cell) <= LONGEST_COUNT


def _is_count(first: int, last: int, rows: int, labels: Counter[str]) -> bool | None:
    """Whether two numbers count the vertices and the edges; None if they may and may not."""
    orders = [(first, last)]
    if rows > SHORT_FILE:
        orders.append((last, first))
    for vertices, edges in orders:
        if vertices < len(labels):
            continue
        too_large_for_a_label = edges >= max(SURE_COUNT, 2 * vertices) and str(edges) not in labels
        if edges == rows and too_large_for_a_label:
            return True
        # Some vertices may have no edge, and each edge may be listed in both directions.
        if vertices <= 2 * len(labels) and rows in (edges, 2 * edges):
            return None
    return False


def _is_header(first: Row, rest: list[Row], labels: Counter[str]) -> bool | None:
    """Whether two words that occur nowhere else begin a header; None if they may and may not."""
    for place, cell in enumerate(first.cells):  # a word above a column of numbers
        if not is_number(cell) and all(is_number(row.cell(place)) for row in rest[:SAMPLE]):
            return True
    stem = first.cells[0][:-1]
    if len(stem) > 1 and first.cells[:2] == [f"{stem}1", f"{stem}2"]:  # as in city1, city2
        return not any(label.startswith(stem) for label in labels)
    if usual_ends(first.cells) and plain(first.cells[0]) != "a":
        return None
    others_stand_alone = any(all(labels[cell] == 1 for cell in row.cells[:2]) for row in rest)
    only_letters = max(map(len, first.cells)) == 1
    return False if others_stand_alone or only_letters else None
