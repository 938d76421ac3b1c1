import math

from impl.model.problem import Problem
from tests.support import make_map
from tests.verify.support import HERE
from verify.solve import solve


def test_deadlines_that_force_neglect_are_not_infeasible():
    solution = solve(Problem(make_map("ab1 bc5", deadlines={"a": 2}), 1), settings=HERE)
    assert (solution.status, solution.cost) == ("optimal", math.inf)
