"""Every cure that a message names works. The cures are taken from the messages themselves."""

import ast
import re
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cascadebook as cb

ARGUMENT = re.compile(r"\b([a-z_]+)=('[^']*'|\([^()]*\)|True|False|\d+)")
AB = cb.Network(nx.path_graph(["a", "07"]))
R, N = cb.read_readings, cb.read_network


def named_cures(read, path, **given):
    with pytest.raises(cb.InputError) as error:
        read(path, **given)
    return [(name, ast.literal_eval(value)) for name, value in ARGUMENT.findall(str(error.value))]


@pytest.mark.parametrize(
    "read, content, given, count",
    [
        (R, "date,a\n01/02/2024,1\n02/02/2024,1\n03/02/2024,1\n", {}, 4),
        (R, "date,a\n01/02/24 10:00,1\n01/02/24 11:00,1\n", {}, 4),
        (R, "date,a\n24-01-13,1\n24-01-14,1\n", {}, 3),
        (R, "date,a\nJan-21,1\nFeb-21,1\n", {}, 2),
        (R, "date,a\n01-Dec,1\n02-Dec,1\n", {}, 2),
        (R, "date,a\n30 Dec,1\n31 Dec,1\n1 Jan,1\n", {}, 1),
        (R, "time,a\n202311,1\n202312,1\n202401,1\n", {}, 2),
        (R, "t,a\n0,1\n1,1\n99,1\n", {}, 1),
        (R, "date,a\n2024-05-06T18:00,1\n2024-05-07T17:00,1\n2024-05-08T18:00,1\n", {}, 2),
        (R, "ID,day,farm,cases\nr1,0,s,1\nr2,1,s,0\n", {}, 2),
        (R, "week,a\n51,1\n52,1\n1,1\n", {}, 1),
        (R, "time,a\n22:00,1\n23:00,2\n00:00,3\n", {}, 1),
        (R, "t,a\n0,1\n2,1\n4,1\n", {}, 2),
        (R, "t;a\n0;1,234\n1;12\n", {}, 2),
        (R, "time,Station,Mall\n0,1,2\n1,3,4\n", {}, 2),
        (R, "date,week,site,value\n2024-05-06,19,a,1\n", {}, 2),
        (R, "day,site,rain,wind\n0,a,1,2\n", {}, 2),
        (R, "area,2019,2020\nAsh,1,2\nElm,3,4\n", {}, 1),
        (R, "date,county,state,cases\n2024-05-06,Ash,AL,1\n", {}, 2),
        (R, "date,place,age\n2024-05-06,a,3\n2024-05-06,a,4\n", {}, 2),
        (R, "date,place\n2024-05-06,a\n", {}, 1),
        (R, "onset,report,place\n2024-05-06,2024-05-07,a\n", {"layout": "cases"}, 2),
        (R, "date,farm,sex\n2024-05-06,a,f\n", {"layout": "cases"}, 2),
        (R, "date,place\n2024-05-06 10:00,a\n", {"layout": "cases"}, 1),
        (R, "code,name,2024-05-06,2024-05-07\n1,a,0,1\n", {}, 2),
        (R, "day,site,value\n0,7,1\n0,a,1\n", {"network": AB}, 2),
        (R, "day,site,value\n0,x,1\n0,a,1\n", {"network": AB}, 1),
        (R, "day,site,value\n0,,1\n0,a,1\n", {"network": AB}, 1),
        (R, "a,b\n0.5,1\n0.7,1\n", {}, 1),
        (N, "3 2\n1 2\n2 3\n", {}, 2),
        (N, "a,b\n#tag,b\nb,c\n", {}, 2),
        (N, 'graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] ]', {}, 1),
        (N, "a,b\nb,Władysławowo\n".encode("cp1250"), {}, 1),
    ],
)
def test_each_argument_that_is_offered_reads_the_file(save, read, content, given, count):
    path = save(content)
    cures = named_cures(read, path, **given)
    assert len(cures) == count
    for name, value in cures:
        try:
            read(path, **given, **{name: value})
        except cb.InputError:  # then it was one of two questions, and the second has its answer
            (more, answer), *_ = named_cures(read, path, **given, **{name: value})
            assert more != name
            read(path, **given, **{name: value, more: answer})


def test_a_column_of_codes_is_offered_before_a_sum(save):
    path = save("date,code,cases,deaths\n2024-05-06,07,1,0\n2024-05-06,21,0,0\n")
    with pytest.raises(cb.InputError, match="vertex=.*duplicates="):
        R(path)
    assert R(path, vertex="code").iloc[0].to_dict() == {"07": 1, "21": 0}


def test_units_that_could_be_the_header(save):
    path = save("time,a,b\nhour,mg,kg\n0,1,2\n")
    with pytest.raises(cb.InputError, match="line 1.*time="):
        R(path)
    assert list(R(path, time="time")) == ["a", "b"]


def test_an_adjacency_matrix(save):
    path = save(",a,b,c\na,1,1,0\nb,1,1,1\nc,0,1,1\n")
    with pytest.raises(cb.InputError, match="labels on both sides"):
        N(path)
    assert cb.Network(pd.read_csv(path, index_col=0)).distance("a", "c") == 2


