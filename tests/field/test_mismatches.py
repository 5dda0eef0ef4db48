"""A history that does not suit its watch is mended or gets a warning; one that does gets none."""

import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cascadebook as cb

STREET = cb.Network(nx.path_graph(20))
VALUES = np.random.default_rng(0).normal(size=(68, 20))
TABLE = pd.DataFrame(VALUES)
COUNTS = pd.DataFrame(np.random.default_rng(0).poisson(0.02, (68, 20)))
DAYS = pd.date_range("2024-05-01", periods=68)
DATED = COUNTS.set_axis(DAYS)


def warnings_of(quiet, later):
    """Return the warnings of `locate`, which a Monitor must give as well, and once only."""
    problem = cb.Problem(STREET, cb.Baseline(quiet))
    rows = [row for _, row in later.iterrows()] if hasattr(later, "iterrows") else later
    with warnings.catch_warnings(record=True, action="always") as at_once:
        cb.locate(problem, later)
    with warnings.catch_warnings(record=True, action="always") as row_by_row:
        monitor = cb.Monitor(problem, stop=False)
        for row in rows:
            monitor.update(row)
    messages = [str(each.message) for each in at_once]
    assert messages == [str(each.message) for each in row_by_row]
    return messages


SUITED = {
    "arrays": (VALUES[:60], VALUES[60:]),
    "both labelled": (TABLE.iloc[:60, ::-1], TABLE[60:]),
    "one labelled, in order": (VALUES[:60], TABLE.iloc[60:, 3:9]),
    "a few new sensors": (TABLE.iloc[:60, 4:], TABLE[60:]),
    "dead sensors": (TABLE.iloc[:60, :5], TABLE.iloc[60:, :5].reindex(columns=TABLE.columns)),
    "numbered afresh": (COUNTS[:60], COUNTS[60:].reset_index(drop=True)),
    "later dates": (DATED[:60], DATED[60:]),
}
UNSUITED = [
    ("quiet readings have no labels", VALUES[:60], TABLE.iloc[60:, ::-1]),
    ("watched readings have no labels", TABLE.iloc[:60, ::-1], VALUES[60:]),
    ("lacks 17 of the 20", TABLE.iloc[:60, :3], TABLE[60:]),
    ("lacks 17 of the 20", TABLE.iloc[:60, :3].reindex(columns=TABLE.columns), VALUES[60:]),
    ("lacks 3 of the 4", TABLE.iloc[:60, :17], TABLE.iloc[60:, 16:]),
    ("dates, such as 2024-06-30", DATED, DATED[60:]),
    ("dates, such as 2024-07-03", DATED.drop(DAYS[60:63]), DATED[60:]),
    ("watched rows", TABLE[:61], TABLE[60:]),
    ("watched rows", VALUES, VALUES[60:]),
    ("watched rows", VALUES.astype("float32"), VALUES[60:]),
    ("watched rows", VALUES, VALUES[60:].astype("float32")),
    ("watched rows", VALUES.astype("float16"), VALUES[60:]),
    ("watched rows", VALUES, VALUES[60:].astype("float16")),
    ("quiet readings may have been", np.full((60, 20), 300.1, "float16"), np.full((8, 20), 300.1)),
    ("watched readings may have been", np.full((60, 20), 5001), np.full((8, 20), 5001, "float16")),
    ("dates, such as 2024-06-30", DATED.set_axis(DAYS.date), DATED[60:]),
    ("dates, such as 2024-06-30", DATED, DATED.set_axis(DAYS.astype(str))[60:]),
]


@pytest.mark.parametrize("case", SUITED)
def test_a_history_that_suits_gets_no_warning(case):
    assert warnings_of(*SUITED[case]) == []


@pytest.mark.parametrize("cause, quiet, later", UNSUITED, ids=range(len(UNSUITED)))
def test_one_that_does_not_gets_one_warning(cause, quiet, later):
    (message,) = warnings_of(quiet, later)
    assert cause in message


