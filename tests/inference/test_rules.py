"""The rules on many streams at once, which `locate` never gives them."""

import literal
import networkx as nx
import numpy as np
import pytest

import cascadebook as cb
from cascadebook.inference.rules import RULES
from cascadebook.inference.scores import Standings
from cascadebook.model.problem import hypotheses_of


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("radius, quiet", [(0, False), (1, False), (2, True)])
def test_a_batch_decides_as_each_stream_would_alone(rule, radius, quiet):
    graph, rng = nx.random_labeled_tree(25, seed=1), np.random.default_rng(0)
    apart = literal.distances(graph)
    problem = cb.Problem(cb.Network(graph), cb.Gaussian(0, 1), radius=radius, alpha=0.3)
    slopes = rng.uniform(0.3, 5 / (1 + radius), (400, 1))
    scores = 7 + 0.5 * rng.standard_normal((400, 25)) - slopes * apart[rng.integers(25, size=400)]
    now = Standings(scores, scores, 0.0 if quiet else -np.inf)
    answers = [literal.any_rule(rule, s[None, None], apart, radius, 0.3, 99, quiet) for s in scores]
    expected = {i: place for i, (time, place, _) in enumerate(answers) if time == 0}
    assert dict(zip(*RULES[rule].stopping(hypotheses_of(problem), now), strict=True)) == expected
    assert 10 < len(expected) < 395


@pytest.mark.parametrize("rule, alpha", [("msprt", 2 / 9), ("weighted", 2 / 9), ("posterior", 0.1)])
def test_a_score_exactly_on_the_threshold_stops(rule, alpha):
    pair, coin = cb.Network(nx.path_graph(2)), cb.Bernoulli(0.25, 0.75)  # [1, 0] has odds of 9
    assert cb.locate(cb.Problem(pair, coin, alpha=alpha), [[1, 0]], rule).stopped
    assert not cb.locate(cb.Problem(pair, coin, alpha=alpha - 1e-6), [[1, 0]], rule).stopped


@pytest.mark.parametrize("order", "CF")
def test_the_first_look_at_many_candidates_misses_no_stop(order):
    problem, rng = (
        cb.Problem(cb.Lattice(1), cb.Gaussian(0, 1), range(300)),
        np.random.default_rng(0),
    )
    scores = np.array(rng.random((3000, 300)), order=order)
    scores[np.arange(3000), np.arange(3000) % 300] = 20  # every candidate leads some stream
    scores[np.arange(3000), rng.integers(300, size=3000)] += rng.uniform(0, 20, 3000)
    ranked = np.sort(scores, axis=1)
    expected = np.flatnonzero(ranked[:, -1] - ranked[:, -2] >= problem.threshold)
    now = Standings(scores, scores, -np.inf)
    streams, estimates = RULES["msprt"].stopping(hypotheses_of(problem), now)
    assert streams.tolist() == expected.tolist() and 1000 < len(streams) < 2500
    assert (estimates == scores[expected].argmax(axis=1)).all()
