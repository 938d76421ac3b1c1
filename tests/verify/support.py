"""What the solver's tests share."""

import math
from dataclasses import replace
from fractions import Fraction as F

from hypothesis import strategies as st

from impl.model.problem import Objective, Problem
from patrolcheck.studies.stand_ins import road_map
from properties.search.generators import OBJECTIVES, problems
from verify.solve import Settings, solve

HERE = Settings(math.inf, jobs=0, turns=50_000)
HARD = Problem(road_map(22, 56, F(1), 1, F(1)), 3, Objective.parse("average"))


def tame(problem):
    """A node of very low importance may wait so long that exhaustive search cannot follow."""
    importance = tuple(weight and min(max(weight, F(1, 2)), 1) for weight in problem.map.importance)
    return replace(problem, map=replace(problem.map, importance=tuple(map(F, importance))))


small_problems = st.one_of(
    problems(max_nodes=nodes, max_time=3, unit=unit, objectives=objectives, deadlines=deadlines, trivial=True)
    for nodes, objectives in ((4, OBJECTIVES[:2]), (3, OBJECTIVES[2:]))
    for unit in (1, "3/4")
    for deadlines in (False, True)
).map(tame)


def solved(problem, step=F(1), engine="search,heuristics"):
    solution = solve(problem, step, settings=Settings(math.inf, jobs=0, engine=engine, evidence=True, turns=20_000))
    assert solution.status in ("optimal", "infeasible")
    return solution


def optimum(problem, step=F(1)):
    return math.inf if (cost := solved(problem, step).cost) is None else cost
