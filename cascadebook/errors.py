"""The package's one exception, and the checks of plain arguments that raise it."""

import inspect
import math
import numbers
import traceback
import warnings
from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np

LARGEST = 1e300  # a number's greatest size, which leaves room for arithmetic before floats overflow


class InputError(ValueError):
    """Input that the package cannot use. The message names the cause and the cure."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn of input that is used but may be wrong, pointing at the caller's own line."""
    level = 1
    for frame, _ in traceback.walk_stack(inspect.currentframe()):
        module = frame.f_globals.get("__name__", "")
        if module.partition(".")[0] != __package__:
            break
        level += 1
    warnings.warn(message, category, stacklevel=level)


def real(name: str, value: Any, least: float = -math.inf) -> float:
    """Return a finite number that is at least `least`."""
    number: Any = value.item() if isinstance(value, np.generic) else value
    is_exact = getattr(value, "is_comparable", False) is True  # such as sympy's log(10)
    is_number = (isinstance(value, numbers.Real) or is_exact) and type(number) is not bool
    if not (is_number and abs(number) < LARGEST):
        if type(number) is int:  # whose repr may be pages long, or refused by Python
            raise InputError(f"{name} is too large: it has {number.bit_length():,} binary digits.")
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    if float(value) < least:
        cause = "must not be negative" if least == 0 else f"must be at least {least}"
        raise InputError(f"{name} {cause}, but it is {value!r}.")
    return float(value)


def positive(name: str, value: Any) -> float:
    """Return a finite number above zero."""
    if real(name, value) <= 0:
        raise InputError(f"{name} must be positive, not {value!r}.")
    return float(value)


def distance_or_inf(name: str, value: Any) -> float:
    """Return a number that is not negative, and may be infinite."""
    if isinstance(value, numbers.Real) and value == math.inf:
        return math.inf
    return real(name, value, 0)


def probability(name: str, value: Any) -> float:
    """Return a number strictly between 0 and 1."""
    if not 0 < real(name, value) < 1:
        raise InputError(f"{name} must lie strictly between 0 and 1, not {value!r}.")
    return float(value)


def whole(name: str, value: Any, least: float = -math.inf) -> int:
    """Return an integer that is at least `least`."""
    if real(name, value, least) % 1 != 0:
        raise InputError(f"{name} must be a whole number, not {value!r}.")
    return int(value)


def _is_integer(value: Any) -> bool:
    return isinstance(value, numbers.Integral) and type(value) is not bool


def real_or_huge(name: str, value: Any, least: float = -math.inf) -> float:
    """Like `real`, but keep an int as it is, even if it is too large for a float."""
    if _is_integer(value) and value >= least:
        return int(value)
    return real(name, value, least)


def whole_or_huge(name: str, value: Any, least: float = -math.inf) -> int:
    """Like `whole`, for exact arithmetic that takes an int of any size."""
    if _is_integer(value) and value >= least:
        return int(value)
    return whole(name, value, least)


def collection(name: str, values: Any, most: int) -> tuple[Any, ...]:
    """Return between one and `most` values as a tuple, without reading past the limit."""
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list, such as [{values!r}].")
    if isinstance(values, np.ndarray):
        values = np.atleast_1d(values)[: most + 1].tolist()
    if isinstance(values, set | frozenset):  # whose order changes with Python's hash seed
        try:
            values = sorted(values)
        except TypeError:
            values = sorted(values, key=repr)
    too_long = InputError(f"{name} has more than the limit of {most:,} entries; give fewer.")
    if isinstance(values, range) and values[most:]:  # a range need not be read at all
        raise too_long
    items = tuple(islice(values, most + 1))
    if len(items) > most:
        raise too_long
    if not items:
        raise InputError(f"{name} is empty; give at least one.")
    return items


def generator(rng: Any) -> np.random.Generator:
    """Return the generator that a seed, a generator or None stands for."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"rng must be a non-negative integer, a numpy Generator or None, not {rng!r}."
        ) from None
