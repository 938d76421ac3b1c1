"""The loop around a planner: what the planner sees, staying put, and illegal answers."""

import math
from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import given

import patrolcheck
from impl.algorithms.algorithm3_simulate import starting_nodes
from impl.baselines.planners import cyclic
from impl.errors import InputError
from impl.model.problem import Problem
from impl.planning.faults import PlannerError
from impl.planning.running import run_offline, run_online, usual_duration
from impl.planning.situation import Move
from patrolcheck.planners import run
from properties.search.generators import problems
from tests.impl.planning.support import LINE, RING
from tests.spec import reference
from tests.support import make_map, rows, town


def test_the_usual_duration_grows_with_the_map_and_is_shared_on_a_large_one():
    assert usual_duration(replace(RING, agents=2)) == 16 * 3
    dense = replace(town(6), edges={(a, b): F(1 + (a + b) % 36, 2) for a in range(36) for b in range(36) if a != b})
    shortest = sum(sum(sorted(times.values())[:4]) for times in dense.neighbours)
    assert usual_duration(Problem(dense, 7)) == F(math.ceil(2 * 16 * shortest / 7), 2)


def test_a_planner_that_decides_too_often_is_stopped(monkeypatch):
    monkeypatch.setattr("impl.planning.running.MAX_ROWS", 1000)
    with pytest.raises(InputError, match=r"^the planner made 1,000 decisions: pass a shorter duration$"):
        run_online(lambda now: Move(now.node, F(1, 2000)), RING, F(1))


def test_an_agent_that_stays_decides_again_with_no_travel():
    times = []
    run_online(lambda now: times.append(now.time) or Move(now.node if now.time else "b", F(1)), RING, F(3), 0, ["a"])
    assert times == [0, F(3, 2), F(5, 2)]


def test_an_agent_may_stay_put_for_a_while_or_for_ever():
    def planner(now):
        if now.agent == 1:
            return Move(now.node, math.inf)
        if now.node != "a":
            return "a"
        return Move("a", "1/3") if now.time < 1 else "b"

    log = run(planner, LINE, 2, 3, start=["a", "c"])
    assert list(log) == rows("1 1 a 0; 2 0 b 0; 3 0 a 0; 5 5 c 1")
    assert patrolcheck.evaluate(LINE, log, until=3).worst_idleness == {"a": 2, "b": 2, "c": 0}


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
            assert dict(idleness) == {v: reference.idleness(visits, v, now.time, False) for v in map.nodes}
            assert len(idleness) == len(map.nodes)
        assert (now.problem, now.destinations, now.node) == (problem, tuple(bound_for), bound_for[now.agent])
        assert now.neighbours == {map.nodes[v]: time for (u, v), time in map.edges.items() if map.nodes[u] == now.node}
        so_far.append((now.time + move.dwell, move.dwell, now.node, str(now.agent)))
        bound_for[now.agent] = move.node
    assert sorted(log) == sorted(so_far)
    assert log == run_online(dawdling, problem, F(9), 0)


ALONE = Problem(LINE, 1)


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
        run_online(planner, ALONE, F(5))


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
    assert run_offline(cyclic, ALONE) == cyclic(ALONE)
    with pytest.raises(PlannerError, match=cause):
        run_offline(planner, ALONE)


PAIR = make_map("ab1")


@pytest.mark.usefixtures("both_paths")
def test_a_planner_may_answer_with_a_bare_name():
    map = replace(PAIR, nodes=("n1", "n2"))
    assert [row.time for row in run_online(lambda now: next(iter(now.neighbours)), Problem(map, 1), F(2))] == [0, 1, 2]
    with pytest.raises(PlannerError, match=r": a negative dwell$"):
        run_online(lambda now: Move(next(iter(now.neighbours)), -1), Problem(map, 1), F(2))
