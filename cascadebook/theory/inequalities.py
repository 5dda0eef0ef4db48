"""The bounds on the expected stopping time, given how many readings favour each side."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtr, ndtri_exp, xlogy

from .. import limits
from ..errors import InputError
from ..model.hypotheses import threshold
from ..model.signal import MAX_EXPONENT, Signal, law_of
from ..model.standard_signals import Bernoulli, Gaussian, Poisson
from ..type_names import Floats
from .discrete_law import exact_law, exact_tail

TILTS = np.linspace(0, 1, 101)[1:]
NEGLIGIBLE = -20.0  # the log of a probability that need not be found exactly
SETTLED = math.log(1e-30)  # the log of one that need not be followed any further
UNDERFLOW = -600.0  # the log of one that cannot be found
UNAFFORDABLE = 100  # a cap on the log of an outcome's probability over beta, against overflow
WEAKEST = 1e-12  # a smaller divergence is lost in the rounding of the cumulant
BISECTIONS = 40  # which find a probability to within 1e-12
FIRST_STRETCH = 4  # steps that are taken together at first, which is all that a strong signal needs
STRETCH = 4096  # the most steps that are taken together

# f_vu and f_uv as arrays (step, rival), for one stretch of steps after another. In a stretch of
# several steps, a count that pauses has stopped for good.
Counts = Iterator[tuple[Floats, Floats]]
Four = tuple[float, float, float, float]  # the fields of `Bounds`


def stretches(longest: int = STRETCH) -> Iterator[Floats]:
    """Yield the steps up to the limit as columns, each twice as long as the last."""
    first = 0
    while first < limits.BOUND_STEPS:
        last = first + min(max(first, FIRST_STRETCH), longest)
        yield np.arange(first, last, dtype=float)[:, None]
        first = last
    raise too_slow()


@dataclass(frozen=True)
class Setting:
    """All that the bounds need to know, apart from the graph."""

    signal: Signal
    n: int
    near: int  # candidates within R of the source
    alpha: float

    @property
    def threshold(self) -> float:
        """h = log(n / alpha)."""
        return threshold(self.n, self.alpha)

    @property
    def log_beta(self) -> float:
        """The log of beta = alpha near / n, which caps a rival's chance of a right answer."""
        return math.log(self.near) - self.threshold

    @property
    def right(self) -> float:
        """1 - alpha_v = 1 - alpha + beta, the least chance of not naming a wrong answer."""
        return 1 - self.alpha + math.exp(self.log_beta)

    def refuse_if_weak(self) -> None:
        if self.signal.divergence < WEAKEST:
            raise InputError(
                f"The signal is too weak: its divergence is {self.signal.divergence:.3g}, and "
                f"below {WEAKEST:g} rounding would spoil the bounds. Use growth(graph, v, u).F."
            )

    @property
    def pairs(self) -> float:
        """h / D-tilde, the argument of F in Theorem 1."""
        self.refuse_if_weak()
        return self.threshold / self.signal.divergence

    @property
    def arguments(self) -> tuple[float, float]:
        """The arguments of F in Theorems 1 and 2: h / D-tilde and log(n) / C."""
        return self.pairs, math.log(self.n) / self.signal.constant

    def evidence(self, mine: Any, theirs: Any) -> Any:
        """Return K = KL(Q1 || Q0) f_vu + KL(Q0 || Q1) f_uv, as in *Evidence*."""
        forward, backward = self.signal.kl
        return forward * mine + backward * theirs

    def upper(self, counts: Counts, log_sizes: Any, block: int = 1) -> float:
        """Return the finite upper bound of *The MSPRT is nearly that fast*:

            E_v[T] <= sum over t of min(1, sum over competitors u of P_v(Z_vu(t) < h)).

        A column of the counts stands for exp(log_sizes) competitors, and a row for `block` steps.
        """
        # Exact tails of counts need not fall at every step, so one cannot stand for a block.
        log_tails = _Tails(self.signal, self.threshold, exact=block == 1)
        total = 0.0
        for mine, theirs in counts:
            log_union = logsumexp(log_tails(mine, theirs, log_sizes) + log_sizes, axis=1)
            total += block * np.exp(np.minimum(log_union, 0)).sum()
            log_rest = self.log_rest(mine[-1] + theirs[-1], log_sizes)
            if log_rest < NEGLIGIBLE:
                return float(total + math.exp(log_rest))
        raise too_slow()

    def running(self, counts: Counts, log_sizes: Any) -> Iterator[Floats]:
        """Yield the bound on the MSPRT of *Real networks*, until its last value can stand for all:

            P_v(T > t) <= 1 - product over competitors u of P_v(Z_vu(t) >= h).

        A column of the counts stands for exp(log_sizes) competitors.
        """
        log_tails = _Tails(self.signal, self.threshold, exact=True)
        for mine, theirs in counts:
            tails = log_tails(mine, theirs, log_sizes)
            with np.errstate(divide="ignore"):  # a competitor may be certain not to be beaten yet
                log_beaten = np.log1p(-np.exp(tails)) * np.exp(log_sizes)
            yield abs(np.expm1(log_beaten.sum(axis=1)))
            may_grow = np.all(np.diff(mine[-2:] + theirs[-2:], axis=0) > 0, axis=0)
            if np.all(tails[-1, may_grow] < SETTLED):
                return

    def log_rest(self, readings: Any, log_sizes: Any) -> float:
        """Bound the log of the later terms of `upper`, given f_vu + f_uv at this step.

        Each later step adds a reading, so Chernoff's bound at 1/2 sums as a geometric series.
        """
        half = law_of(self.signal).cumulant(0.5)
        first = logsumexp(self.threshold / 2 + half * readings + log_sizes)
        return float(first - math.log(math.expm1(min(-half, MAX_EXPONENT))))

    def lower(self, counts: Counts, steepest: float, block: int = 1) -> float:
        """Return the better of the two finite lower bounds of *No test is faster*:

            (a) E_v[T] >= sum over t of max(0, 1 - alpha_v - p_t)
            (b) E_v[T] >= kl(1 - alpha_v, beta) / gamma - 1

        gamma, or `steepest`, is the most that one rival's K gains in a step. A row of the counts
        stands for `block` steps.
        """
        total = 0.0
        for waiting in self.waiting(counts):
            total += block * waiting.sum()
        if waiting[-1] > 0:
            return math.inf  # the evidence has run out, and all of it is too little
        return max(float(total), self._kl(self.right) / steepest - 1)

    def waiting(self, counts: Counts) -> Iterator[Floats]:
        """Yield the bound on every test in Delta, until its last value can stand for all:

            P_v(T > t) >= max(0, 1 - alpha_v - p_t).

        The counts are against rivals more than 2R away, and p_t is the `power` against the one
        with the least K(t).
        """
        if self.signal.divergence == math.inf:
            yield np.zeros(1)
            return
        for mine, theirs in counts:
            evidence = self.evidence(mine, theirs)
            steps = np.arange(len(evidence))
            least = (steps, evidence.argmin(axis=1))  # picks one rival at each step
            waiting = np.maximum(self.right - self.power(mine[least], theirs[least]), 0)
            yield waiting
            if waiting[-1] == 0 or 0 in np.diff(evidence[least]):
                return

    def power(self, mine: Floats, theirs: Floats) -> Floats:
        """Return p_t, a cap on P_v(A) for the events with P_u(A) <= beta. See *No test is faster*.

        Gaussian:             Phi(sqrt(2 K) + Phi^-1(beta))
        Bernoulli, Poisson:   the Neyman-Pearson test's power, where its outcomes can be listed
        otherwise:            the largest p with kl(p, beta) <= K
        """
        evidence = self.evidence(mine, theirs)
        if isinstance(self.signal, Gaussian):
            return ndtr(np.sqrt(2 * evidence) + ndtri_exp(self.log_beta))
        low = np.full(mine.shape, math.exp(self.log_beta))
        high = np.ones(mine.shape)
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            possible = self._kl(middle) <= evidence
            low = np.where(possible, middle, low)
            high = np.where(possible, high, middle)
        for step, pair in enumerate(zip(mine, theirs, strict=True)):
            law = exact_law(self.signal, *pair)
            if law is None:
                break
            high[step] = self._neyman_pearson(*law)
        return high

    def _neyman_pearson(self, values: Floats, masses: Floats) -> float:
        """Return the largest P_v(A) with P_u(A) <= beta, given the outcomes, largest Z first.

        The best A takes outcomes in that order until beta is spent, and a part of the next one.
        """
        with np.errstate(divide="ignore"):  # P_u = exp(-Z) P_v, here in units of beta
            log_costs = np.log(masses) - values - self.log_beta
        costs = np.exp(np.clip(log_costs, UNDERFLOW, UNAFFORDABLE))
        spent = np.concatenate([[0], np.cumsum(costs)[:-1]])
        taken = np.clip((1 - spent) / costs, 0, 1)
        return float(masses @ taken)

    def _kl(self, p: Any) -> Any:
        """Return kl(p, beta) = p log(p / beta) + (1 - p) log((1 - p) / (1 - beta))."""
        rest = xlogy(1 - p, 1 - p) - (1 - p) * math.log1p(-math.exp(self.log_beta))
        return xlogy(p, p) - p * self.log_beta + rest


