"""Branch and cut offers only real tours, whatever length it is asked to beat."""

from pathlib import Path

import pytest

import patrolcheck
from impl.model.problem import Problem
from tests.support import checked_proofs, make_map
from tests.verify.bounds.support import HUGE, table
from verify.bounds.shortest_tour.tree import TourBound, branch_and_cut
from verify.bounds.shortest_tour.walks import Walks

NOT_EULERIAN = Path(__file__).parents[3] / "faults" / "two-agents-not-eulerian" / "map.json"


@pytest.mark.parametrize("unit", [1, 10, HUGE])
@pytest.mark.parametrize("units", [5, 6, 7, 24, 25])
@pytest.mark.parametrize("ticks", [-1, 0, 1])
def test_two_triangles_are_not_taken_for_a_tour(unit, units, ticks):
    """Apart they are 6 units long, and the shortest tour is 24."""
    map = make_map(" ".join(f"{edge}{unit}" for edge in ("ab", "bc", "ca", "de", "ef", "fd")) + f" ad{9 * unit}")
    enough = units * unit + ticks
    found = list(branch_and_cut(Walks(table(map)), lambda: enough))
    assert all(set(tour) == set(range(6)) for tour in found if isinstance(tour, list))
    assert isinstance(found[-1], TourBound)
    assert min(enough, 24 * unit) - unit // 10**9 <= found[-1].length <= 24 * unit


def test_two_agents_are_bounded_on_a_map_whose_lengths_share_a_factor():
    problem = Problem(patrolcheck.read_map(NOT_EULERIAN), 2, "average")
    assert len(checked_proofs(problem, ["two-agents"], 10_000)) == 1
