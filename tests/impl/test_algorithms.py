from fractions import Fraction as F
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from impl.algorithms import algorithm2_recur as recur_module
from impl.algorithms import algorithm2_stitch as stitch_module
from impl.algorithms import algorithm3_simulate as simulate_module
from impl.algorithms.algorithm1_discretize import discretize
from impl.algorithms.algorithm2_recur import exact_recurrence, recur
from impl.algorithms.algorithm2_repeats import hash_hits, state_at
from impl.algorithms.algorithm2_stitch import stitch
from impl.algorithms.algorithm3_simulate import simulate, starting_nodes
from impl.errors import InputError
from impl.evaluation.evaluate import evaluate
from impl.evaluation.idleness import strategy_gaps
from impl.model.problem import MAX, Objective
from impl.model.recorded import at_map_speed
from impl.model.schedule import unroll
from impl.model.strategy import Strategy
from properties.search.generators import OBJECTIVES, cases, maps, strategies
from tests.spec import reference
from tests.support import make_map, phi, rows, same, travel_times

pytestmark = pytest.mark.usefixtures("both_paths")
steps = st.sampled_from([F(1), F(2), F(1, 2), F(2, 3), F(7), F(1, 10**19), F(2**61)])
objectives = st.sampled_from(OBJECTIVES).map(Objective.parse)


@settings(max_examples=150)
@given(strategies(), steps, st.sampled_from([0, -9]))
def test_algorithm1_equals_the_reference(strategy, step, shift):
    strategy = Strategy.from_rows(strategy.map, [(t + shift, r, v, a) for t, r, v, a in strategy])
    run = discretize(strategy, step)
    assert (list(run.strategy), run.lags, run.max_lags) == reference.algorithm1(
        list(strategy), travel_times(strategy.map), step
    )
    assert run.original == strategy and run.step == step


def test_the_lags_of_the_witness_against_lemma2():
    log = Strategy.from_rows(make_map("ab4"), rows("0 0 b 0; 1 1 a 1; 5 0 b 1; 6 2 a 0; 10 0 b 0"))
    assert discretize(log, F(3)).max_lags == [0, 2, 4, 4, 5]


discrete_runs = st.tuples(strategies(max_nodes=3, max_agents=2, max_hops=20), st.sampled_from([F(1), F(3)])).map(
    lambda pair: discretize(*pair).strategy
) | cases(max_nodes=3, max_walks=2).map(
    lambda case: discretize(unroll(case.schedule, 4 * case.schedule.period), case.step).strategy
)


@settings(max_examples=120)
@given(discrete_runs, objectives)
def test_algorithm2_equals_the_reference(discrete, objective):
    listed, map, watched = list(discrete), discrete.map, objective.watched(discrete.map)
    pairs = list(reference.algorithm2(listed, [map.nodes[node] for node in watched]))
    hits = [
        tuple(map_)
        for map_ in zip(
            *([discrete.moment(t) for t in ticks] for ticks in hash_hits(discrete, watched, 0)), strict=True
        )
    ]
    assert hits == [(p, q) for q, p in {q: p for p, q in pairs}.items()]
    first, cheapest = (exact_recurrence(discrete, objective, first) for first in (True, False))
    if not pairs:
        assert first is cheapest is None
        return
    vectors = reference.vectors(listed, map.nodes)
    costs = {
        (p, q): max([0] + [reference.f(str(objective), phi(map), v) for t, v in vectors.items() if p < t <= q])
        for p, q in pairs
    }
    assert first.segment == pairs[0] and same(
        evaluate(cheapest.schedule, objective).cost, min(costs.values()), objective
    )
    assert cheapest.schedule.period == min(
        q - p for (p, q), cost in costs.items() if cost <= min(costs.values()) * (1 + 1e-13)
    )
    for found in (first, cheapest):
        p, q = found.segment
        assert found.closure == "exact" and found.schedule.period == q - p
        assert [(t + p, v, a) for t, _, v, a in found.schedule] == [(t, v, a) for t, _, v, a in listed if p <= t < q]
        before, after = (state_at(discrete, watched, int(t * discrete.rate)) for t in (p, q))
        assert [before.positions[walk] for walk in found.schedule.handover] == list(after.positions)
        state = state_at(discrete, range(len(map.nodes)), int(q * discrete.rate))
        assert [discrete.moment(idle) for idle in state.idleness] == [
            reference.idleness(listed, v, q, False) for v in map.nodes
        ]
        assert sorted(
            (map.nodes[u], map.nodes[v], discrete.moment(t)) for u, v, t in state.positions
        ) == reference.positions(listed, q)


