"""A graph, a signal, the candidates and the guarantee wanted, checked once."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np

from .aliases import Floats, Ints, Vertex
from .balls import BallCache
from .errors import InputError, collection, positive, probability, real, whole
from .graphs import MAX_VERTICES, Graph, require_graph
from .nearness import Nearness
from .network import Network
from .signals import Signal

MAX_HYPOTHESES = 50_000_000  # candidates times starts times speeds


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Problem:
    """Everything that is known before the first reading.

    Parameters
    ----------
    graph : RegularTree, Lattice or Network
    signal : Signal, or a mapping from vertex to Signal
        With a mapping, its vertices are the ones that have sensors.
    candidates : vertices, optional
        The paper's V_n. By default, every vertex of a finite graph.
    radius : float
        The paper's R: an estimate this close to the source is right. It is measured in hops, or
        in travel time if the network has travel times, and ignores the edges' directions.
    alpha : float
        The largest acceptable probability of stopping with a wrong estimate.
    starts : whole numbers, optional
        The rows at which the cascade may have begun; negative means before the first row.
    speeds : positive numbers, optional
        The distances that it may cover in a step. With several starts or speeds, "no cascade"
        becomes one more competitor.
    sensors : vertices, optional
        The vertices that report. By default, all of them.

    Examples
    --------
    >>> line = cb.Lattice(1)
    >>> problem = cb.Problem(line, cb.Gaussian(0, 1), line.nearest(0, 101), alpha=0.05)
    >>> problem.n, round(problem.threshold, 2)
    (101, 7.61)
    """

    graph: Graph
    signal: Signal | Mapping[Vertex, Signal]
    candidates: tuple[Vertex, ...]
    radius: float
    alpha: float
    starts: tuple[int, ...]
    speeds: tuple[float, ...]
    sensors: tuple[Vertex, ...] | None

    def __init__(
        self,
        graph: Graph,
        signal: Signal | Mapping[Vertex, Signal],
        candidates: Iterable[Vertex] | None = None,
        radius: float = 0,
        alpha: float = 0.1,
        *,
        starts: Iterable[int] | None = None,
        speeds: Iterable[float] | None = None,
        sensors: Iterable[Vertex] | None = None,
    ) -> None:
        require_graph(graph)
        radius, alpha = real("radius", radius, 0), probability("alpha", alpha)
        if isinstance(graph, Network) and (candidates is None or candidates is graph.vertices):
            candidates = graph.vertices
        elif candidates is None:
            raise InputError(
                f"{graph} is infinite, so give candidates, such as graph.nearest(center, n)."
            )
        else:
            candidates = distinct_vertices(graph, "candidates", candidates)
        sensors = None if sensors is None else distinct_vertices(graph, "sensors", sensors)
        if not isinstance(signal, Signal):
            signal, sensors = _signal_map(graph, signal, sensors)
        starts = _grid("starts", starts, 0, lambda s: whole("Each of the starts", s, -1e9))
        speeds = _grid("speeds", speeds, 1.0, lambda s: positive("Each of the speeds", s))
        if (size := len(candidates) * len(starts) * len(speeds)) > MAX_HYPOTHESES:
            raise InputError(
                f"Candidates, starts and speeds make {size:,} hypotheses, past the limit of "
                f"{MAX_HYPOTHESES:,}. Give fewer candidates, starts or speeds."
            )
        values = (graph, signal, candidates, radius, alpha, starts, speeds, sensors)
        self.__dict__.update(zip((field.name for field in fields(self)), values, strict=True))

    def __repr__(self) -> str:
        signal = self.signal if isinstance(self.signal, Signal) else "a signal per vertex"
        parts = [self.graph, signal, f"n={self.n}, radius={self.radius:g}, alpha={self.alpha:g}"]
        if (self.starts, self.speeds) != ((0,), (1,)):
            parts.append(f"{len(self.starts)} starts, {len(self.speeds)} speeds")
        if self.sensors is not None:
            parts.append(f"{len(self.sensors)} sensors")
        return f"Problem({', '.join(map(str, parts))})"

    def __getstate__(self) -> dict[str, Any]:
        """Leave the caches behind: a worker rebuilds them faster than they can be sent."""
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        return state if isinstance(self.signal, Signal) else state | {"signal": dict(self.signal)}

    @property
    def n(self) -> int:
        """The number of candidates."""
        return len(self.candidates)

    @property
    def threshold(self) -> float:
        """The margin at which the MSPRT stops, log(n / alpha)."""
        return threshold(self.n, self.alpha)

    @cached_property
    def _timings(self) -> tuple[Floats, Floats]:
        """Every combination of start and speed."""
        starts, speeds = np.meshgrid(np.array(self.starts, float), self.speeds, indexing="ij")
        return starts.ravel(), speeds.ravel()

    @property
    def _may_be_quiet(self) -> bool:
        """Whether "no cascade" competes with the candidates."""
        return len(self.starts) * len(self.speeds) > 1

    @cached_property
    def _keys(self) -> Ints:
        return self.graph._keys(self.candidates)

    @cached_property
    def _balls(self) -> BallCache:
        return self.graph._balls(self._keys)

    @cached_property
    def _near(self) -> Nearness:
        return Nearness(self.graph, self._keys, self.radius)

    def _candidate(self, source: Vertex) -> int:
        """Return a vertex's place among the candidates."""
        places = np.flatnonzero(self._keys == self.graph._keys([self.graph._own(source)]))
        if not len(places):
            raise InputError(f"The source {source!r} is not a candidate; add it to candidates.")
        return int(places[0])

    def _by_signal(self, vertices: tuple[Vertex, ...]) -> list[tuple[Signal | None, Any]]:
        """Group columns by their vertices' signal, which is None where there is no sensor."""
        if self.sensors is None:
            assert isinstance(self.signal, Signal)
            return [(self.signal, slice(None))]
        signal = self.signal
        lookup = dict.fromkeys(self.sensors, signal) if isinstance(signal, Signal) else signal
        groups: dict[Signal | None, list[int]] = {}
        for column, vertex in enumerate(vertices):
            groups.setdefault(lookup.get(vertex), []).append(column)
        return list(groups.items())


