"""Algorithm 2: which segment is repeated, and with which handover."""

from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patrolcheck
from impl.algorithms import algorithm2_recur
from impl.algorithms import algorithm2_recur as recur_module
from impl.algorithms.algorithm1_discretize import discretize
from impl.algorithms.algorithm2_recur import exact_recurrence, recur
from impl.algorithms.algorithm2_repeats import equal_hash_pairs, state_at
from impl.evaluation.evaluate import evaluate
from impl.evaluation.idleness import strategy_gaps
from impl.model.problem import MAX, Objective
from impl.model.schedule import unroll
from impl.model.strategy import Strategy
from properties.search.generators import OBJECTIVES, cases, strategies
from tests.spec import reference
from tests.support import make_map, phi, rows, same

objectives = st.sampled_from(OBJECTIVES).map(Objective.parse)


discrete_runs = st.tuples(strategies(max_nodes=3, max_agents=2, max_hops=20), st.sampled_from([F(1), F(3)])).map(
    lambda pair: discretize(*pair).strategy
) | cases(max_nodes=3, max_walks=2).map(
    lambda case: discretize(unroll(case.schedule, 4 * case.schedule.period), case.step).strategy
)


@pytest.mark.usefixtures("both_paths")
def test_algorithm2_equals_the_reference():
    checked = []

    @settings(max_examples=120)
    @given(discrete_runs, objectives)
    def check(discrete, objective):
        listed, map, watched = list(discrete), discrete.map, objective.watched(discrete.map)
        pairs = list(reference.algorithm2(listed, [map.nodes[node] for node in watched]))
        hits = [
            tuple(map_)
            for map_ in zip(
                *([discrete.moment(t) for t in ticks] for ticks in equal_hash_pairs(discrete, watched, 0)), strict=True
            )
        ]
        assert hits == [(p, q) for q, p in {q: p for p, q in pairs}.items()]
        first, cheapest = (exact_recurrence(discrete, objective, first) for first in (True, False))
        if not pairs:
            assert first is cheapest is None
            return
        checked.append(discrete)
        vectors = reference.vectors(listed, map.nodes)
        costs = {
            (p, q): max([0] + [reference.f(str(objective), phi(map), v) for t, v in vectors.items() if p < t <= q])
            for p, q in pairs
        }
        assert first.segment == pairs[0]
        assert same(evaluate(cheapest.schedule, objective).cost, min(costs.values()), objective)
        assert cheapest.schedule.period == min(
            q - p for (p, q), cost in costs.items() if cost <= min(costs.values()) * (1 + 1e-13)
        )
        for found in (first, cheapest):
            p, q = found.segment
            assert found.closure == "exact"
            assert found.schedule.period == q - p
            assert [(t + p, v, a) for t, _, v, a in found.schedule] == [
                (t, v, a) for t, _, v, a in listed if p <= t < q
            ]
            before, after = (state_at(discrete, watched, int(t * discrete.rate)) for t in (p, q))
            assert [before.positions[walk] for walk in found.schedule.handover] == list(after.positions)
            state = state_at(discrete, range(len(map.nodes)), int(q * discrete.rate))
            assert [discrete.moment(idle) for idle in state.idleness] == [
                reference.idleness(listed, v, q, False) for v in map.nodes
            ]
            assert sorted(
                (map.nodes[u], map.nodes[v], discrete.moment(t)) for u, v, t in state.positions
            ) == reference.positions(listed, q)

    check()
    assert len(checked) >= 10


@pytest.mark.usefixtures("both_paths")
def test_recur_keeps_the_cheapest_segment_unless_asked_for_the_first():
    slow = "0 0 a x; 2 1 b x; 3 0 a x; 5 1 b x; 6 0 a x"
    log = Strategy.from_rows(make_map("ab1"), rows(slow + "; 7 0 b x; 8 0 a x; 9 0 b x"))
    assert (recur(log, F(1)).segment, recur(log, F(1), first=True).segment, exact_recurrence(log).segment) == (
        (6, 8),
        (2, 5),
        (6, 8),
    )
    assert recur(log, F(1), MAX, False, strategy_gaps(log)).segment == (6, 8)


