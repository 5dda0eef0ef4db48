"""What is usual at each sensor, by its quiet readings; and which sensor is farthest from that."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..type_names import Floats, Ints, Mask, Vertex

LOUD_ROWS = 64  # the latest, over which a sensor's loudness is added up
LEAST_SPREAD = 0.5  # of whole numbers, or else one count at a silent sensor would drown the rest
FLAT = 1e-11  # a relative spread that only rounding explains
TYPED_DECIMALS = 4  # a float16 with more than these was hardly written so


def stored_as(precision: type[np.floating], readings: Floats) -> Any:
    with np.errstate(over="ignore", under="ignore"):
        return readings.astype(precision)


def fit_half_precision(readings: Floats) -> Mask:
    """Return the sensors whose readings a float16 holds exactly."""
    return np.all((stored_as(np.float16, readings) == readings) | np.isnan(readings), axis=0)


def seem_half_precision(readings: Floats) -> Mask:
    """Return the sensors that seem to have been stored as float16.

    Counts fit one too, so it takes a fraction to tell. Beside sensors that do not fit, 20.5 may
    fit by chance, and it takes a long fraction such as 0.7001953125.
    """
    fit = fit_half_precision(readings)
    if not fit.any():  # the usual case, which is met at every row
        return fit
    values = np.nan_to_num(readings[:, fit])
    decimals = 0 if fit.all() else TYPED_DECIMALS
    return fit & np.any(values != np.round(values, decimals))


@dataclass(frozen=True)
class Usual:
    """A Baseline's readings, matched with a graph. Arrays have a column for each sensor."""

    sensors: tuple[Vertex, ...]
    readings: Floats
    labelled: bool = True  # or else the columns were taken in the graph's order
    dates: frozenset[Any] = frozenset()

    @cached_property
    def counts(self) -> Ints:
        return np.count_nonzero(~np.isnan(self.readings), axis=0)

    def _always_equal(self, others: Floats) -> Mask:
        return (self.counts > 0) & (np.sum(self.readings == others, axis=0) == self.counts)

    @cached_property
    def single(self) -> Mask:
        """The sensors whose readings may have been stored as float32."""
        return self._always_equal(stored_as(np.float32, self.readings))

    @cached_property
    def half(self) -> Mask:
        return (self.counts > 0) & seem_half_precision(self.readings)

    @cached_property
    def extremes(self) -> tuple[Floats, Floats]:
        """The least and the greatest readings, or NaN where there are none."""
        least = np.fmin.reduce(self.readings, initial=np.nan)
        return least, np.fmax.reduce(self.readings, initial=np.nan)

    @cached_property
    def _mean(self) -> Floats:
        return np.nansum(self.readings / np.maximum(self.counts, 1), axis=0)

    @cached_property
    def _spread(self) -> Floats:
        """The standard deviations. A flat sensor has none, and borrows the others' median."""
        deviations = np.nan_to_num(self.readings - self._mean)
        root_of_squares = np.hypot.reduce(deviations, axis=0, initial=0)  # which cannot overflow
        spread = root_of_squares / np.sqrt(np.maximum(self.counts - 1, 1))
        varies = spread > FLAT * np.abs(self._mean)
        borrowed = np.median(spread[varies]) if varies.any() else LEAST_SPREAD
        whole = self._always_equal(np.round(self.readings))
        return np.select([whole, varies], [np.maximum(spread, LEAST_SPREAD), spread], borrowed)

    def loudest(self, watched: Floats, direction: str) -> tuple[Vertex | None, float]:
        """Return the sensor whose latest standardised readings add up to the most, and its peak.

        A sensor needs a reading both here and in the watch. If none has, the sensor is None.
        """
        latest = watched[-LOUD_ROWS:, : len(self.sensors)]
        heard = np.flatnonzero((self.counts > 0) & ~np.isnan(latest).all(axis=0))
        if not len(heard):
            return None, 0.0
        with np.errstate(over="ignore", invalid="ignore"):
            sizes = (latest[:, heard] - self._mean[heard]) / self._spread[heard]
            totals = np.nansum(sizes, axis=0)
        falling = totals < 0 if direction == "both" else direction == "down"
        signs = np.where(falling, -1, 1)
        best = np.argmax(signs * totals)
        peak = np.nanargmax((signs * sizes)[:, best])
        return self.sensors[heard[best]], float(sizes[peak, best])
