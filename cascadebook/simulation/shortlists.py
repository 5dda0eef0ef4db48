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
from dataclasses import replace

import numpy as np

from ..inference.scores import Scores
from ..type_names import Ints
from .cascade import Cascade
from .giving_up import HOPELESS


class Shortlists:
    """The nearer half of the candidates, and of that half, and so on. Batches share the balls."""

    def __init__(self, cascade: Cascade) -> None:
        hypotheses = cascade.hypotheses
        self._lead = hypotheses.threshold + HOPELESS + math.log(hypotheses.n)
        self._next: dict[Cascade, tuple[Cascade, Ints, Ints]] = {}
        assert cascade.source is not None
        order = np.lexsort((hypotheses.keys, hypotheses.competitors.distances(cascade.source)))
        while (size := len(order) // 2) >= 5:
            kept, dropped = np.split(order, [size])
            shorter = replace(cascade, hypotheses=cascade.hypotheses.among(kept), source=0)
            self._next[cascade] = shorter, kept, dropped
            cascade, order = shorter, np.arange(size)  # a shortlist is already nearest first

    @classmethod
    def if_safe(cls, cascade: Cascade) -> "Shortlists | None":
        hypotheses = cascade.hypotheses
        truth = (cascade.start,), ((cascade.speed, cascade.extent),)
        safe = cascade.source is not None and (hypotheses.starts, hypotheses.growths) == truth
        small = hypotheses.alpha < 1e-290  # a shortlist's share of it could underflow
        return cls(cascade) if safe and hypotheses.competitors.largest == 1 and not small else None

    def narrow(self, cascade: Cascade, scores: Scores) -> tuple[Cascade, Ints] | None:
        """Move the scores to the next shortlist if every stream allows it. Return who is kept."""
        if cascade not in self._next:
            return None
        (shorter, kept, dropped), now = self._next[cascade], scores.totals[0, 0]
        for places in (dropped[:1], dropped):  # the nearest one nearly always settles the matter
            if (now[:, cascade.source] - now[:, places].max(axis=1)).min() < self._lead:
                return None
        scores.narrow(shorter.hypotheses, kept)
        return shorter, kept
