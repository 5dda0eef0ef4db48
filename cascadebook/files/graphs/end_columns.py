"""Choose the two columns of an edge list that hold the ends.

Unless the user or the header names them, they are the first two. Whole numbers look like labels,
so no guess from the values can confirm that. Beside further columns it draws a warning instead.
"""

from functools import partial
from typing import Any

from ...tables.endpoints import Pair, are_other_numbers, named_ends, usual_ends
from ...tables.labels import plain
from ..text.decimals import MISSING
from ..text.text_table import Row, Table
from .lookalikes import or_adjlist

FIRST_TWO = (0, 1)
COLUMNS_LISTED = 6


def find_ends(
    table: Table, header: Row, rows: list[Row], columns: Any, travel_time: str | None
) -> tuple[Pair, bool]:
    """Return the places of the ends, and whether the user or the header clearly names them."""
    if columns:
        return (_place(table, header, columns[0]), _place(table, header, columns[1])), True
    titles = header.cells
    if usual_ends(titles):
        return named_ends(titles, partial(_column, rows))
    places = list(range(len(titles)))
    if travel_time:
        places = [place for place in places if plain(titles[place]) != plain(travel_time)]
    if len(places) > 2 and not titles[0] and titles[1]:  # pandas' index
        places.remove(0)
    return (places[0], places[1]) if len(places) > 1 else FIRST_TWO, False


def _place(table: Table, header: Row, given: str | int) -> int:
    if isinstance(given, str):
        return table.column(header, "columns", given)
    return table.index_levels + given


def _column(rows: list[Row], place: int) -> list[str]:
    return [row.cell(place) for row in rows]


def notice_ignored_columns(
    table: Table, header: Row, rows: list[Row], ends: Pair, time: int | None
) -> None:
    """The one rule: warn of any further column, unless it is alone and cannot be an end."""
    further = sorted(_filled_places(rows) - set(ends))
    if table.index_levels and not header.cell(0) and all(map(str.isdecimal, _column(rows, 0))):
        further = [place for place in further if place != 0]  # a DataFrame's numbers for its rows
    if not further or (header.cells and further == [time]):
        return
    labels = _column(rows, ends[0]) + _column(rows, ends[1])
    values = [cell for cell in _column(rows, further[0]) if cell.lower() not in MISSING]
    if len(further) == 1 and are_other_numbers(values, labels):
        return
    note = f"the ends are read from {_listed(table, header, ends)}"
    if time is not None:
        note += f", and the travel time from {_listed(table, header, [time])}"
    ignored = [place for place in further if place != time]
    if ignored:
        note += f", ignoring {_listed(table, header, ignored)}"
    note += f". Confirm that with {_argument(table, header, ends)}, or choose two others"
    other = ignored[0] if header.cells else further[0]
    if all(_column(rows, other)):
        note += f", as with {_argument(table, header, (ends[1], other) if other else FIRST_TWO)}"
    note += "."
    if len(rows) <= len(further) + 2:
        note += " A matrix, or edges that run across the page, must go through pandas to Network."
    if not header.cells:
        note += or_adjlist(table)
    table.file.warn(note, header.line)


def _filled_places(rows: list[Row]) -> set[int]:
    """Return the columns that hold anything. A closing comment or networkx's {...} is no column."""
    places = set()
    for row in rows:
        for place, cell in enumerate(row.cells):
            if place > 1 and (cell == "#" or cell.startswith(("# ", "{"))):
                break
            if cell:
                places.add(place)
    return places


def _names(table: Table, header: Row, places: Any) -> tuple[Any, ...]:
    """Return what `columns=` calls some columns: their names if it can, or else their places."""
    names = tuple(header.cell(place) for place in places)
    if len(header.cells) >= table.width and all(header.cells.count(name) == 1 for name in names):
        return names
    return tuple(place - table.index_levels for place in places)


def _listed(table: Table, header: Row, places: Any) -> str:
    names = ", ".join(map(repr, _names(table, header, places[:COLUMNS_LISTED])))
    more = f" and {len(places) - COLUMNS_LISTED} more" if len(places) > COLUMNS_LISTED else ""
    return f"column {names}" if len(places) == 1 else f"columns {names}{more}"


def _argument(table: Table, header: Row, ends: Pair) -> str:
    by_place = ends == FIRST_TWO and not table.index_levels
    return f"columns={ends if by_place else _names(table, header, ends)}"
