"""The counts on a regular tree or the line, where all the rivals at one distance are alike."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from .. import limits
from ..balls import SLACK
from ..model.graph import Graph
from ..model.lattice import Lattice
from ..model.tree import RegularTree
from ..type_names import Floats
from .first_step import first_step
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


def _within_reach(distances: list[int]) -> Floats:
    """Return distances as floats. A huge one is cut to NEVER_MEET, which gives the same counts."""
    return np.array([min(r, NEVER_MEET) for r in distances], float)


def counts_on_tree(degree: int, distances: list[int], block: int = 1, place: int = 0) -> Counts:
    """Yield the counts at one place in each block of so many steps."""
    r = _within_reach(distances)
    for blocks in stretches():
        f = _tree_formula(degree)(r, blocks * block + place)
        yield f, f


def _tree_count(degree: int, distances: list[int], step: int) -> Floats:
    return _tree_formula(degree)(_within_reach(distances), np.float64(step))


def tree_inverse(degree: int, distance: int, z: float) -> int:
    """Return F(z) for two vertices so far apart."""
    return first_step(lambda step: _tree_count(degree, [distance], step)[0] >= z - SLACK)


def _block(setting: Setting, degree: int, distances: list[int], log_sizes: list[float]) -> int:
    """Return how many steps to take at a time, so that the bounds' sums end within the limit."""

    def ended(step: int) -> bool:
        return setting.log_rest(2 * _tree_count(degree, distances, step), log_sizes) < NEGLIGIBLE

    if degree > 2 or ended(limits.BOUND_STEPS - 1):  # only on the line can f grow so slowly
        return 1
    return math.ceil(first_step(ended) / BLOCKS)


def bounds_on_tree(
    setting: Setting, degree: int, shells: list[tuple[int, int]], apart: int | None
) -> Four:
    """Return the bounds, given the distance and the size of each shell of competitors.

    `apart` is the least distance beyond 2R at which there is a candidate, if there is one.
    """
    if not shells:
        return 0, 0, 0.0, 0.0
    z1, z2 = setting.arguments
    distances = [r for r, _ in shells[:SHELLS]]
    sizes = [size for _, size in shells[:SHELLS]]
    sizes[-1] += sum(size for _, size in shells[SHELLS:])
    theorem2 = tree_inverse(degree, distances[0], z2)
    log_sizes = list(map(math.log, sizes))
    # The terms of both sums fall with t. The first in a block is its largest, the last its least.
    block = _block(setting, degree, distances, log_sizes)
    upper = setting.upper(counts_on_tree(degree, distances, block), log_sizes, block)
    if apart is None:
        return 0, theorem2, 0.0, upper
    # On the line a step adds at most `apart` pairs. On other trees there is no such cap.
    capped = degree == 2 and apart < NEVER_MEET
    steepest = setting.signal.divergence * apart if capped else math.inf
    lower = setting.lower(counts_on_tree(degree, [apart], block, block - 1), steepest, block)
    return tree_inverse(degree, apart, z1), theorem2, lower, upper
