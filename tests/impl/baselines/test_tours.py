"""Short tours, their cuts, and teams spaced on them."""

import math
from fractions import Fraction as F
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impl.baselines.planners import cyclic, partition
from impl.baselines.tours import evenly_spaced, short_tour, spaced_within_deadlines, split_tour
from impl.evaluation.evaluate import evaluate
from impl.model.paths import Paths
from impl.model.problem import Problem
from impl.model.schedule import Loop, Schedule
from properties.search.generators import maps
from tests.support import make_map


def length(distance, tour):
    return sum(distance[hop] for hop in pairwise([*tour, tour[0]]))


@given(maps(max_nodes=8, max_time=9))
def test_no_reversal_shortens_a_short_tour(map):
    distance, size = Paths(map, map.travel_ticks(1)).matrix, len(map.nodes)
    tour = short_tour(distance, range(size))
    assert sorted(tour) == list(range(size))
    assert tour[0] == 0
    turned = (tour[:a] + tour[a:b][::-1] + tour[b:] for a in range(1, size) for b in range(a + 1, size + 1))
    assert all(length(distance, other) >= length(distance, tour) for other in turned)


@given(maps(max_nodes=7, max_time=9), st.integers(1, 3))
def test_a_tour_is_split_at_the_best_cuts(map, parts):
    distance, tour = Paths(map, map.travel_ticks(1)).matrix, list(range(len(map.nodes)))

    def best(order, left):
        if left == 1:
            return length(distance, order)
        splits = (max(length(distance, order[:cut]), best(order[cut:], left - 1)) for cut in range(1, len(order)))
        return min([length(distance, order), *splits])

    runs = split_tour(distance, tour, parts)
    assert len(runs) <= parts
    assert sorted(node for run in runs for node in run) == tour
    assert max(length(distance, run) for run in runs) == min(best(tour[shift:] + tour[:shift], parts) for shift in tour)


@given(st.integers(1, 9), st.integers(1, 300), st.integers(1, 4), st.integers(1, 4))
def test_teams_are_evenly_spaced(fast, slow, small, large):
    map = make_map(f"ab{fast} bc1 cd{slow} de1")
    paths = Paths.in_steps(map, F(1, 2))
    schedule = evenly_spaced(paths, F(1, 2), [([0, 1], small), ([2, 3], large), ([4], 2)])
    paces = [math.ceil(4 * fast / small), math.ceil(4 * slow / large)]
    period = max(paces)
    assert (len(schedule.agents), schedule.period, len(schedule.parked)) == (small + large + 2, F(period, 2), 2)
    for node in "bd":
        assert evaluate(schedule).worst_idleness[node] == F(period, 2)
        assert sum(row.node == node for row in schedule) == 1


PAIR = make_map("ab1")


@pytest.mark.usefixtures("both_paths")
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
    assert len(partition(Problem(PAIR, 4)).parked) == 4
    assert cyclic(Problem(PAIR, 2)).period == 1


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


@pytest.mark.usefixtures("both_paths")
def test_a_deadline_between_two_units_is_rounded_down():
    map = make_map("ab1 bc1 cd7", deadlines={"a": "7/2"})
    assert evaluate(
        spaced_within_deadlines(Paths.in_steps(map, F(1)), F(1), [([0, 1], 1), ([2, 3], 1)])
    ).meets_deadlines


def test_teams_of_different_paces_share_the_shortest_period_that_keeps_their_deadlines():
    map = make_map("ab2 bc9 cd3", deadlines={"a": 4, "d": 7})
    paths, teams = Paths.in_steps(map, F(1)), [([0, 1], 1), ([2, 3], 1)]
    schedule = spaced_within_deadlines(paths, F(1), teams)
    assert schedule.period == 12
    assert evaluate(schedule).meets_deadlines
    assert spaced_within_deadlines(paths, F(1), [([0, 1, 2, 3], 2)]) is None
