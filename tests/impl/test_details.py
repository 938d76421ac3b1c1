"""Corners that generated cases seldom reach: long logs, late starts, times past 53 bits, and exact outputs."""

from dataclasses import replace
from fractions import Fraction as F
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impl.algorithms import algorithm2_recur
from impl.algorithms.algorithm1_discretize import discretize
from impl.algorithms.algorithm2_repeats import hash_hits, state_at
from impl.algorithms.algorithm3_simulate import simulate
from impl.baselines.planners import cyclic, partition
from impl.baselines.tours import evenly_spaced, short_tour, spaced_within_deadlines
from impl.errors import InputError
from impl.evaluation.evaluate import evaluate
from impl.evaluation.idleness import strategy_gaps
from impl.model.maps import Names
from impl.model.paths import Paths
from impl.model.problem import Objective, Problem
from impl.model.recorded import at_map_speed
from impl.model.schedule import Loop, Schedule, unroll
from impl.model.strategy import Strategy
from impl.numeric import jit as kernels
from impl.numeric.costs import norm
from impl.planning.faults import PlannerError
from impl.planning.running import run_online
from impl.planning.situation import Move
from tests.spec import reference
from tests.support import make_map, rows

pytestmark = pytest.mark.usefixtures("both_paths")
PAIR = make_map("ab1")


@given(st.lists(st.integers(0, 5), min_size=1, max_size=9))
def test_range_maxima_equal_brute_force(values):
    ranges = [(start, stop) for stop in range(len(values) + 1) for start in range(stop + 1)]
    found = np.empty(len(ranges))
    algorithm2_recur._range_maxima(np.array(values, dtype=float), *np.array(ranges).T.copy(), found)
    assert found.tolist() == [max(values[start:stop], default=0) for start, stop in ranges]


def test_the_cheapest_segment_may_be_the_longer_one():
    """Only a counts. The trips to b repeat every 6 and cost 6; those to c repeat every 9 and cost 4."""
    clock, listed = 0, []
    for node, dwell in [("a", 0), ("b", 0)] * 3 + [("a", 5), ("c", 0)] * 3:
        listed.append(
            (clock := clock + (3 if "b" in (node, listed and listed[-1][2]) else 2) + dwell, dwell, node, "x")
        )
    log = Strategy.from_rows(make_map("ab3 ac2", importance={"b": 0, "c": 0}), listed)
    found = algorithm2_recur.recur(log, F(1), Objective.parse("weighted-max"))
    assert (found.schedule.period, evaluate(found.schedule).worst_idleness["a"]) == (9, 4)


@pytest.mark.parametrize("factor", [1, 2**55 + 1, 2**60 + 1, 2**70 + 1])
@pytest.mark.parametrize("start", [0, 50, -50])
def test_the_whole_pipeline_scales_and_shifts(factor, start):
    def results(factor, start):
        map = make_map(f"ab{2 * factor} bc{3 * factor}")
        text = "; ".join(f"{4 * lap} 0 a x; {4 * lap + 2} 0 b x" for lap in range(12))
        listed = sorted(rows(text + "; 9 2 c y; 13 1 b y; 16 0 c y; 38 19 b y; 41 0 c y; 44 0 b y"))
        log = Strategy.from_rows(map, [((t + start) * factor, r * factor, v, a) for t, r, v, a in listed])
        run = discretize(log, F(factor))
        hits = [
            [run.strategy.moment(t) / factor - start for t in ticks] for ticks in hash_hits(run.strategy, [0, 1], 3)
        ]
        stitched = algorithm2_recur.recur(discretize(log, F(2 * factor)).strategy, F(2 * factor)).schedule
        slow = at_map_speed(Strategy.from_rows(map, [(2 * t, 0, v, a) for t, _, v, a in log], recorded=True))
        costs = [
            evaluate(each, Objective.parse("average")).cost
            for each in (log, stitched, unroll(stitched, F(99 * factor)), slow)
        ]
        return hits, [cost / factor for cost in costs], Paths(map, map.travel_ticks(1)).matrix[0, 2] // factor

    hits, costs, distance = results(factor, start)
    assert (hits, costs, distance) == results(1, 0) and hits[0] and distance == 5


