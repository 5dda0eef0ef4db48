"""The counts on a regular tree or the line, where all the rivals at one distance are alike."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from .. import limits
from ..model.graph import Graph
from ..model.lattice import Lattice
from ..model.tree import RegularTree
from ..type_names import Floats
from .first_step import first_step, has_reached
from .inequalities import NEGLIGIBLE, Counts, Four, Setting, stretches

SHELLS = 128  # taken one by one; those beyond count as the last, which can only raise the bound
NEVER_MEET = 10**30  # balls so far apart do not meet before even the weakest signal has decided
BLOCKS = 20_000  # into which a sum is cut, if it has too many steps to take one by one


def tree_degree(graph: Graph) -> int | None:
    """Return the degree of a regular tree, of which the line is one; None for any other graph."""
    if isinstance(graph, RegularTree):
        return graph.degree
    return 2 if graph == Lattice(1) else None


@cache
def _tree_formula(degree: int) -> Callable[[Any, Any], Floats]:
    import sympy

    from . import symbolic

    return sympy.lambdify((symbolic.r, symbolic.t), symbolic.tree_f(degree), "numpy")


class OnTree:
    """A source's competitors, given as the size of the shell at each distance, nearest first.

    `apart` is the least distance beyond 2R at which there is a candidate, if there is one.
    """

    def __init__(
        self, setting: Setting, degree: int, shells: dict[int, int], apart: int | None
    ) -> None:
        self.setting = setting
        self._degree = degree
        self._apart = apart
        self._distances = list(shells)[:SHELLS]
        sizes = list(shells.values())
        sizes[len(self._distances) - 1] += sum(sizes[SHELLS:])
        self.log_sizes = np.array([math.log(size) for size in sizes[:SHELLS]])

    def bounds(self) -> Four:
        setting, apart = self.setting, self._apart
        z1, z2 = setting.arguments
        theorem2 = self._inverse(self._distances[0], z2)
        # The terms of both sums fall with t. The first in a block is its largest, the last its
        # least.
        block = self._block()
        upper = setting.upper(self._counts(self._distances, block), self.log_sizes, block)
        if apart is None:
            return 0, theorem2, 0.0, upper
        # On the line a step adds at most `apart` pairs. On other trees there is no such cap.
        capped = self._degree == 2 and apart < NEVER_MEET
        steepest = setting.signal.divergence * apart if capped else math.inf
        lower = setting.lower(self._counts([apart], block, block - 1), steepest, block)
        return self._inverse(apart, z1), theorem2, lower, upper

    def counts(self) -> tuple[Counts, Counts | None]:
        """Return the counts beyond R, and those beyond 2R if any candidate is so far."""
        self.setting.refuse_if_weak()
        apart = None if self._apart is None else self._counts([self._apart])
        return self._counts(self._distances), apart

    def predicted_time(self) -> float:
        return self._inverse(self._distances[0], self.setting.pairs)

    def _f(self, distances: list[int], steps: Any) -> Floats:
        # A huge distance is cut to NEVER_MEET, which gives the same counts and fits in a float.
        r = np.array([min(each, NEVER_MEET) for each in distances], float)
        return _tree_formula(self._degree)(r, np.float64(steps))

    def _counts(self, distances: list[int], block: int = 1, place: int = 0) -> Counts:
        """Yield the counts at one place in each block of so many steps."""
        for blocks in stretches():
            f = self._f(distances, blocks * block + place)
            yield f, f

    def _inverse(self, distance: int, z: float) -> int:
        """Return F(z) for two vertices so far apart."""

        def reached(step: int) -> bool:
            (count,) = np.round(self._f([distance], step))  # the formula has fractions in it
            return has_reached(count, z)

        return first_step(reached)

    def _block(self) -> int:
        """Return how many steps to take at a time, so that the sums end within the limit."""

        def ended(step: int) -> bool:
            readings = 2 * self._f(self._distances, step)
            return self.setting.log_rest(readings, self.log_sizes) < NEGLIGIBLE

        if self._degree > 2 or ended(limits.BOUND_STEPS - 1):  # only on the line is f so slow
            return 1
        return math.ceil(first_step(ended) / BLOCKS)
