"""Readings that carry labels, in any form, are matched by label or refused."""

import sqlite3
from collections import deque, namedtuple

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from optional import polars, xarray

import cascadebook as cb

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
NAMES = ["Ash", "Elm", "Fir", "Oak", "Yew"]
PROBLEM = cb.Problem(cb.Network(nx.path_graph(NAMES)), cb.Gaussian(0, 0.5))
DAYS = pd.date_range("2024-05-06", periods=5, name="time")
# Square, and in another order than the network's, so that no mistake shows in the shape.
FRAME = pd.DataFrame(np.random.default_rng(0).normal(size=(5, 5)), DAYS, NAMES[::-1])
IN_ORDER = FRAME[NAMES].to_numpy()


def each_row(table):
    return [table[i : i + 1] for i in range(len(table))]


def from_sqlite(frame):
    database = sqlite3.connect(":memory:")
    frame.to_sql("readings", database)
    database.row_factory = sqlite3.Row
    rows = database.execute("select * from readings").fetchall()
    database.close()
    return rows


def stations(frame, **more):
    coordinates = {"time": frame.index, "name": ("station", list(frame)), **more}
    return xarray.DataArray(frame.to_numpy().T, coordinates, ("station", "time"))


def by_observation(frame):
    coordinates = {"seen": ("obs", frame.index), "name": ("station", list(frame))}
    return xarray.DataArray(frame.to_numpy().T, coordinates, ("station", "obs"))


WITH_TIMES = {
    "series": lambda f: list(f.iloc),
    "deque": lambda f: deque(f.iloc),
    "dicts": lambda f: f.reset_index().to_dict("records"),
    "named tuples": lambda f: tuple(f.itertuples()),
    "structured array": lambda f: f.to_records(),
    "records": lambda f: list(f.to_records()),
    "frames of one row": each_row,
    "polars rows": lambda f: each_row(polars.from_pandas(f.reset_index())),
    "sqlite": from_sqlite,
    "xarray names": stations,
    "xarray names and latitudes": lambda f: stations(f, lat=("station", np.arange(5) / 7)),
    "xarray bytes": lambda f: stations(f, name=("station", np.array(list(f), "S"))),
    "xarray dataset": lambda f: stations(f).to_dataset(name="level"),
    "xarray other time": by_observation,
    "xarray rows": lambda f: list(stations(f).T),
}
WITHOUT_TIMES = {
    "unnamed series": lambda f: [row.rename(None) for row in f.iloc],
    "series in changing order": lambda f: [row.sort_values().rename(None) for row in f.iloc],
    "plain dicts": lambda f: f.to_dict("records"),
    "plain named tuples": lambda f: list(f.itertuples(index=False)),
    "plain structured array": lambda f: f.to_records(index=False),
    "masked structured array": lambda f: np.ma.array(np.asarray(f.to_records(index=False))),
    "new frames": lambda f: [row.reset_index(drop=True) for row in each_row(f)],
    "polars structs": lambda f: polars.from_pandas(f).to_struct(),
}
FORMS = WITH_TIMES | WITHOUT_TIMES


def rows_of(table):
    if hasattr(table, "dims"):
        time = "obs" if "obs" in table.dims else "time"
        return [table.isel({time: i}) for i in range(table.sizes[time])]
    return list(table)


@pytest.mark.parametrize("form", FORMS)
def test_labels_are_matched(form):
    table, expected = FORMS[form](FRAME), cb.locate(PROBLEM, IN_ORDER, stop=False)
    monitor = cb.Monitor(PROBLEM, stop=False)
    watched = [monitor.update(row) for row in rows_of(table)][-1]
    for found in (cb.locate(PROBLEM, table, stop=False), watched):
        np.testing.assert_allclose(found.scores, expected.scores)
    assert repr(cb.estimate_signals(table, 1)["Elm"]) == repr(cb.estimate_signals(FRAME, 1)["Elm"])


@pytest.mark.parametrize("form", WITH_TIMES)
def test_times_are_checked(form):
    table, monitor = FORMS[form](FRAME.drop(DAYS[3])), cb.Monitor(PROBLEM, stop=False)
    with pytest.raises(cb.InputError, match="2024-05-08.* to 2024-05-10"):
        cb.locate(PROBLEM, table)
    with pytest.raises(cb.InputError, match="2024-05-08.* to 2024-05-10"):
        for row in rows_of(table):
            monitor.update(row)


