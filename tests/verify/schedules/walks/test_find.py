"""Long walks reach optima that no partition does."""

from fractions import Fraction as F

from impl.model.problem import Objective, Problem
from tests.support import make_map
from tests.verify.schedules.support import best_of


def test_a_walk_returns_to_what_matters():
    """Every partition costs 24. Going a, b, a, c, a, b, a, d costs 16."""
    problem = Problem(make_map("ab1 ac1 ad1", importance={"b": 4}), 1, Objective.parse("weighted-max"))
    assert (best_of(problem, ["annealing"], 20), best_of(problem, ["walks"], 40)) == (24, 16)


def test_a_walk_meets_deadlines_that_no_partition_does():
    problem = Problem(make_map("ab1 ac1 ad1", deadlines={"b": 4, "c": 8, "d": 8}), 1)
    assert (best_of(problem, ["annealing"], 20, F(1)), best_of(problem, ["walks"], 40, F(1))) == (None, 8)
