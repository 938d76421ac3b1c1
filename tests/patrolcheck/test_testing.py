import pytest

from impl.model.problem import Problem
from patrolcheck import planners, testing
from tests.support import town


def test_a_check_that_decides_nothing_says_why_and_fails_only_if_strict():
    problem = Problem(town(7), 3, "average")
    with pytest.raises(pytest.skip.Exception, match="only known to lie between"):
        testing.assert_within_factor(planners.cyclic, problem, 1, time_limit=0.05)
    with pytest.raises(AssertionError, match="decided nothing: the map has no deadlines"):
        testing.assert_meets_deadlines(planners.cyclic, problem, strict=True)
