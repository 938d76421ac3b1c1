"""The picture of a bound's evidence."""

import warnings
from dataclasses import replace
from fractions import Fraction as F

import pytest

import patrolcheck
from impl.model.problem import Problem
from patrolcheck import plots
from patrolcheck.pictures.style import new_axes
from verify.solve import Settings, solve


@pytest.mark.parametrize(
    ("map", "agents", "objective", "says"),
    [
        ("example:campus", 3, "max", "That takes 1074.5"),
        ("example:site", 2, "max", "Each moat"),
        ("example:depot", 2, "average", "prizes"),
    ],
)
def test_a_bound_is_drawn_from_its_evidence(map, agents, objective, says):
    with warnings.catch_warnings(action="ignore"):
        problem = Problem(replace(patrolcheck.read_map(map), deadlines=()), agents, objective)
    how = Settings(jobs=0, engine="bounds", turns=60, without=("counting", "two-agents"))
    plots.plot_bound(axes := new_axes(), answer := solve(problem, None, F(1, 100), how))
    title = " ".join(axes.get_title().split())
    assert says in title
    assert f"less than {float(answer.continuous_lower_bound):.6g}" in title
    assert axes.collections
