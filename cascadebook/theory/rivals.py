"""One source against many rivals at once: which of them is the slowest to fall behind."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import limits
from ..balls import BallCache, overlaps
from ..errors import InputError
from ..type_names import Floats


def against_all(balls: BallCache, source: int) -> Iterator[tuple[Floats, Floats, bool]]:
    """Yield f_vu and f_uv for all centres u, step by step, and whether the balls are final."""
    mine: Any = 0.0
    theirs: Any = 0.0
    for step in range(limits.COUNTED_STEPS):
        now = balls(step)
        size, shared = overlaps(now, source)
        mine = mine + size[source] - shared
        theirs = theirs + size - shared
        yield mine, theirs, now.final
    raise too_long_to_count()


def too_long_to_count() -> InputError:
    return InputError(
        f"Counting is limited to {limits.COUNTED_STEPS:,} steps. Use a smaller z or a stronger "
        "signal, or growth(graph, v, u) for one pair."
    )


def slowest(
    balls: BallCache, source: int, rivals: Any, z: float, weights: tuple[float, float] = (1, 0)
) -> tuple[float, float, int]:
    """Find the centre u among the `rivals` with the largest F_vu(z). Ties go to the smaller f.

    Return that F, then -f (so that a harder pair compares as larger), and then u.
    With other weights (a, b), the count a f_vu + b f_uv takes the place of f_vu.
    """
    before = np.zeros(len(rivals))
    for step, (mine, theirs, final) in enumerate(against_all(balls, source)):
        f = weights[0] * mine[rivals] + weights[1] * theirs[rivals]
        if f.min() >= z:
            last = np.lexsort((f, before >= z))[0]  # of those that only now reach z, the least f
            return step, -f[last], rivals[last]
        if final:  # from here on each f is a straight line
            short = f < z
            slope = f - before
            left = np.zeros(len(f))
            with np.errstate(divide="ignore"):  # an f that has stopped growing needs for ever
                left[short] = np.ceil((z - f[short]) / slope[short])
            at_the_end = f + np.where(slope > 0, left, 0) * slope
            last = np.lexsort((at_the_end, -left))[0]  # the most steps left, and then the least f
            steps = step + int(left[last]) if left[last] < math.inf else math.inf
            return steps, -at_the_end[last], rivals[last]
        before = f
    raise AssertionError("unreachable")
