"""Finding the stretch of a run that a planner repeats for ever."""

import math
import random
import time
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest

from impl.baselines import planners
from impl.evaluation.evaluate import evaluate
from impl.planning.cycles import settled_cycle
from impl.planning.situation import Move
from tests.impl.planning.support import RING, onward
from tests.support import rows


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
