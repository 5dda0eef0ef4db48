"""Find the header of a table of readings, and which cells are times, vertices and values."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .clock import TIME_OF_DAY, is_date, is_time
from .numbers import WORDS, is_number
from .table import HEAD, SPACE, Row, Table, plain

NAMES = {
    "time": "time date day step timestep datetime timestamp hour week month year period t".split(),
    "vertex": "vertex node nodeid vertexid sensor sensorid station site location id name".split(),
    "value": "value reading readings y count counts cases measurement observation signal".split(),
}


@dataclass(frozen=True)
class Cells:
    """One entry for each reading, still as text."""

    times: list[str]
    vertices: list[str]
    values: list[str]
    lines: list[int]
    header_line: int | None = None  # if that is where the vertices are named


@dataclass(frozen=True)
class _Sheet:
    """The rows of data under a header, and the names that the user gave to columns."""

    table: Table
    header: Row | None
    rows: list[Row]
    given: dict[str, Any]

    @property
    def width(self) -> int:
        return len(self.header.cells) if self.header else 3

    @property
    def lines(self) -> list[int]:
        return [row.line for row in self.rows]

    def column(self, place: int) -> list[str]:
        return [cells[place] if place < len(cells) else "" for _, cells in self.rows]

    def doubt(self, message: str) -> Exception:
        return self.table.file.error(message, (self.header or self.rows[0]).line)

    def named(self, role: str) -> list[int]:
        """Return the columns that may play a role, by the user's name for it or by usual ones."""
        if self.header is None or self.given[role] is False:
            return []
        if self.given[role] is not None:
            return [self.table.column(self.header, role, self.given[role])]
        names = [plain(cell) for cell in self.header.cells]
        places = [names.index(name) for name in NAMES[role] if name in names]
        if role == "time" and "t" in names[1:] and not self.named("vertex"):
            return places[:-1]  # a wide table's vertex
        return places

    @cached_property
    def clock(self) -> tuple[list[int], list[str]]:
        """The columns that hold the time, and each row's time."""
        places = self.named("time") or [0]
        columns = [self.column(place) for place in places]
        if len(places) == 2:
            (hours, days) = sorted(columns, key=lambda cells: not TIME_OF_DAY.fullmatch(cells[0]))
            if TIME_OF_DAY.fullmatch(hours[0]) and is_date(days[0]):
                joined = zip(days, hours, strict=True)
                return places, [f"{day.removesuffix('T00:00:00')} {hour}" for day, hour in joined]
        if len(places) > 1:
            raise self.doubt(
                "several columns look like the time. Name the one that holds all of it with time=, "
                "or join them into one."
            )
        return places, columns[0]


def find_cells(table: Table, layout: str | None, given: dict[str, Any]) -> Cells:
    sheet = _Sheet(table, *_split_header(table, given), given)
    if not sheet.rows:
        raise table.file.error("it has a header and no readings.")
    for line, cells in sheet.rows:
        if len(cells) > sheet.width or (table.delimiter == SPACE and len(cells) < sheet.width):
            raise table.file.error(
                f"the row has {len(cells)} cells where {sheet.width} were expected. Check "
                "delimiter= and the header; a wide table with no time column needs time=False.",
                line,
            )
    if layout is None:
        layout = "wide" if given["time"] is False else _layout(sheet)
    return _long(sheet) if layout == "long" else _wide(sheet)


