"""Schedules are valid on construction, and unroll as the literal model does."""

from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from impl.errors import InputError
from impl.evaluation.evaluate import evaluate
from impl.model import schedule as schedules_module
from impl.model.schedule import Loop, Schedule, unroll
from properties.search.generators import schedules
from tests.spec import reference
from tests.support import make_map, rows

RING = make_map("ab1 bc1 ca4", both_ways=False)


def relay():
    """Three agents on a ring of length 6, two apart. Agent z is mid-edge for the whole period."""
    return Schedule.from_rows(RING, 2, rows("0 0 a x; 0 0 c y; 1 0 b x"), {"x": "y", "y": "z", "z": "x"})


def test_a_handover_passes_walks_on():
    schedule = relay()
    assert (schedule.period, schedule.step, schedule.cycles(), repr(schedule)) == (
        2,
        1,
        [[0, 1, 2]],
        "Schedule(period 2, 3 departures, 3 agents)",
    )
    assert list(unroll(schedule, F(3))) == rows(
        "0 0 a x; 0 0 c y; 1 0 b x; 2 2 a z; 2 0 c x; 3 0 b z; 4 0 a y; 6 0 a x"
    )
    assert schedule == relay()
    assert schedule != 1


LINE = make_map("ab2 bc3")


def test_loops_become_schedules():
    schedule = Schedule.from_loops(LINE, F(5, 2), [Loop([2], [], 2), Loop([0, 1], [F(1, 3), F(3)], 2)])
    assert list(schedule) == rows("1/3 1/3 a 2; 1/2 2/3 b 3")
    assert schedule.handover == (1, 0, 3, 2)
    assert schedule.parked == {0: 2, 1: 2}
    assert schedule != Schedule.from_loops(LINE, F(5, 2), [Loop([1], [], 2), Loop([0, 1], [F(1, 3), F(3)], 2)])
    assert list(unroll(schedule, F(1, 7))) == rows("1/7 1/7 c 0; 1/7 1/7 c 1; 1/3 1/3 a 2; 1/2 1/2 b 3")
    assert Schedule.from_rows(LINE, "1/3", [], parked={7: "b"}).step == F(1, 3)


@pytest.mark.parametrize(
    ("period", "text", "handover", "parked", "cause"),
    [
        (5, "0 0 a x; 2 0 b x", None, None, "row 1: .* off its clock: it left at -3"),
        (4, "2 0 a x; 4 0 b x", None, None, "row 2: time 4 is outside"),
        (4, "-1 0 a x; 1 0 b x", None, None, "row 1: time -1 is outside"),
        (3, "0 -1 a x; 2 0 b x", None, None, "row 1: dwell -1 is negative"),
        (0, "0 0 a x; 2 0 b x", None, None, "the period must be positive"),
        (4, "0 0 a x; 2 0 b x", {"x": "y"}, None, "unknown agent 'y'"),
        (4, "0 0 a x; 2 0 b x", {"x": "x", "y": "x"}, None, "exactly one agent"),
        (4, "0 0 a x; 2 0 b x", {"y": "y"}, None, "agents 'y' share a walk"),
        (4, "0 0 a x; 2 0 b x", None, {"x": "a"}, "agents 'x' share a walk"),
        (4, "0 0 a x; 2 0 b x", {"y": "z", "z": "y"}, {"y": "a", "z": "b"}, "on one node"),
    ],
)
def test_bad_schedules(period, text, handover, parked, cause):
    with pytest.raises(InputError, match=cause):
        Schedule.from_rows(LINE, period, rows(text), handover, parked)


def test_a_schedule_needs_an_agent_and_a_period():
    with pytest.raises(InputError, match="exactly one agent"):
        Schedule.from_rows(LINE, 1, [])
    with pytest.raises(InputError, match="period must be positive"):
        Schedule.from_loops(LINE, F(0), [Loop([0], [], 1)])


def test_unrolling_has_a_limit(monkeypatch):
    monkeypatch.setattr(schedules_module, "MAX_ROWS", 30)
    assert len(unroll(relay(), F(21))) > 30
    with pytest.raises(InputError, match="--until"):
        unroll(relay(), F(22))


@given(schedules(), st.fractions(0, 30, max_denominator=4) | st.just(F(1, 10**19)))
def test_unrolling_equals_the_reference(schedule, until):
    names = schedule.agents
    handover = {name: names[walk] for name, walk in zip(names, schedule.handover, strict=True)}
    endless = reference.repeated(
        list(schedule), schedule.period, handover, {}, int(until / schedule.period) + len(names) + 2
    )
    found = list(unroll(schedule, until))
    for agent, name in enumerate(names):
        own = [row for row in endless if row[3] == name] or [
            (until, 0, schedule.map.nodes[schedule.parked[agent]], name)
        ]
        own = own[: 1 + sum(row[0] < until for row in own)]
        assert [row for row in found if row.agent == name] == [(own[0][0], own[0][0], *own[0][2:]), *own[1:]]
    kept = {(row.time, row.agent) for row in found}
    moving = [(row.time, row.agent) for row in found if names.index(row.agent) not in schedule.parked]
    assert moving == [(row[0], row[3]) for row in endless if (row[0], row[3]) in kept]


PAIR = make_map("ab1")


@pytest.mark.usefixtures("both_paths")
def test_schedules_differ_by_their_handover():
    listed = rows("0 0 a x; 0 0 a y; 1 0 b x; 1 0 b y")
    assert Schedule.from_rows(PAIR, 2, listed) != Schedule.from_rows(PAIR, 2, listed, {"x": "y", "y": "x"})


@pytest.mark.usefixtures("both_paths")
def test_loops_keep_every_digit_and_the_maps_own_ticks():
    far = 2**63 + 1
    schedule = Schedule.from_loops(make_map("ab1/3"), F(far + 2), [Loop([0, 1], [F(1), F(far)], 1)])
    assert [(row.time, row.dwell) for row in schedule] == [(1, F(8, 3)), (far, far - F(4, 3))]
    with pytest.raises(InputError, match="no such edge"):
        Schedule.from_rows(PAIR, 2, rows("0 0 a x"))


@pytest.mark.usefixtures("both_paths")
@pytest.mark.parametrize("bits", range(54, 64))
def test_a_parked_agent_and_a_long_handover_stay_exact_near_64_bits(bits):
    period, team = 2**bits + 1, 20
    map = make_map("ab1 bc1")
    schedule = Schedule.from_loops(map, F(period), [Loop([0, 1], [F(0), F(1)], team), Loop([2], [], 1)])
    assert evaluate(schedule).worst_idleness == {"a": 0, "b": period, "c": 0}
    assert list(unroll(schedule, F(1)))[-1].time == team * period - period


@pytest.mark.usefixtures("both_paths")
def test_loops_stay_exact_between_63_and_64_bits():
    period = F(2**63 + 3)
    schedule = Schedule.from_loops(PAIR, period, [Loop([0, 1], [F(0), period - 2], 1)])
    assert [row.time for row in schedule] == [0, period - 2]
