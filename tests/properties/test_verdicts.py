"""A verdict on a user's planner is right, and says what it rests on."""

import json
import math
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given

import patrolcheck
from impl.problem import Problem
from impl.schedule import Schedule
from patrolcheck import claims, planners, testing
from patrolcheck.generators import maps, problems
from patrolcheck.planners import Move
from properties.ledger import check_claim
from properties.model import NoVerdict
from properties.sampling import Tally
from tests.support import town

PATH = Problem(patrolcheck.read_map(nx.path_graph(4), weight=1), 1)
COUNTS = {}


def verdict(claim, examples=60):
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
    assert verdict(claims.starves_no_node(planner)).verdict == "unrefuted"


def test_a_find_that_a_fresh_planner_does_not_repeat_is_not_reported():
    calls = []

    def tiring(now):
        calls.append(now.node)
        return now.node if len(calls) > 150 else planners.conscientious_reactive(now)

    claim = claims.is_valid(tiring, duration=100)
    assert not claim.attempt(PATH).refutes
    assert "a fresh planner did not repeat" in str(claim.attempt(PATH)) and len(calls) > 150


def test_only_a_cycle_that_is_sure_to_last_proves_starvation():
    def attempt(planner, **options):
        return claims.starves_no_node(planner, start=["0"], **options).attempt(PATH)

    stuck = attempt(lambda now: min(now.neighbours))
    assert stuck.refutes and isinstance(stuck.patrol, Schedule) and stuck.node == "2"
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
        assert isinstance(result := attempt(planner), NoVerdict) and "only a suspicion" in str(result)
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


def test_a_check_that_decides_nothing_says_why_and_fails_only_if_strict():
    problem = Problem(town(7), 3, "average")
    with pytest.raises(pytest.skip.Exception, match="only known to lie between"):
        testing.assert_within_factor(planners.cyclic, problem, 1, time_limit=0.05)
    with pytest.raises(AssertionError, match="decided nothing: the map has no deadlines"):
        testing.assert_meets_deadlines(planners.cyclic, problem, strict=True)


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
    assert set(results) == {True, False} and claims.is_valid(planner, seeds=8).attempt(PATH).refutes


@given(problems(min_nodes=3, max_agents=9, objectives=["max", "weighted-max"], deadlines=True))
def test_default_problems_mean_something(problem):
    assert len(problem.map.nodes) >= 3 and problem.map.has_deadlines
    assert problem.agents < sum(weight > 0 for weight in problem.weights)


def test_a_huge_factor_is_not_refuted_by_an_optimum_of_0():
    assert verdict(claims.within_factor(planners.conscientious_reactive, 1000), 40).verdict == "unrefuted"


def test_under_pytest(tmp_path):
    (tmp_path / "test_mine.py").write_text("""
import networkx as nx, patrolcheck as pc, pytest
from hypothesis import given, settings
from patrolcheck import generators, planners, testing

@settings(deadline=None, derandomize=True, database=None)
@given(generators.problems())
def test_no_deadlines(problem):
    testing.assert_meets_deadlines(planners.random, problem)

def fail_on_a_path(size):
    problem = pc.Problem(pc.read_map(nx.path_graph(size), weight=1), 1)
    testing.assert_starves_no_node(lambda now: min(now.neighbours), problem)

if pytest.version_tuple >= (9,):  # It brought subtests.
    def test_two_failures(subtests):
        for size in (4, 5):
            with subtests.test(size=size):
                fail_on_a_path(size)
else:
    @pytest.mark.parametrize("size", [4, 5])
    def test_two_failures(size):
        fail_on_a_path(size)

def test_undecided():
    testing.assert_meets_deadlines(planners.random, pc.Problem(pc.read_map("example:campus"), 1))
""")
    command = [sys.executable, "-m", "pytest", "-q", "-rf", "--patrolcheck-strict"]
    out = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "FAILED test_mine.py::test_no_deadlines" in out and "dropped: meets-deadlines decided nothing" in out
    assert "FAILED test_mine.py::test_undecided" in out
    sizes = [len(patrolcheck.read_map(each / "map.json").nodes) for each in (tmp_path / "counterexamples").iterdir()]
    assert sorted(sizes) == [4, 5]


@pytest.mark.parametrize(("limit", "expected"), [(5, "refuted"), (100, "unrefuted")])
def test_a_hunt_for_the_worst_case_goes_on_and_saves_it(limit, expected, tmp_path, monkeypatch):
    """The clock is the count of cases."""
    seen = []

    def check(map):
        seen.append(sum(map.edges.values()))
        return claims.Outcome(F(limit), seen[-1], "the total length")

    for module in ("hunt", "sampling"):
        monkeypatch.setattr(f"properties.{module}.time", type("Clock", (), {"monotonic": lambda: len(seen)}))
    monkeypatch.setattr("properties.hunt.Tally", lambda claim, **options: Tally(claim, started=0, **options))
    claim = claims.Claim("short", "Maps are short.", maps(max_nodes=3), check)
    found = patrolcheck.hunt(claim, time_limit=300, worst=True, out=tmp_path)
    assert (found.verdict, found.summary()["worst_ratio"]) == (expected, float(max(seen) / limit)) and len(seen) >= 300
    assert json.loads((tmp_path / "case.json").read_text())["observed"] == str(max(seen))
    assert patrolcheck.replay(tmp_path, claim).verdict == expected


def test_a_hunt_reports_a_planner_that_never_returns():
    def planner(now):
        while now.node:
            pass

    found = patrolcheck.hunt(claims.is_valid(planner), time_limit=1)
    assert found.verdict == "unknown" and "did not return" in found.rests_on


@pytest.mark.parametrize("generator", ["maps", "problems", "strategies"])
def test_a_conjecture_is_explained_with_its_statement_and_both_numbers(cli, generator):
    Path("mine.py").write_text(
        "from patrolcheck import claims, generators\n"
        "check = lambda value: claims.Outcome(0, 7 * (len(getattr(value, 'map', value).edges) > 2), 'the excess')\n"
        f"claim = claims.Claim('few-edges', 'Maps have few edges.', generators.{generator}(), check)\n"
    )
    code, found = cli("hunt", "mine.py:claim", "--out", "found", "--time-limit", 600)
    assert (code, found["statement"], found["promised"], found["observed"]) == (1, "Maps have few edges.", "0", "7")
    explained = Path("found/explanation.md").read_text()
    assert all(part in explained for part in ("Maps have few edges.", "| promised at most | 0 |", "| observed | 7 |"))
    assert cli("replay", "found", "--claim", "mine.py:claim")[0] == 1
    assert cli("plot", "found", "--out", "found.svg")[0] == 0 and "saved figures" in cli.stderr
    assert "The excess: 7 > 0" in Path("found.svg").read_text().replace("&gt;", ">")
