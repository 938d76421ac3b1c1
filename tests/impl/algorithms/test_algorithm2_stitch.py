"""Closing a log in which no state repeats."""

from fractions import Fraction as F
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from impl.algorithms import algorithm2_recur
from impl.algorithms import algorithm2_stitch as stitch_module
from impl.algorithms.algorithm1_discretize import discretize
from impl.algorithms.algorithm2_recur import recur
from impl.algorithms.algorithm2_stitch import stitch
from impl.evaluation.evaluate import evaluate
from impl.model.problem import Objective
from impl.model.strategy import Strategy
from properties.search.generators import OBJECTIVES, strategies
from tests.support import make_map, rows

objectives = st.sampled_from(OBJECTIVES).map(Objective.parse)


@pytest.mark.usefixtures("both_paths")
@settings(max_examples=120)
@given(strategies(), st.sampled_from([F(1), F(2, 3), F(5)]), objectives)
def test_stitching_always_closes_a_log(strategy, step, objective):
    discrete = discretize(strategy, step).strategy
    schedule, begin, end = stitch(discrete, step, objective)
    worst, map = evaluate(schedule).worst_idleness, strategy.map
    assert schedule.step % step == 0
    assert len(schedule.agents) == len(strategy.agents)
    assert all(worst[map.nodes[node]] <= schedule.period for node in objective.watched(map))
    wanted = {map.nodes[node] for node in objective.watched(map)} & {row.node for row in discrete}
    assert wanted <= {row.node for row in discrete if begin <= row.time <= end}


@pytest.mark.usefixtures("both_paths")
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
    assert " ".join(f"{row.time}{row.node}" for row in found.schedule) == departures
    assert found.schedule.period == period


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


@pytest.mark.usefixtures("both_paths")
@given(strategies(), st.sampled_from([F(1), F(2)]), objectives)
def test_a_stitched_segment_is_minimal_and_so_is_its_period(strategy, step, objective):
    discrete = discretize(strategy, step).strategy
    paths, watched, nodes = (
        stitch_module.Paths.in_steps(strategy.map, step),
        objective.watched(strategy.map),
        discrete.node.tolist(),
    )
    wanted, segments = set(watched) & set(nodes), stitch_module._covering_segments(discrete, watched)
    assert [part.stop for part in segments] == [
        stop for stop in range(1, len(nodes) + 1) if wanted <= set(nodes[:stop])
    ]
    costs = []
    for part in segments:
        assert wanted <= set(nodes[part])
        assert part.stop - part.start == 1 or not wanted <= set(nodes[part][1:])
        walks = stitch_module._agent_walks(discrete, part, int(step * discrete.rate), paths, watched)
        period, handover = stitch_module._shortest_closure(walks, paths)
        needs = [[a[-1][1] + paths.distance(a[-1][0], b[0][0]) - b[0][1] for b in walks] for a in walks]
        assert period == max(
            1, min(max(needs[a][b] for a, b in enumerate(order)) for order in permutations(range(len(walks))))
        )
        costs.append(
            (
                period,
                part.start,
                part.stop,
                evaluate(stitch_module._close_walks(walks, period, handover, paths, step), objective).cost,
            )
        )
    assert evaluate(stitch(discrete, step, objective)[0], objective).cost == min(cost for *_, cost in sorted(costs)[:8])


@pytest.mark.usefixtures("both_paths")
def test_a_node_that_the_log_misses_goes_to_the_agent_that_is_free_first():
    log = Strategy.from_rows(make_map("ab1 bc1 cd1"), rows("0 0 c y; 3 3 a x; 4 0 b x"))
    schedule = algorithm2_recur.recur(log, F(1)).schedule
    assert [row.time for row in schedule if row.node == "d"] == [1]
