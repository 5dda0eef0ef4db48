"""The summaries of `Trials`, against scipy."""

import numpy as np
import pytest
from scipy import stats

import cascadebook as cb

TIMES = np.array([2, 3, np.inf, 7, np.inf, 4, 4, np.inf, 9, 1])
TRIALS = cb.Trials(TIMES, np.zeros(10), wrong=TIMES == 4)


def test_the_mean_time_and_its_error_count_only_the_trials_that_stop():
    stopped = TIMES[np.isfinite(TIMES)]
    assert TRIALS.mean_time_se == pytest.approx(stats.sem(stopped))
    interval = stats.ttest_1samp(stopped, 0).confidence_interval()
    assert TRIALS.mean_time_interval == pytest.approx(tuple(interval))


@pytest.mark.parametrize("name, hits", [("error_rate", 2), ("undecided_rate", 3)])
def test_a_rate_and_its_error_count_all_the_trials(name, hits):
    assert getattr(TRIALS, name) == hits / 10
    assert getattr(TRIALS, f"{name}_se") == pytest.approx(stats.binom.std(10, hits / 10) / 10)
    interval = stats.binomtest(hits, 10).proportion_ci()
    assert getattr(TRIALS, f"{name}_interval") == pytest.approx(tuple(interval))
