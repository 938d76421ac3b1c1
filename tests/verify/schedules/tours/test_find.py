"""The k-opt search for a short tour."""

from fractions import Fraction as F

import pytest

from impl.model.paths import Paths
from impl.model.problem import Problem
from tests.support import checked_proofs, town
from tests.verify.schedules.support import best_of


@pytest.mark.parametrize(("one_way", "seed"), [(0, 1), (0, 2), (0.5, 3), (0.9, 4)])
def test_the_tour_search_finds_the_shortest_tour(one_way, seed):
    problem = Problem(town(7, one_way, seed), 1)
    shortest = checked_proofs(problem, ["one-agent"], 10**6)[-1].bound
    assert best_of(problem, ["tours"], 5) > best_of(problem, ["k-opt"], 60) == shortest


def test_a_large_map_gets_schedules_and_a_bound_with_no_distance_matrix(monkeypatch):
    monkeypatch.delattr(Paths, "matrix")
    problem = Problem(town(40, 0.2), 9)
    bound = checked_proofs(problem, ["moats"], 100)[-1].bound
    assert bound < best_of(problem, ["k-opt"], 40) < bound * F(11, 10) < best_of(problem, ["tours"], 5)
