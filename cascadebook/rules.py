"""The stopping rules: scores (stream, candidate) in, decisions out.

A candidate enters as a claimant with its `claim` score and as a competitor with its `rival`
score. In the paper's model the two are the same number, S_v.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .aliases import Floats, Ints, Mask
from .errors import InputError
from .problem import Problem, threshold
from .scores import log_mean_exp

TIE = 1e-9  # equal sums can differ by this much when added up in different orders


def _top_two(scores: Floats) -> tuple[Ints, Floats, Floats]:
    """Return each stream's leader, its score, and the best of the others."""
    streams, leader = np.arange(len(scores)), scores.argmax(axis=1)
    first = scores[streams, leader]
    scores[streams, leader] = -np.inf  # for a moment only: cheaper than a copy
    second = scores.max(axis=1)
    scores[streams, leader] = first
    return leader, first, second


def margins(problem: Problem, claim: Floats, rival: Floats) -> Floats:
    """Return each candidate's score less that of its best competitor."""
    leader, first, second = _top_two(rival)
    floor = 0.0 if problem._may_be_quiet else -np.inf
    # The leader is the best competitor of every candidate that is far from it.
    margin = claim - np.maximum(first, floor)[:, None]
    if problem._near.largest == 1:
        streams = np.arange(len(claim))
        margin[streams, leader] = claim[streams, leader] - np.maximum(second, floor)
        return margin
    for center in np.unique(leader).tolist():
        streams, around = np.flatnonzero(leader == center), problem._near.around(center)
        others = rival[streams]
        ring = others[:, around.ring]
        others[:, around.ring] = floor
        everywhere = np.broadcast_to(ring[:, None], (len(streams), *around.far.shape))
        in_ring = everywhere.max(axis=2, where=around.far, initial=-np.inf)
        places = np.ix_(streams, around.near)
        margin[places] = claim[places] - np.maximum(in_ring, others.max(axis=1, keepdims=True))
    return margin


def _could_lead_by(problem: Problem, rival: Floats, lead: float) -> Mask:
    """No margin reaches `lead` while more scores are that near the top than fit in one ball."""
    if problem._near.largest == 1:
        _, first, second = _top_two(rival)
        return first - second >= lead - TIE
    close = rival > rival.max(axis=1, keepdims=True) - lead + TIE
    return close.sum(axis=1) <= problem._near.largest


def _msprt(problem: Problem, claim: Floats, rival: Floats) -> tuple[Floats, Mask]:
    margin = margins(problem, claim, rival)
    return margin, margin >= problem.threshold - TIE


def _least_weighted(problem: Problem) -> float:
    return threshold(min(2, problem.n), problem.alpha)


def _weighted(problem: Problem, claim: Floats, rival: Floats) -> tuple[Floats, Mask]:
    margin = margins(problem, claim, rival)
    passes = margin >= _least_weighted(problem) - TIE
    if problem._may_be_quiet:
        passes &= claim >= problem.threshold - TIE
    for v in np.flatnonzero(passes.any(axis=0)).tolist():
        streams, shell = np.flatnonzero(passes[:, v]), problem._near.shells(v)
        far = np.flatnonzero(shell)
        price = np.log(shell[far] * (shell[far] + 1)) - math.log(problem.alpha)
        spare = claim[streams, v, None] - rival[streams][:, far] - price + TIE
        # What is spare must cover the log of the shell's size, which lies between 0 and log n.
        # Sizes take a search of the graph, so find only those that can decide the matter.
        alive = (spare >= 0).all(axis=1)
        close = np.flatnonzero((spare[alive] < math.log(problem.n)).any(axis=0))
        needed = np.log(problem._near.shell_sizes(v, far[close]))
        passes[streams, v] = alive & (spare[:, close] >= needed).all(axis=1)
    return margin, passes


def _posterior(problem: Problem, claim: Floats, rival: Floats) -> tuple[Floats, Mask]:
    if problem.alpha < 1e-12:
        raise InputError("The posterior rule cannot resolve alpha below 1e-12; use another rule.")
    mixture = log_mean_exp(claim, 1)[:, None]
    mass = np.exp(np.maximum(claim - mixture, -700.0)) / problem.n
    if problem._near.largest > 1:
        mass = problem._near.totals(mass)
    passes = 1 - mass <= problem.alpha + 1e-14
    if problem._may_be_quiet:
        passes &= mixture >= -math.log(problem.alpha)
    return mass, passes


@dataclass(frozen=True)
class Rule:
    """A rule gives each candidate a merit, and says which of them may be named now."""

    judge: Callable[[Problem, Floats, Floats], tuple[Floats, Mask]]
    least_margin: Callable[[Problem], float] | None  # below which it never stops

    def decide(self, problem: Problem, claim: Floats, rival: Floats) -> tuple[Mask, Ints]:
        """Return whether each stream stops, and its estimate either way."""
        merit, passes = self.judge(problem, claim, rival)
        stops: Any = passes.any(axis=1)
        merit = np.where(passes | ~stops[:, None], merit, -np.inf)
        best = merit >= merit.max(axis=1, keepdims=True) - TIE
        if np.count_nonzero(best) > len(best):  # ties go to the higher score, then to the earlier
            score = np.where(best, rival, -np.inf)
            best = score >= score.max(axis=1, keepdims=True) - TIE
        return stops, best.argmax(axis=1)

    def stopping(self, problem: Problem, claim: Floats, rival: Floats) -> tuple[Ints, Ints]:
        """Return the streams that stop and their estimates, spending little on the rest."""
        streams = np.arange(len(claim))
        if self.least_margin is not None:
            streams = streams[_could_lead_by(problem, rival, self.least_margin(problem))]
        if not len(streams):
            return streams, streams
        if len(streams) < len(claim):
            claim, rival = (
                (claim[streams],) * 2 if claim is rival else (claim[streams], rival[streams])
            )
        stops, estimates = self.decide(problem, claim, rival)
        return streams[stops], estimates[stops]


RULES = {
    "msprt": Rule(_msprt, lambda problem: problem.threshold),
    "weighted": Rule(_weighted, _least_weighted),
    "posterior": Rule(_posterior, None),
}


def rule_named(name: Any) -> Rule:
    if not isinstance(name, str) or name not in RULES:
        raise InputError(f"Unknown rule {name!r}; choose one of {', '.join(map(repr, RULES))}.")
    return RULES[name]
