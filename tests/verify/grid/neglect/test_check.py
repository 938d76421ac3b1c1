"""The search for forced neglect."""

from fractions import Fraction as F

from impl.model.problem import Problem
from tests.support import make_map
from verify.grid.neglect.check import always_neglects


def test_the_search_for_neglect_takes_turns():
    problem = Problem(make_map("ab1 bc1 cd1 de99", deadlines=dict.fromkeys("abcd", 12)), 1)
    *waits, answer = always_neglects(problem, F(1))
    assert answer is True
    assert set(waits) == {None}
