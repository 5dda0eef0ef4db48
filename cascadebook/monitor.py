"""Run a rule on real readings, a row at a time or all at once."""

from typing import Any

import numpy as np

from . import record
from .balls import Field
from .network import Network
from .problem import Problem, require_problem
from .result import Result
from .rules import TIE, rule_named
from .scores import Scores
from .time_labels import label_of, require_even_clock


class Monitor:
    """Watch a stream of readings. The arguments are those of `locate`.

    Examples
    --------
    >>> line = cb.Lattice(1)
    >>> monitor = cb.Monitor(cb.Problem(line, cb.Gaussian(0, 2), [0, 1, 2]))
    >>> monitor.update({0: 0.3, 1: 1.1, 2: -0.4})
    Result(undecided after 1 row; best guess 1; confidence set of 3 in 3)
    >>> monitor.update({-1: 0.1, 0: 2.4, 1: 1.8, 2: 2.2, 3: -0.2})
    Result(stopped at row 1; source 1; confidence set of 1 in 3)
    """

    def __init__(self, problem: Problem, rule: str = "msprt", *, stop: bool = True) -> None:
        self._problem, self._name, self._stop = require_problem(problem), rule, stop
        self._rule = rule_named(rule)
        self._scores = Scores(problem, streams=1, confidence_sets=True)
        self._labels: list[Any] = []
        self._final: Result | None = None

    def update(self, row: Any) -> Result:
        """Take the next step's readings and return the result so far.

        The row is a 1-D array in the order of ``graph.vertices``, or a Series or dict keyed by
        vertex; a Series' name is its time label. A row that is refused changes nothing. After
        the stop, further rows leave the result as it was.
        """
        name = getattr(row, "name", None)
        label = self._scores.step if name is None else name
        evidence = record.from_row(self._problem, row, label).field(0)
        if self._final is not None:
            return self._final
        if name is not None:
            require_even_clock([*self._labels[-9:], label])
        self._add(evidence)
        self._labels.append(label)
        result = self._result(self._labels)
        self._final = result if result.stopped and self._stop else None
        return result

    def _add(self, evidence: Field) -> None:
        reach, graph, keys = np.inf, self._problem.graph, self._problem._keys
        if not isinstance(graph, Network):  # no ball need grow past the farthest reading
            seen = graph._separation(keys[0], np.append(evidence.keys, keys[0]))
            reach = seen.max() + self._problem._near.distances(0).max()
        self._scores.add(evidence, self._scores.next_balls(reach))

    def _stops(self) -> bool:
        scores = self._scores
        return len(self._rule.stopping(self._problem, scores.claim, scores.rival)[0]) > 0

    def _result(self, labels: Any) -> Result:
        problem, scores = self._problem, self._scores
        (stopped,), (estimate,) = self._rule.decide(problem, scores.claim, scores.rival)
        timing = np.argmax(scores.totals[:, 0] >= scores.rival[0] - TIE, axis=0)
        start, speed = (float(values[timing[estimate]]) for values in problem._timings)
        last = scores.step - 1
        assert scores.plausible is not None
        return Result(
            stopped=bool(stopped),
            time=last if stopped else None,
            source=problem.candidates[estimate],
            start=int(start),
            speed=speed,
            steps=scores.step,
            rule=self._name,
            time_label=label_of(labels, last) if stopped else None,
            start_label=label_of(labels, int(start)),
            problem=problem,
            _scores=scores.rival[0].copy(),
            _timing=timing,
            _plausible=scores.plausible[0].copy(),
        )


def locate(problem: Problem, readings: Any, rule: str = "msprt", *, stop: bool = True) -> Result:
    """Name the source of a cascade, as early in the readings as the rule allows.

    Parameters
    ----------
    problem : Problem
    readings : 2-D array or DataFrame
        A row for each step. An array has a column for each vertex, in the order of
        ``graph.vertices``. A DataFrame's columns are vertex labels, and may be only some of
        them; its index labels the time. NaN means no reading.
    rule : {"msprt", "weighted", "posterior"}
        The paper's test; a test that spends alpha by distance, and is faster on the line; or a
        Bayesian rule, whose error is at most alpha only on average over the sources.
    stop : bool
        If False, weigh the whole record and apply the rule once, at the last row.

    Examples
    --------
    >>> import networkx as nx
    >>> problem = cb.Problem(cb.Network(nx.path_graph("abcde")), cb.Gaussian(0, 2))
    >>> cb.locate(problem, [[0.2, 1.5, 0.1, 0.6, -1.0], [2.3, 1.7, 2.1, 0.4, 0.0]])
    Result(stopped at row 1; source 'b'; confidence set of 1 in 5)
    """
    monitor = Monitor(problem, rule, stop=stop)
    checked = record.from_table(problem, readings)
    labels: Any = range(len(checked.evidence))
    if hasattr(readings, "columns"):
        labels = readings.index
        require_even_clock(labels)
    for step in range(len(labels)):
        monitor._add(checked.field(step))
        if stop and monitor._stops():
            break
    return monitor._result(labels)