class _Tails:
    """Bounds on log P_v(Z_vu < h), from *The MSPRT is nearly that fast*:

        Gaussian:             log Phi((h - K) / sqrt(2 K))
        Bernoulli, Poisson:   exact, where the outcomes can be listed
        otherwise:            the least of x h + f_vu c(1 - x) + f_uv c(x) over the tilts x

    The last is Chernoff's bound, with c(x) = log E[exp(x l)] under Q0.
    """

    def __init__(self, signal: Signal, h: float, exact: bool) -> None:
        self._signal = signal
        self._can_list = exact and isinstance(signal, Bernoulli | Poisson)
        self._h = h
        self._exact = cache(self._listed)
        cumulant = law_of(signal).cumulant
        self._tilted = [(x, cumulant(1 - x), cumulant(x)) for x in TILTS]

    def __call__(self, mine: Floats, theirs: Floats, log_sizes: Any) -> Floats:
        if isinstance(self._signal, Gaussian):
            variance = self._signal.divergence * (mine + theirs)
            with np.errstate(divide="ignore"):  # no reading may tell the two apart
                return log_ndtr((self._h - variance / 2) / np.sqrt(variance))
        # Many entries have the same two counts. As complex numbers they are quick to group.
        pairs, which = np.unique(mine + 1j * theirs, return_inverse=True)
        bounds = np.zeros(len(pairs))
        for x, a, b in self._tilted:
            np.minimum(bounds, x * self._h + a * pairs.real + b * pairs.imag, out=bounds)
        which = which.reshape(mine.shape)
        tails = bounds[which]
        if self._can_list:
            worth = (tails + log_sizes > NEGLIGIBLE) & (tails > UNDERFLOW)
            for each in np.unique(which[worth]):
                bounds[each] = min(bounds[each], self._exact(pairs[each].real, pairs[each].imag))
            tails[worth] = bounds[which[worth]]
        return tails

    def _listed(self, mine: float, theirs: float) -> float:
        """Return the exact log-probability, or the trivial bound of 0 if it cannot be listed."""
        tail = exact_tail(self._signal, mine, theirs, self._h)
        return 0.0 if tail is None else math.log(max(tail, math.exp(UNDERFLOW)))


def too_slow() -> InputError:
    return InputError(
        f"The bounds would need over {limits.BOUND_STEPS:,} steps: the signal is too weak for so "
        "many candidates."
    )