def test_recur_keeps_the_cheapest_segment_unless_asked_for_the_first():
    slow = "0 0 a x; 2 1 b x; 3 0 a x; 5 1 b x; 6 0 a x"
    log = Strategy.from_rows(make_map("ab1"), rows(slow + "; 7 0 b x; 8 0 a x; 9 0 b x"))
    assert (recur(log, F(1)).segment, recur(log, F(1), first=True).segment, exact_recurrence(log).segment) == (
        (6, 8),
        (2, 5),
        (6, 8),
    )
    assert recur(log, F(1), MAX, False, strategy_gaps(log)).segment == (6, 8)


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


def test_a_hash_collision_is_caught_and_hashed_away(monkeypatch):
    log = Strategy.from_rows(make_map("ab1"), rows("0 0 a x; 1 0 b x; 2 0 a x; 3 0 b x"))
    for false_hit in ((0, 2), (1, 2)):  # Other idleness at the same place, then another place.
        salts = []

        def colliding(strategy, watched, salt, hit=false_hit, salts=salts):
            salts.append(salt)
            return hash_hits(strategy, watched, salt) if salt else (np.array(hit[:1]), np.array(hit[1:]))

        monkeypatch.setattr(recur_module, "hash_hits", colliding)
        assert exact_recurrence(log).segment == (1, 3) and salts == [0, 1]


@settings(max_examples=120)
@given(strategies(), st.sampled_from([F(1), F(2, 3), F(5)]), objectives)
def test_stitching_always_closes_a_log(strategy, step, objective):
    discrete = discretize(strategy, step).strategy
    schedule, begin, end = stitch(discrete, step, objective)
    worst, map = evaluate(schedule).worst_idleness, strategy.map
    assert schedule.step % step == 0 and len(schedule.agents) == len(strategy.agents)
    assert all(worst[map.nodes[node]] <= schedule.period for node in objective.watched(map))
    wanted = {map.nodes[node] for node in objective.watched(map)} & {row.node for row in discrete}
    assert wanted <= {row.node for row in discrete if begin <= row.time <= end}


@pytest.mark.parametrize(
    ("edges", "text", "segment", "period", "departures"),
    [
        (
            "ab1 bc1 cd1",
            "3 3 a x; 9 5 b x; 10 0 c x; 11 0 d x; 12 0 c x; 13 0 b x; 14 0 a x",
            (11, 14),
            6,
            "0d 1c 2b 3a 4b 5c",
        ),
        ("ab1 bc1 cd3 be2", "4 0 b x", (4, 4), 14, "0b 1a 2b 3c 6d 9c 10b 12e"),
        ("ab1 bc1 cd1 da1", "5 0 a x; 5 0 c y; 6 0 b x; 6 0 d y", (5, 6), 2, "0a 0c 1b 1d"),
    ],
)
def test_stitching_takes_the_shortest_way_back(edges, text, segment, period, departures):
    found = recur(Strategy.from_rows(make_map(edges), rows(text)), F(1))
    assert (found.closure, found.segment) == ("stitched", segment)
    assert " ".join(f"{row.time}{row.node}" for row in found.schedule) == departures and found.schedule.period == period


@given(
    st.integers(1, 5).flatmap(
        lambda n: st.lists(st.lists(st.integers(0, 6), min_size=n, max_size=n), min_size=n, max_size=n)
    ),
    st.integers(0, 6),
)
def test_matching_equals_brute_force(needs, limit):
    valid = [
        list(order)
        for order in permutations(range(len(needs)))
        if all(needs[a][b] <= limit for a, b in enumerate(order))
    ]
    assert stitch_module._matching(needs, limit) in (valid or [None])


