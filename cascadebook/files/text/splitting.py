"""Split a delimited file, a workbook or a DataFrame into rows of text."""

import csv
import datetime
import io
import math
import re
import zipfile
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import pandas as pd

from ... import limits
from ...errors import InputError
from .decoding import File
from .text_table import SPACE, Number, Row, Table

COMMENT_MARKS = ("#", "%", "//")
DELIMITER_LINES = 400  # lines from which the delimiter is chosen
EXACT_WHOLE_NUMBERS = 1e15  # below this a float holds every whole number exactly
BARE_WORD = r"\S+(?:[\xa0\u2007\u202f]\S+)*"  # which may hold spaces that do not break
WORD = re.compile(rf"\"([^\"]*)\"|(\{{.*\}}|\([^()]*\)(?!\S)|{BARE_WORD})")  # networkx writes both
GROUPED = re.compile(r"\"[^\"]*\"|\{.*\}|\([^()]*\)")  # a delimiter in here splits nothing
WITH_DECIMAL_COMMAS = re.compile(r"\S*[^\s,;] +[^\s,;]+( +-?\d+(,\d+)?)+")  # such as: a b 0,5


def words(line: str) -> list[str]:
    """Split at white space, keeping what is in quotes, braces or brackets together."""
    if not line.isascii() and not re.search(r"[ \t]", line.strip()):
        line = " ".join(line.split())  # spaces that do not break are all that divides it
    if line.isascii() and '"' not in line and "{" not in line and "(" not in line:
        return line.split()
    return [quoted or bare for quoted, bare in WORD.findall(line)]


def read_table(
    file: File,
    frame: Any,
    encoding: Any,
    delimiter: Any,
    sheet: Any,
    comments: Any,
    ragged: bool = False,
) -> Table:
    """Split into rows. They are `ragged` if many may have one cell, as in an adjacency list."""
    if file.is_frame:
        return Table(file, _frame_rows(file, frame), [], None, index_levels=frame.index.nlevels)
    if file.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise file.error("this is an old .xls workbook. Save it as .xlsx or CSV.")
    marks = _comment_marks(comments)
    if file.data.startswith(b"PK\x03\x04"):
        table = _workbook_table(file, sheet, marks)
    else:
        table = _text_table(file, file.text(encoding).split("\n"), delimiter, marks, ragged)
    if not table.rows:
        raise file.error("it is empty, apart from any comments.")
    if comments is None:
        _require_plain_comments(table)
    return table


def _comment_marks(comments: Any) -> tuple[str, ...]:
    if comments is None:
        return COMMENT_MARKS
    try:
        "".join(comments)
    except TypeError:
        raise InputError(f"comments must be text such as '#', not {comments!r}.") from None
    return tuple(comments)


def _require_plain_comments(table: Table) -> None:
    """Refuse a "comment" that could be a row about a vertex such as #hashtag."""
    labels_have_marks = any(row.cell(1).startswith(("#", "%")) for row in table.rows)
    for line, cells in table.comments:
        like_a_row = len(cells) == table.width and cells[0][1:2].isalnum()
        among_rows = line > table.rows[0].line and table.delimiter != SPACE
        if like_a_row and (among_rows or labels_have_marks):
            raise table.file.error(
                f"{cells[0]!r} may begin a comment or be a vertex. Pass comments='{cells[0][0]}' "
                "if it is a comment, or comments='' if the file has none.",
                line,
            )


def _require_few_cells(file: File, cells: int) -> None:
    if cells > limits.FILE_CELLS:
        raise file.error(f"it is past the limit of {limits.FILE_CELLS:,} cells.")


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell if type(cell) is Number else cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _text_table(
    file: File, lines: list[str], delimiter: Any, marks: tuple[str, ...], ragged: bool
) -> Table:
    hint = re.fullmatch(r"\"?sep=(.)\"?", lines[0])  # written for Excel
    if hint:
        delimiter = delimiter or hint[1]
        lines[0] = ""
    remarks = {i: line for i, line in enumerate(lines, 1) if line.lstrip().startswith(marks)}
    for number in remarks:
        lines[number - 1] = ""
    is_guessed = not delimiter
    delimiter = delimiter or _delimiter(lines, ragged)
    if not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter in '"\r\n':
        raise file.error(f"delimiter must be one character, not {delimiter!r}.")
    _require_few_cells(file, sum(line.count(delimiter) for line in lines))
    if delimiter == SPACE:
        rows = [Row(i, words(line)) for i, line in enumerate(lines, 1) if line.strip()]
        comments = [Row(i, _trimmed(words(line))) for i, line in remarks.items()]
    else:
        rows = list(_delimited_rows(file, lines, delimiter))
        comments = [Row(i, _trimmed(line.split(delimiter))) for i, line in remarks.items()]
    quoted = frozenset(i for i, line in enumerate(lines, 1) if line.startswith('"'))
    return Table(file, rows, comments, delimiter, quoted, delimiter_is_guessed=is_guessed)


