"""The figures that the chapters share, in one visual code that colour-blind readers can follow.

Simulation is blue, with its interval. Lower bounds are green and upper bounds vermilion: solid
if they hold at the n shown, dashed if they are asymptotic. The true source is a black star and
the estimate a vermilion ring. Of two competing sources, the rim of v is blue and that of u orange.
"""

import base64
import io
import sys
import textwrap
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection

from . import limits
from .errors import InputError
from .figure_summary import Summary, summarise_figures
from .model.graph import geometry_of
from .model.network import Network
from .simulation.trials import Trials
from .theory.bounds import Bounds
from .type_names import Floats, Vertex
from .watching.result import Result, verdict

__all__ = [
    "BLUE", "GREEN", "GREY", "ORANGE", "PALE", "PURPLE", "VERMILION",
    "use_style", "mean_times", "error_rates", "bounds", "network", "mark", "rims", "result",
    "slider", "equation",
]  # fmt: skip

BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, GREY, PALE = "#CC79A7", "#777777", "#cccccc"
CONTENDERS = 10  # that a map of a result shows at the least
TITLE_WIDTH = 60  # characters
FRAME_DPI = 100  # less than a still figure has, since a notebook stores every frame

LINES: dict[str, dict[str, Any]] = {
    "theorem2": {"color": VERMILION, "ls": "--", "label": "Theorem 2 (asymptotic)"},
    "upper": {"color": VERMILION, "label": "upper bound"},
    "theorem1": {"color": GREEN, "ls": "--", "label": "Theorem 1 (asymptotic)"},
    "lower": {"color": GREEN, "label": "lower bound"},
}
MARKS: dict[str, dict[str, Any]] = {
    "true source": {"marker": "*", "s": 170, "c": "black", "edgecolors": "white", "lw": 0.7},
    "estimate": {"marker": "o", "s": 260, "c": "none", "edgecolors": VERMILION, "lw": 2},
    "confidence set": {"marker": "s", "s": 34, "c": "none", "edgecolors": ORANGE, "lw": 1.2},
}


def use_style() -> None:
    """Give later figures the book's look. This changes matplotlib's global settings.

    In a notebook, a figure's plain text then sums up its data, so that nbval can check it.
    """
    summarise_figures()
    cycle = mpl.cycler(color=[BLUE, ORANGE, PURPLE, GREEN, VERMILION, GREY])  # type: ignore[attr-defined]
    mpl.rc("figure", figsize=(6.2, 3.6), dpi=120, facecolor="white")
    mpl.rc("figure.constrained_layout", use=True)
    mpl.rc("axes", prop_cycle=cycle, titlesize=11)
    mpl.rc("axes.spines", top=False, right=False)
    mpl.rc("font", size=11)
    mpl.rc("legend", frameon=False, fontsize=9.5)


def _axes(ax: Any) -> Any:
    return plt.gca() if ax is None else ax


def _with_intervals(x: Any, y: Any, intervals: Any, ax: Any, style: dict[str, Any]) -> Any:
    ax = _axes(ax)
    y = np.where(np.isfinite(y), y, np.nan)
    bars = np.abs(np.transpose(intervals) - y)
    look = {"marker": "o", "ms": 3.5, "lw": 1.2, "capsize": 2, "color": BLUE} | style
    ax.errorbar(x, y, np.where(np.isfinite(bars), bars, np.nan), **look)
    return ax


def mean_times(
    x: Sequence[float], trials: Sequence[Trials], *, ax: Any = None, **style: Any
) -> Any:
    """Plot mean stopping times against x with 95% intervals, noting any undecided trials."""
    means = [each.mean_time for each in trials]
    intervals = [each.mean_time_interval for each in trials]
    ax = _with_intervals(x, means, intervals, ax, {"label": "simulation"} | style)
    for place, each in zip(x, trials, strict=True):
        if each.undecided_rate:
            height = each.mean_time if each.stopped.any() else 0
            note = f"{100 * each.undecided_rate:.3g}%\nundecided"
            offset = {"xytext": (0, 7), "textcoords": "offset points"}
            ax.annotate(note, (place, height), ha="center", fontsize=8, **offset)
    ax.set_ylabel("mean stopping time (steps)")
    return ax


