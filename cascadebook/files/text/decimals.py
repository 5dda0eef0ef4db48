"""From cells of text to numbers, with decimal points or decimal commas."""

import re
import unicodedata

import numpy as np

from ...type_names import Floats
from .text_table import Column, Number

MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-", "."}
WORDS = dict.fromkeys(MISSING, np.nan) | {"true": 1.0, "false": 0.0}
BETWEEN_NUMBERS = re.compile(r"[\s,;]+")


def _pattern(decimal: str) -> re.Pattern[str]:
    thousands_mark = "[ '.]" if decimal == "," else "[ ',]"
    whole = rf"(\d+|[1-9]\d{{0,2}}({thousands_mark}\d{{3}})+)"
    point = re.escape(decimal)
    return re.compile(rf"[+-]?({whole}({point}\d*)?|{point}\d+)(e[+-]?\d+)?")


NUMBER = {decimal: _pattern(decimal) for decimal in ".,"}


def _clean(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).replace("\u2212", "-").lower()


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(_clean(cell)) for pattern in NUMBER.values())


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a truth value or a mark for a missing one."""
    return is_number(cell) or cell.lower() in WORDS


def require_no_joined_numbers(labels: Column) -> None:
    """Refuse a label such as '2 1 7001', which is what a second delimiter leaves of three cells."""
    table = labels.table
    if not table.delimiter_is_guessed or table.quoted_lines:
        return
    joined = [code for code, text in enumerate(labels.texts) if BETWEEN_NUMBERS.search(text)]
    first_words = (BETWEEN_NUMBERS.split(text)[0] for text in filter(None, labels.texts))
    if not joined or not all(map(is_number, first_words)):
        return
    code = min(joined, key=lambda code: labels.first_lines[code])
    text = labels.texts[code]
    only_numbers = all(map(is_number, BETWEEN_NUMBERS.split(text)))
    beside_lone_numbers = len(joined) < np.count_nonzero(labels.texts != "")
    mixes_tabs_and_spaces = table.delimiter == "\t" and " " in text
    cure = "pass delimiter=' '" if mixes_tabs_and_spaces else "use one delimiter throughout"
    doubt = f"may be several cells. If so, {cure}. If not, pass delimiter={table.delimiter!r}."
    if only_numbers and beside_lone_numbers and not is_number(text):
        raise labels.error(code, doubt)
    # These may well be labels: 1 000 beside 999, 2 bis beside 2, or postcodes such as 114 55.
    if beside_lone_numbers or (only_numbers and mixes_tabs_and_spaces):
        labels.warn(code, doubt)


def parse_numbers(column: Column, decimal: str | None) -> Floats:
    """Return the cells as floats, NaN where one is missing."""
    if column.table.delimiter is not None:
        return _parse_typed(column, decimal)
    # A workbook or a DataFrame may mix stored numbers with numbers typed as text.
    stored = np.array([type(cell) is Number for cell in column.cells], bool)
    typed = Column(column.table, np.where(stored, "", column.cells), column.lines)
    values = _parse_typed(typed, decimal)
    values[stored] = column.cells[stored].astype(float)
    return values


def _parse_typed(column: Column, decimal: str | None) -> Floats:
    texts = [_clean(cell) for cell in column.texts]
    decimal = decimal or _decimal_mark(column, texts)
    as_python_writes = str.maketrans({mark: None for mark in " '.,"} | {decimal: "."})
    values = np.empty(len(texts))
    for code, text in enumerate(texts):
        if text in WORDS:
            values[code] = WORDS[text]
            continue
        is_valid = NUMBER[decimal].fullmatch(text)
        values[code] = float(text.translate(as_python_writes)) if is_valid else np.nan
        if not np.isfinite(values[code]):
            cure = "Correct it, in the file or in pandas, or leave it empty if it is missing."
            raise column.error(code, f"is not a finite number with decimal={decimal!r}. {cure}")
    return values[column.codes]


def _decimal_mark(column: Column, texts: list[str]) -> str:
    """Only a cell that is a number in one convention and not the other settles which it is."""
    marked = [code for code, text in enumerate(texts) if "," in text or "." in text]
    for code in marked:
        fitting = [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(texts[code])]
        if len(fitting) == 1:
            return fitting[0]
    # Files with semicolons come from countries where 1.234 may be over a thousand.
    doubtful = [code for code in marked if "," in texts[code] or column.table.delimiter == ";"]
    if doubtful and is_number(texts[doubtful[0]]):
        cure = "Say which with decimal=',' or decimal='.'."
        raise column.error(doubtful[0], f"may have a decimal mark or a thousands mark. {cure}")
    return "."