def test_states_are_compared_only_while_every_agent_is_known():
    text = "; ".join(f"{t} 0 {'ab'[t % 2]} x" for t in range(10, 30)) + "; 21 6 c y"
    log = Strategy.from_rows(make_map("ab1 bc1"), sorted(rows(text)))
    expected = {q: p for p, q in reference.algorithm2(list(log), "abc")}
    assert [ticks.tolist() for ticks in hash_hits(log, [0, 1, 2], 0)] == [list(expected.values()), list(expected)]
    assert state_at(log, [0, 1, 2], 16) == ((0, 1, 0), ((0, 0, 0), (2, 2, 0)))


def test_schedules_differ_by_their_handover():
    listed = rows("0 0 a x; 0 0 a y; 1 0 b x; 1 0 b y")
    assert Schedule.from_rows(PAIR, 2, listed) != Schedule.from_rows(PAIR, 2, listed, {"x": "y", "y": "x"})


def test_a_planner_may_answer_with_a_bare_name():
    map = replace(PAIR, nodes=("n1", "n2"))
    assert [row.time for row in run_online(lambda now: next(iter(now.neighbours)), Problem(map, 1), F(2))] == [0, 1, 2]
    with pytest.raises(PlannerError, match=r": a negative dwell$"):
        run_online(lambda now: Move(next(iter(now.neighbours)), -1), Problem(map, 1), F(2))


def test_simulate_keeps_exact_ticks():
    log = simulate(make_map("ab1/3"), 1, F(300), 2, F(1), F(2), F(1, 100))
    assert log.time.dtype == log.dwell.dtype == np.int64 and {row.dwell % F(1, 100) for row in log} == {0}
    assert 0.4 < sum(row.dwell for row in log) / len(log) < 0.6
    assert len({simulate(PAIR, 1, F(1), seed, F(1)).dwell[0] for seed in range(5)}) == 5
    far = 2**58 + 1
    assert [row.time for row in simulate(make_map(f"ab{far} bc{far + 1}"), 1, F(2 * far), 1, F(0), F(1), F(1))][1] in (
        far,
        far + 1,
    )
    crowd = list(simulate(PAIR, 40, F(3), gamma=F(0)))
    assert [int(row.agent) for row in crowd] == list(range(40)) * 4


def test_spaced_teams_leave_at_exact_times():
    map = make_map("ab1 bc1 cd5")
    paths, teams = Paths.in_steps(map, F(1)), [([0, 1], 2), ([2, 3], 1)]
    assert evenly_spaced(paths, F(1), teams) == Schedule.from_loops(
        map, F(10), [Loop([0, 1], [F(0), F(1)], 2), Loop([2, 3], [F(0), F(5)], 1)]
    )
    map = make_map("ab3 bc1 cd5", deadlines={"a": 4, "c": 10})
    schedule = spaced_within_deadlines(Paths.in_steps(map, F(1)), F(1), [([0, 1], 2), ([2, 3], 1)])
    assert [(row.time, row.agent) for row in schedule if row.node == "a"] == [
        (0, "0"),
        (4, "1"),
        (7, "0"),
    ]
    assert len(partition(Problem(PAIR, 4)).parked) == 4 and cyclic(Problem(PAIR, 2)).period == 1


@pytest.mark.parametrize("seed", range(6))
def test_two_opt_runs_until_nothing_improves(seed):
    points = np.random.RandomState(seed).randint(0, 12, (25, 2))
    distance = np.abs(points[:, None] - points).sum(axis=2)
    ring = [*short_tour(distance, range(25)), 0]
    hops = list(pairwise(ring))
    assert all(
        distance[a, c] + distance[b, d] >= distance[a, b] + distance[c, d]
        for i, (a, b) in enumerate(hops)
        for c, d in hops[i + 1 :]
    )


def test_a_huge_irrational_cost_is_written_without_an_exponent():
    assert str(norm([F(10**15)] * 2, F(2))) == "1414213562370000"


def test_helpers_are_offered_to_the_compiler(monkeypatch):
    monkeypatch.setattr(kernels, "_unregistered", [])
    assert kernels.jit_helper(abs) is abs and kernels._unregistered == [abs]