def _delimiter(lines: list[str], ragged: bool) -> str:
    """Choose the separator that splits the rows, passing over a title, or else footnotes."""
    head = list(islice(filter(str.strip, lines), DELIMITER_LINES))
    if all(map(WITH_DECIMAL_COMMAS.fullmatch, head)):
        return SPACE
    commas_are_in_labels = "|" in head[0] and "," not in head[0]
    choices = "\t;|," if commas_are_in_labels else "\t;,|"
    bare = [GROUPED.sub("x", line).strip() for line in head]
    lower_half = bare[len(bare) // 2 :]
    for sample in [bare] if ragged else [lower_half, bare]:
        too_few = 0 if ragged else len(sample) / 2
        for delimiter in choices:
            if sum(delimiter in line for line in sample) > too_few:
                return delimiter
    return SPACE


def _delimited_rows(file: File, lines: list[str], delimiter: str) -> Iterator[Row]:
    ended = (line.rstrip(" ") + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if delimiter == "\t" and len(cells) == 1 and re.fullmatch(r"[\d. ]+", cells[0]):
                cells = cells[0].split()  # a row of numbers typed with spaces among the tabs
            spans_lines = reader.line_num > line
            if spans_lines and any(delimiter in cell and "\n" in cell for cell in cells):
                raise csv.Error("a quotation mark is not closed")
            cells = _trimmed(cells)
            is_rule = all(cell.startswith(("---", "===")) for cell in cells)
            if cells and not is_rule:
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise file.error(f"the row cannot be split: {error}.", line) from None


def _workbook_table(file: File, sheet: Any, marks: tuple[str, ...]) -> Table:
    try:
        archive = zipfile.ZipFile(io.BytesIO(file.data))
    except zipfile.BadZipFile:
        raise file.error("it is a damaged workbook or zip file.") from None
    file.require_size(sum(member.file_size for member in archive.infolist()))
    try:
        book = _workbook(file, formulas=False)
        parts = map(archive.read, archive.namelist())
        has_formulas = any(re.search(rb"<f[ >]", part) for part in parts)
    except Exception as error:  # openpyxl reports a bad file in many ways
        raise file.error(f"it is not an .xlsx workbook ({error}). Unzip it first.") from None
    pages = [page for page in book.worksheets if sheet in (None, page.title)]
    if len(pages) > 1:
        pages = [page for page in pages if not _is_notes(file, page)]
    if len(pages) != 1:
        raise file.error(f"choose one of its sheets, {book.sheetnames}, with sheet=.")
    found = list(_sheet_rows(file, pages[0]))
    if has_formulas:
        _require_stored_values(file, pages[0])
    rows = [row for row in found if not row.cells[0].startswith(marks)]
    comments = [row for row in found if row.cells[0].startswith(marks)]
    return Table(file, rows, comments, None)


def _workbook(file: File, formulas: bool) -> Any:
    import openpyxl

    return openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=not formulas)


def _is_notes(file: File, page: Any) -> bool:
    """A sheet of notes has one column, where data has more."""
    return all(len(row.cells) == 1 for row in _sheet_rows(file, page))


def _sheet_rows(file: File, page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # the declared size is often wrong
    cells_so_far = 0
    for line, values in enumerate(page.iter_rows(values_only=True), 1):
        cells_so_far += len(values)
        _require_few_cells(file, cells_so_far)
        cells = _trimmed([_cell_text(value) for value in values])
        if cells:
            yield Row(line, cells)


def _require_stored_values(file: File, page: Any) -> None:
    """Refuse a formula that no program has worked out, which would pass for a missing reading."""
    as_typed = _workbook(file, formulas=True)[page.title]
    as_typed.reset_dimensions()
    for stored, typed in zip(chain(*page.rows), chain(*as_typed.rows), strict=True):
        if typed.data_type == "f" and stored.value is None and stored.data_type == "n":
            cure = "Open the workbook in a spreadsheet program and save it."
            raise file.error(f"the formula in {typed.coordinate} has no stored value. {cure}")


def _frame_rows(file: File, frame: Any) -> list[Row]:
    """Return the rows that to_csv would write, but with numbers kept exact."""
    _require_few_cells(file, frame.size)
    header = [*frame.index.names, *frame.columns]
    columns = [frame.index.get_level_values(level).tolist() for level in range(frame.index.nlevels)]
    columns += [column.tolist() for _, column in frame.items()]
    rows = []
    for line, values in enumerate([header, *zip(*columns, strict=True)]):
        cells = _trimmed([_cell_text(value) for value in values])
        rows.append(Row(line, cells or [""]))
    return rows


def _cell_text(value: Any) -> str:
    if isinstance(value, float) and math.isfinite(value):
        is_whole = value.is_integer() and abs(value) < EXACT_WHOLE_NUMBERS
        return str(int(value)) if is_whole else Number(value)
    if pd.isna(value) is True:
        return ""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, pd.Period):
        value = value.start_time
    return value.isoformat() if isinstance(value, datetime.date | datetime.time) else str(value)