def threshold(n: int, alpha: float) -> float:
    """Return log(n / alpha), for an n too large for a float as well."""
    return math.log(n) - math.log(alpha)


def require_problem(problem: Any) -> Problem:
    if not isinstance(problem, Problem):
        kind = type(problem).__name__
        raise InputError(f"The first argument must be a Problem(graph, signal), not a {kind}.")
    return problem


def distinct_vertices(graph: Graph, name: str, labels: Any) -> tuple[Vertex, ...]:
    """Return the graph's own labels, refusing unknown and repeated ones."""
    vertices = tuple(map(graph._own, collection(name, labels, MAX_VERTICES)))
    _refuse_repeats(f"The vertex {{}} is repeated in the {name}; give it once.", vertices)
    return vertices


def _refuse_repeats(message: str, values: tuple[Any, ...]) -> None:
    if len(set(values)) < len(values):
        raise InputError(message.format(repr(Counter(values).most_common(1)[0][0])))


def _grid(name: str, values: Any, default: float, check: Any) -> tuple[Any, ...]:
    grid = (default,) if values is None else tuple(map(check, collection(name, values, 10**6)))
    _refuse_repeats(f"The value {{}} is repeated in {name}; give it once.", grid)
    return grid


def _signal_map(
    graph: Graph, signals: Any, sensors: tuple[Vertex, ...] | None
) -> tuple[Mapping[Vertex, Signal], tuple[Vertex, ...]]:
    pairs = list(signals.items()) if hasattr(signals, "items") else []
    if not pairs or not all(isinstance(signal, Signal) for _, signal in pairs):
        raise InputError(
            "signal must be a Gaussian, Bernoulli, Poisson or Signal, or a dict that gives one "
            "for each vertex with a sensor."
        )
    vertices = distinct_vertices(graph, "signals", [label for label, _ in pairs])
    lookup = {v: signal for v, (_, signal) in zip(vertices, pairs, strict=True)}
    for vertex in sensors or ():
        if vertex not in lookup:
            raise InputError(f"The sensor {vertex!r} has no signal; add it to the dict.")
    return MappingProxyType({v: lookup[v] for v in sensors or vertices}), sensors or vertices
