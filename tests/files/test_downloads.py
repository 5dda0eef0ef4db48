"""Edge lists as the collections of networks publish them, and tables with the same habits."""

import warnings

import networkx as nx
import pandas as pd
import pytest

import cascadebook as cb

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
ROAD = [*((v, v + 1) for v in range(1, 12)), (1, 7), (4, 9), (4, 11)]


def lines(top, form):
    rows = (form.format(i=i, v=v, u=u) for i, (v, u) in enumerate(ROAD, 1))
    return "\n".join([top, *rows])


def edges(network):
    return set(map(frozenset, network.to_networkx().edges))


def road(form="{}"):
    return {frozenset(map(form.format, edge)) for edge in ROAD}


@pytest.mark.parametrize("form", ["{v}\t{u} 1 90{i}", "{v} {u}\t1\t90{i}", "{v}\t{u} -{i}e-3"])
@pytest.mark.parametrize("columns", [None, (0, 1)])
def test_tabs_and_spaces_between_numbers(save, form, columns):
    path = save(lines("% asym positive", form))
    with pytest.raises(cb.InputError, match="line 2: .*several cells. If so, pass delimiter=' '"):
        cb.read_network(path, columns=columns)
    assert edges(cb.read_network(path, delimiter=" ", columns=(0, 1))) == road()


@pytest.mark.parametrize("form", ["{v} {u}\t1 90{i}", "{v}\t{u} 100", "{v}\t{u} 2024-05-06"])
def test_joined_cells_that_could_be_labels_draw_a_warning(save, form):
    with pytest.warns(UserWarning, match="several cells. If so, pass delimiter=' '"):
        cb.read_network(save(lines("", form)))


@pytest.mark.parametrize("content", ["1,2 5\n2,3 5\n", "1\t2,3,4\n2\t3\n", "1;2\n2;3 0.5\n"])
def test_other_pairs_of_delimiters(save, content):
    with pytest.raises(cb.InputError, match="use one delimiter throughout"):
        cb.read_network(save(content), header=False)


def test_a_tab_before_a_list_of_neighbours(save):
    path = save("1\t2 3\n2\t3 4\n")
    with pytest.raises(cb.InputError, match="delimiter=' '"):
        cb.read_network(path, format="adjlist")
    assert cb.read_network(path, format="adjlist", delimiter=" ").distance("1", "4") == 2


def test_tabs_and_spaces_between_readings(save):
    path = save("day\tsite\tvalue\n0\t1\t0.5\n0\t2 1.5\n")
    with pytest.raises(cb.InputError, match="line 3: the vertex '2 1.5'.*delimiter=' '"):
        cb.read_readings(path)
    assert cb.read_readings(path, delimiter=" ").to_dict("list") == {"1": [0.5], "2": [1.5]}
    assert cb.read_readings(save("day\t1\t2\n0\t1 234\t5\n"))["1"].tolist() == [1234]


@pytest.mark.parametrize(
    "label, mark, options",
    [
        ("Route {}", "\t", {}),
        ("{} High Street", "\t", {}),
        ("114 {}", ",", {}),
        ("114 {}", "\t", {"delimiter": "\t"}),
        ('"114 {}"', "\t", {}),
    ],
)
def test_labels_keep_their_spaces(save, label, mark, options):
    path = save(lines(f"from{mark}to", label.format("{v}") + mark + label.format("{u}")))
    assert edges(cb.read_network(path, **options)) == road(label.strip('"'))


def test_postcodes_between_tabs_are_read_as_they_are(save):
    with pytest.warns(UserWarning, match=r"If not, pass delimiter='\\t'"):
        assert edges(cb.read_network(save(lines("", "114 {v}\t114 {u}")))) == road("114 {}")


COMMENTED = [
    ("# source, target, lanes, hours", ","),
    ("# source, target, lanes, hours", " "),
    ("# source, target, lanes, hours, note", ","),
    ("# source target lanes hours", "\t"),
    ("#source\ttarget\tlanes\thours", "\t"),
    ("% source target lanes hours", " "),
    ("# Columns: source target lanes hours", " "),
    ("// source;target;lanes;hours", ";"),
    ("# Roads\n# source target lanes hours\n# as they were on the first of May", " "),
]


@pytest.mark.parametrize("top, mark", COMMENTED)
@pytest.mark.parametrize("columns", [None, (0, 1), ("source", "target"), ("Target", 0)])
def test_a_commented_header_names_the_columns(save, top, mark, columns):
    path = save(lines(top, mark.join(["{v}", "{u}", "2", "{i}.25"])))
    network = cb.read_network(path, columns=columns, travel_time="hours")
    assert edges(network) == road() and network.distance("1", "3") == 3.5
    with pytest.raises(cb.InputError, match="'huors' must name one column.*'lanes', 'hours'"):
        cb.read_network(path, columns=columns, travel_time="huors")
    with pytest.raises(cb.InputError, match="'sauce' must name one column.*'source', 'target'"):
        cb.read_network(path, columns=("sauce", "target"))


