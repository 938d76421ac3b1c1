"""Objectives, teams, and the nodes that they watch."""

from fractions import Fraction as F

import pytest

from impl.algorithms.algorithm1_epsilon_bounds import corrected_bound
from impl.errors import InputError
from impl.model.problem import Objective, Problem
from impl.numeric.costs import norm
from tests.support import make_map

MAP = make_map("ab2 bc4", importance={"a": 3, "b": 4, "c": 0}, deadlines={"c": 9})


@pytest.mark.parametrize(
    ("text", "scale", "unit", "value"),
    [
        ("max", 1, 1, 6),
        ("average", 1, 1, F(11, 3)),
        ("weighted-max", 1, 4, 12),
        ("norm:2", 2, 10, norm([F(12), F(24)], F(2))),
        ("norm:1", 1, 7, 18),
    ],
)
def test_objectives(text, scale, unit, value):
    objective = Objective.parse(text, scale)
    assert (str(objective), objective.unit(MAP), objective.value(MAP, [F(2), F(3), F(6)])) == (text, unit, value)
    assert Objective.parse(objective) is objective
    assert corrected_bound(MAP, objective, F(3), F(10)) == 25 + 3 * unit


def test_watched_nodes_have_importance_or_a_deadline():
    map = make_map("ab1 bc1", importance={"b": 0, "c": 0}, deadlines={"c": 0})
    problem = Problem(map, 1, Objective.parse("weighted-max"))
    assert (problem.watched, problem.weights, Problem(map, 10_000).watched) == ([0, 2], (1, 0, 0), [0, 1, 2])
    assert [Objective.parse(text).power for text in ("norm:100", "norm:1.01")] == [100, F(101, 100)]


@pytest.mark.parametrize(
    ("text", "scale", "cause"),
    [
        ("mean", 1, "unknown objective 'mean'"),
        ("norm:0.5", 1, "'norm:0.5'"),
        ("norm:101", 1, "≤ 100"),
        ("norm:1.001", 1, "two decimals"),
        ("norm:x", 1, "P of norm:P 'x'"),
        ("max", 2, "--scale belongs"),
        ("norm:2", 0, "--scale must"),
    ],
)
def test_bad_objectives(text, scale, cause):
    with pytest.raises(InputError, match=cause):
        Objective.parse(text, scale)


@pytest.mark.parametrize("agents", [0, 10_001, 1.5, True])
def test_bad_teams(agents):
    with pytest.raises(InputError, match=f"--agents .* '{agents}'"):
        Problem(MAP, agents)


@pytest.mark.parametrize(
    ("objective", "options", "alike"),
    [
        ("max", {"importance": {"a": 2}}, True),
        ("weighted-max", {"importance": {"a": 2}}, False),
        ("weighted-max", {"importance": {"a": 0}}, True),
        ("max", {"deadlines": {"a": 9}}, False),
        ("average", {}, False),
    ],
)
def test_when_all_nodes_are_alike(objective, options, alike):
    assert Problem(make_map("ab1 bc1", **options), 1, objective).all_alike is alike
