"""The shared figures show what they are for."""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest

import cascadebook as cb


def test_contenders_stand_out_on_a_large_map_and_the_star_is_on_the_source():
    problem = cb.Problem(cb.Network(nx.path_graph(900)), cb.Gaussian(0, 2))
    readings = np.ones((1, 900))
    readings[0, :20] += np.arange(20, 0, -1)  # scores fall by 2 a vertex
    found, ax = cb.locate(problem, readings), plt.figure().add_subplot()
    cb.plots.result(found, truth=0, positions={v: divmod(v, 30) for v in range(900)}, ax=ax)
    ax.figure.canvas.draw()
    _, everyone, contenders, *_, star = ax.collections
    assert contenders.get_array().tolist() == list(range(18, -1, -2))  # the best is drawn last
    assert contenders.get_sizes().min() > 5 * everyone.get_sizes().max()
    assert star.zorder > contenders.zorder > everyone.zorder
    assert not len(star.get_facecolors())  # or it would hide the source's score
    drawn_at = star.get_offset_transform().transform(star.get_offsets())
    np.testing.assert_allclose(drawn_at[0], ax.transData.transform((0, 0)))


@pytest.mark.parametrize("side, shift", [(8, 1), (21, 0.3)])  # few places to check, and hundreds
def test_no_disc_hides_the_square_of_a_place_to_check(side, shift):
    grid = cb.Network(nx.grid_2d_graph(side, side))
    readings = np.random.default_rng(1).normal(size=(3, side**2))
    found = cb.locate(cb.Problem(grid, cb.Gaussian(0, shift)), readings)
    ax = plt.figure().add_subplot()
    cb.plots.result(found, positions={v: v for v in grid.vertices}, ax=ax)
    *_, discs, squares, _ = ax.collections
    disc, square = (
        dict(zip(map(tuple, marks.get_offsets()), marks.get_sizes(), strict=True))
        for marks in (discs, squares)
    )
    assert square.keys() == found.confidence_set and square.keys() & disc.keys()
    assert all(square[place] > disc.get(place, 0) for place in square)
    assert squares.zorder > discs.zorder


def test_a_result_with_no_place_to_check_can_be_drawn():
    problem = cb.Problem(cb.Network(nx.path_graph(9)), cb.Gaussian(0, 2))
    readings = np.zeros((2, 9))
    readings[0, 0], readings[1, 7:] = 20, 40  # one end of the path, and then the other
    found = cb.locate(problem, readings, stop=False)
    ax = cb.plots.result(found, ax=plt.figure().add_subplot())
    ax.figure.canvas.draw()
    assert "the model does not fit" in ax.get_title()


def test_the_title_gives_the_printed_verdict():
    path = cb.Network(nx.path_graph(3))
    stopped_in_noise = cb.locate(cb.Problem(path, cb.Gaussian(0, 2)), [[0.9, -3, -3]])
    undecided = cb.find_source(path, np.zeros((4, 3)), cb.Gaussian(0, 2))
    assert stopped_in_noise.stopped and not undecided.stopped
    for found in (stopped_in_noise, undecided):
        title = cb.plots.result(found, ax=plt.figure().add_subplot()).get_title()
        assert "no sign of a cascade" in title and repr(found).splitlines()[0] in title


def frames(count):
    return (plt.figure(figsize=(0.2, 0.2)) for _ in range(count))


def test_the_slider_opens_where_it_is_told_and_its_words_stay_text():
    assert 'value="2"' in cb.plots.slider(frames(3), "pictures")
    page = cb.plots.slider(frames(3), '"><b>', start=1, caption="<i>")
    assert ["display:block" in image for image in page.split("<img")[1:]] == [False, True, False]
    assert "<b>" not in page and "<i>" not in page and "&lt;i&gt;" in page
    with pytest.raises(cb.InputError, match="not one of the 3 frames"):
        cb.plots.slider(frames(3), "pictures", start=3)


def test_one_bound_can_be_named_alone_and_an_unknown_one_is_refused():
    values, ax = [cb.Bounds(1, 2, 3, 4), cb.Bounds(5, 6, 7, 8)], plt.figure().add_subplot()
    (line,) = cb.plots.bounds([10, 100], values, "lower", ax=ax).lines
    assert list(line.get_ydata()) == [3, 7]
    with pytest.raises(cb.InputError, match="Unknown bound 'least'"):
        cb.plots.bounds([10, 100], values, ["upper", "least"], ax=ax)
    assert len(ax.lines) == 1


@pytest.mark.parametrize(
    "draw",
    [
        lambda: cb.plots.rims([0, 1], [1, 2]),
        lambda: cb.plots.rims([(0, 0, 0), (0, 0, 1)], []),
        lambda: cb.plots.rims("ab", "bc", {"a": (0, 0), "b": (0, 1)}),
        lambda: cb.plots.mark("estimate", [(0, 0, 0), (0, 0, 1)]),
        lambda: cb.plots.mark("estimate", 3),
    ],
)
def test_points_that_are_not_in_the_plane_are_refused(draw):
    with pytest.raises(cb.InputError, match="coordinates"):
        draw()
