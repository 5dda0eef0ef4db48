"""Check a user's readings against a problem, and turn them into evidence."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..balls import Field
from ..errors import InputError
from ..model.clock import TIME_NAMES, require_even_clock
from ..model.graph import geometry_of
from ..model.labels import plain
from ..model.network import Network
from ..model.problem import Problem, distinct_vertices, hypotheses_of
from ..model.signal import law_of
from ..model.tables import as_pandas, library, notice_missing_marks, notice_running_totals
from ..type_names import Floats, Ints, Vertex


@dataclass(frozen=True)
class Record:
    """Evidence (step, column), the columns' keys in increasing order, and the rows' labels."""

    evidence: Floats
    keys: Ints
    order: Ints
    times: Any

    def field(self, steps: slice) -> Field:
        """Return the evidence of some steps, with a stream for each."""
        return Field(self.keys, self.evidence[steps].T[self.order])


def numbers(values: Any) -> Floats:
    """Return readings as floats, with NaN for None, pandas' NA and masked entries."""
    try:
        if library(values) in ("networkx", "igraph"):
            raise TypeError("a graph belongs in Network")
        if hasattr(values, "to_numpy"):
            table, values = values, values.to_numpy()
            if values.dtype == object and hasattr(table, "isna"):
                values = np.where(table.isna(), np.nan, values)
        if np.ma.isMaskedArray(values):
            values = np.ma.filled(values.astype(float), np.nan)
        if np.asarray(values).dtype.kind in "cmM":
            raise TypeError("complex numbers and dates are not readings")
        return np.asarray(values, float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"Readings must be numbers, in rows of one shape, with NaN for none ({error}). "
            "Time labels belong in the index. To read a file, use read_readings."
        ) from None


def labelled(readings: Any, is_vertex: Callable[[Any], bool]) -> Any:
    """Return another library's table as a DataFrame, and anything else as it is.

    polars and pyarrow have no index, so a column of dates, or one with a usual name for the time,
    becomes the index.
    """
    table = as_pandas(readings)
    if library(readings) in ("polars", "pyarrow") and hasattr(table, "columns"):
        times = [
            name
            for name, kind in table.dtypes.items()
            if kind.kind in "mM" or (plain(name) in TIME_NAMES and not is_vertex(name))
        ]
        return table.set_index(times[0]) if len(times) == 1 else table
    return table


def from_table(problem: Problem, readings: Any) -> Record:
    """Check a whole record: a 2-D array, or a table whose columns are vertices."""
    readings = labelled(readings, partial(_is_vertex, problem))
    values, origin = numbers(readings), getattr(readings, "attrs", {})
    if values.ndim != 2 or not values.size:
        raise InputError(
            f"Readings must have a row for each step and a column for each vertex, and not be "
            f"empty, but their shape is {values.shape}."
        )
    if hasattr(readings, "columns"):
        record = _checked(problem, values, readings.columns, readings.index, origin)
        require_even_clock(record.times)
    else:
        record = _checked(problem, values, None, range(len(values)), {})
    notice_missing_marks(values)
    if origin.get("cumulative") is not False:
        notice_running_totals(values)
    return record


def from_row(problem: Problem, row: Any, step: int, before: Sequence[Any]) -> Record:
    """Check one step: a 1-D array, a Series or dict keyed by vertex, or a table of one row.

    Its time label is its name, or else `step`. A name must continue the labels `before` it.
    """
    if not isinstance(row, np.ndarray):
        unnumbered = library(row) in ("polars", "pyarrow")
        row = labelled(row, partial(_is_vertex, problem))
        if hasattr(row, "columns") and len(row) == 1:
            row = row.iloc[0].rename(None) if unnumbered and not row.index.name else row.iloc[0]
    labels = row.keys() if hasattr(row, "keys") else None
    name = getattr(row, "name", None) if labels is not None else None
    origin = getattr(row, "attrs", {})
    if isinstance(row, Mapping):
        row = [None if str(value) == "<NA>" else value for value in row.values()]
    values = numbers(row)
    if values.ndim != 1:
        raise InputError(f"A row of readings must be 1-D, but its shape is {values.shape}.")
    record = _checked(problem, values[None], labels, [step if name is None else name], origin)
    if name is not None:
        require_even_clock([*before, name])
    return record


def _is_vertex(problem: Problem, label: Any) -> bool:
    try:
        geometry_of(problem.graph).vertex(label)
    except InputError:
        return False
    return True


def _columns(problem: Problem, width: int, labels: Any, origin: Any) -> tuple[Vertex, ...]:
    graph = problem.graph
    if labels is None:
        if not isinstance(graph, Network):
            raise InputError(
                f"An array has no shape that fits {graph}, which is infinite. Label the readings "
                "by vertex: a DataFrame for locate, a dict or Series for Monitor."
            )
        if width != len(graph.vertices):
            raise InputError(
                f"Readings have the wrong shape: {width} columns for {len(graph.vertices)} "
                "vertices. Give a column for each vertex, or a DataFrame labelled by vertex."
            )
        return graph.vertices
    labels = tuple(labels.tolist() if hasattr(labels, "tolist") else labels)  # tolist is quicker
    if isinstance(graph, Network) and labels == graph.vertices:  # as at every row of a stream
        return graph.vertices
    try:
        return distinct_vertices(graph, "readings' columns", labels) if width else ()
    except InputError as error:
        unknown = next((label for label in labels if not _is_vertex(problem, label)), None)
        if "file" not in origin or unknown is None or not isinstance(graph, Network):
            raise
        line = origin.get("lines", {}).get(str(unknown))
        near = geometry_of(graph).near_match(unknown) is not None
        cure = "match='near') takes such matches" if near else "unknown='drop') leaves them out"
        raise InputError(
            f"{origin['file']}{f', line {line}' if line else ''}: {error} "
            f"read_readings(..., network=network, {cure}."
        ) from None


def _checked(problem: Problem, values: Floats, labels: Any, times: Any, origin: Any) -> Record:
    vertices = _columns(problem, values.shape[1], labels, origin)
    evidence = np.zeros(values.shape)
    for signal, columns in hypotheses_of(problem).by_signal(vertices):
        bad = ~np.isnan(values[:, columns])
        if signal is not None:
            evidence[:, columns], bad = law_of(signal).checked(values[:, columns])
        if bad.any():
            row, place = np.argwhere(bad)[0]
            column = np.arange(len(vertices))[columns][place]
            cause = (
                law_of(signal).refusal(values[row, column])
                if signal
                else "has no sensor in this problem. Drop the column, or add it to sensors= or "
                "to the dict of signals."
            )
            if signal and values[row, column] < 0 and "negative" in origin:
                cause += (
                    f" The first negative value is in {origin['negative']}; "
                    "read_readings takes negative='zero' or negative='missing'."
                )
            raise InputError(
                f"At time {times[row]}, vertex {vertices[column]!r}: the reading {cause}"
            )
    keys = geometry_of(problem.graph).keys(vertices)
    order = np.argsort(keys)
    return Record(evidence, keys[order], order, times)