def error_rates(
    x: Sequence[float],
    trials: Sequence[Trials],
    alpha: float | None = None,
    *,
    ax: Any = None,
    **style: Any,
) -> Any:
    """Plot error rates against x with 95% intervals, and a line at alpha if it is given."""
    rates = [each.error_rate for each in trials]
    intervals = [each.error_rate_interval for each in trials]
    ax = _with_intervals(x, rates, intervals, ax, {"label": "simulation"} | style)
    if alpha is not None:
        ax.axhline(alpha, color="black", ls=":", lw=1.2, label=rf"$\alpha$ = {alpha:g}")
    ax.set_ylabel("error rate")
    return ax


def bounds(
    x: Sequence[float],
    values: Sequence[Bounds],
    which: Iterable[str] = tuple(LINES),
    *,
    ax: Any = None,
) -> Any:
    """Plot the named fields of `Bounds` against x."""
    names = [which] if isinstance(which, str) else list(which)
    for name in names:
        if name not in LINES:
            raise InputError(f"Unknown bound {name!r}; choose from {', '.join(map(repr, LINES))}.")
    ax = _axes(ax)
    for name in names:
        ax.plot(x, [getattr(each, name) for each in values], lw=1.5, **LINES[name])
    ax.set_ylabel("mean stopping time (steps)")
    return ax


def _require_places(positions: Any, vertices: Iterable[Vertex]) -> None:
    for v in vertices:
        try:
            place = positions[v]
        except LookupError:
            raise InputError(f"positions has no coordinates for the vertex {v!r}.") from None
        if np.shape(place) != (2,):
            raise InputError(
                f"positions must give each vertex two coordinates, (x, y), but {v!r} has {place!r}."
            )


def _positions(graph: Network, positions: Any) -> dict[Vertex, Any]:
    if not isinstance(graph, Network):
        raise InputError("Only a Network can be drawn as a map.")
    if positions is not None:
        given = {geometry_of(graph).vertex(v): place for v, place in dict(positions).items()}
        _require_places(given, graph.vertices)
        return given
    if graph.positions:
        return graph.positions
    if len(graph.vertices) > limits.LAYOUT:
        raise InputError(f"Give positions= for a network of more than {limits.LAYOUT:,} vertices.")
    import networkx as nx

    return nx.spring_layout(graph.to_networkx().to_undirected(), weight=None, seed=0)


def network(
    graph: Network, values: Any = None, *, positions: Any = None, ax: Any = None, **style: Any
) -> Any:
    """Draw a network, coloured by values in the order of its vertices. Return the dots.

    `positions` maps each vertex to (x, y). By default the network's own are used, or a layout.
    """
    places = _positions(graph, positions)
    ax = _axes(ax)
    points: Floats = np.array([places[v] for v in graph.vertices], float)
    geometry = geometry_of(graph)
    by_key = points[np.argsort(geometry.key)]
    edges = geometry.adjacency.tocoo()
    lines = np.stack([by_key[edges.row], by_key[edges.col]], axis=1)
    ax.add_collection(LineCollection(list(lines), colors="#c4c4c4", lw=0.6, zorder=0))
    look = {"s": np.clip(6000 / len(points), 6, 50), "lw": 0}
    look |= {"c": GREY} if values is None else {"c": np.asarray(values, float), "cmap": "viridis_r"}
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax.scatter(*points.T, **(look | style))


def mark(role: str, points: Any, *, ax: Any = None, **style: Any) -> Any:
    """Mark (x, y) points as the "true source", the "estimate" or the "confidence set"."""
    if role not in MARKS:
        raise InputError(f"Unknown role {role!r}; choose one of {', '.join(map(repr, MARKS))}.")
    if np.size(points) % 2 or (np.ndim(points) > 1 and np.shape(points)[-1] != 2):
        raise InputError("Each point must have two coordinates, (x, y).")
    x, y = np.reshape(points, (-1, 2)).T
    return _axes(ax).scatter(x, y, **({"label": role, "zorder": 3} | MARKS[role] | style))


