"""Small maps and a planner that the tests of planning share."""

from fractions import Fraction as F

from impl.model.problem import Problem
from impl.planning.situation import Move
from tests.support import make_map

LINE = make_map("ab1 bc2")
RING = Problem(make_map("ab1/2 bc1/2 ca1/2"), 1)


def onward(now):
    return Move({"a": "b", "b": "c", "c": "a"}[now.node], F(1, 4))
