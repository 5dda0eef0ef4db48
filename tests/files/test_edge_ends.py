"""The one rule for an edge list's ends: unless they are named, further columns draw a warning."""

import ast
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from optional import polars

import cascadebook as cb

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
ROAD = [*((v, v + 1) for v in range(1, 30)), (1, 7), (12, 21)]
CONFIRM = "the ends are read from"


def edges(network):
    return {frozenset(map(str, edge)) for edge in network.to_networkx().edges}


def road(form="{}"):
    return {frozenset(map(form.format, edge)) for edge in ROAD}


def lines(form, header=""):
    rows = (form.format(i=i, v=v, u=u, km=0.5 + i / 8) for i, (v, u) in enumerate(ROAD, 1))
    return "\n".join([header, *rows])


def offers(source, **options):
    """Return the network, and the columns= that confirm it and that change it."""
    with pytest.warns(UserWarning, match=CONFIRM) as caught:
        network = cb.read_network(source, **options)
    pairs = re.findall(r"columns=(\(.*?\))", str(caught[0].message))
    return network, *map(ast.literal_eval, pairs)


@pytest.mark.parametrize(
    "form, header",
    [
        ("{i} {v} {u}", ""),
        ("{i} {v} {u} {km}", ""),
        ("{km} {v} {u}", ""),
        ("2024-05-06,{v},{u}", ""),
        ("{i} {v} {u} 1A 2B", ""),
        ("{i} {v} {u}.0", ""),
        ("7,{v},{u}", "line,stop1,stop2"),
        ("{i}\t{v}\t{u}", "from\tto"),
        ("{i} {v} {u}", "# edges from to"),
    ],
)
def test_ends_that_come_later_are_offered(save, form, header):
    path = save(lines(form, header))
    network, same, other = offers(path)
    assert edges(cb.read_network(path, columns=same)) == edges(network)
    found = cb.read_network(path, columns=other)
    assert {frozenset(str(int(float(v))) for v in edge) for edge in edges(found)} == road()


@pytest.mark.parametrize("form", ["{v} {u} {i}", "{v} {u} 1", "{v} {u} {km} {km}", "{v},{u},x"])
def test_the_first_two_are_read_all_the_same(save, form):
    assert edges(offers(save(lines(form)))[0]) == road()


def test_the_warning_names_what_is_used_and_what_is_not(save):
    path = save(lines("{i},{v},{u},{km}", "pipe,up,down,km"))
    with pytest.warns(UserWarning, match="line 1: .*'pipe', 'up', ignoring columns 'down', 'km'"):
        cb.read_network(path)


@pytest.mark.parametrize(
    "form, header, labels",
    [
        ("{v} {u}", "", "{}"),
        ("{v} {u} {km}", "", "{}"),
        ("x{v} x{u} {i}", "", "x{}"),
        ("x{v} x{u} {km}", "", "x{}"),
        ("{v} {u} {{'lanes': 2, 'km': {km}}}", "", "{}"),
        ("{v} {u} # road {i}", "", "{}"),
        ("{i},{v},{u},3", "id,source,target,lanes", "{}"),
        ("{v},{u},{i}", "u,v,w", "{}"),
        ("{i},x{v},x{u}", ",p,q", "x{}"),
        ("{i} {v} {u}", "# time source target", "{}"),
        ("{v} {u} {i}", "# source target weight", "{}"),
    ],
)
def test_what_needs_no_warning(save, form, header, labels):
    assert edges(cb.read_network(save(lines(form, header)))) == road(labels)


def test_a_travel_time_does_not_skip_the_rule(save):
    path = save(lines("{i} {v} {u} {km}"))
    *_, other = offers(path, travel_time="km")
    with pytest.warns(UserWarning, match="travel time is read from column 3.*header"):
        network = cb.read_network(path, columns=other, travel_time="km")
    assert edges(network) == road() and network.distance(1, 2) == 0.625
    offers(save(lines("{i} {v} {u}")), travel_time="km")
    *_, other = offers(path := save(lines("{i},{v},{u},{km}", "n,p,q,km")), travel_time="km")
    assert edges(cb.read_network(path, columns=other, travel_time="km")) == road()


@pytest.mark.parametrize("form, header", [("{v},{u},{i}", "p,q,h"), ("{i},{v},{u}", "h,p,q")])
def test_a_named_travel_time_leaves_only_the_ends(save, form, header):
    assert edges(cb.read_network(save(lines(form, header)), travel_time="h")) == road()


def test_tables_in_memory():
    frame = pd.DataFrame([(i, v, u, i / 8) for i, (v, u) in enumerate(ROAD)])
    named = frame.set_axis(["n", "p", "q", "km"], axis=1)
    in_the_index = named.set_index(["n", "p"])
    unnamed_levels = in_the_index.rename_axis([None, None])
    for table in (frame, named, polars.from_pandas(named), in_the_index, unnamed_levels):
        network, same, other = offers(table)
        assert edges(cb.read_network(table, columns=same)) == edges(network)
        assert edges(cb.read_network(table, columns=other)) == road()
    assert edges(cb.read_network(named[["p", "q", "km"]])) == road()
    assert edges(cb.read_network(named.set_index(["n", "km"]), columns=(0, 1))) == road()


