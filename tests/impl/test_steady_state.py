from fractions import Fraction

from impl.rounds import steady_state
from impl.schedule import Schedule
from tests.support import make_map


def test_a_dwell_of_many_periods_is_whole_from_the_origin_on():
    agents = list("01234567")
    handover = dict(zip(agents, agents[1:] + agents[:1], strict=True))
    schedule = Schedule.from_rows(make_map("ab1"), 1, [(0, 0, "a", "0"), (0, 6, "b", "7")], handover)
    log, origin = steady_state(schedule, Fraction(8))
    assert {row.dwell for row in log if row.node == "b" and row.time >= origin} == {6}
