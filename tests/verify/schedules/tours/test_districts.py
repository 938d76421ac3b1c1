"""Agents for parts of a map that lie far apart."""

from fractions import Fraction as F

from impl.model.problem import Problem
from tests.support import town
from tests.verify.schedules.support import best_of


def test_far_apart_districts_get_their_own_agents():
    near = town(4)
    edges = {**near.edges, **{(a + 16, b + 16): time for (a, b), time in near.edges.items()}}
    both = type(near)(tuple(map(str, range(32))), edges | dict.fromkeys([(0, 16), (16, 0)], F(10**4)))
    assert best_of(Problem(both, 2), ["k-opt"], 40) < 1000
