"""The time grid."""

from fractions import Fraction as F

from impl.model.problem import Problem
from tests.support import make_map
from verify.grid.instants import Grid


def test_a_grids_schedule_is_in_time_and_not_in_steps():
    schedule = Grid(Problem(make_map("ab1"), 1), F(1, 2)).schedule(5, [[(0, 0), (1, 2)]], [0], [0])
    assert (schedule.period, [row.time for row in schedule]) == (F(5, 2), [0, 1])
