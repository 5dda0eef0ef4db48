"""Count the readings that separate a source from its rivals, and so bound its stopping time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from .. import limits
from ..balls import SLACK
from ..errors import InputError, probability, real_or_huge, whole_or_huge
from ..model.graph import Graph, geometry_of
from ..model.lattice import Lattice
from ..model.network import Network
from ..model.problem import Problem, hypotheses_of
from ..model.signal import MAX_EVIDENCE, Signal
from ..model.tree import RegularTree
from ..type_names import Floats, Vertex
from .growth import against_all, growth, hops_beyond, lead_times, slowest, too_long_to_count
from .inequalities import NEGLIGIBLE, Counts, Setting, too_slow

SHELLS = 128  # taken one by one; those beyond count as the last, which can only raise the bound
STRETCH = 4096  # steps that are taken together
WEAK = 1e-4  # with a larger divergence, counting on a lattice ends sooner than sympy would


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
        The same for Theorem 2: the largest :math:`F_{vu}(\log n / C)` over :math:`d(u,v) > R`.
    lower
        No test in the class Delta has a smaller expected time from this source. It is ``inf`` if
        the evidence runs out so soon that every such test must sometimes go on for ever.
        `Trials.mean_time` is finite even then, since it counts only the trials that stop.
    upper
        The MSPRT's expected time from this source is no larger. It is ``inf`` if the evidence
        against some competitor runs out, as it does on any connected finite graph. There, use
        `predicted_time`.
    """

    theorem1: float
    theorem2: float
    lower: float
    upper: float

    def __repr__(self) -> str:
        return f"Bounds({', '.join(f'{name}={x:.4g}' for name, x in vars(self).items())})"


def bounds(problem: Problem, source: Vertex) -> Bounds:
    r"""Bound the expected stopping time from one source, in the paper's model.

    `lower` is the larger of two bounds, which *No test is faster* derives:

    .. math::

        \sum_t \max\{0,\ 1 - \alpha_v - p_t\}, \qquad \mathrm{kl}(1 - \alpha_v, \beta)/\gamma - 1.

    `upper` is the union bound of *The MSPRT is nearly that fast*:

    .. math::

        \sum_t \min\Big\{1, \sum_{u \,:\, d(u,v) > R} \mathbb{P}_v(Z_{vu}(t) < h)\Big\}.

    For a general `Signal` they hold only as accurately as its numerical integrals.

    Examples
    --------
    >>> line = cb.Lattice(1)
    >>> cb.bounds(cb.Problem(line, cb.Gaussian(0, 0.5), line.nearest(0, 499), alpha=0.2), 0)
    Bounds(theorem1=31, theorem2=144, lower=22.04, upper=49.41)
    """
    setting, place, distance = _seen_from(problem, source, "bounds")
    far = distance > problem.radius + SLACK
    if degree := _tree_degree(problem.graph):
        shells, sizes = np.unique(distance[far].astype(int), return_counts=True)
        pairs = list(zip(shells.tolist(), sizes.tolist(), strict=True))
        apart = next((r for r, _ in pairs if r > 2 * problem.radius + SLACK), None)
        return _on_tree(setting, degree, pairs, apart)
    apart_from = np.flatnonzero(distance > 2 * problem.radius + SLACK)
    return _on_any_graph(setting, problem, place, np.flatnonzero(far), apart_from)


def predicted_time(problem: Problem, source: Vertex) -> float:
    r"""Return about how many steps the MSPRT takes from one source, on any graph.

    This is the first step at which the expected evidence against every competitor u reaches the
    threshold, or ``math.inf`` if the evidence runs out first:

    .. math::

        \mathrm{KL}(Q_1 \| Q_0)\, f_{vu}(t) + \mathrm{KL}(Q_0 \| Q_1)\, f_{uv}(t)
        \ge \log(n/\alpha).

    It is a rule of thumb, not a bound, and usually a little early. *Real networks* tests it.

    Examples
    --------
    >>> import networkx as nx
    >>> grid = cb.Network(nx.grid_2d_graph(20, 20))
    >>> cb.predicted_time(cb.Problem(grid, cb.Gaussian(0, 0.5)), (10, 10))
    5
    """
    setting, place, distance = _seen_from(problem, source, "predicted_time")
    if not len(far := np.flatnonzero(distance > problem.radius + SLACK)):
        return 0
    if degree := _tree_degree(problem.graph):
        pairs = setting.threshold / setting.signal.divergence
        return _tree_inverse(degree, int(distance[far].min()), pairs)
    if _most_counted(problem, place, far) * setting.signal.divergence < setting.threshold:
        raise too_long_to_count()
    return _last_to_fall_behind(setting, problem, place, far)[0]


