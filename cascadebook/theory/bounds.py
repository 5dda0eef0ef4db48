"""How long the test takes from one source: its bounds, and a rule of thumb."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .. import limits
from ..errors import InputError, probability, real_or_huge, whole, whole_or_huge
from ..model.competitors import hops_beyond, is_beyond
from ..model.graph import Graph, geometry_of
from ..model.problem import Problem, hypotheses_of
from ..model.signal import Signal
from ..model.unknown_law import require_known_law
from ..type_names import Floats, Vertex
from .inequalities import Setting
from .on_graphs import OnGraph
from .on_trees import SHELLS, OnTree, tree_degree

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Bounds:
    r"""What `bounds` returns, in steps.

    Attributes
    ----------
    theorem1
        The first-order expression in the paper's Theorem 1, with v held at this source: the
        largest :math:`F_{vu}(\log(n/\alpha) / \tilde D)` over :math:`d(u,v) > 2R`. It is
        asymptotic, and is not a bound at a finite n.
    theorem2
        The same for Theorem 2: the largest :math:`F_{vu}((\log n)/C)` over :math:`d(u,v) > R`.
    lower
        No test in the class Delta has a smaller expected time from this source. It is ``inf`` if
        the evidence runs out so soon that every such test must sometimes go on for ever.
        `Trials.mean_time` is finite even then, since it counts only the trials that stop.
    upper
        The MSPRT's expected time from this source is no larger. It is ``inf`` if the evidence
        against some competitor runs out, as it does on any connected finite graph. There, use
        `still_running`.
    """

    theorem1: float
    theorem2: float
    lower: float
    upper: float

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={value:.4g}" for name, value in vars(self).items())
        return f"Bounds({shown})"


def bounds(problem: Problem, source: Vertex) -> Bounds:
    r"""Bound the expected stopping time from one source, in the paper's model.

    `lower` is the larger of two bounds, which *No test is faster* derives:

    .. math::

        &\sum_t \max\{0,\ 1 - \alpha_v - p_t\}, \\
        &\mathrm{kl}(1 - \alpha_v, \beta)/\gamma - 1.

    `upper` is the union bound of *The MSPRT is nearly that fast*:

    .. math::

        \sum_t \min\Big\{1, \sum_{u \,:\, d(u,v) > R} \mathbb{P}_v(Z_{vu}(t) < h)\Big\}.

    For a general `Signal` they hold only as accurately as its numerical integrals. On a connected
    finite graph `upper` is infinite, since the test may never stop. `still_running` then bounds
    how often that happens, and how soon the test stops otherwise.

    Examples
    --------
    >>> line = cb.Lattice(1)
    >>> cb.bounds(cb.Problem(line, cb.Gaussian(0, 0.5), line.nearest(0, 499), alpha=0.2), 0)
    Bounds(theorem1=31, theorem2=144, lower=22.04, upper=49.41)
    """
    rivals = _rivals_of(problem, source, "bounds")
    if rivals is None:
        return Bounds(0, 0, 0.0, 0.0)
    return Bounds(*rivals.bounds())


def still_running(problem: Problem, source: Vertex, steps: int) -> "pd.DataFrame":
    r"""Bound the chance that the test is still running after each step, in the paper's model.

    Return a table with a row for each step t from 0 to ``steps - 1``, and two bounds on
    :math:`\mathbb{P}_v(T > t)`. `steps` may be up to a million.

    The column ``lower`` holds for every test in the class Delta, and is from *No test is faster*.
    The column ``upper`` holds for the MSPRT and never rises, and is from *Real networks*:

    .. math::

        &\max\{0,\ 1 - \alpha_v - p_t\}, \\
        &\min_{s \le t} \Big\{1 - \prod_{u \,:\, d(u,v) > R} \mathbb{P}_v(Z_{vu}(s) \ge h)\Big\}.

    Every value of ``upper`` also bounds the chance that the MSPRT never stops. If no trial can
    stop later than the table's last step, the sum of ``upper`` bounds the mean time of the trials
    that stop. On a connected network, as many steps as its diameter are enough for that.

    The problems that it takes, and its accuracy, are those of `bounds`.

    Examples
    --------
    >>> import networkx as nx
    >>> club = cb.Problem(cb.Network(nx.karate_club_graph()), cb.Gaussian(0, 2))
    >>> cb.still_running(club, 0, steps=4).round(3)
          lower  upper
    step
    0     0.373  1.000
    1     0.000  0.020
    2     0.000  0.003
    3     0.000  0.003
    """
    import pandas as pd

    steps = whole("steps", steps, 1)
    if steps > limits.BOUND_STEPS:
        raise InputError(f"steps is limited to {limits.BOUND_STEPS:,}, but it is {steps:,}.")
    lower = upper = np.zeros(steps)
    rivals = _rivals_of(problem, source, "still_running")
    if rivals is not None:
        setting = rivals.setting
        far, apart = rivals.counts()
        upper = _first_values(setting.running(far, rivals.log_sizes), steps)
        if apart is not None:
            lower = _first_values(setting.waiting(apart), steps)
    # A test that is running now was running at every earlier step, so their bounds hold too.
    columns = {"lower": lower, "upper": np.minimum.accumulate(upper)}
    return pd.DataFrame(columns).rename_axis("step")


def _first_values(stretches: Iterable[Floats], steps: int) -> Floats:
    """Join stretches of values into so many steps. If they end first, the last value goes on."""
    values = np.empty(steps)
    filled = 0
    for stretch in stretches:
        wanted = stretch[: steps - filled]
        values[filled : filled + len(wanted)] = wanted
        filled += len(wanted)
        if filled == steps:
            break
    values[filled:] = values[filled - 1]
    return values


def predicted_time(problem: Problem, source: Vertex) -> float:
    r"""Return about how many steps the MSPRT takes from one source, on any graph.

    This is the first step at which the expected evidence against every competitor u reaches the
    threshold, or ``math.inf`` if the evidence runs out first:

    .. math::

        &\mathrm{KL}(Q_1 \| Q_0)\, f_{vu}(t) \\
        &\quad {} + \mathrm{KL}(Q_0 \| Q_1)\, f_{uv}(t) \ge \log(n/\alpha).

    It is a rule of thumb, not a bound. It follows the mean evidence, while the test waits for the
    luckiest competitor, so it is early, and most of all at a large radius. *Real networks*
    measures by how much, and `still_running` gives a bound.

    Examples
    --------
    >>> import networkx as nx
    >>> grid = cb.Network(nx.grid_2d_graph(20, 20))
    >>> cb.predicted_time(cb.Problem(grid, cb.Gaussian(0, 0.5)), (10, 10))
    5
    """
    rivals = _rivals_of(problem, source, "predicted_time")
    return 0 if rivals is None else rivals.predicted_time()


def bounds_at(
    graph: Graph, signal: Signal, n: int, radius: float = 0, alpha: float = 0.1
) -> Bounds:
    """Return `bounds` for the n vertices nearest the source on a tree or the line, for any n.

    Competitors beyond the 128th shell are counted as if they were in it, here and in `bounds`.
    That can only raise `upper`. A sum of over a million steps is taken in 20,000 blocks, which
    loosens `lower` and `upper` by about one block, and leaves them valid.

    Examples
    --------
    >>> cb.bounds_at(cb.RegularTree(3), cb.Gaussian(0, 2), n=10**100).theorem1
    5
    """
    n = whole_or_huge("n", n, 1)
    radius = real_or_huge("radius", radius, 0)
    geometry = geometry_of(graph)
    degree = tree_degree(graph)
    require_known_law(signal, "bounds_at")
    if degree is None or not isinstance(signal, Signal):
        raise InputError("bounds_at takes a RegularTree or Lattice(1), and one signal.")

    def within(r: int) -> int:
        """Return how many of the n candidates are within r of the source."""
        if degree > 2 and r > n.bit_length():  # over 2^r vertices, and perhaps too many to count
            return n
        return min(n, geometry.ball_size(r))

    first = hops_beyond(radius)
    nearer = [within(first - 1 + j) for j in range(SHELLS)] + [n]  # than each shell; then all
    shells = {first + j: nearer[j + 1] - nearer[j] for j in range(SHELLS) if nearer[j] < n}
    setting = Setting(signal, n, nearer[0], probability("alpha", alpha))
    if not shells:
        return Bounds(0, 0, 0.0, 0.0)
    apart = hops_beyond(2 * radius)
    least_apart = apart if within(apart - 1) < n else None
    return Bounds(*OnTree(setting, degree, shells, least_apart).bounds())


def _rivals_of(problem: Problem, source: Vertex, caller: str) -> OnTree | OnGraph | None:
    """Return the source's competitors, ready to be counted; None if it has none."""
    place = hypotheses_of(problem).place(source)
    signal = problem.signal
    require_known_law(signal, caller)
    papers_timing = (
        problem.starts == (0,) and problem.speeds == (1,) and problem.extents == (math.inf,)
    )
    if problem.sensors or problem.quiet or not papers_timing:
        raise InputError(
            f"{caller} covers the paper's model: a cascade with start 0, speed 1 and no extent, "
            "one signal, and a sensor at every vertex. Use simulate for other problems."
        )
    assert isinstance(signal, Signal)
    distance = hypotheses_of(problem).competitors.distances(place)
    far = np.flatnonzero(is_beyond(distance, problem.radius))
    if len(far) == 0:
        return None
    apart = np.flatnonzero(is_beyond(distance, 2 * problem.radius))  # no answer is right for both
    setting = Setting(signal, problem.n, problem.n - len(far), problem.alpha)
    degree = tree_degree(problem.graph)
    if degree is None:
        return OnGraph(setting, problem, place, far, apart)
    distances, sizes = np.unique(distance[far].astype(int), return_counts=True)
    shells = dict(zip(distances.tolist(), sizes.tolist(), strict=True))
    least_apart = int(distance[apart].min()) if len(apart) > 0 else None
    return OnTree(setting, degree, shells, least_apart)
