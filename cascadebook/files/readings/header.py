"""Find the header of a table of readings, below any title and above any units."""

from typing import Any

from ...tables.clock import TIME_NAMES
from ...tables.dates import is_date
from ...tables.labels import counts_from, plain
from ..text.decimals import is_number, is_value
from ..text.r_export import has_short_header, is_quoted, short_header_error
from ..text.text_table import FOOTNOTE, HEAD, Row, Table
from .time_parsing import DIGITS, is_time

UNIT_ROWS = 2  # loggers write units under the header, on a line or two


def split_header(
    table: Table, layout: str | None, given: dict[str, Any]
) -> tuple[Row, list[Row], Any]:
    """Return the header (with no cells, if there is none), the rows of data, and the layout."""
    full = _full_rows(table)
    top = full[0]
    _require_no_short_header(table, top)
    if layout is None and given["time"] is None and _has_dates_along(*table.rows[top : top + 2]):
        layout = "transposed"
    if not table.file.is_frame and layout != "transposed":
        wanted = {plain(name) for name in given.values() if isinstance(name, str)}
        named = _header_by_its_names(table, full, wanted)
        comments = table.comments_that_fit(table.rows[top].line)
        commented = [comment for comment in comments if comment.has_names(wanted)]
        if named is not None:
            top = named
        elif commented:
            return commented[0], table.rows[top:], layout
        elif given["time"] is False:
            _require_no_header_in_a_comment(table, table.rows[top])
        elif _begins_the_data(*table.rows[top : top + 2]):
            return table.commented_header(table.rows[top].line), table.rows[top:], layout
    for row in table.rows[:top]:
        if len(row.cells) > 1 and is_time(row.cells[0]):
            raise table.file.error("this row of data stands above the header.", row.line)
    header = table.rows[top]
    rows = table.rows[top + 1 :]
    if not table.file.is_frame:  # files that were joined end to end repeat their header
        rows = [row for row in rows if row.cells != header.cells]
    if layout == "transposed":
        rows = _without_notes(table, header, rows)
    if layout != "cases":  # where a row with no date could be a case
        rows = _without_units(rows, timeless=given["time"] is False)
    return header, rows, layout


def _full_rows(table: Table) -> list[int]:
    """Return the places of the first few rows that are too wide to be titles."""
    if table.file.is_frame:
        return [0]
    head = table.rows[:HEAD]
    return [place for place, row in enumerate(head) if len(row.cells) >= table.width] or [0]


def _require_no_short_header(table: Table, top: int) -> None:
    """Refuse what would pass for a title, but may be R's header. Data would then be the header."""
    if top == 0 or table.commented_header(table.rows[top].line).cells:
        return
    above = table.rows[top - 1]
    rows = table.rows[top:]
    if not has_short_header(table, above, rows) or _names_the_time(rows[0], wanted=set()):
        return
    dated = is_date(rows[0].cells[0]) and all(map(is_value, rows[0].cells[1:]))
    numbered = counts_from(1, (row.cells[0] for row in rows))  # as R names its rows by default
    if is_quoted(table, above, rows) or numbered or dated:
        title = "If it is a title, begin it with '# '."
        raise short_header_error(table, above, "read_readings", title)


def _require_no_header_in_a_comment(table: Table, first: Row) -> None:
    """numpy writes its header as a comment. The first readings must not pass for the labels."""
    comment = table.comment_above(first.line)
    if len(comment.cells) != len(first.cells) or not all(map(is_number, first.cells)):
        return
    numbers_the_vertices = counts_from(0, first.cells) or counts_from(1, first.cells)
    if not numbers_the_vertices:
        raise table.file.error(
            "either this comment or the row of numbers below it names the vertices. If the "
            "comment does, remove its mark. If the numbers do, remove the comment.",
            comment.line,
        )


def _header_by_its_names(table: Table, full: list[int], wanted: set[str]) -> int | None:
    """Return the place of the row with the user's names for columns, or a usual one for time."""
    rows = table.rows
    named = [place for place in full if _names_the_time(rows[place], wanted)]
    data = next((place for place in full if is_time(rows[place].cells[0])), None)
    # A title may hold one of the usual names too, so take the last such row above the data.
    named = named[:1] if data is None else [place for place in named if place <= data]
    if not named:
        return None
    top = named[-1]
    if top - 1 in named:
        upper, lower = rows[top - 1], rows[top]
        if upper.line + 1 == lower.line and upper.cells != lower.cells:
            cure = "Name the header's time column with time=, or remove the other row."
            raise table.file.error(f"this row or the next may be the header. {cure}", upper.line)
    return top


def _names_the_time(row: Row, wanted: set[str]) -> bool:
    has_usual_name = any(plain(cell) in TIME_NAMES for cell in row.cells)
    has_the_names = row.has_names(wanted) if wanted else has_usual_name
    return has_the_names and not is_date(row.cell(1))


def _begins_the_data(row: Row, below: Row | None = None) -> bool:
    """Whether a row starts with a time, or has a date in a column of dates, and so is no header."""
    pairs = zip(row.cells, below.cells if below else [], strict=False)
    return is_time(row.cells[0]) or any(is_date(upper) and is_date(lower) for upper, lower in pairs)


def _has_dates_along(header: Row, below: Row | None = None) -> bool:
    """Whether the header has several dates with values under them, and no column is the time."""
    pairs = list(zip(header.cells, below.cells if below else [], strict=False))
    for name, cell in pairs:
        if is_date(cell) or (plain(name) in TIME_NAMES and is_time(cell)):
            return False
    dates = {name for name in header.cells if is_date(name) or DIGITS.fullmatch(name)}
    return len(dates) > 1 and all(is_value(cell) for name, cell in pairs if name in dates)


def _without_notes(table: Table, header: Row, rows: list[Row]) -> list[Row]:
    """Leave out headings and footnotes, which have no reading under a header of times."""
    places = [place for place, cell in enumerate(header.cells) if is_time(cell)]
    kept = []
    for row in rows:
        under_times = [row.cell(place) for place in places]
        if FOOTNOTE.match(row.cells[0]):
            if any(map(is_time, under_times)):
                note = f"{row.cells[0]!r} is left out, as the start of a footnote."
                table.file.warn(note, row.line)
        elif any(under_times) or not places:
            kept.append(row)
    return kept


def _without_units(rows: list[Row], timeless: bool) -> list[Row]:
    for place, (_, cells) in enumerate(rows[:UNIT_ROWS]):
        if any(map(is_time, cells)) or (timeless and all(map(is_value, cells))):
            return rows[place:]
    return rows[UNIT_ROWS:]
