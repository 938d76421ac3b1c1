"""Run with `pytest examples`. The second test fails, because this planner really does lose to the optimum."""

from hypothesis import given, settings
from my_planner import idlest_neighbour

from patrolcheck.generators import problems
from patrolcheck.testing import assert_valid, assert_within_factor


@settings(deadline=None, derandomize=True)
@given(problems())
def test_it_makes_only_legal_moves(problem):
    assert_valid(idlest_neighbour, problem)


@settings(deadline=None, derandomize=True)
@given(problems())
def test_it_is_near_optimal(problem):
    assert_within_factor(idlest_neighbour, problem, 1.5)
