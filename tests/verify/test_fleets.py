"""Deadlines: the fewest agents, conflicts, and what holds when the user chose no grid."""

import json
import math
from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import assume, given, settings

import patrolcheck
from impl.evaluation.evaluate import evaluate
from impl.model.problem import deadlines_only
from patrolcheck._api.certify import certified
from patrolcheck._api.fewest_agents import fleet_certificate_of
from properties.search.generators import maps
from tests.spec import exhaustive
from tests.support import make_map, town
from verify.certify import check_fleet
from verify.fleets import conflict, fewest_agents
from verify.solve import Settings

TRIANGLE = make_map("ab10 bc10 ca10", deadlines=dict.fromkeys("abc", 15))
FAR = make_map("ab1 bc1 ca1 ad5", importance={"d": 0}, deadlines={**dict.fromkeys("abc", "1.5"), "d": 20})
HERE = Settings(math.inf, jobs=0, evidence=True, turns=20_000)


@pytest.mark.parametrize("engine", ["portfolio", "z3", "search"])
@settings(max_examples=20)
@given(map=maps(max_nodes=4, max_time=2, deadlines=True))
def test_the_fewest_agents_are_those_of_exhaustive_search(engine, map):
    assume(sum(limit is not None for limit in map.deadlines) > 1)
    map = replace(map, deadlines=tuple(limit and 1 + limit % 5 for limit in map.deadlines))
    fleet = fewest_agents(map, F(1), replace(HERE, engine=engine))
    assert fleet.status == "optimal"
    assert fleet.agents == 1 or not exhaustive.feasible(deadlines_only(map, fleet.agents - 1), F(1))
    check_fleet(fleet_certificate_of(fleet))


def test_with_no_step_the_grid_takes_in_the_deadlines():
    solution = patrolcheck.solve(TRIANGLE, 2, time_limit=300)
    assert (solution.status, solution.cost, solution.step) == ("optimal", 15, 5)
    fleet = patrolcheck.fewest_agents(TRIANGLE, time_limit=300)
    assert (fleet.agents, fleet.at_least) == (2, 2)
    assert patrolcheck.conflicting_deadlines(TRIANGLE, 2) is None


def test_a_step_that_the_user_chose_is_kept():
    assert patrolcheck.solve(TRIANGLE, 2, step=10, time_limit=300).status == "infeasible"
    assert patrolcheck.fewest_agents(TRIANGLE, step=10, time_limit=300).at_least == 3


@pytest.mark.parametrize("grid", [[], ["--epsilon", "0.01"]])
def test_a_conflict_holds_in_continuous_time(cli, grid):
    patrolcheck.write(FAR, "far.json")
    code, answer = cli("solve", "far.json", "--agents", 2, "--objective", "weighted-max", "--conflict", *grid)
    assert (code, answer["conflict_minimal"], len(answer["conflict"])) == (1, True, 3)
    assert "d" in answer["conflict"]
    assert "notes" not in answer


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({}, None),
        ({"agents": 1, "at_least": 1}, "number of agents"),
        ({"at_least": 1}, "status does not fit"),
        ({"at_least": 3, "status": "feasible"}, "floor does not fit"),
        ({"proofs": []}, "no proof shows"),
        ({"step": "7"}, "off the grid"),
    ],
)
def test_the_certificate_of_a_fleet(cli, tmp_path, change, reason):
    patrolcheck.write(TRIANGLE, "map.json")
    assert cli("solve", "map.json", "--fewest-agents", "--certificate", "proof")[0] == 0
    file = tmp_path / "proof" / "certificate.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | change))
    code, answer = cli("certify", "proof")
    if reason is None:
        assert (code, answer["at_least"]) == (0, 2)
    else:
        assert code == 1
        assert reason in answer["reason"]


def test_a_floor_cannot_be_raised_to_a_fleet_that_does():
    fleet = fewest_agents(TRIANGLE, None, HERE)
    parked = fewest_agents(TRIANGLE, None, replace(HERE, engine="bounds"))
    assert (parked.agents, parked.at_least) == (3, 2)
    forged = replace(fleet_certificate_of(parked), at_least=3, status="optimal", proofs=fleet.proofs)
    assert "suffice" in certified(forged).reason


def test_progress_is_reported_and_ctrl_c_keeps_the_best_fleet():
    map = town(9)
    map, seen = replace(map, deadlines=tuple(F(300 + 37 * node % 400) for node in range(81))), []

    def watch(bounds):
        seen.append(bounds)
        if bounds.cost < 30 and bounds.lower > 3:
            raise KeyboardInterrupt

    fleet = fewest_agents(map, None, Settings(300, jobs=2, watch=watch))
    assert fleet.interrupted
    assert (fleet.agents, fleet.at_least) == (seen[-1].cost, seen[-1].lower)
    assert evaluate(fleet.schedule).meets_deadlines


def test_a_published_fleet_is_beaten_and_proved(data):
    fleet = patrolcheck.fewest_agents(data / "lccp/t84_gr21.npcc", time_limit=300)
    assert (fleet.status, fleet.agents, fleet.proof) == ("optimal", 6, "traffic")


def test_the_fewest_agents_and_a_minimal_conflict():
    map = make_map("ab1 bc5 cd1 de1", deadlines={"a": 2, "b": 2, "c": 50, "e": 3})
    fewest = patrolcheck.fewest_agents(map)
    assert fewest.agents == len(fewest.schedule.agents) == 3
    assert evaluate(fewest.schedule).meets_deadlines
    conflict = patrolcheck.conflicting_deadlines(map, 2)
    assert conflict.minimal
    assert set(conflict.deadlines) in ({"a", "c", "e"}, {"b", "c", "e"})
    assert patrolcheck.conflicting_deadlines(map, 3) is None


def test_a_floor_that_holds_only_on_the_grid_says_so(cli):
    """One agent meets these deadlines, but not if it departs only at multiples of 3."""
    patrolcheck.write(make_map("ab1", deadlines={"a": 2, "b": 2}), "pair.json")
    _, answer = cli("solve", "pair.json", "--fewest-agents", "--step", 3, "--certificate", "proof")
    assert (answer["at_least"], answer["grid_only"]) == (2, True)
    assert "floor of 2 agents is proved only for agents that depart at multiples of 3" in answer["notes"][0]
    assert cli("certify", "proof")[1]["grid_only"] is True
    _, answer = cli("solve", "pair.json", "--fewest-agents")
    assert (answer["at_least"], answer["grid_only"]) == (1, False)
    assert "notes" not in answer


def test_a_floor_on_a_grid_that_divides_all_times_holds_off_it():
    fleet = fewest_agents(TRIANGLE, F(5), HERE)
    assert (fleet.at_least, fleet.grid_only) == (2, False)


@pytest.mark.parametrize(("agents", "step", "grid_only"), [(2, 10, True), (1, 5, False)])
def test_infeasibility_and_a_conflict_say_if_they_hold_only_on_the_grid(cli, agents, step, grid_only):
    patrolcheck.write(TRIANGLE, "triangle.json")
    _, answer = cli("solve", "triangle.json", "--agents", agents, "--step", step, "--conflict")
    assert answer["status"] == "infeasible"
    assert any("proved only for agents that depart at" in note for note in answer.get("notes", [])) == grid_only
    assert answer["conflict_grid_only"] == grid_only
    assert conflict(deadlines_only(TRIANGLE, agents), F(step), HERE).grid_only == grid_only