def rims(
    around_v: Iterable[Vertex],
    around_u: Iterable[Vertex],
    positions: Any = None,
    *,
    ax: Any = None,
    **style: Any,
) -> Any:
    """Draw two balls: what only v's holds, what only u's holds, and what they share.

    `positions` maps each vertex to (x, y). Without it the vertices are their own coordinates.

    Examples
    --------
    >>> square = cb.Lattice(2)
    >>> ax = cb.plots.rims(square.ball((0, 0), 2), square.ball((1, 0), 2))
    >>> [len(dots.get_offsets()) for dots in ax.collections[-3:]]
    [5, 5, 8]
    """
    mine, theirs = set(around_v), set(around_u)
    places = {w: w for w in mine | theirs} if positions is None else positions
    _require_places(places, mine | theirs)
    ax = _axes(ax)
    for part, color, marker, label in [
        (mine - theirs, BLUE, "o", "affected only if $v$ is the source"),
        (theirs - mine, ORANGE, "s", "affected only if $u$ is"),
        (mine & theirs, PALE, "o", "affected either way"),
    ]:
        points = sorted(tuple(places[w]) for w in part)
        look = {"c": color, "marker": marker, "label": label, "s": 60, "lw": 0}
        look["zorder"] = 1.5 if color == PALE else 2
        ax.scatter(*np.reshape(points, (-1, 2)).T, **(look | style))
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax


def result(
    found: Result, *, truth: Vertex = None, positions: Any = None, ax: Any = None, key: bool = True
) -> Any:
    """Draw a result on its network: the best guess, the places to check and the contenders.

    The title says what the printed result does. The contenders are the ten best candidates, and
    all within the threshold of the best. The better its score, the larger and darker a contender
    is drawn. `key=False` leaves out the colour bar and the legend.

    Examples
    --------
    >>> import networkx as nx
    >>> problem = cb.Problem(cb.Network(nx.path_graph(5)), cb.Gaussian(0, 3))
    >>> found = cb.locate(problem, [[0, 0, 3, 0, 0]])
    >>> print(cb.plots.result(found, truth=2).get_title())
    Stopped at row 0, assuming a cascade
    Best guess 2; 1 of 5 places to check
    """
    if not isinstance(found, Result):
        raise InputError(f"Give the Result of locate, not a {type(found).__name__}.")
    graph: Any = found.problem.graph
    places = _positions(graph, positions)
    ax = _axes(ax)

    behind = dict(zip(found.problem.candidates, found.scores.max() - found.scores, strict=True))
    reach = max(found.problem.threshold, *sorted(behind.values())[:CONTENDERS])
    shades = mpl.colors.LinearSegmentedColormap.from_list("", ["#002b45", BLUE, "#8fd0f7"])
    scale = {"cmap": shades.with_extremes(over=PALE), "vmin": 0, "vmax": reach}
    lags = [behind.get(v, np.nan) for v in graph.vertices]
    everyone = network(graph, lags, positions=places, ax=ax, **scale)

    contenders = sorted((v for v in behind if behind[v] <= reach), key=lambda v: -behind[v])
    x, y, lag = np.transpose([(*places[v], behind[v]) for v in contenders])
    largest = np.clip(12_000 / len(contenders), 12, 120)  # in square points, so that all fit
    sizes = largest * (1 - 0.6 * lag / reach)
    dots = ax.scatter(x, y, sizes, lag, edgecolors="white", lw=0.5, zorder=2.5, **scale)

    # Each square goes round its own disc, and above all the discs, so that none hides it.
    plausible = [v for v in found.problem.candidates if v in found.confidence_set]
    disc = dict(zip(contenders, sizes, strict=True))
    widths = np.sqrt([disc.get(v, everyone.get_sizes()[0]) for v in plausible])
    line = np.sqrt(largest) / 9
    frames = {"s": (widths + 2 * line) ** 2, "lw": line, "zorder": 2.8, "label": "places to check"}
    mark("confidence set", [places[v] for v in plausible], ax=ax, **frames)
    mark("estimate", places[found.source], ax=ax, s=420, label="best guess")
    if truth is not None:
        star = {"s": 900, "c": "none", "edgecolors": "black", "lw": 1.5}  # hollow, to hide no score
        mark("true source", places[geometry_of(graph).vertex(truth)], ax=ax, **star)
    ax.set_title(_title(found), parse_math=False)
    if key:
        ax.figure.colorbar(dots, ax=ax, shrink=0.7, label="score behind the best (nats)")
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, markerscale=0.7)
    return ax


def _title(found: Result) -> str:
    places = f"{len(found.confidence_set):,} of {found.problem.n:,} places to check"
    if not found.model_fits:
        places = "the model does not fit"
    return f"{textwrap.fill(verdict(found), TITLE_WIDTH)}\nBest guess {found.source}; {places}"


class _Html(str):
    plain = "<time slider>"

    def _repr_html_(self) -> str:
        return str(self)

    def __repr__(self) -> str:
        return self.plain


