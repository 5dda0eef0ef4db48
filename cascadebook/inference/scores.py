"""The one score engine: evidence in, a score for every hypothesis out, for many streams at once."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..balls import Balls
from ..model.hypotheses import EARLIEST, Hypotheses
from ..type_names import Floats, Ints, Mask

TIE = 1e-9  # equal sums can differ by this much when added up in different orders
FLAT = 32  # with any start, about this many of the first starts have much the same weight


def log_sum_exp(values: Floats, axis: int | tuple[int, ...]) -> Floats:
    """Return log(sum(exp(values))), for finite values; several times faster than scipy's."""
    top = values.max(axis=axis, keepdims=True)
    terms = values - top
    np.maximum(terms, -700.0, out=terms)  # changes no sum, and keeps exp off its slow path
    return np.squeeze(top, axis) + np.log(np.exp(terms, out=terms).sum(axis=axis))


@dataclass(frozen=True)
class Standings:
    """All that a rule sees. In the paper's model, `claim` and `rival` are both S_v.

    With several timings, a candidate's likelihood is averaged over them when it claims to be the
    source, and maximised when it competes. *Your own data* proves that this keeps the guarantee.
    """

    claim: Floats  # (stream, candidate)
    rival: Floats
    quiet: float  # the score of "no cascade": 0 if it competes, else -inf

    @cached_property
    def mixture(self) -> Floats:
        """The log of the mean of exp(claim) over the candidates, as a column."""
        return log_sum_exp(self.claim, 1)[:, None] - math.log(self.claim.shape[1])

    @property
    def posterior(self) -> Floats:
        """Each candidate's probability, if all were equally likely at first."""
        return np.exp(np.maximum(self.claim - self.mixture, -700.0)) / self.claim.shape[1]

    def of(self, streams: Ints) -> "Standings":
        return Standings(self.claim[streams], self.rival[streams], self.quiet)


class Scores:
    """The running log-likelihood ratio of each hypothesis against "no cascade", from *Evidence*:

        S_v(t) = sum over s <= t, and over w in N_v(r(s)), of l(y_w(s)).

    The radius r(s) is min(speed * (s - start), extent). In the paper's model it is s.
    """

    def __init__(self, hypotheses: Hypotheses, streams: int, confidence_sets: bool) -> None:
        # Once glibc has freed a block this large, it recycles the smaller ones that each step
        # needs, where it would hand them back to the system and fault them in again.
        np.empty(3_999_999)
        self.hypotheses = hypotheses
        self.step = 0  # the next one to be added
        self.starts = np.array(hypotheses.first_starts)
        # (start, growth, stream, candidate), where a growth is a speed with an extent
        shape = (len(self.starts), len(hypotheses.growths), streams, hypotheses.n)
        # A single timing is stored the same way round as its ball sums, to add them faster.
        self.totals = np.zeros(shape, order="F" if hypotheses.timings == 1 else "C")
        self.plausible = np.ones((streams, hypotheses.n), bool) if confidence_sets else None
        self.log_unbegun = -math.inf  # the prior weight of the starts that are not yet held

    def next_radii(self, reach: float = math.inf) -> tuple[list[float], Ints]:
        """Return the next step's distinct radii, smallest first, and each timing's place in them.

        A timing that has not begun has the place -1.
        """
        ages = self.step - self.starts
        radii = self.hypotheses.balls.distinct(np.minimum(self.hypotheses.radii(ages), reach))
        distinct = sorted(set(radii[ages >= 0].ravel().tolist()))
        return distinct, np.where(ages[:, None] >= 0, np.searchsorted(distinct, radii), -1)

    def next_balls(self) -> tuple[list[Balls], Ints]:
        """Return the same, with the balls in place of their radii."""
        radii, places = self.next_radii()
        return [self.hypotheses.balls(radius) for radius in radii], places

    def add(self, sums: list[Floats], places: Ints) -> Standings:
        """Take one step's evidence, summed over balls of the `next_radii`. Return the standings."""
        if places.size == len(sums) == 1:  # the paper's model, which is worth sparing two copies
            self.totals += sums[0]
        else:
            self.totals += np.stack([*sums, np.zeros(self.totals.shape[2:])])[places]
        self.step += 1
        now = self.standings()
        if self.plausible is not None:
            # *A confidence set*: drop u for good once mean_v exp(S_v - S_u) >= 1 / alpha.
            self.plausible &= now.mixture - now.rival < -math.log(self.hypotheses.alpha) - TIE
        return now

    def weighted(self) -> Floats:
        """Return the totals plus the log of each timing's prior weight. The weights are equal."""
        return self.totals - math.log(math.prod(self.totals.shape[:2]))

    def standings(self) -> Standings:
        quiet = 0.0 if self.hypotheses.quiet else -math.inf
        if self.hypotheses.timings == 1:
            return Standings(self.totals[0, 0], self.totals[0, 0], quiet)
        claim, rival = log_sum_exp(self.weighted(), (0, 1)), self.totals.max(axis=(0, 1))
        if self.log_unbegun > -math.inf:  # a start that is still to come has the score 0
            claim, rival = np.logaddexp(claim, self.log_unbegun), np.maximum(rival, 0)
        return Standings(claim, rival, quiet)

    def start_of(self, start: Ints, growth: Ints, candidate: Ints) -> Ints:
        """Return the rows at which these hypotheses of the first stream began."""
        return self.starts[start]

    def keep(self, streams: Mask) -> None:
        """Forget the other streams."""
        if np.isfortran(self.totals):
            self.totals = self.totals.T.compress(streams, axis=1).T
        else:
            self.totals = self.totals.compress(streams, axis=2)
        if self.plausible is not None:
            self.plausible = self.plausible[streams]


