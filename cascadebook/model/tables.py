"""Other libraries' tables as pandas frames, labels and all. None of them is imported here."""

import re
from typing import Any

import numpy as np

from ..errors import warn
from ..type_names import Floats
from .clock import TIME_NAMES


def library(value: Any) -> str:
    return type(value).__module__.partition(".")[0]


def as_pandas(table: Any) -> Any:
    """Convert a polars, pyarrow or xarray table, and return anything else as it is."""
    if library(table) == "xarray":
        return _from_xarray(table)
    if library(table) == "pyarrow" and hasattr(table, "column_names"):
        return table.to_pandas(date_as_object=False)
    if library(table) == "polars" and hasattr(table, "lazy"):
        import pandas as pd

        columns = table.lazy().collect().get_columns()  # its own to_pandas needs pyarrow
        return pd.DataFrame({column.name: _from_polars(column) for column in columns})
    return table


def _from_polars(column: Any) -> Any:
    import pandas as pd

    if not column.dtype.is_temporal():
        return column.to_numpy()
    times = column.to_list()  # numpy would drop the time zone
    return pd.to_datetime(times) if str(column.dtype).startswith("Date") else times


def _from_xarray(array: Any) -> Any:
    """Put time along the rows. Without coordinates for its vertices, it is a plain array."""
    if hasattr(array, "data_vars"):  # a Dataset holds one array, or one for each vertex
        arrays = list(array.data_vars.values())
        if not arrays:
            return np.empty((0, 0))
        one = len(arrays) == 1 and set(arrays[0].dims) - set(_time_coordinates(array))
        array = arrays[0] if one else array.to_dataarray("vertex").transpose(..., "vertex")
    times = _time_coordinates(array)
    if array.ndim == 2 and array.dims[1] in times and array.dims[0] not in times:
        array = array.T
    if array.ndim not in (1, 2) or array.dims[-1] not in array.coords:
        return array.to_numpy()
    table = array.to_pandas()
    if array.ndim == 1:  # one row, whose name is its time
        stamps = [
            array[name].expand_dims("row").to_pandas() for name in times if not array[name].ndim
        ]
        table = table.rename(stamps[0].iloc[0] if len(stamps) == 1 else None)
    return table


def _time_coordinates(array: Any) -> list[Any]:
    names = dict.fromkeys([*array.dims, *array.coords])
    return [n for n in names if str(n).lower() in TIME_NAMES or array[n].dtype.kind in "mM"]


def notice_missing_marks(values: Floats) -> None:
    """Warn of -99, -999 and the like, where no other reading is even half as far below 0."""
    low = np.fmin.reduce(values, axis=None, initial=0)
    nines = re.fullmatch(r"-99+(\.9+)?", mark := f"{low:.12g}")
    if nines and not ((low < values) & (values < low / 2)).any():
        warn(
            f"The reading {mark} may stand for a missing one, but counts as a number. If it is "
            f"missing, use readings.mask(readings == {mark}), or NaN in an array."
        )


def notice_running_totals(values: Floats) -> None:
    """Warn of columns that rise again and again and, corrections apart, never fall."""
    sample = values[-1000:, :: 1 + values.shape[1] // 500]
    if (sample < 0).any():
        return
    # Compare each reading with the last one before it, across any missing rows.
    rows = np.where(np.isnan(sample), 0, np.arange(len(sample))[:, None])
    earlier = np.take_along_axis(sample, np.maximum.accumulate(rows), 0)[:-1]
    rises, falls = (sample[1:] > earlier).sum(0), (sample[1:] < earlier).sum()
    if rises.max(initial=0) >= 4 and rises.sum() >= max(8, 10 * falls):
        warn(
            "These readings look like running totals, which would raise a false alarm. "
            "read_readings(..., cumulative=True) takes their differences, from a file or a "
            "DataFrame; cumulative=False says that they are not totals."
        )
