"""What every graph offers, and the two infinite families: regular trees and lattices."""

import math
import numbers
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice
from typing import Any

import numpy as np

from .aliases import Floats, Ints, Vertex
from .balls import BallCache, Balls, Runs, hops_within, too_large
from .errors import InputError, real, whole

MAX_VERTICES = 20_000_000  # in any list of vertices
MAX_RUNS = 30_000_000
MAX_KEY = 2**62


class Graph(ABC):
    """Who is near whom. Methods with an underscore serve the package's engine, in keys."""

    @abstractmethod
    def distance(self, v: Vertex, u: Vertex) -> float:
        """Return the length of a shortest path from v to u; ``math.inf`` if there is none."""

    @abstractmethod
    def ball(self, v: Vertex, t: float) -> list[Vertex]:
        """Return the vertices within distance t of v, nearest first: the paper's N_v(t)."""

    @abstractmethod
    def nearest(self, center: Vertex, n: int) -> list[Vertex]:
        """Return the n vertices nearest the centre, the paper's V_n. Ties go in vertex order."""

    @abstractmethod
    def _own(self, label: Vertex) -> Vertex:
        """Return the graph's own label for a vertex, or refuse an unknown one."""

    @abstractmethod
    def _keys(self, vertices: Sequence[Vertex]) -> Ints:
        """Return the keys of vertices that `_own` has passed."""

    @abstractmethod
    def _separation(self, key: int, keys: Ints) -> Floats:
        """Return distances with the edges' directions ignored: what a radius is measured in."""

    @abstractmethod
    def _balls(self, keys: Ints, both_ways: bool = False) -> BallCache:
        """Return the balls around these centres, by radius."""


def require_graph(graph: Any) -> Graph:
    if not isinstance(graph, Graph):
        raise InputError(
            f"The graph must be a RegularTree, a Lattice or a Network, not a "
            f"{type(graph).__name__}. Wrap a networkx graph as Network(graph)."
        )
    return graph


class InfiniteGraph(Graph):
    """A graph that looks the same from every vertex, and whose balls have closed forms."""

    @property
    def _origin(self) -> Vertex:
        return 0

    @abstractmethod
    def _sphere(self, v: Vertex, r: int) -> Iterable[Vertex]:
        """Return the vertices at distance exactly r, in increasing order."""

    @abstractmethod
    def _ball_size(self, r: int) -> int:
        """Return the number of vertices within distance r of any one."""

    @abstractmethod
    def _runs(self, keys: Ints, r: int) -> Runs:
        """Return the balls of one radius."""

    def ball(self, v: Vertex, t: float) -> list[Vertex]:
        r = hops_within(real("t", t, 0))
        if r > MAX_VERTICES or max(self._ball_size(min(r, 30)), r) > MAX_VERTICES:
            raise InputError(f"A ball of radius {r} is past the limit of {MAX_VERTICES:,}.")
        return self.nearest(v, self._ball_size(r))

    def nearest(self, center: Vertex, n: int) -> list[Vertex]:
        center, n = self._own(center), whole("n", n, 1)
        if n > MAX_VERTICES:
            raise InputError(
                f"A list of {n:,} vertices is past the limit of {MAX_VERTICES:,}. "
                "bounds_at evaluates the bounds at a larger n without listing them."
            )
        return list(islice((w for r in count() for w in self._sphere(center, r)), n))

    def _balls(self, keys: Ints, both_ways: bool = False) -> BallCache:
        def make(radius: float) -> Iterator[tuple[float, Balls]]:
            yield radius, self._runs(keys, int(radius))

        return BallCache(make, whole_steps=True)

    def _out_of_range(self) -> InputError:
        return InputError(
            f"The cascade reaches too far from the origin of {self} for 64-bit vertex numbers. "
            "Use candidates nearer the origin, a stronger signal, a smaller radius or fewer steps."
        )


def _is_integer(value: object) -> bool:
    return type(value) is int or (isinstance(value, numbers.Integral) and type(value) is not bool)


