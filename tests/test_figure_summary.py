"""A figure's summary changes with its data, and with nothing else."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

import cascadebook as cb
from cascadebook.figure_summary import Summary

X = np.linspace(1, 1000, 12)
Y = np.sqrt(X)
WAYS = {
    "line": lambda ax, y, colour: ax.plot(X, y, c=colour),
    "dots": lambda ax, y, colour: ax.scatter(X, y, c=colour),
    "bars": lambda ax, y, colour: ax.bar(X, y, color=colour),
    "band": lambda ax, y, colour: ax.fill_between(X, 0, y, color=colour),
    "error bars": lambda ax, y, colour: ax.errorbar(X, Y, y, c=colour, label="simulation"),
    "level": lambda ax, y, colour: ax.axhline(y[0], c=colour),
    "steps": lambda ax, y, colour: ax.stairs(y, color=colour),
    "image": lambda ax, y, colour: ax.imshow(y.reshape(3, 4), cmap=f"{colour}s".title()),
    "mesh": lambda ax, y, colour: ax.pcolormesh(y.reshape(3, 4), cmap=f"{colour}s".title()),
    "shaded dots": lambda ax, y, colour: plt.colorbar(
        ax.scatter(X, Y, c=y, cmap=f"{colour}s".title())
    ),
    "inset": lambda ax, y, colour: ax.inset_axes([0, 0, 0.5, 0.5]).plot(X, y, c=colour),
    "title": lambda ax, y, colour: ax.set_title(f"slope {y[0]:.2f}", c=colour),
    "tiny, on a log axis": lambda ax, y, colour: ax.semilogy(X, 1e-30 * y, c=colour),
    "even about zero": lambda ax, y, colour: ax.plot([*X, *X], [*y, *-y], c=colour),
    "one of a hundred": lambda ax, y, colour: ax.plot(X, np.array([y] + 99 * [Y]).T, c=colour),
    "with gaps": lambda ax, y, colour: ax.plot(X, [np.nan, np.inf, *y[2:]], c=colour),
}
each_way = pytest.mark.parametrize("way", WAYS)


def summary(draw, *arguments, **shape):
    figure, totals = plt.figure(**shape), Summary()
    draw(figure.add_subplot(), *arguments)
    totals.add(figure)
    plt.close(figure)
    return totals.describe("")


@each_way
def test_moved_data_change_it(way):
    moved = [Y, 1.05 * Y, Y + 0.5, Y[::-1]]
    assert len({summary(WAYS[way], y, "blue") for y in moved}) == len(moved)


@each_way
def test_colour_size_and_rounding_noise_do_not(way):
    plain = summary(WAYS[way], Y, "blue")
    assert plain == summary(WAYS[way], Y * (1 + 1e-14), "red", figsize=(3, 5), dpi=240)
    assert "nan" not in plain and "inf" not in plain


def test_noise_about_zero_does_not_show():
    assert summary(WAYS["line"], 1e-16 * Y, "blue") == summary(WAYS["line"], -3e-16 * Y, "blue")


def test_curves_that_trade_labels_change_it():
    def draw(ax, labels):
        ax.plot(X, np.transpose([Y, 2 * Y]), label=labels)

    assert summary(draw, ["lower", "upper"]) != summary(draw, ["upper", "lower"])


def test_a_users_other_kinds_of_plot_do_not_break_it():
    def draw(ax):
        ax.plot(np.arange("2024-01", "2024-04", dtype="datetime64[M]"), ["a", "b", "c"])
        ax.set_title("9" * 400)
        ax.figure.add_subplot().contourf(Y.reshape(3, 4))
        ax.figure.add_subplot().imshow(np.ones((2, 2, 3)))
        ax.figure.add_subplot(projection="polar").plot(X, Y)
        solid = ax.figure.add_subplot(projection="3d")
        solid.scatter(X, Y, Y)
        solid.plot_surface(*np.reshape([X, Y, Y], (3, 3, 4)))

    assert "axes 1, lines: count 3," in summary(draw)


def test_a_slider_sums_up_every_frame():
    def slider(first):
        frames = [plt.figure(figsize=(0.5, 0.5)) for _ in range(2)]
        for frame, y in zip(frames, [first, Y], strict=True):
            frame.add_axes([0, 0, 1, 1]).plot(X, y)
        return repr(cb.plots.slider(frames, "a curve"))

    assert slider(Y) == slider(Y.copy()) != slider(1.05 * Y)
