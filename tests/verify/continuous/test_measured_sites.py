"""Listed maps with measured lengths, whose optima the heuristics miss or the general bounds cannot prove."""

import json
import math
import re
from dataclasses import replace
from fractions import Fraction as F

import networkx as nx
import pytest

import patrolcheck
from benchmarks.common import CASES
from benchmarks.small_maps import problem_of
from impl.model.problem import Problem
from tests.support import make_map
from tests.verify.continuous.support import answer, cost_of, search_for, task_for
from verify.registry import ENGINES
from verify.solve import Settings, solve

CONTINUOUS = Settings(math.inf, jobs=0, engine="continuous", turns=3000)
ALL_BUT_TOURS = tuple(name for name in ENGINES if name != "tours")


def listed(name):
    case = next(
        case for case in map(json.loads, (CASES / "small.jsonl").read_text().splitlines()) if case["name"] == name
    )
    site = patrolcheck.read_map(nx.node_link_graph(case["map"], edges="edges"))
    return Problem(site, case["agents"], case["objective"])


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("site-8-1-weighted-max", F("211.1")),
        ("one-way-14-1-weighted-max", F("254.6")),
        ("site-5-2-weighted-max", F(4908, 65)),
        ("site-6-3-weighted-max", F(2217, 35)),
        ("site-7-1-average", F(4804, 35)),
    ],
)
def test_the_optimum_is_found_and_proved_among_all_strategies(name, optimum):
    solution = solve(listed(name), epsilon=F(0), settings=CONTINUOUS)
    assert solution.cost == optimum
    assert solution.optimal_among_all_strategies


def test_a_teams_sum_is_bounded_within_five_percent():
    solution = solve(listed("site-5-2-average"), epsilon=F(5, 100), settings=CONTINUOUS)
    assert solution.epsilon_reached
    assert solution.proofs[-1].argument == "dead-sums"


def test_a_stretch_that_nearly_closes_gives_a_teams_sum_a_short_cheap_schedule():
    """With the search's own times and only closed loops, this ends above 55, with hundreds of departures."""
    solution = solve(problem_of("site", 5, 2, "average", 0), epsilon=F(3, 100), settings=CONTINUOUS)
    assert solution.epsilon_reached
    assert solution.cost < F("54.5")
    assert len(solution.schedule) < 50


@pytest.mark.parametrize(("objective", "optimum"), [("max", 4), ("average", F(7, 3))])
def test_a_first_schedule_that_neglects_nodes_does_not_end_the_search(objective, optimum):
    problem = Problem(make_map("ab1 bc1", deadlines={"b": 2}), 1, objective)
    solution = solve(problem, epsilon=F(0), settings=CONTINUOUS)
    assert solution.cost == optimum
    assert solution.optimal_among_all_strategies


@pytest.mark.parametrize("objective", ["weighted-max", "norm:1"])
def test_many_digits_do_not_cost_one_agent_its_exact_answer(objective):
    site = listed("site-5-2-average").map
    edges = {edge: time + F(sum(edge), 10**5) for edge, time in site.edges.items()}
    importance = tuple(F(text) for text in ("1.2345678", "0.7654321", "1.1111119", "1", "1"))
    problem = Problem(replace(site, edges=edges, importance=importance), 1, objective)
    assert solve(problem, epsilon=F(0), settings=CONTINUOUS).optimal_among_all_strategies


def test_a_run_that_ends_early_with_an_optimality_gap_says_why():
    solution = solve(listed("site-5-2-average"), settings=Settings(math.inf, jobs=0, without=ALL_BUT_TOURS))
    assert solution.notes == ("the engines have done all they can, and more time would not help",)


def test_the_optimum_on_the_lengths_own_grid_is_not_called_optimal_among_all():
    solution = solve(listed("site-5-2-weighted-max"), settings=CONTINUOUS)
    assert solution.status == "optimal"
    assert solution.cost > F(4908, 65)
    assert not solution.optimal_among_all_strategies


def test_the_command_and_the_certificate_say_when_no_strategy_is_cheaper(cli):
    patrolcheck.write(listed("site-5-2-weighted-max").map, "site.json")
    question = ["site.json", "--agents", 2, "--objective", "weighted-max", "--epsilon", 0, "--time-limit", 300]
    _, answer = cli("solve", *question, "--engine", "continuous", "--certificate", "proof")
    assert answer["optimal_among_all_strategies"] is True
    assert re.search("optimal among all strategies +yes", str(patrolcheck.certify("proof")))


@pytest.mark.parametrize(("nodes", "seed"), [(15, 26), (16, 23)])
def test_one_agent_finds_a_loop_under_a_loose_ceiling(nodes, seed):
    """Here no zone covers an ancestor within thousands of moves, though many stretches can be repeated."""
    problem = problem_of("site", nodes, 1, "weighted-max", seed)
    found = answer(search_for(task_for(problem)), F(450), turns=200)
    assert cost_of(found, problem) < 450


def test_an_infinite_cost_that_is_not_proved_best_says_why():
    map = make_map("ab1 bc1", deadlines={"a": 0})
    found = solve(Problem(map, 1), None, F(0), Settings(math.inf, jobs=0, engine="heuristics", turns=5))
    assert (found.status, found.cost) == ("feasible", math.inf)
    assert "never visiting some node that counts" in found.notes[-1]
