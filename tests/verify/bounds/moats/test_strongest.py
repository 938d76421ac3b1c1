"""The strongest bound of given moats, where a deadline is met exactly."""

from fractions import Fraction as F
from pathlib import Path

import patrolcheck
from impl.model.problem import Problem, deadlines_only
from tests.support import make_map
from verify.bounds.moats.evidence import Evidence
from verify.bounds.moats.strongest import strongest_proof
from verify.solve import Settings, solve

TIGHT_PAIR = patrolcheck.read_map(Path(__file__).parents[3] / "faults" / "moats-zero-division" / "map.json")


def test_moats_around_weightless_nodes_bound_no_cost():
    evidence = Evidence((0, 1), (-1, -1), (1, 1), 1)
    assert strongest_proof(deadlines_only(TIGHT_PAIR, 1), evidence, floor=1.0) is None


def test_a_deadline_that_is_met_exactly_does_not_hide_a_bound():
    """One agent is tied to a and b, so the other has c and d."""
    map = make_map("ab1 bc9 cd1", importance={"a": 0, "b": 0}, deadlines={"a": 2, "b": 2})
    evidence = Evidence((0, 1, 2, 3), (4, 4, 5, 5, -1, -1), (1, 1, 1, 1, 8, 8), 2)
    assert strongest_proof(Problem(map, 2, "weighted-max"), evidence, floor=0.0).bound == F(2)


def test_a_time_average_with_tight_deadlines_is_bounded():
    solution = solve(Problem(TIGHT_PAIR, 1, "time-average"), settings=Settings(60, 0, "bounds", turns=200))
    assert 1 <= solution.lower_bound <= 2
