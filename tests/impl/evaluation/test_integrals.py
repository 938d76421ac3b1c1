"""Idleness averaged over time, against the literal model and against values worked out by hand."""

from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impl.evaluation.evaluate import evaluate, evaluate_from
from impl.evaluation.idleness import strategy_gaps
from impl.evaluation.integrals import squares_by_node
from impl.model.problem import TIME_AVERAGES, Objective
from impl.model.schedule import Loop, Schedule, unroll
from properties.search.generators import cases, strategies
from tests.spec import reference
from tests.support import make_map, phi


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 2**62 - 1))))
def test_squares_that_overflow_64_bits_add_up_exactly(pairs):
    node, lengths = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    expected = [sum(length**2 for at, length in pairs if at == each) for each in range(3)]
    assert squares_by_node(3, node, lengths) == squares_by_node(3, node, lengths.astype(object)) == expected


objectives = st.sampled_from(TIME_AVERAGES).map(Objective.parse)


shares = st.fractions(0, 1, max_denominator=7)


@given(strategies(), objectives, shares, shares)
def test_any_stretch_of_a_log_equals_the_reference(strategy, objective, one, other):
    listed, start = list(strategy), strategy.moment(strategy.start)
    since, until = sorted(start + share * (listed[-1].time - start) for share in (one, other))
    arguments = listed, phi(strategy.map), str(objective)
    assert evaluate(strategy, objective).cost == reference.time_average(*arguments)
    assert evaluate(strategy, objective, until).cost == reference.time_average(*arguments, until=until)
    later = evaluate_from(strategy_gaps(strategy, until), objective, since)
    assert later.cost == reference.time_average(*arguments, since, until)


@given(cases(objectives=TIME_AVERAGES))
def test_a_schedule_equals_one_steady_period_of_the_reference(case):
    schedule, objective = case.schedule, case.problem.objective
    period, cost = schedule.period, evaluate(schedule, objective).cost
    since = 2 * period + max(schedule.map.edges.values())
    listed = list(unroll(schedule, since + 2 * period))
    first, second = (
        reference.time_average(listed, phi(schedule.map), str(objective), begin, begin + period)
        for begin in (since, since + period)
    )
    if cost == float("inf"):
        assert first < second
    else:
        assert cost == first == second


@pytest.mark.parametrize("length", [1, 10**12])
def test_a_shuttle_by_hand(length):
    """The ends wait 4 and the middle 2, so their means are 2, 1 and 2."""
    map = make_map(f"ab{length} bc{length}", importance={"c": 4})
    schedule = Schedule.from_loops(map, F(4 * length), [Loop([0, 1, 2, 1], [F(t * length) for t in range(4)], 1)])
    plain, weighted = (evaluate(schedule, Objective.parse(name)) for name in TIME_AVERAGES)
    assert (plain.cost, weighted.cost) == (F(5, 3) * length, F(11, 3) * length)
    assert (weighted.peak_time, weighted.peak_node) == (None, "c")
