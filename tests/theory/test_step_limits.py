"""A bound that would take too many steps is summed in blocks, or else refused at once."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import cascadebook as cb
from cascadebook import limits
from cascadebook.theory import discrete_law, on_graphs, on_trees


def refusals(call, graph, center, divergences):
    found = []
    for divergence in divergences:
        problem = cb.Problem(graph, cb.Gaussian(0, divergence**0.5), graph.nearest(center, 2))
        try:
            call(problem, center)
            found.append(False)
        except cb.InputError:
            found.append(True)
    return found


@pytest.mark.parametrize("call", [cb.bounds, cb.predicted_time])
def test_on_a_lattice_the_quick_refusal_is_the_one_that_counting_reaches(monkeypatch, call):
    monkeypatch.setattr(limits, "COUNTED_STEPS", 170 if call is cb.bounds else 30)
    case = call, cb.Lattice(2), (0, 0)
    monkeypatch.setattr(on_graphs, "WEAK", 1.0)
    divergences = np.geomspace(1e-3, 1e-2, 12)
    quick = refusals(*case, divergences)
    with monkeypatch.context() as patch:
        patch.setattr(on_graphs.OnGraph, "_most_counted", lambda *_: math.inf)
        assert refusals(*case, divergences) == quick and len(set(quick)) == 2
    monkeypatch.setattr(cb.Lattice(2)._geometry.__class__, "runs", None)  # nothing is counted
    assert all(refusals(*case, divergences[quick]))


@pytest.mark.parametrize("radius", [0, 3])
@pytest.mark.parametrize(
    "signal", [cb.Gaussian(0, 0.05), cb.Bernoulli(0.5, 0.52), cb.Poisson(0.01, 0.016)], ids=repr
)
def test_sums_taken_in_blocks_enclose_those_taken_step_by_step(monkeypatch, signal, radius):
    if not isinstance(signal, cb.Gaussian):
        monkeypatch.setattr(discrete_law, "LARGEST_TOTAL", 0)  # so both sums have Chernoff's terms
    case = cb.Lattice(1), signal, 30, radius
    exact = cb.bounds_at(*case)
    monkeypatch.setattr(limits, "BOUND_STEPS", 1000)
    monkeypatch.setattr(on_trees, "BLOCKS", 100)
    coarse = cb.bounds_at(*case)
    assert (coarse.theorem1, coarse.theorem2) == (exact.theorem1, exact.theorem2)
    assert 0.8 * exact.lower < coarse.lower <= exact.lower
    assert exact.upper < coarse.upper < 1.2 * exact.upper


@pytest.mark.parametrize("shift", [1e-2, 1e-5])
def test_a_very_weak_signal_against_the_integrals_that_its_sums_approach(shift):
    h, beta = math.log(2 / 0.1), 0.1 / 2
    problem = cb.Problem(cb.Lattice(1), cb.Gaussian(0, shift), [0, 1])
    b = cb.bounds(problem, 0)
    assert b.theorem1 == cb.predicted_time(problem, 0) == math.ceil(h / shift**2) - 1
    upper, _ = integrate.quad(lambda K: stats.norm.cdf(h, K, math.sqrt(2 * K)), 0, 200)
    assert upper < (b.upper + 1) * shift**2 < 1.002 * upper
    wald = stats.entropy([0.9 + beta, 0.1 - beta], [beta, 1 - beta])
    assert b.lower == pytest.approx(wald / shift**2 - 1)


def test_with_a_wide_radius_the_balls_stay_apart_however_weak_the_signal():
    n, radius, shift = 10**40, 10**20, 2e-6
    b = cb.bounds_at(cb.Lattice(1), cb.Gaussian(0, shift), n, radius)
    assert b.theorem1 == math.ceil(math.sqrt(math.log(10 * n)) / shift) - 1
    beta = 0.1 * (2 * radius + 1) / n
    steps = np.arange(0, 10**7, 50)
    power = stats.norm.cdf(math.sqrt(2) * shift * (steps + 1) + stats.norm.ppf(beta))
    assert b.lower == pytest.approx(50 * np.maximum(0.9 - power, 0).sum(), rel=1e-3)
