"""The counts on any other graph, where each rival's rims are counted from the balls."""

import math
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from .. import limits
from ..model.graph import geometry_of
from ..model.lattice import Lattice
from ..model.network import Network
from ..model.problem import Problem, hypotheses_of
from ..model.signal import MAX_EVIDENCE, Signal
from ..type_names import Floats, Vertex
from .growth import growth, lead_times
from .inequalities import NEGLIGIBLE, Counts, Four, Setting, stretches
from .rivals import against_all, slowest, too_long_to_count

COUNTS_AT_ONCE = 100_000  # steps times rivals, in one stretch on a network
WEAK = 1e-4  # with a larger divergence, counting on a lattice ends sooner than sympy would


def counts_on_graph(problem: Problem, place: int, far: Any) -> Counts:
    """Yield f_vu and f_uv against the candidates `far`, for as long as the caller needs them."""
    before: Any = 0.0
    for mine, theirs, final in against_all(hypotheses_of(problem).balls, place):
        now = np.stack([mine[None, far], theirs[None, far]])
        yield now[0], now[1]
        if final:  # from here on each f is a straight line
            longest = 2 + COUNTS_AT_ONCE // len(far)  # it takes two steps to see a count pause
            for t in stretches(longest):
                later = now + (t + 1) * (now - before)
                yield later[0], later[1]
        before = now


def _most_counted(problem: Problem, place: int, far: Any) -> float:
    """Return the nearest rival's f at the last step that may be counted; ``inf`` if not known.

    With this, a signal that is too weak is refused at once, and not after all the counting.
    """
    assert isinstance(problem.signal, Signal)
    if not (isinstance(problem.graph, Lattice) and problem.signal.divergence < WEAK):
        return math.inf
    distance = hypotheses_of(problem).competitors.distances(place)[far]
    if distance.min() > limits.OFFSET:
        return math.inf
    v = problem.candidates[place]
    u = problem.candidates[far[distance.argmin()]]
    return float(growth(problem.graph, v, u).f(limits.COUNTED_STEPS - 1))


def bounds_on_graph(setting: Setting, problem: Problem, place: int, far: Any, apart: Any) -> Four:
    """Return the bounds, given the candidates that are beyond R (`far`) and beyond 2R (`apart`)."""
    if len(far) == 0:
        return 0, 0, 0.0, 0.0
    graph = problem.graph
    balls = hypotheses_of(problem).balls
    z1, z2 = setting.arguments
    most = _most_counted(problem, place, far)
    if most < math.inf and (most < z2 or setting.log_rest(2 * most, 0.0) > NEGLIGIBLE):
        raise too_long_to_count()
    if _evidence_runs_out(problem, place, far):
        upper = math.inf
    else:
        upper = setting.upper(counts_on_graph(problem, place, far), 0.0)
    theorem2, _, _ = slowest(balls, place, far, z2)
    if len(apart) == 0:
        return 0, theorem2, 0.0, upper
    theorem1, _, slowest_by_count = slowest(balls, place, apart, z1)
    steepest = math.inf  # on a lattice, and for a signal whose divergence is infinite
    if isinstance(graph, Network) and setting.signal.divergence < math.inf:
        _, slowest_by_evidence = _last_to_fall_behind(setting, problem, place, apart)
        rivals = {slowest_by_count, slowest_by_evidence}
        v = problem.candidates[place]
        steepest = min(_steepest(setting, graph, v, problem.candidates[u]) for u in rivals)
    lower = setting.lower(counts_on_graph(problem, place, apart), steepest)
    return theorem1, theorem2, lower, upper


def predicted_on_graph(setting: Setting, problem: Problem, place: int, far: Any) -> float:
    """Return the first step at which K >= h against all the candidates `far`."""
    if _most_counted(problem, place, far) * setting.signal.divergence < setting.threshold:
        raise too_long_to_count()
    step, _ = _last_to_fall_behind(setting, problem, place, far)
    return step


def _evidence_runs_out(problem: Problem, place: int, far: Any) -> bool:
    """Whether some competitor's cascade ends up covering the same vertices as the source's."""
    if not isinstance(problem.graph, Network):
        return False
    adjacency = geometry_of(problem.graph).adjacency
    _, component = csgraph.connected_components(adjacency, connection="strong")
    keys = hypotheses_of(problem).keys
    return component[keys[place]] in component[keys[far]]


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
    mine, _ = lead_times(network, v, u)
    theirs, _ = lead_times(network, u, v)
    arrivals = np.union1d(mine, theirs)

    def gain(f: Any) -> Floats:
        before = f(np.maximum(arrivals - 1, 0))
        before[arrivals == 0] = 0  # nothing has been counted before step 0
        return (f(arrivals) - before).astype(float)

    my_gain = gain(growth(network, v, u).f)
    their_gain = gain(growth(network, u, v).f)
    return float(setting.evidence(my_gain, their_gain).max())
