"""Matrices, tables of edges and igraph graphs keep their edges and their labels."""

import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from optional import igraph, xarray
from scipy import sparse

import cascadebook as cb

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def edges(network):
    return set(map(frozenset, network.to_networkx().edges))


def path(labels):
    return set(map(frozenset, nx.path_graph(labels).edges))


def test_infinity_is_no_edge():
    matrix = nx.to_numpy_array(nx.path_graph(4), nonedge=np.inf)
    for given in (matrix, -matrix, sparse.csr_array(matrix), pd.DataFrame(matrix)):
        assert edges(cb.Network(given)) == path(4)


@pytest.mark.parametrize("labels", ["abc", "abcde", "stuv", ["node1", "node2", "node3", "node4"]])
@pytest.mark.parametrize("weight, diagonal", [(1, 0), (1, 1), (0.4, 1), (3, 7)])
@pytest.mark.parametrize("labels_in_a_column", [False, True])
def test_a_matrix_without_an_index_is_no_list_of_edges(
    labels, weight, diagonal, labels_in_a_column
):
    matrix = weight * nx.to_numpy_array(nx.path_graph(labels)) + diagonal * np.eye(len(labels))
    frame = pd.DataFrame(matrix, columns=list(labels))
    if labels_in_a_column:
        frame.insert(0, "town", list(labels))
    with pytest.raises(cb.InputError, match="adjacency matrix") as error:
        cb.Network(frame)
    cure = re.search(r"pass (frame\S+\))", str(error.value))[1]
    assert edges(cb.Network(eval(cure))) == path(labels)


def test_a_matrix_with_labels_on_its_rows_alone():
    frame = pd.DataFrame(nx.to_numpy_array(nx.path_graph(4)), index=list("abcd"))
    with pytest.raises(cb.InputError, match=r"frame.set_axis\(frame.index, axis=1\)"):
        cb.Network(frame)
    assert edges(cb.Network(frame.set_axis(frame.index, axis=1))) == path("abcd")


def test_three_weighted_edges_are_no_matrix():
    frame = pd.DataFrame({"u": [0, 1, 2], "v": [1, 2, 3], "w": [0.5, 2, 1]})
    assert edges(cb.Network(frame)) == path(4)


def test_ends_in_the_index():
    frame = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "km": [5, 6], "h": [1, 2]})
    for given in (frame.set_index(["source", "target"]), frame.iloc[:, :3].set_index("source")):
        assert edges(cb.Network(given)) == path("abc")


def test_start_and_end_may_be_times():
    frame = pd.DataFrame({"u": ["a", "b"], "v": ["b", "c"], "start": [1, 2], "end": [5, 6]})
    with pytest.warns(UserWarning, match="source and target"):
        cb.Network(frame)
    assert edges(cb.Network(frame.rename(columns={"u": "source", "v": "target"}))) == path("abc")


def test_an_xarray_matrix_with_names_beside_its_dimensions():
    names = {"from_name": ("i", list("cab")), "to_name": ("j", list("cab"))}
    array = xarray.DataArray(nx.to_numpy_array(nx.path_graph(3)), names, ("i", "j"))
    assert edges(cb.Network(array)) == path("cab")


@pytest.mark.parametrize("labels", [[2, 0, 1, 3], list("bac"), [(0, 1), (0, 0), (1, 0)]])
def test_igraph_keeps_the_labels_from_networkx(labels):
    assert edges(cb.Network(igraph.Graph.from_networkx(nx.path_graph(labels)))) == path(labels)


@pytest.mark.parametrize(
    "attributes, other",
    [({"name": list("abc"), "_nx_name": [2, 0, 1]}, "_nx_name"), ({"id": [2, 0, 1]}, "id")],
)
def test_igraph_labels_that_are_passed_over_are_named(attributes, other):
    graph = igraph.Graph([(0, 1), (1, 2)], vertex_attrs=attributes)
    with pytest.warns(UserWarning, match=rf"graph.vs\['name'\] = graph.vs\['{other}'\]"):
        cb.Network(graph)
    graph.vs["name"] = graph.vs[other]
    assert edges(cb.Network(graph)) == path([2, 0, 1])
