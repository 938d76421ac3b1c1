"""On a small site with measured lengths, each front end gets an exact answer from the search in continuous time."""

import os
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import pytest

import patrolcheck
from benchmarks.small_maps import problem_of
from impl.model.problem import Problem
from patrolcheck import claims, planners
from patrolcheck.studies import atlas_tasks
from patrolcheck.studies.bench_tasks import bench_bound
from patrolcheck.studies.results import map_to_json
from properties.claim import PremiseNotMet
from tests.patrolcheck.studies.support import table
from tests.support import make_map
from verify import fleets
from verify.solve import Settings, solve

LONE = problem_of("site", 6, 1, "weighted-max", 0)
LONE_OPTIMUM = 201
LARGER = problem_of("site", 10, 1, "weighted-max", 1)
LARGER_OPTIMUM = F("295.1")
PAIR = problem_of("site", 7, 2, "weighted-max", 1)
COUNTED = Settings(3600, jobs=0, turns=2000)


def with_deadlines(problem, cost):
    """They can be met if and only if the weighted idleness can be kept within `cost`."""
    deadlines = tuple(cost / weight for weight in problem.weights)
    return Problem(replace(problem.map, deadlines=deadlines), problem.agents)


TOO_TIGHT = with_deadlines(PAIR, F("64.5"))


def test_deadlines_are_infeasible_with_no_grid():
    answer = solve(TOO_TIGHT, settings=COUNTED)
    assert (answer.status, answer.proof) == ("infeasible", "dead-zones")
    assert answer.continuous_lower_bound == float("inf")


def test_the_fewest_agents_are_proved_with_no_grid():
    fleet = fleets.fewest_agents(TOO_TIGHT.map, None, COUNTED)
    assert (fleet.agents, fleet.at_least) == (3, 3)
    assert not fleet.grid_only


def test_a_conflict_is_minimal_with_no_grid():
    found = fleets.conflict(TOO_TIGHT, None, COUNTED)
    assert found.minimal
    assert not found.grid_only


def test_a_factor_is_decided_on_either_side_of_the_true_ratio():
    holds = claims.within_factor(planners.cyclic, "1.15").judge(LONE)
    assert holds.promised == F("1.15") * LONE_OPTIMUM
    assert holds.story.endswith("the claim holds among all strategies")
    assert claims.within_factor(planners.cyclic, "1.14").judge(LONE).refutes


def test_a_claim_that_holds_only_on_a_grid_says_so():
    ring = Problem(make_map("ab1 bc1 ca1"), 2)
    outcome = claims.within_factor(planners.cyclic, "0.75").judge(ring)
    assert outcome.story.endswith("the claim holds on the grid of step 1")


def test_a_planner_is_excused_deadlines_that_no_strategy_meets():
    with pytest.raises(PremiseNotMet, match="among all strategies"):
        claims.meets_deadlines(planners.cyclic).check(TOO_TIGHT)


def test_a_planner_is_refuted_by_deadlines_that_can_only_just_be_met():
    assert claims.meets_deadlines(planners.cyclic).judge(with_deadlines(PAIR, F("64.7"))).refutes


def test_compare_has_the_optimum_as_its_bound():
    patrols = {"cyclic": planners.cyclic(LARGER)}
    (row,) = patrolcheck.compare(LARGER.map, patrols, objective="weighted-max", epsilon=0, jobs=1).results
    assert row["lower_bound"] == LARGER_OPTIMUM


def test_a_bench_has_a_bound_within_its_epsilon():
    problem = {"map": map_to_json(LARGER.map), "agents": 1, "objective": "weighted-max", "scale": "1"}
    assert F(bench_bound(problem, 120, "0")["lower_bound"]) * F("1.01") >= LARGER_OPTIMUM


def test_an_atlas_keeps_the_evidence_of_the_search(cli):
    os.mkdir("maps")
    Path("maps/site.json").write_text(map_to_json(LONE.map))
    cli("atlas", "maps", "--agents", 1, "--epsilon", 0, "--jobs", 1, "--out", "atlas")
    weighted = table("atlas/cells.csv")[-1]
    assert (weighted["lower_bound"], weighted["proof"]) == (str(LONE_OPTIMUM), "dead-zones")
    assert cli("atlas", "maps", "--verify", "--out", "atlas")[1]["valid"]


def test_an_atlas_does_without_evidence_that_is_too_bulky(monkeypatch):
    def in_this_process(time_limit, jobs, *others, **options):
        return Settings(time_limit, 0, *others, **options)

    monkeypatch.setattr(atlas_tasks, "Settings", in_this_process)
    monkeypatch.setattr(atlas_tasks, "ENGINES", "continuous")
    monkeypatch.setattr(atlas_tasks, "_COMPACT_ENGINES", "z3")
    monkeypatch.setattr(atlas_tasks, "_MOST_BYTES_OF_STATES", 0)
    cell = atlas_tasks.solved_cell(map_to_json(make_map("ab1 bc1")), 1, "max", "1", 120, 0)
    assert cell["files"]["states-0.npz"] is None