@given(strategies(), st.sampled_from([F(1), F(2)]), objectives)
def test_a_stitched_segment_is_minimal_and_so_is_its_period(strategy, step, objective):
    discrete = discretize(strategy, step).strategy
    paths, watched, nodes = (
        stitch_module.Paths.in_steps(strategy.map, step),
        objective.watched(strategy.map),
        discrete.node.tolist(),
    )
    wanted, segments = set(watched) & set(nodes), stitch_module._segments(discrete, watched)
    assert [part.stop for part in segments] == [
        stop for stop in range(1, len(nodes) + 1) if wanted <= set(nodes[:stop])
    ]
    costs = []
    for part in segments:
        assert wanted <= set(nodes[part]) and (part.stop - part.start == 1 or not wanted <= set(nodes[part][1:]))
        walks = stitch_module._walks(discrete, part, int(step * discrete.rate), paths, watched)
        period, handover = stitch_module._closure(walks, paths)
        needs = [[a[-1][1] + paths.distance(a[-1][0], b[0][0]) - b[0][1] for b in walks] for a in walks]
        assert period == max(
            1, min(max(needs[a][b] for a, b in enumerate(order)) for order in permutations(range(len(walks))))
        )
        costs.append(
            (
                period,
                part.start,
                part.stop,
                evaluate(stitch_module._closed(walks, period, handover, paths, step), objective).cost,
            )
        )
    assert evaluate(stitch(discrete, step, objective)[0], objective).cost == min(cost for *_, cost in sorted(costs)[:8])


@given(maps(unit="1/2"), st.integers(1, 7), st.integers(0, 99), st.sampled_from([F(0), F(1, 3), F(1)]))
def test_algorithm3_goes_to_the_idlest_neighbour(map, agents, seed, gamma):
    log = simulate(map, agents, F(9), seed, gamma, F(2), F(1, 2))
    listed, start = list(log), starting_nodes(map, agents, seed)
    assert len(set(start)) == min(agents, len(map.nodes)) and log == simulate(
        map, agents, F(9), seed, gamma, F(2), F(1, 2)
    )
    assert all(row.dwell % F(1, 2) == 0 and (gamma or not row.dwell) for row in listed)
    for agent in range(agents):
        own = [row for row in listed if row.agent == str(agent)]
        assert (
            own[0].node == map.nodes[start[agent]] and own[0].time == own[0].dwell and own[-1].time - own[-1].dwell <= 9
        )
        for row, after in zip(own, [*own[1:], None], strict=True):
            now = row.time - row.dwell
            seen = [other for other in listed if (other.time - other.dwell, int(other.agent)) <= (now, agent)]
            ways = {v: time for (u, v), time in travel_times(map).items() if u == row.node}
            choice = max(ways, key=lambda v, seen=seen, now=now: reference.idleness(seen, v, now, False))
            assert after.node == choice if after else row.time + ways[choice] > 9


def test_delays_have_the_stated_chance_and_rate(monkeypatch):
    map, shares = make_map("ab1"), []
    log = simulate(map, 1, F(6000), 3, F(1, 4), F(2))
    delays = [row.dwell for row in log if row.dwell]
    assert 0.23 < len(delays) / len(log) < 0.27 and 0.46 < sum(delays) / len(delays) < 0.54
    assert 0.33 < sum(delay > F(1, 2) for delay in delays) / len(delays) < 0.41
    assert (
        simulate(map, 1, F(9), gamma=F(1)) == simulate(map, 1, F(9), 0, F(1), F(1)) != simulate(map, 1, F(9), 1, F(1))
    )
    assert (
        simulate(map, 1, F(9), -1) == simulate(map, 1, F(9), -1)
        and len({starting_nodes(map, 1, seed)[0] for seed in range(9)}) == 2
    )
    monkeypatch.setattr(simulate_module, "_BATCH", 1000)
    assert simulate(map, 1, F(6000), 3, F(1, 4), F(2), progress=shares.append) == log
    assert shares == sorted(shares) and 0.15 < shares[0] < 0.25 and shares[-1] == 1
    assert len(simulate(make_map(f"ab{2**70}"), 1, F(2**72), gamma=F(0))) == 5
    assert simulate(map, 1, F(1), 0, F(1), F(1, 2**60)).time[0] > 2**70


def test_simulate_refuses_what_it_cannot_do(monkeypatch):
    map = make_map("ab1 bc1000")
    for gamma in (F(-1), F(3, 2)):
        with pytest.raises(InputError, match=r"--gamma .* not -?1"):
            simulate(map, 1, F(1), gamma=gamma)
    with pytest.raises(InputError, match="--agents"):
        simulate(map, 0, F(1))
    with pytest.raises(InputError, match="--duration"):
        simulate(map, 1, F(10**12))
    monkeypatch.setattr(simulate_module, "MAX_ROWS", 20)
    monkeypatch.setattr(simulate_module, "_BATCH", 5)
    assert len(simulate(make_map("ab1"), 2, F(8))) == 18
    with pytest.raises(InputError, match="--duration"):
        simulate(make_map("ab1 bc1 ca1 ac1000", both_ways=False), 1, F(10_000))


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
    assert all(after[node] <= before[node] for node in before) and not at_map_speed(log).recorded
