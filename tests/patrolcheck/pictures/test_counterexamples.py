"""The picture of a counterexample."""

import pytest

import patrolcheck
from patrolcheck import plots
from patrolcheck.pictures.style import new_axes
from tests.patrolcheck.pictures.support import COUNTEREXAMPLE, FROZEN, drawn


def test_a_counterexample_marks_its_instant():
    found = patrolcheck.replay(COUNTEREXAMPLE).counterexample
    plots.plot_counterexample(axes := new_axes(), found)
    assert list(axes.lines[-1].get_xdata()) == [float(found.outcome.instant)] * 2


@pytest.mark.parametrize("name", ["format-1/counterexamples/planner", "format-1/counterexamples/bound"])
def test_a_counterexample_shows_the_whole_gap_above_a_shorter_one(name):
    found = patrolcheck.replay(FROZEN / name).counterexample
    plots.plot_counterexample(axes := new_axes(), found)
    lengths = []
    for panel in axes.figure.axes:
        (since, level), (until, _) = drawn(panel, "gap")
        assert panel.get_xlim()[0] <= since < until <= panel.get_xlim()[1]
        assert panel.get_yticklabels()[int(level)].get_text() == found.outcome.node
        lengths.append(until - since)
    assert float(found.outcome.observed) == lengths[0] > lengths[1]
