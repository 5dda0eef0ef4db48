"""Tables and graphs from other libraries, with the real libraries."""

import math
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow
import pytest
from optional import igraph, polars, xarray
from scipy import sparse

import cascadebook as cb

PROBLEM = cb.Problem(cb.Network(nx.path_graph("abcde")), cb.Gaussian(0, 2))
DAYS = pd.date_range("2024-05-06", periods=3, name="time")
ROWS = [[0, 0, 0.5, 1.5, 0], [0, np.nan, 2, 2.5, 2], [0, 2, 2, 2, 2]]
FRAME = pd.DataFrame(ROWS, DAYS, pd.Index(list("edcba"), name="site"), float)
KINDS = {
    "polars": lambda f: polars.from_pandas(f.reset_index()),
    "polars dates": lambda f: polars.from_pandas(f.reset_index(names="on")).cast(
        {"on": polars.Date}
    ),
    "polars lazy": lambda f: polars.from_pandas(f.reset_index()).lazy(),
    "pyarrow": pyarrow.Table.from_pandas,
    "pyarrow batch": lambda f: pyarrow.RecordBatch.from_pydict(f.reset_index().to_dict("list")),
    "xarray": lambda f: xarray.DataArray(f),
    "xarray transposed": lambda f: xarray.DataArray(f, name="cases").T,
    "xarray dataset": lambda f: xarray.Dataset.from_dataframe(f),
    "xarray dataset of one": lambda f: xarray.DataArray(f).to_dataset(name="cases"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_other_tables_keep_their_labels(kind):
    table, expected = KINDS[kind](FRAME), cb.locate(PROBLEM, FRAME)
    assert expected.source == "b" != cb.locate(PROBLEM, FRAME.to_numpy()).source
    found, monitor = cb.locate(PROBLEM, table), cb.Monitor(PROBLEM)
    rows = [table.isel(time=i) if "xarray" in kind else table.slice(i, 1) for i in range(3)]
    for result in (found, [*map(monitor.update, rows)][-1]):
        assert result == expected and result.time_label == expected.time_label
    searches = [cb.find_source(PROBLEM.graph, each, PROBLEM.signal) for each in (table, FRAME)]
    pd.testing.assert_series_equal(searches[0].scores, searches[1].scores)
    pd.testing.assert_frame_equal(cb.read_readings(table), cb.read_readings(FRAME))
    assert list(cb.estimate_signals(KINDS[kind](FRAME[["a", "b"]]), 1)) == ["a", "b"]
    with pytest.raises(cb.InputError, match="one step"):
        cb.locate(PROBLEM, KINDS[kind](FRAME.set_axis(DAYS[:2].append(DAYS[2:].shift(1)))))


def test_tables_with_no_dates_and_with_nulls():
    columns = {"b": [1, None, 5], "a": [False, True, None]}
    expected = cb.locate(PROBLEM, pd.DataFrame(columns))
    for make in (polars.DataFrame, pyarrow.table):
        for table in (make(columns), make({"step": [7, 8, 9], **columns})):
            monitor = cb.Monitor(PROBLEM)
            assert [monitor.update(table.slice(i, 1)) for i in range(3)][-1] == expected
            assert cb.locate(PROBLEM, table) == expected
    values = FRAME.to_numpy()
    assert cb.locate(PROBLEM, xarray.DataArray(values)) == cb.locate(PROBLEM, values)


def test_polars_keeps_its_time_zone():
    days = pd.date_range("2024-03-30", periods=3, tz="Europe/Rome", name="time")
    found = cb.locate(PROBLEM, KINDS["polars"](FRAME.set_axis(days)))
    assert found.time_label == days[found.time]


def test_a_graph_is_no_row_of_readings():
    with pytest.raises(cb.InputError, match="belongs in Network"):
        cb.Monitor(PROBLEM).update(nx.path_graph(5))


def test_a_vertex_called_t_is_no_time():
    problem = cb.Problem(cb.Network(nx.path_graph("st")), cb.Gaussian(0, 5))
    assert cb.locate(problem, polars.DataFrame({"t": [5.0], "s": [0.0]})).source == "t"


def test_a_frame_gets_the_handling_of_a_file():
    long = FRAME.reset_index().melt("time").sample(frac=1, random_state=0)
    across = FRAME.T
    for frame in (long, long.set_index(["time", "site"]), across, across.reset_index()):
        pd.testing.assert_frame_equal(
            cb.read_readings(frame), cb.read_readings(FRAME)[list("abcde")]
        )
    with pytest.raises(cb.InputError, match="the DataFrame, row 2: 'x' is not a finite number"):
        cb.read_readings(pd.DataFrame({"a": [1, "x"]}))


@pytest.mark.parametrize("directed", [False, True])
def test_graphs_from_anywhere(directed):
    graph = nx.gnm_random_graph(9, 14, seed=0, directed=directed)
    dense, names = nx.to_numpy_array(graph), [f"v{v}" for v in graph]
    plain = igraph.Graph(9, list(graph.edges), directed)
    named = igraph.Graph(9, list(graph.edges), directed, vertex_attrs={"name": names})
    for given in (dense, dense > 0, 1j * dense, pd.DataFrame(dense), plain):
        assert nx.utils.graphs_equal(cb.Network(given).to_networkx(), graph)
    graph = nx.relabel_nodes(graph, dict(enumerate(names)))
    for given in (pd.DataFrame(dense, names, names), named):
        assert nx.utils.graphs_equal(cb.Network(given).to_networkx(), graph)


def test_edges_in_a_table():
    edges = pd.DataFrame({"h": [1.5, 2], "p": ["a", "7"], "q": [7, "c"]})
    for table in (edges, polars.from_pandas(edges.astype({"q": str}))):
        assert cb.Network(table, "h").distance("c", "a") == 3.5
        one_way = cb.read_network(table, travel_time="h", directed=True)
        assert (one_way.distance("a", "c"), one_way.distance("c", "a")) == (3.5, math.inf)
    with pytest.raises(cb.InputError, match="source and target.*columns="):
        cb.Network(edges)
    assert cb.Network(edges.set_axis(["h", "source", "target"], axis=1)).distance("a", "c") == 2
    for columns in (("p", "q"), (1, 2)):
        assert cb.read_network(edges, columns=columns).distance("a", "c") == 2
    timed = igraph.Graph.TupleList([("a", "b", 2.5)], edge_attrs="h")
    assert cb.Network(timed, "h").distance("a", "b") == 2.5


@pytest.mark.parametrize(
    "graph, cause",
    [
        (pd.DataFrame([[0, 1], [1, 2]]), "matrix or a list of edges"),
        (pd.DataFrame(np.eye(2), ["a", "b"], ["b", "a"]), "one order"),
        (pd.DataFrame({"p": ["a", None], "q": ["b", "c"]}), "row 1 lacks"),
        (np.zeros((5, 2)), "square"),
        (np.array([["a", "b"], ["b", "c"]]), "numbers"),
        (np.full((2, 2), np.nan), "NaN"),
    ],
)
def test_graphs_that_are_refused(graph, cause):
    with pytest.raises(cb.InputError, match=cause):
        cb.Network(graph)


def test_an_igraph_graph_that_repeats_a_name_is_refused():
    graph = igraph.Graph(2, vertex_attrs={"name": ["a", "a"]})
    with pytest.raises(cb.InputError, match="different names"):
        cb.Network(graph)


@pytest.mark.parametrize("values, distance", [([1, -1], math.inf), ([-128, -128], 1)])
def test_entries_that_are_stored_twice_are_summed(values, distance):
    data = np.array(values, np.int8)
    for matrix in (
        sparse.coo_array((data, ([0, 0], [1, 1])), (2, 2)),
        sparse.csr_array((data, [1, 1], [0, 2, 2]), (2, 2)),
        sparse.csc_matrix((data, [0, 0], [0, 0, 2]), (2, 2)),
        sparse.bsr_array((data.reshape(2, 1, 1), [1, 1], [0, 2, 2]), (2, 2)),
    ):
        assert cb.Network(matrix).distance(0, 1) == distance
        assert matrix.data.size == 2  # the caller's matrix is as it was


def test_arrays_load_no_other_library():
    program = (
        "import sys, numpy as np, cascadebook as cb\n"
        "problem = cb.Problem(cb.Network(1 - np.eye(3)), cb.Gaussian(0, 1), starts=[-1])\n"
        "cb.locate(problem, np.eye(3)), cb.Monitor(problem).update(np.zeros(3))\n"
        "assert not {'igraph', 'pandas', 'polars', 'pyarrow', 'xarray'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