def _pixels_per_dot() -> int:
    """Return 2 in a notebook that draws its figures in the format "retina", and otherwise 1."""
    inline = sys.modules.get("matplotlib_inline.config")
    if inline is None or not inline.InlineBackend.initialized():
        return 1
    return 2 if {"retina", "png2x"} & inline.InlineBackend.instance().figure_formats else 1


# The handlers are attributes, since a notebook shows an output without the book's script.
_SHOW = (
    "const box = this.closest('.time-slider');"
    "box.querySelectorAll('img').forEach("
    "(image, step) => image.style.display = step == this.value ? 'block' : 'none');"
    "box.querySelector('output').value = this.value"
)
_PLAY = (
    "const range = this.parentNode.querySelector('input');"
    "const go = step => { range.value = step; range.oninput() };"
    "const pause = () => { clearInterval(this.timer); this.timer = 0; this.textContent = 'Play' };"
    "if (this.timer) return pause();"
    "if (range.value == range.max) go(0);"
    "this.textContent = 'Pause';"
    "this.timer = setInterval("
    "() => { go(+range.value + 1); if (range.value == range.max) pause() }, 600)"
)


def slider(frames: Iterable[Any], description: str, *, start: int = -1, caption: str = "") -> Any:
    """Return figures as one picture with a slider and a play button, for a notebook or a page.

    It needs no kernel and no network. `description` is the pictures' alternative text. It opens
    on the frame numbered `start`, by default the last, which is also the one that is printed.
    """
    pictures = []
    summary = Summary()
    for figure in frames:
        summary.add(figure)
        png = io.BytesIO()
        figure.savefig(png, format="png", dpi=FRAME_DPI * _pixels_per_dot())
        width = int(FRAME_DPI * figure.get_figwidth())
        plt.close(figure)
        pictures.append((width, base64.b64encode(png.getvalue()).decode()))
    if not pictures:
        return _Html("")
    if start not in range(-len(pictures), len(pictures)):
        raise InputError(f"start={start!r} is not one of the {len(pictures)} frames.")
    start = int(start) % len(pictures)
    images = "".join(
        f'<img alt="{escape(description)}, step {step}" width="{width}" '
        f'style="max-width:100%;margin:auto;display:{"block" if step == start else "none"}" '
        f'src="data:image/png;base64,{picture}">'
        for step, (width, picture) in enumerate(pictures)
    )
    below = f'<p class="tex2jax_ignore mathjax_ignore">{escape(caption)}</p>' if caption else ""
    page = _Html(
        f'<div class="time-slider">{images}'
        '<div class="controls" style="display:flex;gap:1em;align-items:center">'
        f'<button type="button" style="min-width:5em" onclick="{_PLAY}">Play</button>'
        f'<input type="range" aria-label="Step" min="0" max="{len(pictures) - 1}" value="{start}" '
        f'autocomplete="off" style="flex:1;min-width:0" oninput="{_SHOW}">'
        f'<span style="min-width:4em">Step <output>{start}</output></span></div>{below}</div>'
    )
    page.plain = summary.describe(f"<time slider with {len(pictures)} frames>")
    return page


class _Latex(str):
    def _repr_latex_(self) -> str:
        return f"$${self}$$"


def equation(*sides: Any) -> Any:
    r"""Return sympy expressions as a chain of equalities, for a notebook or a page.

    What is added comes before what is taken away, as a person would write it. A side that is a
    string is taken as TeX.

    Examples
    --------
    >>> r, t = cb.symbolic.r, cb.symbolic.t
    >>> print(cb.plots.equation("f(t)", r * (t + 1) - r**2 / 4))
    f(t) = r \left(t + 1\right) - \frac{r^{2}}{4}
    """
    from sympy import Sum
    from sympy.printing.latex import LatexPrinter

    class Printer(LatexPrinter):
        def _as_ordered_terms(self, total: Any, order: Any = None) -> list[Any]:
            return sorted(total.as_ordered_terms(), key=place)

    def place(term: Any) -> tuple[bool, ...]:
        goes_on = isinstance(term, Sum) and term.limits[0][1] not in (0, 1)  # from an earlier sum
        return term.could_extract_minus_sign(), term.is_number, goes_on

    first, *rest = (side if isinstance(side, str) else Printer().doprint(side) for side in sides)
    if len(rest) < 2:
        return _Latex(" = ".join([first, *rest]))
    lines = r" \\ ".join(f"&= {side}" for side in rest)
    return _Latex(rf"\begin{{aligned}} {first} {lines} \end{{aligned}}")
