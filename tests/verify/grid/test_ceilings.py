from dataclasses import replace
from fractions import Fraction as F

import pytest

from impl.model.problem import Objective, Problem
from tests.support import make_map
from tests.verify.support import HERE
from verify.solve import solve


@pytest.mark.parametrize("engine", ["z3", "cadical", "search"])
@pytest.mark.parametrize("objective", ["norm:1.5", "norm:30"])
def test_a_norm_whose_terms_must_be_rounded_is_still_proved(engine, objective):
    problem = Problem(make_map("ab3/4 ba9/4", importance={"a": "1/2"}), 1, Objective.parse(objective))
    solution = solve(problem, F(1), settings=replace(HERE, engine=engine))
    assert (solution.status, solution.cost) == ("optimal", problem.objective.value(problem.map, [F(3, 4), F(15, 4)]))
