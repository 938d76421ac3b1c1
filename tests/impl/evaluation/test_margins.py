"""Margins, against what unrolled logs do."""

import math
from fractions import Fraction as F

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from impl.evaluation.evaluate import evaluate, evaluate_from
from impl.evaluation.idleness import strategy_gaps
from impl.evaluation.margins import Span, lateness, losses, slacks
from impl.evaluation.rounds import steady_state
from impl.model.maps import Map
from impl.model.problem import MAX, Objective
from impl.model.schedule import Loop, Schedule, unroll
from impl.model.strategy import Strategy
from properties.search.generators import schedules
from tests.support import make_map, rows


def with_deadlines(schedule, spare):
    worst = evaluate(schedule).worst_idleness.values()
    deadlines = tuple(
        None if idle == math.inf or more is None else idle + more for idle, more in zip(worst, spare, strict=False)
    )
    map = Map(schedule.map.nodes, schedule.map.edges, deadlines=deadlines)
    return Schedule(**{key: value for key, value in vars(schedule).items() if key != "links"} | {"map": map})


def visits(map, rows):
    return Strategy.from_rows(map, sorted(rows), recorded=True)


def survives(log, agent, stop, delay, until):
    """Whether the deadlines hold up to `until`, if the agent is held up before the visit in row `stop`."""
    rows = [
        row._replace(time=row.time + delay * (number >= stop and row.agent == agent)) for number, row in enumerate(log)
    ]
    return evaluate(visits(log.map, rows), MAX, until).meets_deadlines


def test_the_lateness_is_the_most_that_no_hold_up_can_turn_into_a_miss():
    checked = []

    @settings(max_examples=60)
    @given(schedules(), st.lists(st.sampled_from([None, 0, F(1, 2), 3, 10]), min_size=8, max_size=8))
    def check(schedule, spare):
        schedule = with_deadlines(schedule, spare)
        assume(schedule.map.has_deadlines and len(schedule) <= 12)
        allowed, (_, origin) = lateness(schedule, Span()).allowed, steady_state(schedule, F(0))
        until = origin + (4 + len(schedule.agents)) * schedule.period + 30
        log = unroll(schedule, until + schedule.period)
        assume(
            evaluate(log, MAX, until).meets_deadlines
        )  # A start from nothing may miss what the steady state does not.
        holds = [
            (row.agent, number)
            for number, row in enumerate(log)
            if origin <= row.time - row.dwell < origin + schedule.period
        ]
        assert all(survives(log, *hold, min(allowed, until), until) for hold in holds)
        if allowed != math.inf:
            checked.append(schedule)
            assert not all(survives(log, *hold, allowed + F(1, 7), until) for hold in holds)

    check()
    assert len(checked) >= 5


def test_the_margins_of_a_small_patrol():
    map = Map(("a", "b"), {(0, 1): F(2), (1, 0): F(2)}, deadlines=(F(3), F(9)))
    schedule = Schedule.from_loops(map, F(2), [Loop([0, 1], [F(0), F(2)], 2)])
    assert [(row.node, row.slack) for row in slacks(evaluate(schedule))] == [("a", 1), ("b", 7)]
    for patrol in (schedule, unroll(schedule, F(20))):
        assert lateness(patrol, Span(F(4), F(18)))[::2] == (1, "a")
        assert [loss[1:] for loss in losses(patrol, MAX, Span())] == [(4, 1, 0)] * 2


@pytest.mark.parametrize("objective", ["max", "average"])
def test_a_lost_agent_costs_what_the_log_without_it_does(objective):
    checked = []

    @settings(max_examples=40)
    @given(schedule=schedules())
    def check(schedule):
        aim, repeat = Objective.parse(objective), len(schedule.agents) * schedule.period
        log, origin = steady_state(schedule, 4 * repeat)
        for loss in losses(schedule, aim, Span()):
            rest = [row for row in log if row.agent != loss.agent]
            unvisited = len(set(log.map.nodes) - {row.node for row in rest})
            assert (loss.nodes_unvisited, loss.cost == math.inf) == (unvisited, unvisited > 0)
            if not unvisited:
                checked.append(loss)
                gaps = strategy_gaps(visits(log.map, rest), origin + 3 * repeat)
                assert loss.cost == evaluate_from(gaps, aim, origin + repeat).cost

    check()
    assert len(checked) >= 5


def test_a_visit_before_the_span_cannot_be_late():
    map = make_map("ab1", deadlines={"a": 6})
    log = visits(map, rows("0 0 a x; 1 0 b x; 5 0 a x; 6 0 b x; 7 0 a x; 8 0 b x; 9 0 a x"))
    assert [lateness(log, Span(since)).allowed for since in (None, F(5), F(6))] == [1, 1, math.inf]
    log = visits(map, [*log, *rows("10 0 b x; 11 0 a x; 12 0 b x; 13 0 a x")])
    assert [lateness(log, Span(since)).allowed for since in (None, F(6))] == [1, 4]


def test_a_deadline_that_would_fall_after_the_span_cannot_be_missed():
    log = visits(make_map("ab1", deadlines={"a": 6}), rows("0 0 a x; 1 0 b x; 5 0 a x; 6 0 b x; 7 0 a x"))
    assert [lateness(log, Span(None, until)).allowed for until in (None, F(11, 2))] == [1, math.inf]
