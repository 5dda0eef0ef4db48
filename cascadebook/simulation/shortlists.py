"""Stop scoring the candidates that can no longer matter, and so stop drawing their readings.

Take the MSPRT with threshold h, one timing, which is the true one, and every candidate competing
with every other. Suppose that u is h + K behind the source v. Since exp(S_u - S_v) is a likelihood
ratio to the true law, Ville's inequality keeps u at least h behind for ever, but for a chance of
exp(-K). Then u is never named. Nor does it hold anyone up: whoever is named is v or is ahead of v,
and so leads u by h. Without u the test stops at the same step, with the same answer.

With a radius, a candidate that is behind v can be named. The other rules and the confidence set
use scores that are more than h behind. So in those cases every candidate is kept.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..inference.scores import Scores
from ..type_names import Ints, Mask
from .cascade import Cascade
from .giving_up import HOPELESS

WORTH = 20_000  # scores that must be spared for some trials to go ahead of the others


@dataclass
class Group:
    """The running trials of a batch that are on one list of candidates."""

    cascade: Cascade
    places: Ints  # of the list's candidates, in the problem's
    trials: Ints
    scores: Scores

    def keep(self, streams: Mask) -> None:
        if not streams.all():
            self.trials = self.trials[streams]
            self.scores.keep(streams)


class Shortlists:
    """The nearest quarter of the candidates, and of those, and so on. Batches share the balls."""

    def __init__(self, cascade: Cascade) -> None:
        hypotheses = cascade.hypotheses
        self._lead = hypotheses.threshold + HOPELESS + math.log(hypotheses.n)
        self._levels: list[tuple[Cascade, Ints, Ints]] = []
        assert cascade.source is not None
        order = np.lexsort((hypotheses.keys, hypotheses.competitors.distances(cascade.source)))
        while (size := len(order) // 4) >= 5:
            kept, dropped = np.split(order, [size])
            cascade = replace(cascade, hypotheses=cascade.hypotheses.among(kept), source=0)
            self._levels.append((cascade, kept, dropped))
            order = np.arange(size)  # a shortlist is already nearest first

    @classmethod
    def if_safe(cls, cascade: Cascade) -> "Shortlists | None":
        hypotheses = cascade.hypotheses
        truth = (cascade.start,), ((cascade.speed, cascade.extent),)
        safe = cascade.source is not None and (hypotheses.starts, hypotheses.growths) == truth
        small = hypotheses.alpha < 1e-290  # a shortlist's share of it could underflow
        return cls(cascade) if safe and hypotheses.competitors.alone and not small else None

    def narrow(self, groups: dict[int, Group]) -> None:
        """Move trials on to shorter lists. The groups go by level, and the whole list is 0."""
        for level, (shorter, kept, dropped) in enumerate(self._levels):
            if (group := groups.get(level)) is None:
                continue
            if not (ready := self._ready(group, dropped)).any():
                continue
            trials, totals = group.trials[ready], group.scores.totals[0, 0][:, kept][ready]
            if ahead := groups.get(level + 1):
                trials = np.concatenate([ahead.trials, trials])
                totals = np.concatenate([ahead.scores.totals[0, 0], totals])
            scores = Scores(shorter.hypotheses, len(trials), confidence_sets=False)
            scores.step, scores.totals[0, 0] = group.scores.step, totals
            groups[level + 1] = Group(shorter, group.places[kept], trials, scores)
            if ready.all():
                del groups[level]
            else:
                group.keep(~ready)

    def _ready(self, group: Group, dropped: Ints) -> Mask:
        """Return the trials that can do without these candidates, unless they are too few."""
        now = group.scores.totals[0, 0]
        for places in (dropped[:: 1 + len(dropped) // 16], dropped):  # a sample often settles it
            ready = now[:, group.cascade.source] - now[:, places].max(axis=1) >= self._lead
            if ready.sum() < min(len(now), max(len(now) / 2, WORTH / len(dropped))):
                return np.zeros(len(now), bool)
        return np.asarray(ready)
