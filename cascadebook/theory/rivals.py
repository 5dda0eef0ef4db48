"""One source against many rivals at once: which of them is the slowest to fall behind."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import limits
from ..balls import BallCache, overlaps
from ..errors import InputError
from ..type_names import Floats
from .first_step import has_reached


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
        f"Counting is limited to {limits.COUNTED_STEPS:,} steps. Use fewer steps, a smaller z "
        "or a stronger signal, or growth(graph, v, u) for one pair."
    )


def slowest(
    balls: BallCache, source: int, rivals: Any, z: float, share: float = 0
) -> tuple[float, float, int]:
    """Find the centre u among the `rivals` with the largest F_vu(z). Ties go to the smaller f.

    Return that F, then -f (so that a harder pair compares as larger), and then u.
    With a `share`, f is a mean of the two counts, in which f_uv has that weight.
    """
    before = np.zeros(len(rivals))
    for step, (mine, theirs, final) in enumerate(against_all(balls, source)):
        f = mine[rivals] + share * (theirs[rivals] - mine[rivals])  # exact if the two are equal
        if has_reached(f.min(), z):
            # Of those that only now reach z, take the one with the least f.
            last = np.lexsort((f, has_reached(before, z)))[0]
            return step, -f[last], rivals[last]
        if final:  # from here on each f is a straight line
            left, at_the_end = _along_lines(f, f - before, z)
            last = np.lexsort((at_the_end, -left))[0]  # the most steps left, and then the least f
            steps = step + int(left[last]) if left[last] < math.inf else math.inf
            return steps, -at_the_end[last], rivals[last]
        before = f
    raise AssertionError("unreachable")


def _along_lines(f: Floats, slope: Floats, z: float) -> tuple[Floats, Floats]:
    """Return the steps that each straight line needs to reach z, and its value then."""
    short = ~has_reached(f, z)
    rising = short & (slope > 0)
    left = np.zeros(len(f))
    left[rising] = np.floor((z - f[rising]) / slope[rising])
    left += ~has_reached(f + left * slope, z)
    at_the_end = f + left * slope
    left[short & ~rising] = math.inf
    return left, at_the_end
