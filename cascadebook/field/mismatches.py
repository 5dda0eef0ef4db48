"""Say why quiet readings may not suit a watch. Each check returns a warning's text, or None.

The watched rows have a column for each of the usual sensors, and then for any new ones.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..type_names import Floats, Ints, Vertex
from .history import as_date
from .usual import Usual, fit_half_precision, seem_half_precision, stored_as

SHORT_HISTORY = 30  # readings at a sensor; *Readings with an unknown law* measures what fewer cost
BY_LUCK = 1e-6  # a row is a copy of a quiet one, if they would be equal less often than this


def typical_count(counts: Ints) -> int:
    """Return the median number of quiet readings, over the sensors that have any."""
    return int(np.median(counts[counts > 0])) if counts.any() else 0


def other_order(usual: Usual, vertices: tuple[Vertex, ...], labelled: bool) -> str | None:
    """A table that has lost its labels is likely to be in the order of the one that has not."""
    if labelled == usual.labelled or vertices == usual.sensors:
        return None
    shared = set(vertices) & set(usual.sensors)
    if [v for v in vertices if v in shared] == [v for v in usual.sensors if v in shared]:
        return None
    bare, other = ("quiet", "watched") if labelled else ("watched", "quiet")
    return (
        f"The {bare} readings have no labels, so their columns are taken in the order of "
        f"network.vertices, but the {other} readings are labelled in another order. If a sensor "
        "is ranked among another's readings, it may raise a false alarm. Label both by vertex."
    )


def few_sensors(usual: Usual, sensors: tuple[Vertex, ...], watched: Floats) -> str | None:
    if typical_count(usual.counts) < SHORT_HISTORY:  # the Baseline has warned of that already
        return None
    counts = np.pad(usual.counts, (0, len(sensors) - len(usual.sensors)))
    heard = ~np.isnan(watched).all(axis=0)
    lacking = np.flatnonzero(heard & (counts < SHORT_HISTORY))
    if 2 * len(lacking) <= heard.sum():
        return None
    return (
        f"The history lacks {len(lacking):,} of the {heard.sum():,} watched sensors, such as "
        f"{sensors[lacking[0]]!r}: they have no quiet readings, or fewer than {SHORT_HISTORY}. A "
        "cascade among them may be missed. Give the Baseline quiet readings for them too."
    )


def same_rows(usual: Usual, times: Iterable[Any], watched: Floats) -> str | None:
    """Rows that have no dates can still be known by their readings, in any precision."""
    dates = [time for time in times if as_date(time) in usual.dates] if usual.dates else []
    one_is_half = usual.half.any() != seem_half_precision(watched).any()
    precision = np.float16 if one_is_half else np.float32
    quiet = stored_as(precision, usual.readings)
    rows = stored_as(precision, watched[:, : len(usual.sensors)])
    if not dates and not any(_is_copy(row, quiet, usual.counts) for row in rows):
        return None
    which = f"dates, such as {dates[0]}" if dates else "rows"
    return (
        f"The history holds some of the watched {which}. A cascade is then ranked among its own "
        "readings, and may be missed. Give the Baseline only rows from before the watch."
    )


def lost_digits(usual: Usual, watched: Floats) -> str | None:
    """As a float16, 300.1 is 300. Whole numbers do not show their precision, so are not tied."""
    rows = watched[:, : len(usual.sensors)]
    nearest = np.clip(rows, *usual.extremes)
    round_alike = stored_as(np.float16, rows) == stored_as(np.float16, nearest)
    if not np.any(round_alike & (rows != nearest) & (np.abs(rows) < np.finfo(np.float16).max)):
        return None
    for which, table in (("quiet", usual.readings), ("watched", rows)):
        if fit_half_precision(table).all() and not seem_half_precision(table).any():
            return (
                f"The {which} readings may have been stored as float16, and the others more "
                "exactly. Rounding alone can then set a record, and raise a false alarm. If so, "
                "convert both with .astype('float16')."
            )
    return None


def _is_copy(row: Floats, quiet: Floats, counts: Ints) -> bool:
    shared = ~np.isnan(row) & (counts > 0)
    equal = quiet == row
    if not equal.all(axis=1, where=shared).any():
        return False
    if len(np.unique(row[shared])) <= 2:  # switches may well all be on together twice
        return False
    shares = equal.sum(axis=0)[shared] / counts[shared]
    return bool(np.log(shares).sum() < np.log(BY_LUCK / len(equal)))