@pytest.mark.usefixtures("both_paths")
def test_recur_follows_the_objective_and_parks_agents_that_wait():
    map = make_map("ab1 bc1 cd1", importance={"c": 0})
    log = Strategy.from_rows(map, rows("; ".join(f"{t} 0 {'ab'[t % 2]} x" for t in range(80)) + "; 80 80 d y"))
    found = recur(log, F(1), Objective.parse("weighted-max"))
    assert (found.closure, found.schedule.parked, found.schedule.period, recur(log, F(1)).closure) == (
        "exact",
        {1: 3},
        2,
        "stitched",
    )


@pytest.mark.usefixtures("both_paths")
def test_a_hash_collision_is_caught_and_hashed_away(monkeypatch):
    log = Strategy.from_rows(make_map("ab1"), rows("0 0 a x; 1 0 b x; 2 0 a x; 3 0 b x"))
    for false_hit in ((0, 2), (1, 2)):  # Other idleness at the same place, then another place.
        salts = []

        def colliding(strategy, watched, salt, hit=false_hit, salts=salts):
            salts.append(salt)
            return equal_hash_pairs(strategy, watched, salt) if salt else (np.array(hit[:1]), np.array(hit[1:]))

        monkeypatch.setattr(recur_module, "equal_hash_pairs", colliding)
        assert exact_recurrence(log).segment == (1, 3)
        assert salts == [0, 1]


def test_discretize_and_recur_promise_nothing_and_recur_keeps_the_cheapest_mean():
    """Waiting 2 on a halves its mean and doubles b's, which pays only when a matters more."""
    map = make_map("ab1", importance={"a": 10})
    walk = "0 0 a x; 1 0 b x; 2 0 a x; 3 0 b x; 4 0 a x; 5 0 b x; 8 2 a x; 9 0 b x; 12 2 a x; 13 0 b x; 14 0 a x"
    log = Strategy.from_rows(map, rows(walk))
    discrete = patrolcheck.discretize(map, log, 1, objective="weighted-time-average")
    recurrent = patrolcheck.recur(map, log, 1, objective="weighted-time-average")
    for result in (discrete, recurrent):
        assert result.bound is result.within_bound is result.paper_bound is result.table_epsilon is None
    assert discrete.cost == discrete.original_cost
    assert (recurrent.cost, recurrent.period) == (F(7, 2), 4)
    assert patrolcheck.recur(map, log, 1, objective="time-average").period == 2


@pytest.mark.usefixtures("both_paths")
@given(st.lists(st.integers(0, 5), min_size=1, max_size=9))
def test_range_maxima_equal_brute_force(values):
    ranges = [(start, stop) for stop in range(len(values) + 1) for start in range(stop + 1)]
    found = np.empty(len(ranges))
    algorithm2_recur._range_maxima(np.array(values, dtype=float), *np.array(ranges).T.copy(), found)
    assert found.tolist() == [max(values[start:stop], default=0) for start, stop in ranges]


@pytest.mark.usefixtures("both_paths")
def test_the_cheapest_segment_may_be_the_longer_one():
    """Only a counts. The trips to b repeat every 6 and cost 6; those to c repeat every 9 and cost 4."""
    clock = 0
    listed = []
    before = None
    for node, dwell in [("a", 0), ("b", 0)] * 3 + [("a", 5), ("c", 0)] * 3:
        travel = 3 if "b" in (node, before) else 2
        clock += travel + dwell
        listed.append((clock, dwell, node, "x"))
        before = node
    log = Strategy.from_rows(make_map("ab3 ac2", importance={"b": 0, "c": 0}), listed)
    found = algorithm2_recur.recur(log, F(1), Objective.parse("weighted-max"))
    assert (found.schedule.period, evaluate(found.schedule).worst_idleness["a"]) == (9, 4)
