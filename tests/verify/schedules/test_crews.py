"""Teams for unequal deadlines."""

import math
from dataclasses import replace
from fractions import Fraction as F

from impl.model.problem import Problem
from tests.support import town
from tests.verify.schedules.support import best_of


def test_unequal_deadlines_on_a_large_map_get_crews_of_their_own():
    map = town(36)
    map = replace(map, deadlines=tuple(F(300 if node < 3 else 40_000) for node in range(len(map.nodes))))
    assert best_of(Problem(map, 5), ["tours"], 5, F(1)) is None
    assert best_of(Problem(map, 5), ["crews"], 5, F(1)) < math.inf
