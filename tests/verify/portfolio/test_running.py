import math
from dataclasses import replace
from fractions import Fraction as F

import pytest

import patrolcheck
from impl.model.problem import Problem
from tests.support import make_map, town
from tests.verify.support import HARD
from verify.registry import GROUPS
from verify.solve import Settings, solve


@pytest.mark.stops_engines
def test_the_memory_limit_ends_engines_but_not_the_run():
    solution = solve(HARD, settings=Settings(15, jobs=1, engine="search,heuristics", memory_limit=90 * 2**20))
    assert solution.status == "feasible"
    assert any("memory limit" in note for note in solution.notes)


@pytest.mark.parametrize(
    ("problem", "step", "engine", "limit"),
    [
        (Problem(town(21), 3), None, "z3", "at most 400 nodes"),
        (Problem(make_map("ab1 bc1", deadlines={"a": 9, "b": 9, "c": 9}), 1), F(1, 20_000), "cadical-only", "too fine"),
        (
            Problem(replace(town(36), deadlines=(F(16_000), F(32_000)) * 648), 3),
            None,
            "portfolio",
            "at most 1,200 nodes",
        ),
    ],
)
def test_a_problem_too_large_for_every_engine_ends_with_the_reason(problem, step, engine, limit, monkeypatch):
    """There is no time limit, so this ends only if engines that wait for each other are seen to be waiting."""
    monkeypatch.setitem(GROUPS, "cadical-only", ("cadical-horizon", "cadical-bisection", "neglect", "search"))
    solution = solve(problem, step, settings=Settings(math.inf, 2, engine))
    (note,) = solution.notes
    assert solution.status == "unknown"
    assert "too large for every engine" in note
    assert limit in note


def test_the_search_goes_on_for_a_while_after_epsilon_is_reached(monkeypatch):
    """The nearest-neighbour tour is within this epsilon. With an endless grace, only the optimum ends the search."""
    monkeypatch.setattr("verify.portfolio.running._GRACE", math.inf)
    problem = Problem(patrolcheck.read_map("example:campus"), 3)
    solution = solve(problem, epsilon=F(10), settings=Settings(120, 2))
    assert solution.cost == solution.continuous_lower_bound == F(2149, 6)
