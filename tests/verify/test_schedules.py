"""The heuristics: what they believe of a schedule is what the evaluator finds, and they reach known optima."""

import math
from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import patrolcheck
from impl.baselines.tours import even_unit, spaced_within_deadlines
from impl.evaluation.evaluate import evaluate
from impl.model.paths import Paths
from impl.model.problem import Objective, Problem
from properties.search.generators import problems
from tests.support import checked_proofs, findings, make_map, town
from verify.portfolio.board import Board, Task
from verify.schedules.walks import jitted
from verify.schedules.walks.plans import AnnealingState, anneal_plan
from verify.schedules.walks.retiming import with_best_waits
from verify.schedules.walks.search import WalkSearch
from verify.schedules.walks.timing import plan_to_schedule


def best_of(problem, engines, turns, step=None):
    board = Board(Task(problem, step or even_unit(problem.map.rate, problem.agents), None if step else F(0)))
    list(findings(board, engines, turns))
    return board.bounds.cost


@settings(max_examples=60)
@given(
    problems(max_nodes=7, max_agents=3, objectives=["weighted-max", "average", "weighted-time-average"]),
    st.integers(0, 99),
)
def test_a_walk_costs_no_more_than_its_score(problem, seed):
    """It may cost less, since the annealing counts the time that an agent pauses on a node as a gap."""
    assume(len(problem.watched) > problem.agents)
    task = Task(problem, F(1, 10**6), F(0), seed)
    search = WalkSearch(task)
    start = search.draw_plan()._replace(joint=True)
    *_, plan = anneal_plan(
        search.scaled_map, search.draw_goal(start), start, search.draw_cooling(start, 0.2, drifting=False), search.draw
    )
    if search.kind == jitted.LARGEST:
        waiting = with_best_waits(plan, AnnealingState(search.scaled_map, search.draw_goal(plan), plan))
        assert waiting.score <= plan.score
        plan = waiting
    schedule = plan_to_schedule(
        plan,
        AnnealingState(search.scaled_map, search.draw_goal(plan), plan),
        search.partitioner.paths,
        search.grain,
        task.step,
    )
    unit = search.partitioner.pace * task.step * (max if search.kind == jitted.LARGEST else sum)(problem.weights)
    assert evaluate(schedule, problem.objective).cost <= plan.score * unit * 1.0001


def test_a_walk_returns_to_what_matters():
    """Every partition costs 24. Going a, b, a, c, a, b, a, d costs 16."""
    problem = Problem(make_map("ab1 ac1 ad1", importance={"b": 4}), 1, Objective.parse("weighted-max"))
    assert (best_of(problem, ["annealing"], 20), best_of(problem, ["walks"], 40)) == (24, 16)


def test_a_walk_meets_deadlines_that_no_partition_does():
    problem = Problem(make_map("ab1 ac1 ad1", deadlines={"b": 4, "c": 8, "d": 8}), 1)
    assert (best_of(problem, ["annealing"], 20, F(1)), best_of(problem, ["walks"], 40, F(1))) == (None, 8)


@pytest.mark.parametrize(("one_way", "seed"), [(0, 1), (0, 2), (0.5, 3), (0.9, 4)])
def test_the_tour_search_finds_the_shortest_tour(one_way, seed):
    problem = Problem(town(7, one_way, seed), 1)
    shortest = checked_proofs(problem, ["one-agent"], 10**6)[-1].bound
    assert best_of(problem, ["tours"], 5) > best_of(problem, ["k-opt"], 60) == shortest


def test_a_large_map_gets_schedules_and_a_bound_with_no_distance_matrix(monkeypatch):
    monkeypatch.delattr(Paths, "matrix")
    problem = Problem(town(40, 0.2), 9)
    bound = checked_proofs(problem, ["moats"], 100)[-1].bound
    assert bound < best_of(problem, ["k-opt"], 40) < bound * F(11, 10) < best_of(problem, ["tours"], 5)


def test_far_apart_districts_get_their_own_agents():
    near = town(4)
    edges = {**near.edges, **{(a + 16, b + 16): time for (a, b), time in near.edges.items()}}
    both = type(near)(tuple(map(str, range(32))), edges | dict.fromkeys([(0, 16), (16, 0)], F(10**4)))
    assert best_of(Problem(both, 2), ["k-opt"], 40) < 1000


def test_teams_of_different_paces_share_the_shortest_period_that_keeps_their_deadlines():
    map = make_map("ab2 bc9 cd3", deadlines={"a": 4, "d": 7})
    paths, teams = Paths.in_steps(map, F(1)), [([0, 1], 1), ([2, 3], 1)]
    schedule = spaced_within_deadlines(paths, F(1), teams)
    assert schedule.period == 12 and evaluate(schedule).meets_deadlines
    assert spaced_within_deadlines(paths, F(1), [([0, 1, 2, 3], 2)]) is None


def test_unequal_deadlines_on_a_large_map_get_crews_of_their_own():
    map = town(36)
    map = replace(map, deadlines=tuple(F(300 if node < 3 else 40_000) for node in range(len(map.nodes))))
    assert best_of(Problem(map, 5), ["tours"], 5, F(1)) is None
    assert best_of(Problem(map, 5), ["crews"], 5, F(1)) < math.inf


@pytest.mark.parametrize("objective", ["time-average", "weighted-time-average"])
def test_a_time_average_is_solved_and_never_called_optimal_without_a_proof(objective, tmp_path):
    """Round a one-way ring of length 6, each idleness averages 3. The traffic bound comes close, and no closer."""
    ring = make_map("ab1 bc1 cd1 de1 ef1 fa1", both_ways=False)
    solution = patrolcheck.solve(ring, 1, objective=objective, epsilon="0.02", time_limit=300, certificate=tmp_path)
    assert (solution.status, solution.cost, solution.proof, solution.epsilon_reached) == (
        "feasible",
        3,
        "traffic",
        True,
    )
    assert patrolcheck.certify(tmp_path).valid
