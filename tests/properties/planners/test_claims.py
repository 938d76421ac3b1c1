"""A verdict on a user's planner is right, and says what it rests on."""

import math
from dataclasses import replace
from fractions import Fraction as F

import networkx as nx
import pytest

import patrolcheck
from impl.baselines.planners import conscientious_reactive, cyclic, greedy_random, partition
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from patrolcheck import claims, planners, testing
from patrolcheck.generators import problems
from patrolcheck.planners import Move
from properties.claim import Claim, NoVerdict
from properties.ledger import check_claim
from properties.planners.judging import PlannerRun
from properties.search.hunt import hunt
from tests.support import make_map, town

PATH = Problem(patrolcheck.read_map(nx.path_graph(4), weight=1), 1)
COUNTS = {}


def verdict(claim, examples=40):
    return check_claim(replace(claim, examples=examples))


class LeastVisited:
    def __init__(self, counts=None):
        self.counts = {} if counts is None else counts

    def __call__(self, now):
        self.counts[now.node] = self.counts.get(now.node, 0) + 1
        return min(now.neighbours, key=lambda node: self.counts.get(node, 0))


def least_visited_by_a_global(now):
    return LeastVisited(COUNTS)(now)


@pytest.mark.parametrize("planner", [LeastVisited, LeastVisited(), least_visited_by_a_global])
def test_memory_from_other_cases_refutes_nothing(planner):
    assert verdict(claims.starves_no_node(planner), 60).verdict == "unrefuted"


def test_a_find_that_a_fresh_planner_does_not_repeat_is_not_reported():
    calls = []

    def tiring(now):
        calls.append(now.node)
        return now.node if len(calls) > 150 else planners.conscientious_reactive(now)

    claim = claims.is_valid(tiring, duration=100)
    assert not claim.attempt(PATH).refutes
    assert "a fresh planner did not repeat" in str(claim.attempt(PATH))
    assert len(calls) > 150


def test_only_a_cycle_that_is_sure_to_last_proves_starvation():
    def attempt(planner, **options):
        return claims.starves_no_node(planner, start=["0"], **options).attempt(PATH)

    stuck = attempt(lambda now: min(now.neighbours))
    assert stuck.refutes
    assert isinstance(stuck.patrol, Schedule)
    assert stuck.node == "2"
    assert attempt(lambda now: Move(now.node, math.inf)).refutes

    class Patient:
        calls = 0

        def __call__(self, now):
            self.calls += 1
            return min(now.neighbours) if self.calls < 10**6 else planners.conscientious_reactive(now)

    for planner in (
        Patient,
        lambda now: min(now.neighbours) if now.time < 10**6 else planners.random(now),
        lambda now: min(now.neighbours) if now.idleness["3"] < 10**6 else planners.random(now),
        lambda now: min(now.neighbours) if now.random.random() > 1e-9 else planners.random(now),
    ):
        result = attempt(planner)
        assert isinstance(result, NoVerdict)
        assert "only a suspicion" in str(result)
    assert verdict(claims.starves_no_node(planners.random), 150).verdict == "unrefuted"


def test_a_slow_start_is_forgiven_if_the_planner_settles():
    class Late:
        waited = False

        def __call__(self, now):
            waited, self.waited = self.waited, True
            return planners.conscientious_reactive(now) if waited else Move(now.node, 60)

    testing.assert_within_factor(Late, PATH, 1, duration=100, start=["0"], strict=True)


def test_a_proved_bound_passes_a_planner_where_the_optimum_is_unknown():
    map = replace(town(7), importance=tuple(F(1 + node % 3) for node in range(49)))
    problem = Problem(map, 3, "weighted-max")
    testing.assert_within_factor(planners.cyclic, problem, 3, time_limit=300, strict=True)
    with pytest.raises(testing.Refuted, match="The claim was: The planner random costs at most 2 times"):
        testing.assert_within_factor(planners.random, problem, 2, time_limit=300, seeds=2)


def test_an_objective_may_be_named_and_other_faults_in_the_arguments_are_said_to_be_so():
    testing.assert_within_factor(planners.cyclic, Problem(PATH.map, 2, "average"), 5, strict=True)
    for call, cause in (
        (lambda: testing.assert_valid(planners.cyclic, PATH.map), "takes a Problem"),
        (lambda: testing.assert_valid(planners.cyclic, PATH, seeds=0), "positive count"),
        (lambda: testing.assert_valid(planners.cyclic, PATH, sedes=2), "unknown option"),
        (lambda: Problem(nx.path_graph(2), 1), "read_map"),
    ):
        with pytest.raises(patrolcheck.InputError, match=cause):
            call()


def test_every_seed_is_tried():
    def planner(now):
        return "nowhere" if now.time == 0 and now.node == "3" else planners.conscientious_reactive(now)

    results = [claims.is_valid(planner, seeds=[seed]).attempt(PATH).refutes for seed in range(8)]
    assert set(results) == {True, False}
    assert claims.is_valid(planner, seeds=8).attempt(PATH).refutes


def test_a_huge_factor_is_not_refuted_by_an_optimum_of_0():
    assert verdict(claims.within_factor(planners.conscientious_reactive, 1000)).verdict == "unrefuted"


@pytest.mark.parametrize("planner", [greedy_random, conscientious_reactive, cyclic, partition])
def test_the_baselines_are_valid(planner):
    assert verdict(claims.is_valid(planner)).verdict == "unrefuted"


def test_ready_made_claims_tell_good_planners_from_bad():
    lazy, alone = (lambda now: min(now.neighbours)), problems(max_nodes=4, max_agents=1, symmetric=True)
    assert verdict(claims.starves_no_node(lambda problem: cyclic(problem))).verdict == "unrefuted"
    assert verdict(claims.starves_no_node(lazy)).verdict == "refuted"
    assert verdict(claims.within_factor(cyclic, 2, alone)).verdict == "unrefuted"
    assert verdict(claims.meets_deadlines(cyclic)).verdict == "refuted"
    dawdling = verdict(claims.within_factor(lambda now: Move(conscientious_reactive(now), 9), 2, alone)).counterexample
    assert len(dawdling.value.map.nodes) == 2
    assert (dawdling.outcome.promised, dawdling.outcome.observed) == (4, 11)


def test_faults_in_a_users_code_are_reported_as_theirs():
    crash = verdict(claims.is_valid(lambda now: now.neighbours["nowhere"])).counterexample
    assert "your planner raised KeyError" in crash.outcome.story
    assert isinstance(crash.value, Problem)
    report = hunt(Claim("mine", "", problems(), lambda problem: 1 / 0), 0, float("inf"))
    assert report.verdict == "unknown"
    assert "your check raised ZeroDivisionError" in report.rests_on


@pytest.mark.parametrize(
    "claim", [claims.within_factor(planners.cyclic, 2), claims.meets_deadlines(planners.cyclic)], ids=lambda c: c.id
)
def test_a_run_is_evaluated_once(claim, monkeypatch):
    evaluated = []
    evaluate = PlannerRun.settled
    monkeypatch.setattr(PlannerRun, "settled", lambda run: evaluated.append(run) or evaluate(run))
    assert not claim.attempt(Problem(make_map("ab1 bc1", deadlines={"a": 4}), 1)).refutes
    assert len(evaluated) == 1
