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
from ..model.signal import MAX_EVIDENCE
from ..type_names import Floats, Ints, Vertex
from .first_step import has_reached
from .growth import growth, lead_times
from .inequalities import NEGLIGIBLE, Counts, Four, Setting, stretches
from .rivals import against_all, slowest, too_long_to_count

COUNTS_AT_ONCE = 100_000  # steps times rivals, in one stretch on a network
WEAK = 1e-4  # with a larger divergence, counting on a lattice ends sooner than sympy would


class OnGraph:
    """The candidates beyond R (`far`) and beyond 2R (`apart`) of the one at a `place`."""

    log_sizes = 0.0  # each column of the counts is one competitor

    def __init__(
        self, setting: Setting, problem: Problem, place: int, far: Ints, apart: Ints
    ) -> None:
        self.setting = setting
        self._graph = problem.graph
        self._hypotheses = hypotheses_of(problem)
        self._place = place
        self._far = far
        self._apart = apart

    def bounds(self) -> Four:
        setting, graph, apart = self.setting, self._graph, self._apart
        balls, candidates = self._hypotheses.balls, self._hypotheses.candidates
        self._refuse_if_weak()
        z1, z2 = setting.arguments
        if self._evidence_runs_out():
            upper = math.inf
        else:
            upper = setting.upper(self._counts(self._far), self.log_sizes)
        theorem2, _, _ = slowest(balls, self._place, self._far, z2)
        if len(apart) == 0:
            return 0, theorem2, 0.0, upper
        theorem1, _, slowest_by_count = slowest(balls, self._place, apart, z1)
        steepest = math.inf  # on a lattice, and for a signal whose divergence is infinite
        if isinstance(graph, Network) and setting.signal.divergence < math.inf:
            _, slowest_by_evidence = self._last_to_fall_behind(apart)
            rivals = {slowest_by_count, slowest_by_evidence}
            v = candidates[self._place]
            steepest = min(_steepest(setting, graph, v, candidates[u]) for u in rivals)
        lower = setting.lower(self._counts(apart), steepest)
        return theorem1, theorem2, lower, upper

    def counts(self) -> tuple[Counts, Counts | None]:
        """Return the counts beyond R, and those beyond 2R if any candidate is so far."""
        self._refuse_if_weak()
        apart = self._counts(self._apart) if len(self._apart) > 0 else None
        return self._counts(self._far), apart

    def predicted_time(self) -> float:
        most = self._most_counted() * self.setting.signal.divergence
        if not has_reached(most, self.setting.threshold):
            raise too_long_to_count()
        step, _ = self._last_to_fall_behind(self._far)
        return step

    def _refuse_if_weak(self) -> None:
        """Refuse a signal that is too weak at once, and not after all the counting."""
        _, z2 = self.setting.arguments
        most = self._most_counted()
        if most == math.inf:
            return
        if not has_reached(most, z2) or self.setting.log_rest(2 * most, 0.0) > NEGLIGIBLE:
            raise too_long_to_count()

    def _counts(self, rivals: Ints) -> Counts:
        """Yield f_vu and f_uv against some candidates, for as long as the caller needs them."""
        before: Any = 0.0
        for mine, theirs, final in against_all(self._hypotheses.balls, self._place):
            now = np.stack([mine[None, rivals], theirs[None, rivals]])
            yield now[0], now[1]
            if final:  # from here on each f is a straight line
                longest = 2 + COUNTS_AT_ONCE // len(rivals)  # it takes two steps to see a pause
                for t in stretches(longest):
                    later = now + (t + 1) * (now - before)
                    yield later[0], later[1]
            before = now

    def _most_counted(self) -> float:
        """Return the nearest rival's f at the last step that may be counted; ``inf`` if unknown."""
        if not (isinstance(self._graph, Lattice) and self.setting.signal.divergence < WEAK):
            return math.inf
        distance = self._hypotheses.competitors.distances(self._place)[self._far]
        if distance.min() > limits.OFFSET:
            return math.inf
        v = self._hypotheses.candidates[self._place]
        u = self._hypotheses.candidates[self._far[distance.argmin()]]
        return float(growth(self._graph, v, u).f(limits.COUNTED_STEPS - 1))

    def _evidence_runs_out(self) -> bool:
        """Whether some competitor's cascade ends up covering the same vertices as the source's."""
        if not isinstance(self._graph, Network):
            return False
        adjacency = geometry_of(self._graph).adjacency
        _, component = csgraph.connected_components(adjacency, connection="strong")
        keys = self._hypotheses.keys
        return component[keys[self._place]] in component[keys[self._far]]

    def _last_to_fall_behind(self, rivals: Ints) -> tuple[float, int]:
        """Return the first step at which K >= h against all the rivals, and the last of them."""
        # Counted in pairs, K is f itself where the two counts are equal, just as on a tree.
        forward, backward = np.minimum(self.setting.signal.kl, MAX_EVIDENCE)
        pairs = self.setting.threshold / (forward + backward)
        share = backward / (forward + backward)
        step, _, rival = slowest(self._hypotheses.balls, self._place, rivals, pairs, share)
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
