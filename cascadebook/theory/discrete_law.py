"""The exact law of Z_vu when the readings are counts: Bernoulli or Poisson."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import gammaln

from ..model.signal import Signal
from ..model.standard_signals import Bernoulli, Poisson
from ..type_names import Floats

LARGEST_TOTAL = 1000  # on one rim; beyond it, listing the outcomes is slow and gains little
# A Poisson total is listed to so many standard deviations above its mean, and so many counts more.
DEVIATIONS, EXTRA_COUNTS = 10, 30


def exact_law(signal: Signal, mine: float, theirs: float) -> tuple[Floats, Floats] | None:
    """Return the values of Z_vu, largest first, and their probabilities when v is the source.

    Return None where `_outcomes` cannot list them.
    """
    outcomes = _outcomes(signal, mine, theirs)
    if outcomes is None:
        return None
    x, y, values = outcomes
    masses = np.convolve(x, y[::-1])
    if values[0] < values[-1]:
        return values[::-1], masses[::-1]
    return values, masses


def exact_tail(signal: Signal, mine: float, theirs: float, h: float) -> float | None:
    """Return P_v(Z_vu < h) where `exact_law` has an answer, without the cost of that law."""
    outcomes = _outcomes(signal, mine, theirs)
    if outcomes is None:
        return None
    x, y, values = outcomes
    short = values < h
    if not short[0]:  # Z falls with X - Y, so count both totals down from their last values
        x, y = x[::-1], y[::-1]
    # The outcomes below h are the lowest values of X - Y. Given Y, they are the lowest values of X.
    how_many = np.count_nonzero(short) + np.arange(1 - len(y), 1)
    chance_of_lowest = np.concatenate([[0], x.cumsum()])
    return float(y @ chance_of_lowest.take(how_many, mode="clip"))


def _outcomes(signal: Signal, mine: float, theirs: float) -> tuple[Floats, Floats, Floats] | None:
    """Return the laws of X and of Y, and Z_vu at each value of X - Y, from the lowest up.

    One reading's evidence is a y + b. So if the `mine` readings on the rim of v add up to X, and
    the `theirs` on the rim of u to Y, then Z_vu = a (X - Y) + b (mine - theirs).
    Return None for other signals, and where X or Y may pass LARGEST_TOTAL.
    """
    x = _total(signal, mine, affected=True)
    y = _total(signal, theirs, affected=False)
    if x is None or y is None:
        return None
    a, b = _slope_and_intercept(signal)
    differences = np.arange(1 - len(y), len(x), dtype=float)
    return x, y, a * differences + b * (mine - theirs)


@lru_cache(maxsize=16)
def _slope_and_intercept(signal: Signal) -> tuple[float, float]:
    b, a_plus_b = signal.log_ratio([0, 1])
    return a_plus_b - b, b


@lru_cache(maxsize=1024)  # many competitors share a count
def _total(signal: Signal, readings: float, affected: bool) -> Floats | None:
    """Return the probabilities that so many readings add up to 0, 1, 2 and so on."""
    if readings == 0:
        return np.ones(1) if isinstance(signal, Bernoulli | Poisson) else None
    if isinstance(signal, Bernoulli) and readings <= LARGEST_TOTAL:
        p = signal.p1 if affected else signal.p0
        k = np.arange(readings + 1)
        log_ways = gammaln(readings + 1) - gammaln(k + 1) - gammaln(readings - k + 1)
        return np.exp(log_ways + k * math.log(p) + (readings - k) * math.log1p(-p))
    if isinstance(signal, Poisson):
        # The list must reach far into the tail under either source, not only the true one.
        larger = readings * max(signal.mean0, signal.mean1)
        last = larger + DEVIATIONS * math.sqrt(larger) + EXTRA_COUNTS
        if last <= LARGEST_TOTAL:
            mean = readings * (signal.mean1 if affected else signal.mean0)
            k = np.arange(last)
            return np.exp(k * math.log(mean) - mean - gammaln(k + 1))
    return None