def test_a_lone_column_under_another_name_is_still_the_travel_time(save):
    path = save(lines("# source target weight", "{v} {u} {i}.25"))
    with pytest.warns(UserWarning, match="travel time is read from column 2.*'hours'"):
        assert cb.read_network(path, travel_time="hours").distance("1", "3") == 3.5


def test_a_commented_header_with_unusual_names(save):
    path = save(lines("# up, down, lanes, hours", "{v},{u},2,{i}.25"))
    with pytest.warns(UserWarning, match="travel time from column 3"):
        assert cb.read_network(path, travel_time="hours").distance("1", "3") == 3.5
    network = cb.read_network(path, columns=("down", "up"), travel_time="hours", directed=True)
    assert network.distance("3", "1") == 3.5


@pytest.mark.parametrize(
    "top", ["# hours between towns", "# my road network", "#a b 5", "% 14 12 12"]
)
def test_other_comments_are_no_header(save, top):
    network = cb.read_network(save(lines(top, "{v} {u} {i}.25")), travel_time="hours")
    assert edges(network) == road() and network.distance("1", "3") == 3.5


@pytest.mark.parametrize("top, start, stop", [("# target source", "c", "a"), ("# b a", "a", "c")])
def test_a_commented_header_gives_the_direction(save, top, start, stop):
    network = cb.read_network(save(f"{top}\na b\nb c\n"), directed=True)
    assert network.distance(start, stop) == 2


def test_the_row_under_a_commented_header_is_an_edge(save):
    path = save("# up,down\nAsh,Elm\nOak,Yew\nYew,Fir\n")
    assert cb.read_network(path, columns=("up", "down")).distance("Ash", "Elm") == 1
    with pytest.warns(UserWarning, match="line 2: header=True skips this row"):
        cb.read_network(save(lines("# source target", "{v} {u}")), header=True)


@pytest.mark.parametrize("top, mark", [("# farm, when, kg", ","), ("% farm when kg", "\t")])
def test_a_commented_header_names_the_columns_of_readings(save, top, mark):
    path = save(f"{top}\n" + "7 0 1.5\n8 0 2.5\n7 1 3.5\n8 1 0.5\n".replace(" ", mark))
    readings = cb.read_readings(path, time="when", vertex="farm", value="kg")
    assert readings.to_dict("list") == {"7": [1.5, 3.5], "8": [2.5, 0.5]}


@pytest.mark.parametrize(
    "top, options",
    [
        ("# Format: from to", {"columns": ("from", "to")}),
        ("! from to", {"columns": ("from", "to"), "comments": "!"}),
        ("", {"columns": ("1", "2")}),
    ],
)
def test_names_that_are_above_no_column(save, top, options):
    with pytest.raises(cb.InputError, match="the file has no header"):
        cb.read_network(save(lines(top, "{v} {u} {i}")), **options)


@pytest.mark.parametrize("mark", " \t")
def test_two_kinds_of_vertices_that_share_numbers(save, mark):
    with pytest.raises(cb.InputError, match="two kinds of vertices"):
        cb.read_network(save(lines("% bip unweighted", "{v}" + mark + "{u}")))


@pytest.mark.parametrize("times", ["10{i},20{i}", "8:{i:02},9:{i:02}", "20{i},10{i}"])
@pytest.mark.parametrize(
    "top, form",
    [
        ("node1,node2,start,end", "{ends},{times}"),
        ("origin,destination,from,to", "{ends},{times}"),
        ("id,u,v,start,end", "{{i}},{ends},{times}"),
        ("parent,child,source,target", "{ends},{times}"),
        ("start,end,source,target", "{times},{ends}"),
        ("start,end,from,to", "{times},{ends}"),
    ],
)
def test_a_header_with_two_pairs_of_names(save, top, form, times):
    path = save(lines(top, form.format(ends="{v},{u}", times=times)))
    frame = pd.read_csv(path, dtype=str)
    for read, source in [(cb.read_network, path), (cb.read_network, frame), (cb.Network, frame)]:
        with pytest.warns(UserWarning, match="columns="):
            assert edges(read(source)) == road()


def test_the_most_usual_pair_needs_no_warning_if_it_is_first(save):
    path = save(lines("source,target,start,end", "{v},{u},10{i},20{i}"))
    assert edges(cb.read_network(path)) == road()


