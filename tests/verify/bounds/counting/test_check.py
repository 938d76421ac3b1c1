"""The counting bound's arithmetic, and its checker."""

from fractions import Fraction as F

import pytest

from impl.model.problem import Problem
from tests.support import make_map
from tests.verify.sound_evidence import altered, refusal
from verify.bounds.counting.check import counting_bound


@pytest.mark.parametrize(
    ("agents", "objective", "expected"),
    [
        (1, "max", 4),  # The quickest ways out take 1, 1, 2 and 4.
        (2, "max", 1),
        (4, "max", 0),
        (1, "average", F(7, 4)),
        (1, "weighted-max", 2),
        (1, "norm:1", 4),
        (1, "norm:2", F("2.828427124746")),
    ],
)
def test_counting(agents, objective, expected):
    map = make_map("ab1 bc2 cd4", importance={"a": 2, "b": 1, "c": 5, "d": 0})
    assert counting_bound(Problem(map, agents, objective)) == expected


def test_what_is_just_within_the_rules_passes():
    assert refusal(*altered("counting", {"bound": F(0)})) is None
