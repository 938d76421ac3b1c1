"""The gaps of a log."""

import pytest

from impl.evaluation.idleness import strategy_gaps
from impl.model.strategy import Strategy
from tests.support import make_map, rows

pytestmark = pytest.mark.usefixtures("both_paths")


def test_the_least_idleness_is_taken_just_before_arrivals():
    log = Strategy.from_rows(make_map("ab3 bc2"), rows("0 0 a x; 3 0 b x; 5 0 c x; 7 0 b x"))
    assert strategy_gaps(log).least == 2