def follow(read, path, **names):
    with pytest.raises(cb.InputError, match="Read it with: ") as error:
        read(path)
    return eval(str(error.value).partition("Read it with: ")[2], {"cb": cb, "pd": pd, **names})


@pytest.mark.parametrize("kind", ["parquet", "feather"])
def test_parquet_and_arrow(tmp_path, kind):
    table = pd.DataFrame(
        {"date": pd.date_range("2024-01-01", periods=4).delete(2), "site": "NA", "y": 1.5}
    )
    getattr(table, f"to_{kind}")(path := tmp_path / "it's data")
    np.testing.assert_array_equal(follow(R, path)["NA"], [1.5, 1.5, np.nan, 1.5])
    getattr(pd.DataFrame({"p": ["07", "8"], "q": ["8", "9"]}), f"to_{kind}")(path)
    assert follow(N, path).distance("07", "9") == 2


def test_dimacs(save):
    network = follow(N, save("c a road\np sp 3 2\na 1 2 5\na 2 3 7\n"))
    assert network.vertices == ("1", "2", "3") and network.distance("1", "3") == 2


def test_epanet():
    wntr = pytest.importorskip("wntr")
    network = follow(N, Path(wntr.__file__).parent / "library/networks/Net1.inp", wntr=wntr)
    assert repr(network) == "Network(11 vertices, 13 edges)"


def test_the_census_file_of_2010(save):
    text = (
        '"Ash County, AL"\t01001\t"Ash County, AL"\t01001\n\t\t"Doña County, NM"\t35013\n'
        '\t35013\t"Elm County, NM"\t35015\n\t\t"Ash County, AL"\t01001\n'
    )
    network = follow(N, save(text.encode("latin-1")))
    assert len(network.vertices) == 3 and network.distance("01001", "35015") == 2


def test_readings_with_no_header_are_not_added_up(save):
    rows = "0.0,0.0,7.0\n1.0,0.0,9.0\n"
    with pytest.raises(cb.InputError, match="line 1.*add a header row") as error:
        R(save(rows), time=False)
    assert "duplicates=" not in str(error.value)
    assert R(save(f"a,b,c\n{rows}"), time=False).shape == (2, 3)


@pytest.mark.parametrize("rows", ["0.5,0.1\n0.7,0.2\n", "3,7\n1,0\n"])
def test_readings_do_not_pass_for_a_header_in_silence(save, rows):
    with pytest.warns(UserWarning, match="may be a reading.*add a header.*network="):
        labels = list(R(save(rows), time=False))
    with warnings.catch_warnings(action="error"):
        R(save(rows), time=False, network=cb.Network(nx.path_graph(labels)))
        R(save("101,205\n0.7,0.2\n"), time=False)


@pytest.mark.parametrize("header", ["Year,Month,Day,Period", "Date,Period"])
def test_no_part_of_a_time_is_offered_as_the_whole(save, header):
    day = "2021-03-0{}" if header.startswith("Date") else "2021,3,{}"
    rows = "".join(f"{day.format(d)},{p},1,2\n" for d in (1, 2) for p in range(1, 25))
    with pytest.raises(cb.InputError, match="Rename them.*pandas") as error:
        R(save(f"{header},a,b\n{rows}"))
    assert "time=" not in str(error.value)
    assert R(save(f"{header.replace('Period', 'Hour')},a,b\n{rows}")).shape == (48, 2)


def test_a_second_column_of_times_is_no_vertex(save):
    path = save("date,week,a,07\n2024-05-06,19,1,2\n2024-05-07,19,3,4\n")
    assert named_cures(R, path) == [("time", "date")]
    with pytest.warns(UserWarning, match="'week' may be a part of the time.*unknown='drop'"):
        R(path, time="date")
    assert list(R(path, time="date", network=AB, unknown="drop")) == ["a", "07"]


@pytest.mark.parametrize("blank", ["NA", ""])
@pytest.mark.parametrize("time, options", [("2024-05-0", {}), ("", {}), ("", {"layout": "cases"})])
def test_a_row_with_no_time(save, blank, time, options):
    path = save(f"date,site,cases\n{time}6,a,2\n{time}7,a,3\n{blank},a,1\n")
    with pytest.raises(cb.InputError, match="line 4.*is missing.*dropna"):
        R(path, **options)
    assert len(R(pd.read_csv(path).dropna(), **options)) == 2


def test_words_are_not_offered_as_the_value(save):
    assert named_cures(R, save("day,site,rain,note\n0,a,1,ok\n")) == [("value", "rain")]


def test_a_table_with_no_header_is_not_told_to_be_wide(save):
    assert named_cures(R, save("0,1,5\n0,2,6\n1,1,7\n")) == [("layout", "long")]


def test_places_that_share_a_name_are_sent_to_pandas(save):
    path = save("day,state,county,cases\n0,AL,Ash,1\n0,NM,Ash,2\n")
    with pytest.raises(cb.InputError, match="join it to the vertex.*pandas.*Only if"):
        R(path, vertex="county")
    with pytest.raises(cb.InputError, match="Join several in pandas"):
        R(path, vertex=("state", "county"))


def test_a_mark_for_a_missing_reading_is_given_its_line(save):
    path = save("day,site,value\n0,a,1\n1,a,-999\n1,a,3\n")
    with pytest.warns(UserWarning, match="line 3: The reading -999"):
        R(path, duplicates="sum")
