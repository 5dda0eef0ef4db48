"""Read a table of readings, in any of its layouts."""

from typing import Any

import numpy as np
import pandas as pd

from ... import limits
from ...errors import InputError
from ...model.graph import geometry_of
from ...model.network import Network
from ...tables.clock import TIME_NAMES
from ...tables.doubts import (
    lacks_its_zeros,
    mark_as_no_totals,
    notice_missing_marks,
    notice_running_totals,
)
from ...tables.endpoints import are_other_numbers
from ...tables.frames import as_pandas
from ...tables.labels import counts_from, natural_order, plain, spelling
from ...type_names import Floats, Ints, Vertex
from ..text.decimals import is_number, is_value, parse_numbers, require_no_joined_numbers
from ..text.decoding import File, option, require_text
from ..text.splitting import read_table
from ..text.text_table import Column
from .even_steps import check_order, on_clock
from .long_or_wide import find_cells
from .time_parsing import parse_times

DROPPED = -1  # the column of a reading whose vertex is left out
FEW_BLANKS = 10  # so few blank cells are lost readings, and not its zeros


def read_readings(
    path: Any,
    *,
    layout: str | None = None,
    time: str | tuple[str, ...] | bool | None = None,
    vertex: str | None = None,
    value: str | None = None,
    dayfirst: bool | None = None,
    time_format: str | None = None,
    step: Any = None,
    cumulative: bool | None = None,
    duplicates: str = "error",
    negative: str = "keep",
    network: Network | None = None,
    unknown: str = "error",
    match: str | None = None,
    comments: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read CSV, TSV or xlsx, gzipped or not, or a DataFrame, into a DataFrame for `locate`.

    The result has a row for every step from the first time to the last, with NaN where there is
    no reading. If the file holds counts and leaves out their zeros, follow it with ``fillna(0)``.
    Labels are text, as typed. Most files need only the path; where a file could mean two things,
    the error names the line and the argument that settles it. The limits are 200 MB uncompressed
    and 30 million cells.

    Parameters
    ----------
    path : str, Path or DataFrame
    layout : {"long", "wide", "transposed", "cases"}, optional
        A row for each time, vertex and value; a column for each vertex; a column for each time;
        or a row for each case, which are counted. The first three are recognised; the last must
        be asked for.
    time, vertex, value : str, optional
        The columns' names. ``time=False`` says that a wide table has no time column, and
        ``time=("year", "week")`` joins columns.
    dayfirst : bool, optional
        Whether 01/02/2024 is the first of February.
    time_format : str, optional
        As for `datetime.strptime`, such as "%d-%b-%y", or "%G%V" for weeks.
    step : number, "month", or a duration such as "1h", optional
        The time between rows, to the nearest of which each time goes. By default, the smallest gap.
    cumulative : bool, optional
        Whether the values are running totals, whose differences are wanted. The first row is NaN.
    duplicates : {"error", "sum", "mean", "first", "last"}
        What to do with several values for one vertex and time.
    negative : {"keep", "zero", "missing"}
        What to do with negative values, such as corrections to a count.
    network : Network, optional
        Check the labels against this network, and use its own.
    unknown : {"error", "drop"}
        What to do with vertices that are not in `network`.
    match : {"exact", "near"}, optional
        Whether a label that differs from the network's only by leading zeros, case or spaces is
        that vertex. By default it is an error.
    comments : str, optional
        The characters that begin a comment line; by default #, % and the pair //.
    decimal : {".", ","}, optional
    delimiter, encoding, sheet : str, optional

    Examples
    --------
    >>> path = folder / "cases.csv"
    >>> _ = path.write_text("day;node;cases\\n0;NA;1\\n0;007;0,5\\n1;NA;2\\n3;NA;4\\n")
    >>> cb.read_readings(path).to_dict("list")
    {'007': [0.5, nan, nan, nan], 'NA': [1.0, 2.0, nan, 4.0]}
    """
    option("layout", layout, (None, "long", "wide", "transposed", "cases"))
    option("cumulative", cumulative, (None, False) if layout == "cases" else (None, True, False))
    option("match", match, (None, "exact", "near"))
    option("dayfirst", dayfirst, (None, True, False))
    option("duplicates", duplicates, ("error", "sum", "mean", "first", "last"))
    option("negative", negative, ("keep", "zero", "missing"))
    option("unknown", unknown, ("error", "drop"))
    option("decimal", decimal, (None, ".", ","))
    require_text(time_format=time_format, encoding=encoding)
    if any(isinstance(name, tuple | list) and len(name) > 1 for name in (vertex, value)):
        raise InputError("vertex= and value= each name one column. Join several in pandas first.")
    needs_network = network is not None or unknown == "drop" or match is not None
    if needs_network and not isinstance(network, Network):
        raise InputError("Give network= as a Network, for the labels to be checked against.")

    source = as_pandas(path)
    file = File.read(source)
    file.refuse_foreign("read_readings")
    table = read_table(file, source, encoding, delimiter, sheet, comments)
    given = {"time": time, "vertex": vertex, "value": value}
    layout, (when, where, what) = find_cells(table, layout, given)
    cases = layout == "cases"

    # Each reading gets its row, its column and its value.
    times = parse_times(when, dayfirst, time_format, decimal, step)
    if not cases:
        check_order(when, where, times, time_format, step)
    rows, index = on_clock(when, times, step, cases)
    columns, labels = _columns(where, layout, network, unknown, match)
    if len(index) * len(labels) > limits.FILE_CELLS:
        raise file.error(
            f"{len(index):,} steps of {len(labels):,} vertices are past the limit of "
            f"{limits.FILE_CELLS:,} cells. Keep a shorter period."
        )
    wanted = columns != DROPPED
    values = _values(what, wanted, decimal)
    as_written = values[wanted & ~np.isnan(values)]
    if not cumulative:
        values = _without_negatives(values, negative)

    kept = np.flatnonzero(wanted & ~np.isnan(values))
    places = rows * len(labels) + columns
    found = pd.Series(values[kept], index=places[kept])
    if not found.index.is_unique:
        if duplicates == "error" and not cases:
            first_repeat = found.index[found.index.duplicated()][0]
            raise _repeat_error(kept[found.index == first_repeat], layout, when, where, what)
        found = found.groupby(level=0).agg("sum" if cases else duplicates)
    readings = np.full((len(index), len(labels)), 0.0 if cases else np.nan)
    readings.flat[found.index.to_numpy()] = found.to_numpy()

    # What may not be as it seems.
    if len(kept):
        lowest = kept[values[kept].argmin()]
        notice_missing_marks(values[kept], f"{file.where(what.lines[lowest])}: ")
    if layout == "wide" and network is None:
        _notice_doubtful_labels(where, what, timeless=time is False)
    absent_rows = readings.size - len(pd.unique(places[wanted])) if layout == "long" else 0
    blanks = wanted.sum() - len(as_written)
    gaps = absent_rows + (blanks if blanks > FEW_BLANKS else 0)
    if not cases and lacks_its_zeros(as_written, gaps):
        _warn_of_gaps(file, gaps, cumulative)
    if cumulative is None and not cases:
        notice_running_totals(readings)

    if cumulative:
        readings = _without_negatives(np.diff(readings, axis=0, prepend=np.nan), negative)
    frame = pd.DataFrame(readings, index, pd.Index(labels, name="vertex", tupleize_cols=False))
    if cases or cumulative is not None:
        mark_as_no_totals(frame)
    return frame


def _warn_of_gaps(file: File, gaps: int, cumulative: bool | None) -> None:
    cure = "follow read_readings with .fillna(0)"
    if cumulative:
        cure = "pass cumulative=False instead, and follow it with .ffill().fillna(0).diff()"
    file.warn(
        f"these look like counts that leave out their zeros. Their gaps ({gaps:,}) are read as "
        f"missing, which can hide a cascade. If a gap means no case, {cure}. A vertex that is "
        "never listed also needs network=, and then "
        ".reindex(columns=network.vertices, fill_value=0)."
    )


def _notice_doubtful_labels(where: Column, what: Column, timeless: bool) -> None:
    """Warn of a wide table's labels that may be a part of the time, or the first readings."""
    labels = list(where.texts)
    for code, label in enumerate(labels):
        if len(label) > 1 and plain(label) in TIME_NAMES:
            where.warn(code, "may be a part of the time. If so, pass network= and unknown='drop'.")
    if not timeless or where.table.file.is_frame or not all(map(is_number, labels)):
        return
    numbers = list(map(spelling, labels))
    if counts_from(0, numbers) or counts_from(1, numbers):
        return
    if not are_other_numbers(list(filter(is_number, what.texts)), labels):
        cure = "If so, add a header row that names the vertices. If not, confirm it with network=."
        where.warn(0, f"may be a reading, like the rest of its row. {cure}")


def _values(what: Column, wanted: Any, decimal: str | None) -> Floats:
    """Return the values. What is dropped, such as a column of remarks, need not be numbers."""
    if not wanted.all():
        numeric = np.array([is_value(text) for text in what.texts])[what.codes]
        what = Column(what.table, np.where(wanted | numeric, what.cells, ""), what.lines)
    return parse_numbers(what, decimal)


def _without_negatives(values: Floats, negative: str) -> Floats:
    if negative == "keep":
        return values
    return np.where(values < 0, 0.0 if negative == "zero" else np.nan, values)


def _repeat_error(
    repeats: Ints, layout: str, when: Column, where: Column, what: Column
) -> Exception:
    file = what.table.file
    first, again = repeats[:2]
    if layout == "wide" and what.lines[first] == what.lines[again]:
        return file.error(
            f"two columns are called {where.cells[again]!r}. Give each its own name, in the file "
            "or in pandas. If this row holds readings, add a header row above it.",
            where.lines[again],
        )
    or_cases = "" if layout == "transposed" else "; if each row is a case, pass layout='cases'"
    return file.error(
        f"vertex {where.cells[again]!r} at time {when.cells[again]!r} already has a value, "
        f"in {file.where(what.lines[first])}. If another column is the vertex, name it with "
        f"vertex={or_cases}. If another column tells such rows apart, join it to the vertex or the "
        "time in pandas. Only if the values belong together, combine them with duplicates='sum', "
        "'mean', 'first' or 'last'.",
        what.lines[again],
    )


def _columns(
    where: Column, layout: str, network: Network | None, unknown: str, match: str | None
) -> tuple[Ints, list[Vertex]]:
    """Return each reading's column, or DROPPED, and the columns' labels."""
    if unknown != "drop":
        blank = "is blank. Fill it in, or pass network= and unknown='drop'."
        where.refuse(where.texts == "", blank)
    if network is None:  # which would vouch for the labels
        require_no_joined_numbers(where)
    labels: list[Vertex] = []
    if network is not None and layout == "cases":  # no case is a count of 0, which is evidence
        labels = list(network.vertices)
    places = {label: place for place, label in enumerate(labels)}
    codes = list(range(len(where.texts)))
    if layout != "wide":  # a wide table keeps the order of its columns
        codes.sort(key=lambda code: natural_order(where.texts[code]))
    columns = np.full(len(codes), DROPPED)
    for code in codes:
        label: Vertex = str(where.texts[code])
        key: Vertex = spelling(label)
        if network is not None:
            label = _vertex_in(network, where, code, unknown, match)
            key = label
        if label is None:
            continue
        if key not in places:
            places[key] = len(labels)
            labels.append(label)
        columns[code] = places[key]
    if (columns == DROPPED).all():
        raise where.table.file.error("none of its vertices is in the network. Check vertex=.")
    return columns[where.codes], labels


def _vertex_in(
    network: Network, where: Column, code: int, unknown: str, match: str | None
) -> Vertex | None:
    """Return the network's own label for one of the file's; None if it is to be dropped."""
    geometry = geometry_of(network)
    text = where.texts[code]
    try:
        return geometry.vertex(text)
    except InputError as error:
        near = None if match == "exact" else geometry.near_match(text)
        if near is None and unknown == "drop":
            return None
        if near is not None and match == "near":
            return near
        if near is None:
            cure = "Leave such vertices out with unknown='drop'."
        else:
            cure = "Pass match='near' to overlook zeros, case and spaces, or match='exact'."
        raise where.table.file.error(f"{error} {cure}", where.first_lines[code]) from None
