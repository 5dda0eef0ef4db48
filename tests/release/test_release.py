"""A program written against a release, and what it stored, keep working."""

import html
import json
import lzma
import pickle
from importlib import import_module
from pathlib import Path

import listing
import pandas as pd
import pytest
import stored

import cascadebook as cb

HERE = Path(__file__).parent
each_release = pytest.mark.parametrize("path", sorted(HERE.glob("*.json")), ids=lambda p: p.stem)


def accepts(new, old):
    """Whether every call that fitted the old arguments fits the new, with the same defaults."""
    positional = [each for each in old if each[1] == "POSITIONAL_OR_KEYWORD"]
    added = [each for each in new if each not in old]
    optional = all(default is not None or kind.startswith("VAR") for _, kind, default in added)
    return new[: len(positional)] == positional and all(each in new for each in old) and optional


@each_release
def test_every_name_member_argument_and_default_is_kept(path):
    now, released = listing.interface(), json.loads(path.read_text())["interface"]
    assert len(released) > 150 and not released.keys() - now.keys()
    assert not [name for name, old in released.items() if old and not accepts(now[name], old)]


def test_a_changed_call_would_be_noticed():
    a, b = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]
    assert accepts([a, b, ["c", "KEYWORD_ONLY", "0"]], [a, b])
    for new in [[a], [b, a], [a, [*b[:2], "2"]], [a, b, ["c", "KEYWORD_ONLY", None]]]:
        assert not accepts(new, [a, b])


@each_release
def test_names_import_from_their_old_homes(path):
    for name, home in json.loads(path.read_text())["homes"].items():
        assert getattr(import_module(home), name) is getattr(cb, name)
    assert cb.problem.Problem is cb.Problem and cb.inference.monitor.locate is cb.locate
    assert import_module("cascadebook.symbolic") is cb.symbolic
    assert import_module("cascadebook.theory.counted").exact_law(cb.Gaussian(0, 1), 1, 1) is None


STORED = {
    (path.name.partition(".")[0], title): kept
    for path in sorted(HERE.glob("*.pickle.xz"))
    for title, kept in pickle.loads(lzma.decompress(path.read_bytes())).items()
}


def needs_newer_pandas(key):
    unreadable = b"StringDtype" in STORED[key][0] and pd.__version__.startswith("2.")
    return pytest.mark.skipif(unreadable, reason="pandas 2 cannot load pandas 3's strings")


def each_stored(kind=""):
    keys = [key for key in STORED if key[1].startswith(kind)]
    keys = [pytest.param(*key, marks=needs_newer_pandas(key)) for key in keys]
    return pytest.mark.parametrize("release, title", keys)


def assert_as_released(said, released):
    for name, value in released.items():
        is_float = name in ("posterior", "mass", "best score", "constants", "evidence")
        assert said[name] == (pytest.approx(value, abs=1e-6) if is_float else value), name


@each_release
def test_every_public_class_is_stored(path):
    names = json.loads(path.read_text())["homes"]
    classes = {name for name in names if isinstance(getattr(cb, name), type)}
    assert classes == {title.split(",")[0] for release, title in STORED if release == path.stem}


@each_stored()
def test_a_pickle_loads_and_answers_as_it_did_and_so_does_its_own_pickle(release, title):
    data, given, released = STORED[release, title]
    thing = pickle.loads(data)
    assert type(thing) is getattr(cb, title.split(",")[0])
    for each in (pickle.loads(pickle.dumps(thing)), thing):
        assert_as_released(stored.use(each, given), released)


@each_stored("Result")
def test_a_pickled_result_has_all_that_a_new_one_has(release, title):
    old = pickle.loads(STORED[release, title][0])
    rule, rows = STORED[release, title.replace("Result", "Problem")][1]
    new = stored.feed(cb.Monitor(old.problem, rule), rows[: stored.SEEN])
    assert (old, old.ball) == (new, new.ball)
    assert repr(old).splitlines()[0] == repr(new).splitlines()[0]
    assert repr(old.source) in html.unescape(old._repr_html_())
    pd.testing.assert_frame_equal(old.ranking[["score"]][:3], new.ranking[["score"]][:3])
    if len(old.problem.starts) == len(old.problem.speeds) == 1:
        pd.testing.assert_series_equal(old.posterior, new.posterior)


@each_release
def test_a_pickled_problem_simulates_as_a_new_one_does(path):
    old = pickle.loads(STORED[path.stem, "Problem, stopped"][0])
    new = cb.Problem(stored.networks()["town"], cb.Gaussian(0, 2))
    times = [cb.simulate(each, (1, 2), 20, rng=0).times.tolist() for each in (old, new)]
    assert times[0] == times[1] and cb.bounds(old, (1, 2)) == cb.bounds(new, (1, 2))


@each_stored("Monitor, ranks")
def test_a_pickled_monitor_with_a_baseline_learns_all_that_a_new_one_knows(release, title):
    data, (rule, rows), _ = STORED[release, title]
    old = pickle.loads(data)
    new = cb.Monitor(pickle.loads(STORED[release, title.replace("Monitor", "Problem")][0]), rule)
    stored.feed(new, rows[: stored.SEEN])
    jolt = [dict.fromkeys(rows[0], level) for level in (-9, -8, 9, 8)]
    for step, row in enumerate(jolt, stored.SEEN):
        was, expected = (stored.feed(each, [row], step) for each in (old, new))
        assert was.loudest is not None and repr(was) == repr(expected)


@each_stored("Result, ranks")
def test_a_pickled_result_has_a_loudest_sensor_if_its_release_had_them(release, title):
    interface = json.loads((HERE / f"{release}.json").read_text())["interface"]
    loudest = pickle.loads(STORED[release, title][0]).loudest
    rule, rows = STORED[release, title.replace("Result", "Problem")][1]
    problem = pickle.loads(STORED[release, title.replace("Result", "Problem")][0])
    new = stored.feed(cb.Monitor(problem, rule), rows[: stored.SEEN])
    assert loudest == (new.loudest if "Result.loudest" in interface else None)


def test_a_monitor_from_a_later_release_is_refused(monkeypatch):
    monitor = cb.Monitor(cb.Problem(cb.Lattice(1), cb.Gaussian(0, 1), [0, 1]))
    monkeypatch.setattr(f"{cb.Monitor.__module__}.VERSION", 99)
    with pytest.raises(cb.InputError, match="Upgrade cascadebook"):
        pickle.loads(pickle.dumps(monitor))