@pytest.mark.parametrize("size", range(3, 9))
@pytest.mark.parametrize("labels", [list("abcdefgh"), [f"node{i}" for i in range(1, 9)], None])
def test_a_dense_matrix_is_never_read_in_silence(save, size, labels):
    trips = np.random.default_rng(size).integers(5, 900, (size, size))
    names = (labels or [f"town {i}" for i in range(size)])[:size]
    table = pd.DataFrame(trips, pd.Index(names, name="home"), names)
    totals = table.assign(total=table.sum(axis=1))
    for frame, index in [(table, True), (table, False), (totals, True), (totals, False)]:
        for header in (True, False):
            with pytest.raises((cb.InputError, UserWarning), match="matrix"):
                cb.read_network(save(frame.to_csv(index=index, header=header)))
        for read in (cb.Network, cb.read_network):
            with pytest.raises((cb.InputError, UserWarning), match="matrix"):
                read(frame.reset_index(drop=not index))


def test_a_complete_graph(save):
    places = np.arange(5)
    distances = abs(places - places[:, None]) / 4
    pairs = pd.DataFrame(distances).stack().rename_axis(["source", "target"]).reset_index(name="km")
    path = save(pairs.to_csv(index=False))
    graphml = save("\n".join(nx.generate_graphml(nx.complete_graph(5))), "all.graphml")
    for read, source in [
        (cb.read_network, path),
        (cb.read_network, graphml),
        (cb.read_network, pairs),
        (cb.Network, pairs),
        (cb.Network, distances),
    ]:
        with pytest.warns(UserWarning, match="complete.*one hop") as caught:
            read(source)
        assert len(caught) == 1
    assert cb.read_network(path, travel_time="km").distance(0, 4) == 1
    assert cb.Network(pairs[pairs["km"] == 0.25]).distance(0, 4) == 4
    assert cb.Network(nx.complete_graph(5)).distance(0, 4) == 1


@pytest.mark.parametrize("options", [{"columns": ("code", "border")}, {}])
def test_a_vertex_with_no_edge(save, options):
    header = "code,name,border" if options else "from,name,to"
    path = save(f"{header}\nA,Ash,E\nI,Isle,\n")
    with pytest.raises(cb.InputError, match="line 3.*drop such rows.*at both ends") as error:
        cb.read_network(path, **options)
    assert "adjlist" not in str(error.value)
    assert cb.read_network(pd.read_csv(path).dropna(), **options).vertices == ("A", "E")
    path = save(f"{header}\nA,Ash,E\nI,Isle,I\n")
    assert cb.read_network(path, **options).vertices == ("A", "E", "I")


def test_columns_are_not_ignored_in_silence(save):
    with pytest.warns(UserWarning, match="columns= is ignored.*format='edges'"):
        cb.read_network(save("A,Ash,E\nE,Elm,O\n"), format="adjlist", columns=(0, 2))


@pytest.mark.parametrize("more, name", [("", ""), ("\t{km}", "\tkm")])
def test_rows_that_overrun_a_short_header(save, more, name):
    path = save(lines("{i}\tx{v}\tx{u}" + more, "from\tto" + name))
    with pytest.raises(cb.InputError, match="too many cells.*columns="):
        cb.read_network(path)
    assert edges(cb.read_network(path, columns=(1, 2))) == road("x{}")


def test_a_label_that_begins_with_a_hash_is_no_comment(save):
    path = save(lines("{i},#{v},#{u}"))
    _, _, other = offers(path)
    assert edges(cb.read_network(path, columns=other)) == road("#{}")


def test_a_blank_corner_gets_advice_that_works(save):
    towns = ["Ash", "Elm", "Oak"]
    matrix = pd.DataFrame([[9, 2, 0], [3, 8, 4], [0, 5, 7]], towns, towns)
    path = save(matrix.to_csv())
    with pytest.raises(cb.InputError, match="A matrix must go through pandas to Network.$"):
        cb.read_network(path)
    assert cb.Network(pd.read_csv(path, index_col=0)).distance("Ash", "Oak") == 2

    path = save(pd.DataFrame(ROAD).to_csv())
    with pytest.raises(cb.InputError, match="header=True"):
        cb.read_network(path)
    with pytest.warns(UserWarning, match=CONFIRM):
        assert edges(cb.read_network(path, header=True)) == road()


def test_a_named_index_may_be_an_end():
    frame = pd.DataFrame(ROAD, columns=["home", "work"]).assign(km=0.5).set_index("home")
    with pytest.warns(UserWarning, match="not from the index"):
        cb.Network(frame)
    named = frame.reset_index().rename(columns={"home": "source", "work": "target"})
    assert edges(cb.Network(named)) == road()
