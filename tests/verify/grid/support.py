"""A question on a grid, with a default for every part."""

from fractions import Fraction as F

from impl.model.problem import Problem
from tests.support import make_map
from verify.grid.instants import Grid
from verify.grid.limits import GridLimits

ODD = make_map("ab3/2 bc1 ca9/4 cd1", importance={"a": 2, "d": 0}, deadlines={"b": "13/4", "d": 6})


def limits(map=ODD, agents=2, objective="weighted-max", ceiling=F(7), step=F(1), banned=()):
    return GridLimits(Grid(Problem(map, agents, objective), step), ceiling, banned)
