"""Evidence from a reading's rank in its own sensor's past. See *Readings with an unknown law*."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from ..model.unknown_law import Past
from ..type_names import Floats, Ints, Mask, Vertex
from .mismatches import few_sensors, lost_digits, other_order, same_rows
from .usual import Usual, seem_half_precision, stored_as

# A rank is weighed for shifts of the normal law, in standard deviations. An *effect* is a list of
# shifts, from which each affected reading draws one. A cascade is weak, uneven or strong.
CASCADE_EFFECTS = [(1,), (1, 2, 4), (4,)]
SHARED_EFFECTS = [(0.25,), (0.5,), (1,), (2,), (4,)]  # at every sensor: from a season to a jolt
# "No cascade" lets a sensor run high by itself. These are the chances, at each row, that it
# begins to and that it stops: once in 1,000 rows, and for about 50.
BEGINS = 0.001
ENDS = 0.02
# A lone sensor can give a cascade about log(1 / BEGINS) nats, and a stop needs about log n. So
# past this many sensors the chance falls in proportion, which lets a small cascade be heard.
FEW_SENSORS = 50
START_PRICE = 5.0  # nats that a cascade pays for not knowing its start; a shared change pays too
KEPT_BITS = 40  # of a reading's 53, so that two that differ only by rounding are a tie
HALVED_ROWS = 4  # one reading may fit a float16 by chance, but hardly so many before it too
CHECKED_ROWS = 64  # of a long record, only so many are compared with the history


def rounded(readings: Floats) -> Floats:
    fraction, exponent = np.frexp(readings)
    return np.ldexp(np.round(np.ldexp(fraction, KEPT_BITS)), exponent - KEPT_BITS)


def _rounding_to(
    stored: Any, where: Mask, otherwise: tuple[Floats, Floats]
) -> tuple[Floats, Floats]:
    """Return the least and the greatest numbers that would be stored as each of these."""
    if not where.any():
        return otherwise
    largest = np.finfo(stored.dtype).max
    where = where & (np.abs(stored) < largest)
    before = np.nextafter(stored, -largest, where=where, out=stored.copy())
    after = np.nextafter(stored, largest, where=where, out=stored.copy())
    least = (stored.astype(float) + before) / 2
    greatest = (stored.astype(float) + after) / 2
    return np.where(where, least, otherwise[0]), np.where(where, greatest, otherwise[1])


def ratios(beyond: Ints, tied: Ints, earlier: Ints) -> Floats:
    """Return each rank's likelihood ratio, as (reading, effect).

    Of a sensor's `earlier` readings, some are `beyond` this one and some are `tied` with it. The
    rank is a cell of tail probabilities, and the ratio is its chance after a shift over its width.
    """
    # Only a new record may take the top cell, so that silence at a silent sensor counts.
    first = np.where(tied > 0, np.maximum(beyond, 1), beyond)
    low = first / (earlier + 1)
    high = (beyond + tied + 1) / (earlier + 1)
    top, bottom = -ndtri(low), -ndtri(high)  # the cell's ends, as standard normal readings

    @cache
    def ratio(shift: float) -> Floats:
        return (ndtr(top - shift) - ndtr(bottom - shift)) / (high - low)

    effects = CASCADE_EFFECTS + SHARED_EFFECTS
    means = [np.mean([ratio(shift) for shift in effect], axis=0) for effect in effects]
    return np.stack(means, axis=1)


@dataclass(frozen=True)
class RankedPast(Past):
    """Arrays have a column, or else a first axis, for each sensor."""

    direction: str
    begins: float
    usual: Usual
    sensors: tuple[Vertex, ...]  # the usual ones, and then any that only the watch has
    readings: Floats  # (row, sensor): the quiet rows, and then the watched ones
    alone: Floats  # (sensor, way, effect): the chance that it is running high by itself
    cusums: Floats  # (way, shared effect)
    evidence: Floats

    @classmethod
    def of(cls, direction: str, usual: Usual) -> "RankedPast":
        ways = _ways(direction)
        cusums = np.zeros((ways, len(SHARED_EFFECTS)))
        working = int(np.count_nonzero(usual.counts))
        begins = BEGINS * FEW_SENSORS / max(working, FEW_SENSORS)
        alone = _at_rest(begins, len(usual.sensors), ways)
        evidence = np.empty(0)
        return cls(direction, begins, usual, usual.sensors, usual.readings, alone, cusums, evidence)

    @property
    def effects(self) -> int:
        return _ways(self.direction) * len(CASCADE_EFFECTS)

    @property
    def everywhere(self) -> float:
        return float(self.cusums.max()) - START_PRICE

    @property
    def _watched(self) -> Floats:
        return self.readings[len(self.usual.readings) :]

    def loudest(self) -> tuple[Vertex | None, float]:
        return self.usual.loudest(self._watched, self.direction)

    def doubts(
        self, vertices: tuple[Vertex, ...], labelled: bool, times: Iterable[Any], readings: Floats
    ) -> dict[str, str | None]:
        past = self._with_sensors(vertices)
        sample = np.linspace(0, len(readings) - 1, min(len(readings), CHECKED_ROWS)).astype(int)
        rows = past._laid_out(vertices, readings[sample])
        with_recent = np.vstack([past._watched[-CHECKED_ROWS:], rows])
        return {
            "order": other_order(self.usual, vertices, labelled),
            "sensors": few_sensors(self.usual, past.sensors, with_recent),
            "rows": same_rows(self.usual, times, rows),
            "digits": lost_digits(self.usual, with_recent[-len(rows) - HALVED_ROWS :]),
        }

    def after(self, vertices: tuple[Vertex, ...], readings: Floats) -> "RankedPast":
        past = self._with_sensors(vertices)
        (row,) = past._laid_out(vertices, readings[None])
        plain = past._ratios(row)
        ratio = plain / (1 - past.alone + past.alone * plain)
        running_high = past.alone * ratio  # by Bayes' rule
        evidence = np.log(ratio)
        for_cascade, for_all = np.split(evidence, [len(CASCADE_EFFECTS)], axis=2)
        return replace(
            past,
            readings=np.vstack([past.readings, row]),
            alone=running_high * (1 - ENDS) + (1 - running_high) * self.begins,
            cusums=np.maximum(past.cusums + for_all.sum(axis=0), 0),
            evidence=for_cascade[past._columns(vertices)].reshape(len(vertices), self.effects),
        )

    def _ratios(self, row: Floats) -> Floats:
        """Return (sensor, way, effect). A missing reading has no earlier ones, and the ratio 1."""
        least, greatest = self._ties_with(row)
        above = np.count_nonzero(self.readings > greatest, axis=0)
        below = np.count_nonzero(self.readings < least, axis=0)
        earlier = below + np.count_nonzero(self.readings >= least, axis=0)
        tied = earlier - above - below
        if self.direction == "up":
            return ratios(above, tied, earlier)[:, None]
        if self.direction == "down":
            return ratios(below, tied, earlier)[:, None]
        # The readings may all rise, or all fall, or each go its own way.
        up, down = ratios(above, tied, earlier), ratios(below, tied, earlier)
        return np.stack([up, down, (up + down) / 2], axis=1)

    def _ties_with(self, row: Floats) -> tuple[Floats, Floats]:
        """Return the least and the greatest readings that tie with each of these.

        As a float32, 0.7 is less than it is as a float64, and a flat sensor would set a record.
        So where the history or the watch seems to be of float32 or float16, all that round alike
        are tied. The values show this, even in a table that has since been converted.
        """
        usual, single = self.usual, stored_as(np.float32, row)
        known = slice(len(usual.sensors))
        coarse = single == row
        # A history may hold 0.7 in both forms. Large counts that round alike are still different.
        in_history = (usual.readings == single[known]).any(axis=0)
        is_fraction = (single != np.round(single))[known]
        coarse[known] = np.where(in_history, is_fraction, coarse[known])
        coarse[known] |= usual.single
        halved = seem_half_precision(np.vstack([self._watched[-HALVED_ROWS:], row]))
        halved[known] |= usual.half
        ties = _rounding_to(single, coarse, (row, row))
        return _rounding_to(stored_as(np.float16, row), halved, ties)

    def _laid_out(self, vertices: tuple[Vertex, ...], readings: Floats) -> Floats:
        """Return rows of readings as they are kept: rounded, with a column for every sensor."""
        rows = np.full((len(readings), len(self.sensors)), np.nan)
        rows[:, self._columns(vertices)] = rounded(readings)
        return rows

    def _columns(self, vertices: tuple[Vertex, ...]) -> list[int] | slice:
        if vertices == self.sensors:
            return slice(None)
        column = {vertex: i for i, vertex in enumerate(self.sensors)}
        return [column[vertex] for vertex in vertices]

    def _with_sensors(self, vertices: tuple[Vertex, ...]) -> "RankedPast":
        """Return the same, with an empty past for each sensor that is new."""
        if vertices == self.sensors:
            return self
        known = set(self.sensors)
        new = tuple(vertex for vertex in vertices if vertex not in known)
        if not new:
            return self
        alone = _at_rest(self.begins, len(new), _ways(self.direction))
        return replace(
            self,
            sensors=self.sensors + new,
            readings=np.pad(self.readings, [(0, 0), (0, len(new))], constant_values=np.nan),
            alone=np.concatenate([self.alone, alone]),
        )


def _ways(direction: str) -> int:
    return 3 if direction == "both" else 1


def _at_rest(begins: float, sensors: int, ways: int) -> Floats:
    """Return the long-run chance of running high, for each sensor, way and effect."""
    effects = len(CASCADE_EFFECTS) + len(SHARED_EFFECTS)
    return np.full((sensors, ways, effects), begins / (begins + ENDS))