def test_loops_keep_every_digit_and_the_maps_own_ticks():
    far = 2**63 + 1
    schedule = Schedule.from_loops(make_map("ab1/3"), F(far + 2), [Loop([0, 1], [F(1), F(far)], 1)])
    assert [(row.time, row.dwell) for row in schedule] == [(1, F(8, 3)), (far, far - F(4, 3))]
    with pytest.raises(InputError, match="no such edge"):
        Schedule.from_rows(PAIR, 2, rows("0 0 a x"))


@pytest.mark.parametrize("bits", range(54, 64))
def test_a_parked_agent_and_a_long_handover_stay_exact_near_64_bits(bits):
    period, team = 2**bits + 1, 20
    map = make_map("ab1 bc1")
    schedule = Schedule.from_loops(map, F(period), [Loop([0, 1], [F(0), F(1)], team), Loop([2], [], 1)])
    assert evaluate(schedule).worst_idleness == {"a": 0, "b": period, "c": 0}
    assert list(unroll(schedule, F(1)))[-1].time == team * period - period


def test_ties_in_a_recorded_log_keep_their_order():
    listed = [(F(2 * lap), F(0), "ab"[lap % 2], str(agent)) for lap in range(3) for agent in range(40)]
    listed += [(F(9), F(0), "c", str(agent)) for agent in range(40)]
    found = at_map_speed(Strategy.from_rows(make_map("ab1 bc1"), listed, recorded=True))
    assert [int(row.agent) for row in found] == list(range(40)) * 5


def test_a_node_that_the_log_misses_goes_to_the_agent_that_is_free_first():
    log = Strategy.from_rows(make_map("ab1 bc1 cd1"), rows("0 0 c y; 3 3 a x; 4 0 b x"))
    schedule = algorithm2_recur.recur(log, F(1)).schedule
    assert [row.time for row in schedule if row.node == "d"] == [1]


def test_the_least_idleness_is_taken_just_before_arrivals():
    log = Strategy.from_rows(make_map("ab3 bc2"), rows("0 0 a x; 3 0 b x; 5 0 c x; 7 0 b x"))
    assert strategy_gaps(log).least == 2


def test_a_parked_agent_leaves_no_gap():
    schedule = Schedule.from_loops(make_map("ab3 bc2"), F(6), [Loop([0, 1], [F(0), F(3)], 1), Loop([2], [], 1)])
    assert evaluate(schedule).worst_idleness == {"a": 6, "b": 6, "c": 0}
    assert evaluate(schedule, Objective.parse("average")).cost == 3


@pytest.mark.parametrize(
    ("objective", "options", "alike"),
    [
        ("max", {"importance": {"a": 2}}, True),
        ("weighted-max", {"importance": {"a": 2}}, False),
        ("weighted-max", {"importance": {"a": 0}}, True),
        ("max", {"deadlines": {"a": 9}}, False),
        ("average", {}, False),
    ],
)
def test_when_all_nodes_are_alike(objective, options, alike):
    assert Problem(make_map("ab1 bc1", **options), 1, objective).all_alike is alike


def test_an_alias_finds_its_node_and_never_hides_another():
    names = Names(["a", "b"], {"first": "a", "b": "a", "lost": "z"})
    assert [names.find(name) for name in ("first", "a", "b", "lost")] == [0, 0, 1, None]


def test_a_map_keeps_its_places_and_aliases():
    map = replace(PAIR, places=((1.0, 2.0), (3.0, 4.0)), aliases={"gate": "b"})
    assert map.to_networkx().nodes["b"] == {"importance": 1, "x": 3, "y": 4} and map.index("gate") == 1


def test_loops_stay_exact_between_63_and_64_bits():
    period = F(2**63 + 3)
    schedule = Schedule.from_loops(PAIR, period, [Loop([0, 1], [F(0), period - 2], 1)])
    assert [row.time for row in schedule] == [0, period - 2]


def test_a_deadline_between_two_units_is_rounded_down():
    map = make_map("ab1 bc1 cd7", deadlines={"a": "7/2"})
    assert evaluate(
        spaced_within_deadlines(Paths.in_steps(map, F(1)), F(1), [([0, 1], 1), ([2, 3], 1)])
    ).meets_deadlines
