from dataclasses import replace
from fractions import Fraction as F

from impl.model.problem import Objective, Problem
from tests.support import make_map
from tests.verify.support import HERE
from verify.solve import solve


def test_a_fine_grid_gets_its_bound_from_a_coarse_one():
    problem = Problem(make_map("ab1.001 bc2.003", importance={"a": 2}), 1, Objective.parse("norm:2"))
    solution = solve(problem, F(1, 100_000), settings=replace(HERE, engine="search", turns=400))
    assert solution.proofs[0].relaxed
    assert 0 < solution.gap < 0.2
    assert solution.status == "feasible"
