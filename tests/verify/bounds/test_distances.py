"""The distances and nodes that several bounds use."""

from fractions import Fraction as F

from impl.model.problem import Problem
from tests.support import make_map
from verify.bounds.distances import distances, heaviest_nodes, rough_tour_length


def test_distances_are_in_ticks_and_a_rough_tour_is_in_time():
    problem = Problem(make_map("ab1/2 bc2 ca3", both_ways=False, importance={"a": 2, "c": 2}), 1, "weighted-max")
    assert distances(problem, [2, 0]).tolist() == [[0, 6], [5, 0]]
    assert (rough_tour_length(problem), heaviest_nodes(problem)) == (F(11, 2), (2, [0, 2]))
