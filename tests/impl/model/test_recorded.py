"""Putting a recorded log on the map's clock."""

from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from impl.errors import InputError
from impl.evaluation.evaluate import evaluate
from impl.model.recorded import at_map_speed
from impl.model.strategy import Strategy
from properties.search.generators import strategies
from tests.support import make_map, rows

pytestmark = pytest.mark.usefixtures("both_paths")


def test_a_recorded_log_arrives_early_and_waits():
    map = make_map("ab2 bc3 cd1 ad9")
    text = "10 1 a x; 11 0 d y; 14 0 b x; 15 0 b x; 16 0 b x; 17 0 a y; 21 0 d x; 30 0 a x"
    expected = "10 1 a x; 11 0 d y; 12 0 c y; 15 0 b y; 16 4 b x; 17 0 a y; 19 0 c x; 21 1 d x; 30 0 a x"
    assert list(at_map_speed(Strategy.from_rows(map, rows(text), recorded=True))) == rows(expected)
    assert list(at_map_speed(Strategy.from_rows(map, rows("0 0 a x; 10 2 d x"), recorded=True))) == rows(
        "0 0 a x; 2 0 b x; 5 0 c x; 10 4 d x"
    )
    with pytest.raises(
        InputError, match=r"row 2: agent 'x' hops 'a' → 'c' in 4, in the row at 7, but the map needs 5: .*--speed"
    ):
        at_map_speed(Strategy.from_rows(map, rows("2 0 a x; 7 1 c x"), recorded=True))


@given(strategies(), st.data())
def test_waiting_never_raises_idleness(strategy, data):
    visits = [(2 * t, 0, v, a) for t, _, v, a in strategy if data.draw(st.booleans())] or [(0, 0, "a", "x")]
    log = Strategy.from_rows(strategy.map, visits, recorded=True)
    before, after = (evaluate(patrol).worst_idleness for patrol in (log, at_map_speed(log)))
    assert all(after[node] <= before[node] for node in before)
    assert not at_map_speed(log).recorded


def test_ties_in_a_recorded_log_keep_their_order():
    listed = [(F(2 * hop), F(0), "ab"[hop % 2], str(agent)) for hop in range(3) for agent in range(40)]
    listed += [(F(9), F(0), "c", str(agent)) for agent in range(40)]
    found = at_map_speed(Strategy.from_rows(make_map("ab1 bc1"), listed, recorded=True))
    assert [int(row.agent) for row in found] == list(range(40)) * 5