@dataclass(frozen=True)
class Lattice(InfiniteGraph):
    """The infinite lattice Z^d. Vertices are tuples of ints; on the line, plain ints.

    Examples
    --------
    >>> cb.Lattice(2).distance((0, 0), (2, -1))
    3
    >>> cb.Lattice(1).nearest(10, 5)
    [10, 9, 11, 8, 12]
    """

    dimension: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "dimension", whole("dimension", self.dimension, 1))

    def distance(self, v: Vertex, u: Vertex) -> int:
        return sum(self._offset(v, u))

    @property
    def _origin(self) -> Vertex:
        return 0 if self.dimension == 1 else (0,) * self.dimension

    def _offset(self, v: Vertex, u: Vertex) -> tuple[int, ...]:
        v, u = self._own(v), self._own(u)
        pairs = [(v, u)] if self.dimension == 1 else zip(v, u, strict=True)
        return tuple(abs(a - b) for a, b in pairs)

    def _own(self, label: Vertex) -> Vertex:
        if self.dimension == 1:
            if _is_integer(label):
                return int(label)
        elif isinstance(label, tuple) and len(label) == self.dimension:
            if all(map(_is_integer, label)):
                return tuple(map(int, label))
        kind = "ints" if self.dimension == 1 else f"tuples of {self.dimension} ints"
        raise InputError(f"Unknown vertex {label!r}: the vertices of {self} are {kind}.")

    def _sphere(self, v: Vertex, r: int) -> Iterable[Vertex]:
        def around(center: tuple[int, ...], r: int) -> Iterator[tuple[int, ...]]:
            if r == 0:
                yield center
            elif len(center) == 1:
                yield from [(center[0] - r,), (center[0] + r,)]
            else:
                for step in range(-r, r + 1):
                    for rest in around(center[1:], r - abs(step)):
                        yield (center[0] + step, *rest)

        return sorted({v - r, v + r}) if self.dimension == 1 else around(v, r)

    def _ball_size(self, r: int) -> int:
        d = self.dimension
        return sum(2**i * math.comb(d, i) * math.comb(r, i) for i in range(d + 1))

    # A key writes the coordinates as digits, so that a row of the lattice is a run.
    @property
    def _base(self) -> int:
        return int(MAX_KEY ** (1 / self.dimension))

    @property
    def _places(self) -> Ints:
        return self._base ** np.arange(self.dimension)[::-1]

    def _digits(self, keys: Ints) -> Ints:
        return keys[:, None] // self._places % self._base

    def _keys(self, vertices: Sequence[Vertex]) -> Ints:
        points = np.array(vertices).reshape(len(vertices), self.dimension)
        if np.abs(points).max(initial=0) >= self._base // 2:
            raise self._out_of_range()
        return (points.astype(np.int64) + self._base // 2) @ self._places

    def _separation(self, key: int, keys: Ints) -> Floats:
        return np.abs(self._digits(keys) - self._digits(np.array([key]))).sum(axis=1, dtype=float)

    def _runs(self, keys: Ints, r: int) -> Runs:
        digits = self._digits(keys)
        if r > digits.min() or int(digits.max()) + r >= self._base:
            raise self._out_of_range()
        rows = np.zeros((1, 0), np.int64)
        if self.dimension > 1:
            across = Lattice(self.dimension - 1)
            if (runs := len(keys) * across._ball_size(r)) > MAX_RUNS:
                raise too_large(len(keys), r, runs / MAX_RUNS)
            rows = np.array(across.ball(across._origin, r)).reshape(-1, across.dimension)
        middle = keys[:, None] + rows @ self._places[:-1]
        width = r - np.abs(rows).sum(axis=1)
        return Runs.between(middle - width, middle + width + 1)


@dataclass(frozen=True)
class RegularTree(InfiniteGraph):
    """The infinite tree in which every vertex has `degree` neighbours, the paper's k.

    Vertices are the ints 0, 1, 2, ... in breadth-first order from the root, 0.

    Examples
    --------
    >>> cb.RegularTree(3).ball(1, 1)
    [1, 0, 4, 5]
    """

    degree: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "degree", whole("degree", self.degree, 2))

    def distance(self, v: Vertex, u: Vertex) -> int:
        v, u = self._own(v), self._own(u)
        if self.degree == 2:
            return abs(_unfold(v) - _unfold(u))
        steps = 0
        while v != u:
            v, u, steps = min(v, u), self._parent(max(v, u)), steps + 1
        return steps

    def _parent(self, v: int) -> int:
        return max(0, (v - 2) // (self.degree - 1))

    def _own(self, label: Vertex) -> int:
        if not _is_integer(label) or label < 0:
            raise InputError(f"Unknown vertex {label!r}: the vertices of {self} are ints from 0.")
        return int(label)

    def _sphere(self, v: Vertex, r: int) -> Iterator[int]:
        if self.degree == 2:
            ends = {_unfold(v) - r, _unfold(v) + r}
            yield from sorted(2 * abs(x) - (x > 0) for x in ends)
            return

        def below(w: int, depth: int) -> tuple[int, int]:
            low, high, q = w, w + 1, self.degree - 1
            for _ in range(depth):
                low, high = q * low + 2 if low else 1, q * high + 2
            return low, high

        line = [v]
        while line[-1] and len(line) <= r:
            line.append(self._parent(line[-1]))
        # Go up i edges, then down r - i, but not back down the edge just climbed.
        for i in reversed(range(len(line))):
            low, high = below(line[i], r - i)
            skip = below(line[i - 1], r - i - 1) if 0 < i < r else (high, high)
            yield from range(low, skip[0])
            yield from range(skip[1], high)

    def _ball_size(self, r: int) -> int:
        k = self.degree
        return 2 * r + 1 if k == 2 else (k * (k - 1) ** r - 2) // (k - 2)

    def _keys(self, vertices: Sequence[Vertex]) -> Ints:
        if self.degree == 2:
            return Lattice(1)._keys([_unfold(v) for v in vertices])
        if max(vertices, default=0) >= MAX_KEY // self.degree:
            raise self._out_of_range()
        return np.array(vertices, np.int64)

    def _levels(self, keys: Ints, beyond: int) -> tuple[Ints, Ints]:
        """Return each key's depth, and each level's first key, down to `beyond` levels lower."""
        first, deepest = [0], keys.max()
        while len(first) <= beyond or first[-1 - beyond] <= deepest:
            first.append(self._ball_size(len(first) - 1))
            if first[-1] >= MAX_KEY:
                raise self._out_of_range()
        return np.searchsorted(first, keys, side="right") - 1, np.array(first)

    def _separation(self, key: int, keys: Ints) -> Floats:
        if self.degree == 2:
            return Lattice(1)._separation(key, keys)
        depth, first = self._levels(np.append(keys, key), 0)
        # Stretch every level to the width of the deepest. The vertices below any one ancestor
        # of the key then fill an interval, and these intervals are nested.
        width = (self.degree - 1) ** np.arange(depth.max() + 1)[::-1]
        place = (np.append(keys, key) - first[depth]) * width[depth]
        widths = width[1 : depth[-1] + 1]
        low = place[-1] // widths * widths
        shared = np.minimum(
            np.searchsorted(low, place, side="right"), np.searchsorted(-low - widths, -place)
        )
        return (depth + depth[-1] - 2.0 * np.minimum(shared, depth))[:-1]

    def _runs(self, keys: Ints, r: int) -> Runs:
        if self.degree == 2:
            return Lattice(1)._runs(keys, r)
        if (runs := len(keys) * (2 * r + 1)) > MAX_RUNS:
            raise too_large(len(keys), r, runs / MAX_RUNS)
        depths, first = self._levels(keys, r)
        depth, q, lower = depths[:, None], self.degree - 1, np.arange(-r, r + 1)
        # On the level `lower` below a centre, its ball is everything under one ancestor.
        up = np.minimum(depth, (r - lower) // 2)
        level, down = np.maximum(depth + lower, 0), up + lower
        size = np.where(up == depth, np.diff(first)[level], q ** np.maximum(down, 0))
        ancestor = np.where(up == depth, 0, (keys[:, None] - first[depth]) // q**up)
        low = first[level] + ancestor * size
        return Runs.between(low, low + size * (down >= 0))


def _unfold(v: int) -> int:
    """Return where a vertex of the 2-regular tree lies on the line: 0, 1, -1, 2, -2, ..."""
    return (v + 1) // 2 if v % 2 else -v // 2