@pytest.mark.parametrize("key", ["_pos", "__x", "_", "road-type", "v.name", "_id", "my-label"])
def test_gml_keys_that_networkx_refuses(save, key):
    path = save(
        f'graph [\n# a 3" pipe, a 4" pipe\n{key} [ {key} 1 ]\n'
        f'node [ id 1 label "a _b c" {key} "Ash" ]\nnode [ id 2 label "_d" {key} "Elm" ]\n'
        f"edge [{key} 25e-1 source 1 target 2 ]\n]\n"
    )
    assert cb.read_network(path).vertices == ("a _b c", "_d")
    assert cb.read_network(path, labels=key, travel_time=key).distance("Ash", "Elm") == 2.5


def metis(graph, flags="", before="", after=""):
    rows = (before + " ".join(f"{u + 1}{after}" for u in graph[v]) for v in sorted(graph))
    return "\n".join([f"% a mesh\n{len(graph)} {graph.size()} {flags}", *rows])


@pytest.mark.parametrize("options", [{}, {"header": True}, {"format": "adjlist"}])
@pytest.mark.parametrize(
    "form", [(), ("0",), ("1", "", " 7"), ("010", "5 "), ("11 2", "5 6 ", " 7")]
)
@pytest.mark.parametrize(
    "graph",
    [
        nx.cycle_graph(12),
        nx.petersen_graph(),
        nx.disjoint_union(nx.empty_graph(1), nx.path_graph(5)),
    ],
)
def test_metis_is_named(save, graph, form, options):
    with pytest.raises(cb.InputError, match="line 2: this is a METIS graph"):
        cb.read_network(save(metis(graph, *form)), **options)


def test_a_ring_under_its_count_is_no_metis_graph(save):
    ring = cb.read_network(save("5 5\n1 2\n2 3\n3 4\n4 5\n5 1\n"), header=True)
    assert edges(ring) == set(map(frozenset, nx.cycle_graph("12345").edges))


@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
@pytest.mark.parametrize("name, header", [("graph.txt", True), ("graph.g6", False)])
def test_graph6_is_sent_to_networkx(save, write, name, header):
    with pytest.raises(cb.InputError, match="Load it with networkx"):
        cb.read_network(save(write(nx.wheel_graph(9), header=header), name))


@pytest.mark.parametrize(
    "content",
    [
        nx.to_graph6_bytes(nx.petersen_graph(), header=False),
        nx.to_graph6_bytes(nx.gnp_random_graph(40, 0.8, seed=0), header=False),
        "2 3 4\n1 3\n1 2 4\n1 3\n",
        "3\n1 2 3\n2 3\n3 1 2\n",
        "1 2 0.5 3 1.5\n2 3 2.5\n3 1 0.5 2 1.5\n",
        "Ash Elm\nAsh Oak\nNew York Ash\n",
    ],
)
def test_adjlist_is_not_offered_where_it_would_misread(save, content):
    with warnings.catch_warnings(action="error"):
        with pytest.raises((cb.InputError, UserWarning)) as told:
            cb.read_network(save(content))
    assert "format='adjlist'" not in str(told.value)


@pytest.mark.parametrize(
    "space", ["\xa0", "\u202f", "\u2009", "\u3000", "  ", " \u200b", "\xad ", "\u200e ", "\u200d "]
)
def test_labels_that_look_alike_are_one_vertex(save, space):
    odd = f"Elm{space}Road"
    path = save(f"from,to\nAsh,Elm Road\n{odd},Oak\n")
    for network in (cb.read_network(path), cb.Network(pd.read_csv(path))):
        assert len(network.vertices) == 3 and network.distance("Ash", "Oak") == 2
        assert network.distance(odd, "Elm Road") == 0
    path = save(f"day,site,value\n0,Elm Road,0.5\n1,{odd},1.5\n")
    assert cb.read_readings(path).to_numpy().tolist() == [[0.5], [1.5]]
    assert cb.read_readings(path, network=network).to_dict("list") == {"Elm Road": [0.5, 1.5]}


def test_labels_that_look_different_are_two_vertices(save):
    labels = ["Elm Road", "ElmRoad", "\u0647\u200c\u0627", "\u0647\u0627"]
    path = save("from,to\n" + "".join(f"Ash,{label}\n" for label in labels))
    assert set(cb.read_network(path).vertices) == {"Ash", *labels}


@pytest.mark.parametrize(
    "content",
    [
        "Ash Route\xa066\nAsh Oak\n",
        "Route\xa066 Ash\nAsh\xa0Oak\n",
        "Ash \xa0Route\u202f66\nAsh\xa0 Oak\n",
        "*Vertices 3\n1 Route\xa066\n2 Ash\n3 Oak\n*Edges\n1 2\n2 3\n",
    ],
)
def test_a_space_that_does_not_break_divides_only_a_row_with_no_other(save, content):
    network = cb.read_network(save(content))
    assert len(network.vertices) == 3 and network.distance("Route 66", "Oak") == 2


def test_a_comment_with_too_many_names_does_not_move_the_ends(save):
    path = save(lines("# time,source,target,hours", "{v},{u},{i}.25"))
    assert edges(cb.read_network(path)) == road()
