"""Times as on a clock."""

from fractions import Fraction as F

import patrolcheck
from patrolcheck._text.clocks import clock


def test_a_margin_is_never_rounded_up(saved):
    map = patrolcheck.read_map(saved("from,to,time (min),oneway\ngate,pump,2,no\npump,tank,0.5,no\n"))
    assert [clock(map, F(time, 600), down=True) for time in (9, -1, 360_009)] == [
        "0:00:00",
        "-0:00:01",
        "10:00:00",
    ]