def bounds_at(
    graph: Graph, signal: Signal, n: int, radius: float = 0, alpha: float = 0.1
) -> Bounds:
    """Return `bounds` for the n vertices nearest the source on a tree or the line, for any n.

    Competitors beyond the 128th shell are counted as if they were in it, here and in `bounds`.
    That can only raise `upper`.

    Examples
    --------
    >>> cb.bounds_at(cb.RegularTree(3), cb.Gaussian(0, 2), n=10**100).theorem1
    5
    """
    n, radius = whole_or_huge("n", n, 1), real_or_huge("radius", radius, 0)
    geometry = geometry_of(graph)
    if not (degree := _tree_degree(graph)) or not isinstance(signal, Signal):
        raise InputError("bounds_at takes a RegularTree or Lattice(1), and one signal.")

    def within(r: int) -> int:
        return n if degree > 2 and r > n.bit_length() else min(n, geometry.ball_size(r))

    first, apart = hops_beyond(radius), hops_beyond(2 * radius)
    edges = [within(first - 1 + j) for j in range(SHELLS)] + [n]
    shells = [(first + j, edges[j + 1] - edges[j]) for j in range(SHELLS) if edges[j] < n]
    setting = Setting(signal, n, edges[0], probability("alpha", alpha))
    return _on_tree(setting, degree, shells, apart if within(apart - 1) < n else None)


def _seen_from(problem: Problem, source: Vertex, caller: str) -> tuple[Setting, int, Floats]:
    """Return the setting, the source's place among the candidates, and their distances from it."""
    place, signal = hypotheses_of(problem).place(source), problem.signal
    timing = problem.starts, problem.speeds, problem.extents
    if problem.sensors or problem.quiet or timing != ((0,), (1,), (math.inf,)):
        raise InputError(
            f"{caller} covers the paper's model: a cascade with start 0, speed 1 and no extent, "
            "one signal, and a sensor at every vertex. Use simulate for other problems."
        )
    assert isinstance(signal, Signal)
    distance = hypotheses_of(problem).competitors.distances(place)
    near = int(np.sum(distance <= problem.radius + SLACK))
    return Setting(signal, problem.n, near, problem.alpha), place, distance


def _tree_degree(graph: Graph) -> int | None:
    return graph.degree if isinstance(graph, RegularTree) else 2 if graph == Lattice(1) else None


def _stretches(longest: int = STRETCH) -> Iterator[Floats]:
    """Yield the steps up to the limit as columns, each twice as long as the last."""
    first = 0
    while first < limits.BOUND_STEPS:
        last = first + min(max(first, 4), longest)
        yield np.arange(first, last, dtype=float)[:, None]
        first = last
    raise too_slow()


@cache
def _tree_formula(degree: int) -> Callable[[Any, Any], Floats]:
    import sympy

    from . import symbolic

    return sympy.lambdify((symbolic.r, symbolic.t), symbolic.tree_f(degree), "numpy")


def _within_reach(distances: list[int]) -> Floats:
    """Cap distances at one at which balls do not meet within the limit on steps."""
    return np.array([min(r, 4 * limits.BOUND_STEPS) for r in distances], float)


def _counts_on_tree(degree: int, distances: list[int]) -> Counts:
    r = _within_reach(distances)
    for t in _stretches():
        f = _tree_formula(degree)(r, t)
        yield f, f


def _tree_inverse(degree: int, distance: int, z: float) -> int:
    """Return F(z) for two vertices so far apart."""
    counts = (f for mine, _ in _counts_on_tree(degree, [distance]) for f in mine[:, 0])
    return next(t for t, f in enumerate(counts) if f >= z - SLACK)