def test_xarray_times_are_checked_where_the_vertices_have_no_labels():
    array = xarray.DataArray(IN_ORDER[:4], {"time": DAYS.delete(3)}, ("time", "station"))
    with pytest.raises(cb.InputError, match="one step"):
        cb.locate(PROBLEM, array)
    with pytest.raises(cb.InputError, match="one step"):
        list(map(cb.Monitor(PROBLEM, stop=False).update, array))


def test_xarray_vertices_may_come_first_with_no_time_in_sight():
    array = xarray.DataArray(FRAME.to_numpy().T, {"site": list(FRAME)}, ("site", "sample"))
    assert cb.locate(PROBLEM, array) == cb.locate(PROBLEM, IN_ORDER)


def test_the_network_chooses_among_xarray_coordinates():
    array = stations(FRAME, code=("station", [30, 10, 20, 50, 40]))
    assert cb.locate(PROBLEM, array) == cb.locate(PROBLEM, FRAME)
    array = stations(FRAME, nearest=("station", NAMES))
    with pytest.raises(cb.InputError, match="name.*nearest.*drop_vars"):
        cb.locate(PROBLEM, array)
    assert cb.locate(PROBLEM, array.drop_vars("nearest")) == cb.locate(PROBLEM, FRAME)


def test_xarray_names_beside_a_coordinate_that_only_counts():
    array = stations(FRAME, station=range(5))
    assert cb.locate(PROBLEM, array) == cb.locate(PROBLEM, FRAME)
    with pytest.warns(UserWarning, match="swap_dims..'station': 'name'"):  # it has no network
        cb.read_readings(array)
    assert list(cb.read_readings(array.swap_dims({"station": "name"}))) == list(FRAME)


def test_a_vertex_that_a_row_leaves_out_has_no_reading():
    found = cb.locate(PROBLEM, [{"Elm": 1.0}, {"Ash": 2.0, "Elm": pd.NA}])
    assert found == cb.locate(PROBLEM, pd.DataFrame({"Elm": [1, None], "Ash": [None, 2]}))


def test_xarray_without_labels_goes_by_its_order():
    regions = {"region": ("site", list("NNSSS")), "lat": ("site", np.arange(5) / 7)}
    array = xarray.DataArray(IN_ORDER, regions, ("step", "site"))
    for table in (array, array.variable):
        assert cb.locate(PROBLEM, table) == cb.locate(PROBLEM, IN_ORDER)


def test_masked_rows_stay_masked():
    rows = list(np.ma.masked_greater(IN_ORDER, 0.5))
    assert cb.locate(PROBLEM, rows) == cb.locate(PROBLEM, np.where(IN_ORDER > 0.5, None, IN_ORDER))


def test_series_that_are_only_numbered_go_by_their_order():
    assert cb.locate(PROBLEM, list(map(pd.Series, IN_ORDER))) == cb.locate(PROBLEM, IN_ORDER)


def test_named_tuples_that_have_lost_their_labels():
    with pytest.warns(UserWarning, match="iterrows"):
        found = cb.locate(PROBLEM, list(pd.DataFrame(IN_ORDER).itertuples(index=False)))
    assert found == cb.locate(PROBLEM, IN_ORDER)
    with pytest.raises(cb.InputError, match="iterrows"):
        cb.locate(PROBLEM, list(FRAME.rename(columns={"Ash": "Ash 1"}).itertuples()))


@pytest.mark.parametrize(
    "readings, cause",
    [
        ([FRAME.iloc[0], IN_ORDER[1]], "Row 1 .* no labels"),
        ([pd.Series([1, 2], ["Ash", "Ash"])], "repeated"),
        ([{"Bay": 1}], "Unknown vertex"),
        (FRAME.to_dict("list"), "pd.DataFrame"),
        (namedtuple("Columns", FRAME)(*FRAME.to_numpy().T), "pd.DataFrame"),
        (FRAME.to_records(index=False).reshape(5, 1), "records"),
    ],
)
def test_what_is_refused(readings, cause):
    with pytest.raises(cb.InputError, match=cause):
        cb.locate(PROBLEM, readings)


@pytest.mark.parametrize(
    "name, cause",
    [
        (("station", list("VWXYY")), "Unknown vertex"),
        ((("time", "station"), [NAMES] * 5), "both dimensions"),
    ],
)
def test_xarray_names_that_are_refused(name, cause):
    readings = stations(FRAME, name=name)
    with pytest.raises(cb.InputError, match=cause):
        cb.locate(PROBLEM, readings)
