"""Who competes with whom: u is a competitor of v if d(u, v) > R. No n-by-n matrix is made."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .. import limits
from ..balls import SLACK, Balls, Field, holds, hops_within
from ..errors import InputError
from ..type_names import Floats, Ints, Mask
from .graph import Geometry
from .network import NetworkGeometry

MEMO_BYTES = 200_000_000
MANY_HOPS = 10  # balls up to this radius are quick to build on any graph that fits


def is_beyond(distance: Any, radius: float) -> Any:
    """Whether a distance is more than a radius, so that a candidate so far off is a competitor."""
    return distance > radius + SLACK


def hops_beyond(radius: float) -> int:
    """Return the fewest whole hops that are more than a radius, which may be a huge int."""
    if isinstance(radius, int):
        return radius + 1
    return hops_within(radius) + 1


@dataclass(frozen=True)
class Surroundings:
    """The candidates within R of one, and the ring of those within R of any of them."""

    near: Ints
    ring: Ints
    far: Mask  # (near, ring): farther apart than R

    @property
    def nbytes(self) -> int:
        return self.near.nbytes + self.ring.nbytes + self.far.nbytes


class Competitors:
    """Answers by place in the list of candidates. What it works out, it keeps while it fits."""

    def __init__(self, geometry: Geometry, keys: Ints, radius: float, hops: bool) -> None:
        self._keys = keys
        self._radius = radius
        self._beyond_all = np.inf  # the shell of the candidates that no path leads to
        if isinstance(geometry, NetworkGeometry):
            measured = geometry.in_hops() if hops else geometry
            self._beyond_all = np.ceil(measured.adjacency.sum()) + 1
            geometry = measured.undirected()
        self._geometry = geometry
        timed = isinstance(geometry, NetworkGeometry) and geometry.timed
        self.alone = radius == 0 or (not timed and is_beyond(1, radius))  # each in its own ball
        self._memo: dict[tuple[str, int], Any] = {}
        self._used = 0
        # Balls of many hops are slow to build, so they wait until the limit on pairs is checked.
        self._unchecked = radius > MANY_HOPS and len(keys) ** 2 > limits.NEAR_PAIRS

    def _remember(self, kind: str, center: int, work: Callable[[], Any]) -> Any:
        value = self._memo.get((kind, center))
        if value is None:
            if self._used > MEMO_BYTES:
                self._memo = {}
                self._used = 0
            value = work()
            self._memo[kind, center] = value
            self._used += value.nbytes
        return value

    @cached_property
    def _balls(self) -> Balls:
        # No two candidates on one piece of the graph are farther apart than twice this.
        finite = isinstance(self._geometry, NetworkGeometry)
        reach = self._radius if finite else self.distances(0).max()
        return self._geometry.balls(self._keys)(min(self._radius, 2 * reach))

    @cached_property
    def _order(self) -> Ints:
        return np.argsort(self._keys)

    @cached_property
    def largest(self) -> int:
        """The most candidates that one ball of radius R holds."""
        return int(self.totals(np.ones((1, len(self._keys)))).max())

    def totals(self, values: Any) -> Floats:
        """Sum values (stream, candidate) over each candidate's ball of radius R."""
        if self.alone:
            return values
        return Field(self._keys[self._order], values.T[self._order]).over(self._balls)

    def in_one_ball(self, chosen: Mask) -> Ints:
        """Return the streams whose chosen candidates lie in one ball, and perhaps a few more."""
        if self._unchecked:
            spans = [self.distances(int(row.argmax()))[row].max() for row in chosen]
            return np.flatnonzero(~is_beyond(np.array(spans), 2 * self._radius))
        counts = chosen.sum(axis=1, dtype=np.int32)
        streams = np.flatnonzero(counts <= self.largest)
        if len(streams) and self.largest > 1:
            return streams[self.totals(chosen[streams]).max(axis=1) == counts[streams]]
        return streams

    def require_room(self, leader: int) -> None:
        """Refuse a first leader whose surroundings are past the limit, before any ball is built."""
        if self._unchecked:
            distances = self.distances(leader)
            near = int(np.sum(~is_beyond(distances, self._radius)))
            ring = int(np.sum(~is_beyond(distances, 2 * self._radius)))
            self._require_pairs(near, ring)
            self._unchecked = False

    def _require_pairs(self, near: int, ring: int) -> None:
        if near * ring > limits.NEAR_PAIRS:
            raise InputError(
                f"A ball of radius {self._radius:g} holds {near:,} candidates, too many to "
                "compare in memory. Use a smaller radius or fewer candidates."
            )

    def distances(self, center: int) -> Floats:
        """Return how far each candidate is from one."""
        key = int(self._keys[center])
        return self._remember("row", center, lambda: self._geometry.separation(key, self._keys))

    def around(self, center: int) -> Surroundings:
        def work() -> Surroundings:
            inside = holds(self._balls, center, self._keys)
            near = np.flatnonzero(inside)
            touches = self.totals(inside[None].astype(float))[0] > 0
            ring = self._order[touches[self._order]]
            self._require_pairs(len(near), len(ring))
            return Surroundings(near, ring, ~self._balls.table(near, self._keys[ring]))

        return self._remember("around", center, work)

    def shells(self, center: int) -> Floats:
        """Return each candidate's shell: 0 within R of the centre, 1 a step beyond, and so on."""
        shell = np.maximum(np.ceil(self.distances(center) - self._radius - SLACK), 0)
        return np.where(np.isinf(shell), self._beyond_all, shell)

    def shell_sizes(self, claimant: int, rivals: Ints) -> Floats:
        """Return how many candidates share the claimant's shell, as seen from each rival."""
        sizes = self._remember("sizes", claimant, lambda: np.zeros(len(self._keys)))
        for rival in rivals[sizes[rivals] == 0]:
            shell = self.shells(rival)
            sizes[rival] = np.count_nonzero(shell == shell[claimant])
        return sizes[rivals]
