"""The definition of F: the first whole step at which a count reaches z."""

import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np

from ..errors import InputError

DIGITS = 5000  # to which an irrational z is computed, at most, to tell it from a whole number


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
    nearest = int(z.evalf(digits + 15) + sp.S.Half)
    try:
        excess = (z - nearest).evalf(strict=True, maxn=DIGITS)
    except sp.PrecisionExhausted:
        if sp.simplify(z - nearest) != 0:
            raise InputError(f"Cannot tell z = {z} from {nearest}; simplify it first.") from None
        return nearest
    return nearest + 1 if excess > 0 else nearest


def first_steps(count: Callable[..., Any], start: Any, z: Any, *parameters: Any) -> Any:
    """Return F(z) for a function made by `sympy.lambdify`. Any argument may be an array."""

    def one(start: Any, z: Any, *parameters: Any) -> Any:
        needed = whole_pairs(z)
        if needed == math.inf:
            return needed

        def reached(step: int) -> bool:
            refuse_if_stalled(step - start, needed)
            return 2 * count(step, *parameters) > 2 * needed - 1  # a float count may be a bit off

        return first_step(reached, math.ceil(start))

    steps = np.frompyfunc(one, 2 + len(parameters), 1)(start, z, *parameters)
    return np.array(steps.tolist()) if isinstance(steps, np.ndarray) else steps


def refuse_if_stalled(steps: Any, needed: int) -> None:
    """End a search that has gone too far. A true count gains at least one pair at every step."""
    if steps > 2 * max(needed, 0):
        raise outside_the_formula()


def outside_the_formula() -> InputError:
    return InputError(
        "The formula does not cover these values. It needs two different vertices, and a "
        "symbolic degree stands for 3 or more; for a degree of 2 use line_F."
    )
