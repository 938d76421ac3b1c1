"""Rounds, against what unrolled logs do."""

from fractions import Fraction as F

from hypothesis import given

from impl.evaluation.rounds import rounds_of, steady_state
from impl.model.schedule import Loop, Schedule
from properties.search.generators import schedules
from tests.support import make_map


def test_rounds_give_each_agent_its_own_rows():
    checked = []

    @given(schedules())
    def check(schedule):
        until, rounds = 2 * len(schedule.agents) * schedule.period, rounds_of(schedule)
        log, origin = steady_state(schedule, until)
        assert sorted(agent for each in rounds for agent in each.head_starts) == list(range(len(schedule.agents)))
        for each in filter(lambda each: each.length, rounds):
            for agent in each.head_starts:
                checked.append(agent)
                name, laps = schedule.agents[agent], range(0, int(until * schedule.rate), each.length)
                listed = [
                    (depart + lap, depart - arrive, node)
                    for lap in laps
                    for node, arrive, depart in each.stops_of(agent)
                ]
                rows = [(schedule.moment(t), schedule.moment(r), schedule.map.nodes[v], name) for t, r, v in listed]
                first = [row for row in rows if row[0] < schedule.period]
                assert (
                    first
                    == [row for row in schedule if row.agent == name]
                    == [
                        row._replace(time=row.time - origin)
                        for row in log
                        if row.agent == name and 0 <= row.time - origin < schedule.period
                    ]
                )
                assert [row for row in rows if row[0] < until] == [
                    row._replace(time=row.time - origin)
                    for row in log
                    if row.agent == name and 0 <= row.time - origin < until
                ]

    check()
    assert len(checked) >= 10


def test_agents_on_the_same_walk_share_a_round_even_if_none_hands_over():
    loops = [Loop([0, 1, 2] * 2, [F(start + time) for time in range(6)], 1) for start in (0, 1)]
    (shared,) = rounds_of(Schedule.from_loops(make_map("ab1 bc1 ca1"), F(6), loops))
    assert (len(shared.stops), shared.length, shared.head_starts) == (3, 3, {0: 0, 1: 2})


def test_parked_agents_share_a_post_with_no_head_start():
    schedule = Schedule.from_loops(make_map("ab1"), F(1), [Loop([node], [], 1) for node in (0, 1, 1)])
    assert [(each.length, each.head_starts) for each in rounds_of(schedule)] == [(0, {0: 0}), (0, {1: 0, 2: 0})]


def test_the_steady_state_keeps_a_dwell_of_many_periods_whole():
    schedule = Schedule.from_loops(make_map("ab1"), F(2), [Loop([0, 1], [F(0), F(10)], 6)])
    log, origin = steady_state(schedule, F(2))
    assert [(row.node, row.dwell) for row in log if row.time == origin] == [("a", 1), ("b", 9)]