def _split_header(table: Table, given: dict[str, Any]) -> tuple[Row | None, list[Row]]:
    head, width = table.rows[:HEAD], table.width
    wanted = {plain(name) for name in given.values() if isinstance(name, str)}
    full = [i for i, row in enumerate(head) if len(row.cells) >= width] or [0]

    def is_header(i: int) -> bool:
        names = set(map(plain, head[i].cells))
        timed = wanted <= names if wanted else bool(names & set(NAMES["time"]))
        return timed and not any(map(is_date, head[i].cells[1:2]))

    # A title may hold one of the usual names too, so take the last such row above the data.
    data = next((i for i in full if any(map(is_time, head[i].cells[:1]))), len(head))
    named = [i for i in full if is_header(i)]
    named = named[:1] if data == len(head) else [i for i in named if i <= data]
    top = max(named or full[:1])
    if not named and top == data and given["time"] is not False:
        above = [r for r in table.comments if r.line < head[top].line and len(r.cells) >= width]
        cells = [cell for cell in above[-1].cells if cell != "#"] if above else []
        if cells and plain(cells[0]) in NAMES["time"]:  # as numpy.savetxt writes it
            return Row(above[-1].line, [cells[0].lstrip("#% "), *cells[1:]]), table.rows[top:]
        return None, table.rows[top:]
    for row in head[:top]:
        if len(row.cells) > 1 and is_time(row.cells[0]):
            raise table.file.error("this row of data stands above the header.", row.line)
    return head[top], [row for row in table.rows[top + 1 :] if row.cells != head[top].cells]


def _layout(sheet: _Sheet) -> str:
    (places, times), vertex = sheet.clock, sheet.named("vertex")[:1]
    if vertex and vertex[0] in places:
        raise sheet.doubt(
            "no column is named as the time. Name it with time=; if the times run along the "
            "header, transpose the table."
        )
    others = [place for place in range(sheet.width) if place not in places]
    if not vertex and len(others) != 2:
        return "wide"
    cells = set(sheet.column((vertex or others)[0]))
    labelled = any(not is_number(cell) and cell.lower() not in WORDS for cell in cells)
    repeats = len(set(times)) < len(times)
    if labelled or (vertex and (repeats or sheet.named("value") or sheet.given["vertex"])):
        return "long"
    if sheet.header and not vertex and not repeats:
        return "wide"
    raise sheet.doubt(
        "this could be a long table (time, vertex, value) or a wide one. Say which with "
        "layout='long' or layout='wide'."
    )


def _long(sheet: _Sheet) -> Cells:
    named = {role: sheet.named(role) for role in ("vertex", "value")}
    taken, times = sheet.clock
    taken = taken + [places[0] for places in named.values() if places]
    free = [p for p in range(sheet.width) if p not in taken and any(sheet.column(p))]
    missing = [role for role, places in named.items() if not places]
    if missing and len(free) != len(missing):
        raise sheet.doubt(
            f"it is unclear which column is the {missing[0]}. Name it with {missing[0]}=."
        )
    vertices, values = (sheet.column((places or [free.pop(0)])[0]) for places in named.values())
    return Cells(times, vertices, values, sheet.lines)


def _wide(sheet: _Sheet) -> Cells:
    header, lines = sheet.header, sheet.lines
    if header is None:
        raise sheet.doubt("a wide table needs a header that names its vertices.")
    taken: list[int] = []
    if sheet.given["time"] is False:
        # An empty row is a step too, since nothing else keeps the clock.
        counts = lines - np.searchsorted([row.line for row in sheet.table.comments], lines)
        times = [str(count - counts[0]) for count in counts]
    else:
        taken, times = sheet.clock
        counting = times[0] in ("0", "1") and times == [
            str(int(times[0]) + i) for i in range(len(times))
        ]
        if not sheet.named("time") and header.cells[0] and not (is_date(times[0]) or counting):
            raise sheet.doubt(
                "the first column may be a time or a vertex. Name the time column with time=, or "
                "pass time=False if there is none."
            )
    # pandas saves its row numbers under an empty name.
    used = (p for p in range(sheet.width) if header.cells[p] or (p and any(sheet.column(p))))
    places = [place for place in used if place not in taken]
    if not places:
        raise sheet.doubt("it has a single column. Check delimiter=.")
    return Cells(
        times * len(places),
        [header.cells[place] for place in places for _ in lines],
        [cell for place in places for cell in sheet.column(place)],
        lines * len(places),
        header.line,
    )
