"""The evaluator, against the literal model."""

import math
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from impl.evaluation import peaks
from impl.evaluation.evaluate import evaluate, evaluate_from
from impl.evaluation.idleness import schedule_gaps, strategy_gaps
from impl.model.problem import Objective
from impl.model.schedule import Loop, Schedule
from impl.model.strategy import Strategy
from impl.numeric.costs import scaled
from properties.search.generators import OBJECTIVES, cases, strategies
from tests.spec import reference
from tests.support import make_map, phi, same

pytestmark = pytest.mark.usefixtures("both_paths")


objectives = st.sampled_from([*OBJECTIVES, "norm:1"]).map(Objective.parse)


def check_against(vectors, result, map, objective):
    values = {t: reference.f(str(objective), phi(map), vector) for t, vector in vectors.items()}
    top = max(values.values())
    assert same(result.cost, top, objective)
    if not top:
        assert result.peak_time is result.peak_node is None
        return
    assert result.peak_time == min(t for t, value in values.items() if math.isclose(value, top, rel_tol=1e-13))
    terms = {
        v: weight * vectors[result.peak_time][v] for v, weight in zip(map.nodes, objective.weights(map), strict=True)
    }
    assert terms[result.peak_node] == max(terms.values())


@settings(max_examples=150)
@given(strategies(), objectives, st.none() | st.fractions(0, 1, max_denominator=7))
def test_a_strategy_equals_the_reference(strategy, objective, share):
    listed, map, start = list(strategy), strategy.map, strategy.moment(strategy.start)
    until = None if share is None else start + share * (listed[-1].time - start)
    vectors, result = reference.vectors(listed, map.nodes, until=until), evaluate(strategy, objective, until)
    check_against(vectors, result, map, objective)
    assert result.worst_idleness == {v: max(vector[v] for vector in vectors.values()) for v in map.nodes}
    ends = {(t - r, v) for t, r, v, _ in listed} | {(max(vectors), v) for v in map.nodes}
    late = {
        (v, deadline, vector[v], t - vector[v], t)
        for t, vector in vectors.items()
        for v, deadline in zip(map.nodes, map.deadlines, strict=True)
        if deadline is not None and vector[v] > deadline and (t, v) in ends
    }
    assert sorted(result.deadline_violations) == sorted(late)
    assert result.meets_deadlines == (not late)


def test_gaps_give_every_idleness():
    checked = []

    @given(strategies(), objectives, st.data())
    def check(strategy, objective, data):
        listed, map, gaps = list(strategy), strategy.map, strategy_gaps(strategy)
        vectors = reference.vectors(listed, map.nodes)
        instants = np.array([int(t * gaps.rate) - gaps.origin for t in vectors])
        expected = [[idle * gaps.rate for idle in vector.values()] for vector in vectors.values()]
        assert (
            gaps.before(instants).tolist()
            == expected
            == [gaps.before(instants[[row]])[0].tolist() for row in range(len(instants))]
        )
        assert gaps.least == min(
            (idle for t, r, _, _ in listed for idle in vectors[t - r].values() if idle), default=None
        )
        assert evaluate(strategy, objective, F(10**6)) == evaluate(strategy, objective)
        assert evaluate(strategy, objective, F(-5)).cost == 0
        for end, node, value in zip(gaps.end, gaps.node, peaks.profile(gaps, objective), strict=True):
            vector = list(vectors[gaps.moment(end)].values())
            assert math.isclose(
                value, objective.value(map, vector) if objective.power else objective.weights(map)[node] * vector[node]
            )
        if len(vectors) > 1:
            checked.append(strategy)
            since = data.draw(st.sampled_from(list(vectors)[:-1]))
            check_against(
                {t: vector for t, vector in vectors.items() if t > since},
                evaluate_from(gaps, objective, since),
                map,
                objective,
            )

    check()
    assert len(checked) >= 10


@settings(max_examples=150)
@given(cases())
def test_a_schedule_equals_the_reference_in_its_steady_state(case):
    schedule, objective, map, period = case.schedule, case.problem.objective, case.problem.map, case.schedule.period
    parked = {f"parked {agent}": map.nodes[node] for agent, node in schedule.parked.items()}
    periods = 4 + int(max((row.dwell for row in schedule), default=0) / period)
    endless = reference.repeated(list(schedule), period, {name: name for name in schedule.agents}, parked, periods)
    vectors = {t - period: vector for t, vector in reference.vectors(endless, map.nodes, period, 2 * period).items()}
    never = [v for v in map.nodes if all(row[2] != v for row in endless)]
    result = evaluate(schedule, objective)
    assert result.worst_idleness == {
        v: math.inf if v in never else max(vector[v] for vector in vectors.values()) for v in map.nodes
    }
    if starved := [v for v in never if objective.weights(map)[map.index(v)]]:
        assert (result.cost, result.peak_time, result.peak_node) == (math.inf, None, starved[0])
    else:
        check_against(vectors, result, map, objective)


@given(strategies(), objectives, st.integers(50, 70))
def test_times_near_and_past_64_bits_stay_exact(strategy, objective, bits):
    factor = F(2**bits + 1)
    map = replace(strategy.map, edges={edge: time * factor for edge, time in strategy.map.edges.items()})
    large = Strategy.from_rows(map, [(t * factor, r * factor, v, a) for t, r, v, a in strategy])
    assert evaluate(large, objective).cost == scaled(evaluate(strategy, objective).cost, factor)


@pytest.mark.parametrize("bits", [0, *range(56, 65)])
def test_a_schedule_reports_each_missed_deadline_once(bits):
    unit = 2**bits
    map = make_map(
        f"ab{unit} bc{unit} cd{unit}", importance={"c": 0, "d": 0}, deadlines={"a": 2 * unit, "b": 3 * unit, "d": 99}
    )
    result = evaluate(
        Schedule.from_loops(map, F(3 * unit), [Loop([0, 1], [F(0), F(2 * unit)], 1)]), Objective.parse("weighted-max")
    )
    assert result.deadline_violations == [("d", 99, math.inf, None, None), ("a", 2 * unit, 3 * unit, 0, 3 * unit)]
    assert result.cost == 3 * unit
    assert not result.meets_deadlines


def test_a_relieved_guard_leaves_no_gap():
    schedule = Schedule.from_loops(make_map("ab3 ba2"), F(5), [Loop([1, 0], [F(0), F(2)], 2)])
    assert evaluate(schedule).worst_idleness == {"a": 5, "b": 0}
    assert schedule_gaps(schedule).least is None


def test_a_parked_agent_leaves_no_gap():
    schedule = Schedule.from_loops(make_map("ab3 bc2"), F(6), [Loop([0, 1], [F(0), F(3)], 1), Loop([2], [], 1)])
    assert evaluate(schedule).worst_idleness == {"a": 6, "b": 6, "c": 0}
    assert evaluate(schedule, Objective.parse("average")).cost == 3
