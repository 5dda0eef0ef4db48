"""The definition of F: the first whole step at which a count reaches z."""

import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np

from ..errors import InputError

DIGITS = 5000  # to which an irrational z is computed, at most, to tell it from a whole number
ROOMY = 2**40  # a count below this is safe in floats, even where its terms nearly cancel


def has_reached(count: Any, z: Any) -> Any:
    """Whether a count has reached z. There is no allowance for rounding, on any graph."""
    return count >= z


def first_step(reached: Callable[[int], Any], start: int = 0) -> int:
    """Return the first step from `start` on that passes a test, which all later steps pass too."""
    # Double the step until it passes, then bisect. The answer is always above `low`.
    low, high = start - 1, start
    while not reached(high):
        low, high = high, high + (high - start + 1)
    while high - low > 1:
        middle = (low + high) // 2
        if reached(middle):
            high = middle
        else:
            low = middle
    return high


def whole_pairs(z: Any) -> Any:
    """Round z up to an int, exactly, and leave an infinite z infinite.

    A count is a whole number, so it reaches z just when it reaches this.
    """
    if isinstance(z, np.generic):
        z = z.item()
    if is_sympy(z) and z.is_number and z.is_extended_real:
        return _round_up(z) if z.is_finite else float(z)
    if is_sympy(z) or not isinstance(z, numbers.Real | Decimal) or z != z:  # NaN is not itself
        raise InputError(f"z must be a real number, not {z!r}.")
    return float(z) if abs(z) == math.inf else math.ceil(z)


def is_sympy(value: Any) -> bool:
    """Tell a sympy expression without loading sympy."""
    return hasattr(value, "is_number") and hasattr(value, "free_symbols")


def _round_up(z: Any) -> int:
    """Return the ceiling of a sympy number. Sympy's own is one too low at log2(2^60 + 1)."""
    import sympy as sp

    if z.is_Number:
        exact = sp.Rational(z)
        return -(-exact.p // exact.q)
    size = abs(z.evalf()) + 1
    digits = int(sp.log(size, 10).evalf())
    if digits > DIGITS:
        raise InputError(f"An irrational z is limited to {DIGITS:,} digits; round it up first.")
    nearest = int(sp.floor(z.evalf(digits + 15) + sp.S.Half))
    try:
        excess = (z - nearest).evalf(strict=True, maxn=DIGITS)
    except sp.PrecisionExhausted:
        if sp.simplify(z - nearest) != 0:
            raise InputError(f"Cannot tell z = {z} from {nearest}; simplify it first.") from None
        return nearest
    return nearest + 1 if excess > 0 else nearest


def first_steps(top: Callable[..., Any], bottom: int, start: Any, z: Any, *parameters: Any) -> Any:
    """Return F(z) for `sympy.lambdify`, where f = top / bottom. Any value may be an array."""
    goals = np.real_if_close(z)  # `sympy.plot` gives complex numbers
    endless = (goals == math.inf) | (goals != goals)  # NaN, a missing value, is not itself
    needed = np.where(endless, 0, goals)
    first = np.array(np.frompyfunc(math.ceil, 1, 1)(np.real(start)), object)
    values = [np.real_if_close(each).astype(object) for each in parameters]
    # Python's own numbers are exact, but on a long array floats are far quicker.
    plain_array = goals.size > 1 and goals.dtype.kind in "iuf"
    if plain_array and np.all(needed < ROOMY) and np.all(top(first, *values) < ROOMY):
        first, needed, *values = (each.astype(float) for each in [first, np.ceil(needed), *values])
    else:
        needed = np.array(np.frompyfunc(whole_pairs, 1, 1)(needed), object)

    def reached(steps: Any) -> Any:
        # A count in floats may be a little off, so it is given half a pair.
        return np.array(has_reached(2 * top(steps, *values) + bottom, 2 * bottom * needed), bool)

    steps = _first_step_of_each(reached, first, needed)
    if endless.any():
        steps = np.where(endless, goals, steps.astype(float))
    elif np.all(steps < 2**63):
        steps = steps.astype(np.int64)
    if steps.ndim == 0:
        return steps.item()
    return steps + 0 * np.equal(z, z)  # which gives it the labels of z, if that is a Series


def _first_step_of_each(reached: Callable[[Any], Any], start: Any, needed: Any) -> Any:
    """Do what `first_step` does, for a whole array at once."""
    short = ~reached(start)
    width = np.ones(short.shape, start.dtype)
    while short.any():
        refuse_if_stalled(np.where(short, width, 0), needed)
        width[short] *= 2
        short = ~reached(start + width - 1)
    steps = np.array(start + width - 1, start.dtype)
    while np.any(width > 1):
        width //= 2
        steps -= np.where(reached(steps - width), width, 0)
    return steps


def refuse_if_stalled(steps: Any, needed: Any) -> None:
    """End a search that has gone too far. A true count gains at least one pair at every step."""
    if np.any((steps > 0) & (steps > 2 * needed)):
        raise outside_the_formula()


def outside_the_formula() -> InputError:
    return InputError(
        "The formula does not cover these values. It needs two different vertices, and a "
        "symbolic degree stands for 3 or more; for a degree of 2 use line_F."
    )
