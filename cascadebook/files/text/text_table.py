"""A table as rows of text, each with its line number, and a column cut from it."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...tables.clock import TIME_NAMES
from ...tables.labels import plain
from .decoding import File

BEFORE_NAMES = re.compile(r"\A\W*(\w+:\s)?")  # in a comment: its mark, and perhaps "Columns:"
FOOTNOTE = re.compile(r"(source|note)s?: ", re.I)
HEAD = 40  # rows in which a header is looked for
SAMPLE = 1000  # rows that are enough to show what a table's rows are like
SPACE = " "  # as a delimiter: any run of white space


class Number(str):
    """The text of a cell that was stored as a number, to which no decimal mark applies."""


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, without the empty ones at the end

    def cell(self, place: int) -> str:
        """Return the cell in a column, which is empty if the row stops short of it."""
        return self.cells[place] if place < len(self.cells) else ""

    def has_names(self, names: Collection[str]) -> bool:
        """Whether there are any names, and each is one of the cells, exactly or nearly."""
        return bool(names) and set(map(plain, names)) <= set(map(plain, self.cells))


@dataclass(frozen=True)
class Table:
    file: File
    rows: list[Row]  # without the empty ones
    comments: list[Row]
    delimiter: str | None  # None in a workbook or a DataFrame
    quoted_lines: frozenset[int] = frozenset()  # those that begin with a quotation mark
    index_levels: int = 0  # the first columns, which hold a DataFrame's index
    delimiter_is_guessed: bool = False

    @cached_property
    def width(self) -> int:
        """The usual number of cells in a row. Rows of one cell are titles, if there are others."""
        counts = Counter(len(row.cells) for row in self.rows[-SAMPLE:])
        widths = [width for width in counts if width > 1] or list(counts)
        return max(widths, key=lambda width: (counts[width], width))

    def comment_above(self, line: int) -> Row:
        """Return the last comment above a line that is wide enough to be a header, if any is."""
        above = [row for row in self.comments if row.line < line and len(row.cells) >= self.width]
        if not above:
            return Row(line, [])
        return Row(above[-1].line, [cell for cell in above[-1].cells if cell != "#"])

    def commented_header(self, line: int) -> Row:
        """Return a header that begins with the time in a comment above a line, as numpy's does."""
        comment = self.comment_above(line)
        if plain(comment.cell(0)) not in TIME_NAMES:
            return Row(line, [])
        return Row(comment.line, [comment.cells[0].lstrip("#% "), *comment.cells[1:]])

    def comments_that_fit(self, line: int) -> list[Row]:
        """Return the comments above a line that have a name for each column, the nearest first."""
        fitting = []
        for comment in reversed([row for row in self.comments if row.line < line]):
            names = BEFORE_NAMES.sub("", "\n".join(comment.cells)).split("\n")
            # Delimited rows may end in blanks. Words must match in number, or they may be shifted.
            is_delimited = self.delimiter != SPACE and len(names) > 1
            if not is_delimited:
                names = re.findall(r"[^\s,;]+", " ".join(names))
            if len(names) == self.width or (is_delimited and len(names) > self.width):
                fitting.append(Row(comment.line, names))
        return fitting

    def column(self, header: Row, argument: str, name: Any) -> int:
        """Return the place of the column that an argument names, exactly or else nearly."""
        places = [i for i, cell in enumerate(header.cells) if cell == str(name)]
        if not places:
            places = [i for i, cell in enumerate(header.cells) if plain(cell) == plain(name)]
        if len(places) == 1:
            return places[0]
        if header.cells:
            cause = f"the header is {header.cells[:12]}. Rename any that share a name."
        else:
            cause = "the file has no header. Add a first row that names the columns."
        raise self.file.error(f"{argument}={name!r} must name one column, but {cause}", header.line)


class Column:
    """Cells, of which each distinct text is read once. `codes` index `texts`."""

    def __init__(
        self, table: Table, cells: Any, lines: Any, what: str = "", name: str = ""
    ) -> None:
        self.table = table
        self.what = what  # how an error speaks of one of its cells, such as "the time"
        self.name = name  # its header, as `plain` writes it
        self.cells = np.asarray(cells, object)
        self.lines = np.asarray(lines)
        self.codes, self.texts = pd.factorize(self.cells)

    @cached_property
    def first_lines(self) -> list[int]:
        """The line on which each text first occurs."""
        _, first_places = np.unique(self.codes, return_index=True)
        return self.lines[first_places].tolist()

    def _about(self, code: int, cause: str) -> tuple[str, int]:
        return f"{self.what} {self.texts[code]!r} {cause}".lstrip(), self.first_lines[code]

    def error(self, code: int, cause: str) -> Exception:
        return self.table.file.error(*self._about(code, cause))

    def warn(self, code: int, cause: str) -> None:
        self.table.file.warn(*self._about(code, cause))

    def refuse(self, wrong: Any, cause: str) -> None:
        """Raise an error for the first text that is marked as wrong, if any is."""
        if np.any(wrong):
            raise self.error(int(np.argmax(wrong)), cause)