@pytest.mark.parametrize("level", [0.7, 0.1, np.log(2), 8_000_000_123])
@pytest.mark.parametrize("narrow", ["history", "watch"])
@pytest.mark.parametrize("widened", [False, True])
def test_single_precision_beside_double_changes_nothing(level, narrow, widened):
    values = VALUES.copy()
    values[:, 5:10] = level
    tables = {"history": values[:60], "watch": values[60:]}

    def scores():
        problem = cb.Problem(STREET, cb.Baseline(tables["history"], "both"), starts="any")
        return cb.locate(problem, tables["watch"]).scores

    expected = scores()
    tables[narrow] = tables[narrow].astype("float32").astype(float if widened else "float32")
    pd.testing.assert_series_equal(scores(), expected)


@pytest.mark.parametrize("precision", ["float32", "float64"])
def test_a_history_that_is_joined_from_both_precisions_changes_nothing(precision):
    values = VALUES.copy()
    values[:, 5:10] = 0.7
    joined = np.vstack([values[:40].astype("float32"), values[40:60]])
    expected = cb.locate(cb.Problem(STREET, cb.Baseline(values[:60], "both")), values[60:])
    problem = cb.Problem(STREET, cb.Baseline(joined, "both"))
    found = cb.locate(problem, values[60:].astype(precision))
    pd.testing.assert_series_equal(found.scores, expected.scores)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("level", [0.7, 0.1, 300.1, 1013.3, 5001, 1e-9])
@pytest.mark.parametrize("narrow", ["history", "watch"])
@pytest.mark.parametrize("other", ["float32", "float64"])
@pytest.mark.parametrize("columns", [slice(None), slice(3, 12)], ids=["all", "some"])
def test_half_precision_beside_another_raises_no_alarm(level, narrow, other, columns):
    values = VALUES.astype(other)
    values[:, 5:10] = level
    halved = values.copy()
    halved[:, columns] = values[:, columns].astype("float16")
    history, watch = (halved, values) if narrow == "history" else (values, halved)
    expected = cb.find_source(STREET, halved[60:], cb.Baseline(halved[:60], "both"))
    found = cb.find_source(STREET, watch[60:], cb.Baseline(history[:60], "both"))
    assert not found.stopped
    pd.testing.assert_series_equal(found.scores, expected.scores)


def test_a_small_step_from_a_round_level_is_still_found():
    values = VALUES.copy()
    values[:, 5:10] = 1000
    values[60:, 5:10] = 1000.1
    assert cb.find_source(STREET, values[60:], cb.Baseline(values[:60])).source in range(5, 10)


@pytest.mark.parametrize("offset", [5000, 10**9])
def test_counts_too_large_for_a_low_precision_are_still_told_apart(offset):
    counts = np.random.default_rng(0).poisson(1, (68, 20))
    usual = [cb.Baseline(each + counts[:60]) for each in (0, offset)]
    small = cb.locate(cb.Problem(STREET, usual[0]), counts[60:])
    large = cb.locate(cb.Problem(STREET, usual[1]), offset + counts[60:])
    pd.testing.assert_series_equal(small.scores, large.scores)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("times", [range(68), DAYS])
def test_a_column_t_is_the_time_unless_it_is_a_vertex(times):
    rows = [{"t": t} | dict(row) for t, (_, row) in zip(times, COUNTS.iterrows(), strict=True)]
    expected = cb.locate(cb.Problem(STREET, cb.Baseline(COUNTS[:60])), COUNTS[60:])
    found = cb.locate(cb.Problem(STREET, cb.Baseline(rows[:60])), rows[60:])
    pd.testing.assert_series_equal(found.scores, expected.scores)

    rows = [dict(zip("rstu", row, strict=False)) for row in VALUES]
    rows[-1]["t"] = 99
    problem = cb.Problem(cb.Network(nx.path_graph("rstu")), cb.Baseline(rows[:60]))
    assert cb.locate(problem, rows[60:], stop=False).loudest == "t"