class AnyStartScores(Scores):
    """Scores for a cascade that may begin at any row, as derived in *Your own data*.

    The starts from the k-th on have the prior weight log(FLAT) / log(FLAT + k) between them.
    A ball stops growing when it is `window` rows old. From then on its start gains the same
    evidence as all the older ones, so they are *pooled* as the first start, with nothing lost:
    its totals are their best score, and `_log_pool` makes up the rest of their weighted sum.
    """

    def __init__(self, hypotheses: Hypotheses, streams: int, confidence_sets: bool) -> None:
        super().__init__(hypotheses, streams, confidence_sets)
        self._log_pool = np.full(self.totals.shape[1:], self._log_weights()[0])
        self._pool_start = np.full(self.totals.shape[1:], EARLIEST)

    @staticmethod
    def _weight_from(start: Ints | int) -> Floats:
        return math.log(FLAT) / np.log(FLAT + start - EARLIEST)

    def _log_weights(self) -> Floats:
        each_start = self._weight_from(self.starts) - self._weight_from(self.starts + 1)
        return np.log(each_start / len(self.hypotheses.growths))

    def next_radii(self, reach: float = math.inf) -> tuple[list[float], Ints]:
        if self.starts[-1] < self.step:
            self.totals = np.concatenate([self.totals, np.zeros_like(self.totals[:1])])
            self.starts = np.append(self.starts, self.step)
        while self.step - self.starts[1] >= self.hypotheses.window:
            pool, oldest = self.totals[:2]
            together = np.logaddexp(pool + self._log_pool, oldest + self._log_weights()[1])
            self._pool_start[oldest > pool + TIE] = self.starts[1]
            self.totals, self.starts = self.totals[1:], self.starts[1:]
            self.totals[0] = np.maximum(pool, oldest)
            self._log_pool = together - self.totals[0]
        self.log_unbegun = math.log(self._weight_from(self.step + 1))
        return super().next_radii(reach)

    def weighted(self) -> Floats:
        weighted = self.totals + self._log_weights()[:, None, None, None]
        weighted[0] = self.totals[0] + self._log_pool
        return weighted

    def start_of(self, start: Ints, growth: Ints, candidate: Ints) -> Ints:
        return np.where(start == 0, self._pool_start[growth, 0, candidate], self.starts[start])

    def keep(self, streams: Mask) -> None:
        super().keep(streams)
        self._log_pool, self._pool_start = self._log_pool[:, streams], self._pool_start[:, streams]


def new_scores(hypotheses: Hypotheses, streams: int, confidence_sets: bool) -> Scores:
    kind = AnyStartScores if hypotheses.starts == "any" else Scores
    return kind(hypotheses, streams, confidence_sets)
