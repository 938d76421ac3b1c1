import math
import random
from fractions import Fraction as F
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from impl.algorithms.algorithm3_simulate import simulate, starting_nodes
from impl.baselines.planners import conscientious_reactive, cyclic, greedy_random, partition
from impl.baselines.tours import even_unit, evenly_spaced, short_tour, split_tour
from impl.evaluation.evaluate import evaluate
from impl.model.paths import Paths
from impl.model.problem import Objective, Problem
from impl.planning.faults import PlannerError
from impl.planning.running import run_offline, run_online
from impl.planning.situation import Move, Situation
from properties.search.generators import maps, problems
from tests.spec import reference
from tests.support import make_map

LINE = Problem(make_map("ab1 bc2"), 1)


def length(distance, tour):
    return sum(distance[hop] for hop in pairwise([*tour, tour[0]]))


@given(maps(max_nodes=8, max_time=9))
def test_no_reversal_shortens_a_short_tour(map):
    distance, size = Paths(map, map.travel_ticks(1)).matrix, len(map.nodes)
    tour = short_tour(distance, range(size))
    assert sorted(tour) == list(range(size)) and tour[0] == 0
    turned = (tour[:a] + tour[a:b][::-1] + tour[b:] for a in range(1, size) for b in range(a + 1, size + 1))
    assert all(length(distance, other) >= length(distance, tour) for other in turned)


@given(maps(max_nodes=7, max_time=9), st.integers(1, 3))
def test_a_tour_is_split_at_the_best_cuts(map, parts):
    distance, tour = Paths(map, map.travel_ticks(1)).matrix, list(range(len(map.nodes)))

    def best(order, left):
        splits = (
            max(length(distance, order[:cut]), best(order[cut:], left - 1)) for cut in range(1, len(order) * (left > 1))
        )
        return min([length(distance, order), *splits])

    runs = split_tour(distance, tour, parts)
    assert len(runs) <= parts and sorted(node for run in runs for node in run) == tour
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


def test_offline_baselines():
    ring = make_map("ab1 bc1 cd1 de1 ea1")
    assert [evaluate(cyclic(Problem(ring, agents))).cost for agents in (1, 3, 17)] == [5, F(5, 3), F(5, 17)]
    barbell = make_map("ab1 bc10 cd2")
    assert [evaluate(partition(Problem(barbell, agents))).cost for agents in (1, 2, 3, 4, 6)] == [26, 4, 2, 0, 0]
    assert (
        len(partition(Problem(barbell, 6)).agents) == 6
        and even_unit(5, 3) == F(1, 30)
        and even_unit(1, 17) == F(1, 720720 * 17)
    )
    weighted = Objective.parse("weighted-max")
    assert cyclic(Problem(make_map("ab1 bc9", importance={"c": 0}), 1, weighted)).period == 2
    assert cyclic(Problem(make_map("ab1", importance={"a": 0, "b": 0}), 1, weighted)).parked == {0: 0}


@given(problems(max_agents=3, trivial=True), st.integers(0, 9))
def test_greedy_random_as_a_function_is_algorithm3(problem, seed):
    assert run_online(greedy_random, problem, F(12), seed) == simulate(problem.map, problem.agents, F(12), seed, F(0))


def test_baselines_look_at_the_right_idleness():
    class Unlucky(random.Random):
        def random(self):
            return 0.00005

    now = Situation(LINE, F(5), 0, "b", {"a": 1, "c": 2}, {"a": 1, "c": 4}, {"a": 5, "c": 4}, ("b",), Unlucky())
    assert (greedy_random(now), conscientious_reactive(now)) == (("c", F(5, 100_000)), "a")


@given(problems(max_agents=3, trivial=True))
def test_an_online_planner_sees_the_true_state(problem):
    seen, map = [], problem.map

    def dawdling(now):
        seen.append((now, Move(now.random.choice(sorted(now.neighbours)), now.random.choice([0, 2]))))
        return seen[-1][1]

    log, so_far = run_online(dawdling, problem, F(9)), []
    bound_for = [map.nodes[node] for node in starting_nodes(map, problem.agents, 0)]
    for now, move in seen:
        for idleness, agents in ((now.idleness, range(3)), (now.own_idleness, [now.agent])):
            visits = [
                (0, 0, None, None),
                (now.time, 0, now.node, None),
                *(row for row in so_far if int(row[3]) in agents),
            ]
            assert dict(idleness) == {v: reference.idleness(visits, v, now.time, False) for v in map.nodes} and len(
                idleness
            ) == len(map.nodes)
        assert (now.problem, now.destinations, now.node) == (problem, tuple(bound_for), bound_for[now.agent])
        assert now.neighbours == {map.nodes[v]: time for (u, v), time in map.edges.items() if map.nodes[u] == now.node}
        so_far.append((now.time + move.dwell, move.dwell, now.node, str(now.agent)))
        bound_for[now.agent] = move.node
    assert sorted(log) == sorted(so_far) and log == run_online(dawdling, problem, F(9), 0)


@pytest.mark.parametrize(
    ("planner", "cause"),
    [
        (lambda now: 1 / 0, r"your planner raised ZeroDivisionError.* for agent 0 at node '.' at time 0"),
        (lambda now: now.node, "illegal move for agent 0 .* '.' is not a neighbour"),
        (lambda now: "z", "illegal move .* unknown node 'z'"),
        (lambda now: Move(next(iter(now.neighbours)), "-1/2"), "a negative dwell"),
        (lambda now: Move(next(iter(now.neighbours)), "soon"), "dwell 'soon'"),
    ],
)
def test_faults_of_an_online_planner_are_named_as_its_own(planner, cause):
    with pytest.raises(PlannerError, match=cause):
        run_online(planner, LINE, F(5))


@pytest.mark.parametrize(
    ("planner", "cause"),
    [
        (lambda problem: [][0], "your planner raised IndexError"),
        (lambda problem: 5, "returned int"),
        (lambda problem: cyclic(Problem(problem.map, 2)), "its 1 agents"),
        (lambda problem: cyclic(Problem(make_map("ab1"), 1)), "not for this map"),
    ],
)
def test_faults_of_an_offline_planner_are_named_as_its_own(planner, cause):
    assert run_offline(cyclic, LINE) == cyclic(LINE)
    with pytest.raises(PlannerError, match=cause):
        run_offline(planner, LINE)
