"""What a growing idleness answers must hold in every lap."""

import math
import operator
import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction as F

import numpy as np
import pytest

from impl.planning.growing import DependsOnTheLap, Growing

LAPS = (0, 1, 2, 3, 5, 10, 40, 1000, 10**9)
ARITHMETIC = (operator.add, operator.sub, operator.mul, operator.truediv)
COMPARISONS = (operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne)
CONSTANTS = (0, 1, 3, 20, -2, F(1, 3), F(-7, 2), 0.1, -1.5, 50.0, math.inf, -math.inf)


def formula(draw, depth):
    """A function of two idleness values."""
    if not depth:
        constant = draw.choice(CONSTANTS)
        return draw.choice([lambda x, y: x, lambda x, y: y, lambda x, y: constant])
    join = draw.choice([*ARITHMETIC, *ARITHMETIC, min, max])
    left, right = formula(draw, depth - 1), formula(draw, draw.randrange(depth))
    return lambda x, y: join(left(x, y), right(x, y))


def test_an_answer_is_the_answer_in_every_lap():
    draw, answers = random.Random(0), Counter()
    for _ in range(6000):
        compare, left, right = (
            draw.choice(COMPARISONS),
            formula(draw, draw.randrange(3)),
            formula(draw, draw.randrange(2)),
        )
        x, y, period = (F(draw.randint(1, 6)) for _ in range(3))
        with suppress(DependsOnTheLap, ZeroDivisionError):
            growing = Growing(x, period, []), Growing(y, period, [])
            sides = left(*growing), right(*growing)
            answer = compare(*sides)
            answers[answer] += any(isinstance(side, Growing) for side in sides)
            for lap in LAPS:
                later = x + lap * period, y + lap * period
                assert compare(left(*later), right(*later)) == answer
    assert min(answers[True], answers[False]) > 400


@pytest.mark.parametrize(
    "use",
    [
        *(float, int, round, hash, str, repr, abs, F, math.log, math.floor),
        lambda idle: idle % 2,
        lambda idle: 7 // idle,
        lambda idle: idle**2,
        lambda idle: idle * idle,
        lambda idle: idle.numerator,
        lambda idle: np.array([idle], dtype=float),
        lambda idle: idle < 1000,
        lambda idle: idle * 1e303 == math.inf,
        lambda idle: idle * 10**303,
        lambda idle: F(1000) > idle,
    ],
)
def test_any_other_use_is_a_doubt_that_a_planner_cannot_hide(use):
    doubts = []
    with suppress(BaseException):
        use(Growing(F(5), F(1), doubts) + 1)
    assert doubts
