"""Closed walks with agents evenly spaced on them."""

from fractions import Fraction as F

from impl.baselines.tours import spaced_within_deadlines
from impl.evaluation.evaluate import evaluate
from impl.model.paths import Paths
from tests.support import make_map


def test_teams_of_different_paces_share_the_shortest_period_that_keeps_their_deadlines():
    map = make_map("ab2 bc9 cd3", deadlines={"a": 4, "d": 7})
    paths, teams = Paths.in_steps(map, F(1)), [([0, 1], 1), ([2, 3], 1)]
    schedule = spaced_within_deadlines(paths, F(1), teams)
    assert schedule.period == 12
    assert evaluate(schedule).meets_deadlines
    assert spaced_within_deadlines(paths, F(1), [([0, 1, 2, 3], 2)]) is None
