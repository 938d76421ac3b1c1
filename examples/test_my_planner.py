"""Run with `pytest examples`. The last test fails, because this planner really does lose to the optimum."""

from hypothesis import given, settings
from my_planner import Rotor

import patrolcheck as pc
from patrolcheck.generators import problems
from patrolcheck.testing import assert_within_factor


def test_it_is_good_enough_on_our_site():
    assert_within_factor(Rotor, pc.Problem(pc.read_map("example:campus"), 3), 10, seeds=3, strict=True)


@settings(deadline=None, derandomize=True)
@given(problems())
def test_it_is_near_optimal(problem):
    assert_within_factor(Rotor, problem, 1.5, strict=True)
