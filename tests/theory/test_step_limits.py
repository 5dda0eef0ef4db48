"""A bound that would take too many steps is refused at once, and no other is."""

import importlib
import math

import numpy as np
import pytest

import cascadebook as cb
from cascadebook import limits
from cascadebook.theory.inequalities import Setting

module = importlib.import_module("cascadebook.theory.bounds")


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
    monkeypatch.setattr(module, "WEAK", 1.0)
    divergences = np.geomspace(1e-3, 1e-2, 12)
    quick = refusals(*case, divergences)
    with monkeypatch.context() as patch:
        patch.setattr(module, "_most_counted", lambda *_: math.inf)
        assert refusals(*case, divergences) == quick and len(set(quick)) == 2
    monkeypatch.setattr(cb.Lattice(2)._geometry.__class__, "runs", None)  # nothing is counted
    assert all(refusals(*case, divergences[quick]))


def test_on_the_line_a_sum_that_cannot_end_is_not_begun(monkeypatch):
    monkeypatch.setattr(limits, "BOUND_STEPS", 20_480)
    divergences, begun, upper = np.geomspace(1e-3, 2e-2, 8), [], Setting.upper
    monkeypatch.setattr(Setting, "upper", lambda *given: begun.append(1) or upper(*given))
    refused = refusals(cb.bounds, cb.Lattice(1), 0, divergences)
    # Here f(t) = t + 1, and the rest of the sum is at most exp(h / 2 - D f / 4) / (D / 8).
    rest = math.log(20) / 2 - divergences * 20_480 / 4 - np.log(divergences / 8)
    assert refused == list(rest > -20) and 0 < len(begun) == refused.count(False) < 8
