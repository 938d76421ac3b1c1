"""Finding the stretch of a run that a planner repeats for ever."""

import math
import random
import time
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest

import patrolcheck
from impl.baselines import planners
from impl.evaluation.evaluate import evaluate
from impl.model.problem import Problem
from impl.planning.cycles import settled_cycle
from impl.planning.situation import Move
from tests.impl.planning.support import RING, onward
from tests.support import make_map, rows


def test_a_cycle_is_found_as_soon_as_it_closes():
    cycle = settled_cycle(onward, RING, F(3, 2), 0, [1])
    assert list(cycle) == rows("1/4 1/4 b 0; 1 1/4 c 0; 7/4 1/4 a 0")
    assert cycle.period == F(9, 4)
    assert settled_cycle(onward, RING, F(7, 5), 0, [1]) is None
    assert evaluate(settled_cycle(planners.conscientious_reactive, RING, F(9), 0, [0])).cost == F(3, 2)
    guarded = settled_cycle(
        lambda now: onward(now) if now.agent else Move("c", math.inf), replace(RING, agents=2), F(99), 0, [2, 0]
    )
    assert guarded.parked == {0: 2}
    assert evaluate(guarded).cost == 2


@pytest.mark.parametrize(
    "glance",
    [
        lambda now: now.time,
        lambda now: now.node == "a" and now.random.choice("xy"),
        lambda now: random.random(),
        lambda now: np.random.random(),
        lambda now: time.time(),
        lambda now, kept=[]: kept.append(now),
    ],
)
def test_a_run_that_might_go_another_way_has_no_cycle(glance):
    assert settled_cycle(lambda now: (glance(now), onward(now))[1], RING, F(20), 0, [0]) is None


STAR = Problem(make_map("ab1 ac1 ad1"), 1)


@pytest.mark.parametrize(
    "score",
    [
        lambda idle, node: -idle,
        lambda idle, node: 0.5 / (1 + idle),
        lambda idle, node: min(idle, 3),
        lambda idle, node: (node == "b", idle),
    ],
)
def test_a_planner_may_read_the_node_that_it_starves(score):
    def planner(now):
        return max(now.neighbours, key=lambda node: score(now.idleness[node], node))

    assert evaluate(settled_cycle(planner, STAR, F(60), 0, [0])).cost == math.inf
    assert patrolcheck.explore(STAR.map, planner, 1).worst_cost == math.inf


@pytest.mark.parametrize("is_overdue", [lambda idle: idle > 10**6, lambda idle: float(idle) > 1e6])
def test_a_node_that_is_only_kept_waiting_makes_no_cycle(is_overdue):
    def planner(now):
        return max(now.neighbours, key=lambda node: (is_overdue(now.idleness[node]), node == "b"))

    assert settled_cycle(planner, STAR, F(200), 0, [0]) is None
