"""A figure's data in a few lines of text, since nbval compares text and no pictures.

There is a line for each label in each axes. It has the number of points, and some sums that change
when a point moves. Colours, markers, fonts and layout play no part in it.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch

from .type_names import Floats

DIGITS = 6  # of each sum: few enough that every processor gives the same
DECIMALS = 9  # and no more than these, since a value that should be 0 can be rounding noise
NUMBER = re.compile(r"-?\d+(?:\.\d+)?")


class Summary:
    """The totals of one figure, or of all the frames of one that moves."""

    def __init__(self) -> None:
        self.totals: dict[tuple[int, str], Floats] = defaultdict(lambda: np.zeros(4))

    def add(self, figure: Figure) -> None:
        for place, ax in enumerate(_panels(figure), start=1):
            for name, x, y in _contents(ax):
                drawn = np.isfinite(x) & np.isfinite(y)
                x, y = _size(x[drawn]), _size(y[drawn])
                # The last sum notices a y that has gone to another x.
                self.totals[place, name] += [len(x), x.sum(), y.sum(), (x * y).sum()]

    def describe(self, title: str) -> str:
        lines = [title]
        for (place, name), (count, *sums) in self.totals.items():
            if count:
                shown = " ".join(f"{round(each, DECIMALS):.{DIGITS}g}" for each in sums)
                lines.append(f"axes {place}, {name}: count {count:.0f}, sums {shown}")
        return "\n".join(lines)


def summarise_figures() -> None:
    """Make the summary every figure's plain text in a notebook."""
    # A formatter that is registered with IPython is dropped whenever the inline backend starts.
    Figure._repr_pretty_ = _repr_pretty_  # type: ignore[attr-defined]


def _repr_pretty_(figure: Figure, printer: Any, cycle: bool) -> None:
    summary = Summary()
    summary.add(figure)
    printer.text(summary.describe(f"<Figure with {len(figure.axes)} Axes>"))


def _size(values: Floats) -> Floats:
    """Return sizes that cannot cancel or swamp each other, and that still depend on the sign."""
    squeezed = np.arcsinh(values)
    return np.abs(squeezed) + squeezed / 2


def _panels(figure: Figure) -> list[Axes]:
    insets = [child for ax in figure.axes for child in ax.findobj(Axes, include_self=False)]
    return [ax for ax in [*figure.axes, *insets] if ax.get_label() != "<colorbar>"]


def _contents(ax: Any) -> Iterator[tuple[str, Floats, Floats]]:
    """Yield pairs of coordinates, under their name in a legend or else their kind."""
    owners = {part: whole for whole in ax.containers for part in whole.get_children()}
    for kind, artist, points in _shapes(ax):
        name = owners.get(artist, artist).get_label()
        if not name or name.startswith("_"):
            name = kind
        # On a logarithmic axis, the smallest values matter as much as the largest.
        x, y = ax.transScale.transform(_floats(points).reshape(-1, 2)).T
        yield name, x, y

    for artist in [*ax.images, *ax.collections]:
        if artist.get_array() is not None:
            values = _floats(artist.get_array()).ravel()
            yield "shaded values", np.linspace(1, 2, len(values)), values

    words = " ".join(text.get_text() for text in [ax.title, *ax.texts])
    numbers = _floats(NUMBER.findall(words))
    yield "written numbers", np.linspace(1, 2, len(numbers)), numbers


def _shapes(ax: Any) -> Iterator[tuple[str, Any, Any]]:
    """Yield each line, set of dots, band and bar, with its kind and its points."""
    for line in ax.lines:
        yield "lines", line, line.get_xydata()
    for collection in ax.collections:
        if isinstance(collection, PathCollection):  # its paths are only the markers' outlines
            yield "dots", collection, collection.get_offsets()
        elif isinstance(collection, QuadMesh):
            yield "cells", collection, collection.get_coordinates()
        else:
            for path in collection.get_paths():
                yield "segments and bands", collection, path.vertices
    for patch in ax.patches:
        if not isinstance(patch, FancyArrowPatch):  # whose outline depends on the layout
            outline = patch.get_patch_transform().transform(patch.get_path().vertices)
            yield "shapes", patch, outline


def _floats(values: Any) -> Floats:
    return np.ma.filled(np.ma.asarray(values, float), np.nan)