def _on_tree(setting: Setting, degree: int, shells: list[tuple[int, int]], apart: Any) -> Bounds:
    """Bounds from shells (distance, size), and the least distance beyond 2R if there is one."""
    if not shells:
        return Bounds(0, 0, 0.0, 0.0)
    z1, z2 = setting.arguments
    theorem2 = _tree_inverse(degree, shells[0][0], z2)
    distances, sizes = [r for r, _ in shells[:SHELLS]], [size for _, size in shells]
    sizes[len(distances) - 1 :] = [sum(sizes[len(distances) - 1 :])]
    log_sizes = list(map(math.log, sizes))
    if degree == 2:  # look at the last step first, to refuse at once
        last = math.ceil(limits.BOUND_STEPS / STRETCH) * STRETCH - 1.0
        most = _tree_formula(2)(_within_reach(distances), last)
        if setting.log_rest(2 * most, log_sizes) > NEGLIGIBLE:
            raise too_slow()
    upper = setting.upper(_counts_on_tree(degree, distances), log_sizes)
    if apart is None:
        return Bounds(0, theorem2, 0.0, upper)
    # On the line a step adds at most `apart` pairs. On other trees there is no such cap.
    capped = degree == 2 and apart < 4 * limits.BOUND_STEPS
    steepest = setting.signal.divergence * apart if capped else math.inf
    lower = setting.lower(_counts_on_tree(degree, [apart]), steepest)
    return Bounds(_tree_inverse(degree, apart, z1), theorem2, lower, upper)


def _counts_on_graph(problem: Problem, place: int, far: Any) -> Counts:
    before: Any = 0.0
    for mine, theirs, final in against_all(hypotheses_of(problem).balls, place):
        now = np.stack([mine[None, far], theirs[None, far]])
        yield now[0], now[1]
        for t in _stretches(2 + 100_000 // len(far)) if final else ():  # straight lines from here
            later = now + (t + 1) * (now - before)
            yield later[0], later[1]
        before = now


def _most_counted(problem: Problem, place: int, far: Any) -> float:
    """Return a cap on the nearest rival's f within the limit on counting, to refuse at once."""
    assert isinstance(problem.signal, Signal)
    if not (isinstance(problem.graph, Lattice) and problem.signal.divergence < WEAK):
        return math.inf
    distance = hypotheses_of(problem).competitors.distances(place)[far]
    if distance.min() > limits.OFFSET:
        return math.inf
    v, u = problem.candidates[place], problem.candidates[far[distance.argmin()]]
    return float(growth(problem.graph, v, u).f(limits.COUNTED_STEPS - 1))


def _on_any_graph(setting: Setting, problem: Problem, place: int, far: Any, apart: Any) -> Bounds:
    if not len(far):
        return Bounds(0, 0, 0.0, 0.0)
    graph, (z1, z2), upper = problem.graph, setting.arguments, math.inf
    hypotheses, runs_out = hypotheses_of(problem), False
    most = _most_counted(problem, place, far)
    if most < math.inf and (most < z2 or setting.log_rest(2 * most, 0.0) > NEGLIGIBLE):
        raise too_long_to_count()
    if isinstance(graph, Network):  # two cascades that end up covering the same vertices
        piece = csgraph.connected_components(geometry_of(graph).adjacency, connection="strong")[1]
        runs_out = (piece[hypotheses.keys[far]] == piece[hypotheses.keys[place]]).any()
    if not runs_out:
        upper = setting.upper(_counts_on_graph(problem, place, far), 0.0)
    theorem2 = slowest(hypotheses.balls, place, far, z2)[0]
    if not len(apart):
        return Bounds(0, theorem2, 0.0, upper)
    theorem1, _, one_sided = slowest(hypotheses.balls, place, apart, z1)
    steepest = math.inf  # on a lattice, and for a signal whose divergence is infinite
    if isinstance(graph, Network) and setting.signal.divergence < math.inf:
        rivals = {one_sided, _last_to_fall_behind(setting, problem, place, apart)[1]}
        v = problem.candidates[place]
        steepest = min(_steepest(setting, graph, v, problem.candidates[u]) for u in rivals)
    lower = setting.lower(_counts_on_graph(problem, place, apart), steepest)
    return Bounds(theorem1, theorem2, lower, upper)


def _last_to_fall_behind(
    setting: Setting, problem: Problem, place: int, rivals: Any
) -> tuple[float, int]:
    """Return the first step at which K >= h against all the rivals, and the last of them."""
    forward, backward = np.minimum(setting.signal.kl, MAX_EVIDENCE)
    balls = hypotheses_of(problem).balls
    step, _, rival = slowest(balls, place, rivals, setting.threshold, (forward, backward))
    return step, rival


def _steepest(setting: Setting, network: Network, v: Vertex, u: Vertex) -> float:
    """Return gamma, the most that K gains in a step. It does so as one of the cascades arrives."""
    arrivals = np.union1d(lead_times(network, v, u)[0], lead_times(network, u, v)[0])

    def gain(f: Any) -> Floats:
        return (f(arrivals) - (arrivals > 0) * f(np.maximum(arrivals - 1, 0))).astype(float)

    gains = gain(growth(network, v, u).f), gain(growth(network, u, v).f)
    return float(setting.evidence(*gains).max())
