import json
import math
from dataclasses import replace
from fractions import Fraction as F

import networkx as nx
import pytest
from hypothesis import given, settings

import patrolcheck
from benchmarks.common import CASES, cases, pinwheel
from impl.model.problem import Problem
from impl.numeric.costs import between
from patrolcheck._api.solve import solve_problem
from properties.search.generators import problems
from tests.spec import exhaustive
from tests.support import make_map, powered, same
from tests.verify.support import HERE, optimum, small_problems, solved, tame
from verify.bounds.counting import find as counting
from verify.bounds.counting.evidence import Evidence
from verify.bounds.proof import Proof
from verify.certify import check_proof
from verify.grid.transfer import in_continuous_time
from verify.portfolio.board import Contradiction
from verify.solve import Settings, solve


@pytest.mark.parametrize("engine", ["portfolio", "z3"])
@pytest.mark.parametrize("entry", list(cases("tiny")), ids=lambda entry: entry[0]["name"])
def test_the_listed_tiny_cases(entry, engine):
    case, problem, step = entry
    solution = solve(problem, step, settings=replace(HERE, engine=engine))
    assert solution.status == ("infeasible" if case.get("infeasible") else "optimal")
    if solution.status == "optimal":
        assert powered(solution.cost, problem.objective) == F(case.get("optimum") or case["optimum_squared"])


def test_least_pinwheel_vectors_are_feasible_and_no_lower_one_is():
    least = [vector for vectors in json.loads((CASES / "pinwheel.json").read_text()).values() for vector in vectors]
    assert least
    for vector in least:
        assert solve(pinwheel(vector), settings=replace(HERE, engine="search"), any_cost=True).schedule is not None
        for place in range(len(vector)):
            lowered = [period - (index == place) for index, period in enumerate(vector)]
            assert solve(pinwheel(lowered), settings=replace(HERE, engine="search")).status == "infeasible"


@pytest.mark.parametrize(("side", "agents", "cost"), [(3, 2, 5), (5, 4, 7), (6, 3, 12)])
def test_unit_grids(side, agents, cost):
    solution = patrolcheck.solve(patrolcheck.read_map(nx.grid_2d_graph(side, side), weight=1), agents, time_limit=300)
    assert (solution.status, solution.cost) == ("optimal", cost)


@pytest.mark.parametrize(
    ("file", "agents", "cost"),
    [
        ("patrolling_sim/ctcv.graph", 2, "58.5"),
        ("patrolling_sim/move_base_arena.graph", 1, "53.85"),
        ("patrolling_sim/broughton.graph", 1, "1086.6"),
        ("tsplib/burma14.tsp", 1, "3323"),
        ("tsplib/gr17.tsp", 1, "2085"),
        ("tsplib/berlin52.tsp", 1, "7542"),
    ],
)
def test_known_optima(data, file, agents, cost, tmp_path):
    solution = patrolcheck.solve(data / file, agents, time_limit=300, certificate=tmp_path)
    assert (solution.status, solution.cost) == ("optimal", F(cost))
    assert patrolcheck.certify(tmp_path).valid


def test_heuristics_alone_never_claim_optimality():
    solution = solve(Problem(make_map("ab1 bc1"), 1), settings=replace(HERE, engine="heuristics"))
    assert (solution.status, solution.cost, solution.lower_bound, solution.proof) == ("feasible", 4, 0, None)


def test_a_contradiction_stops_the_run_and_saves_the_case(monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(counting, "find", lambda task, board: iter([Proof("counting", F(5), evidence=Evidence())]))
    with pytest.raises(Contradiction, match="saved in"):
        solve_problem(Problem(make_map("ab1 bc1"), 1), 1, None, HERE)
    assert "counting gives less" in patrolcheck.certify(next(tmp_path.iterdir())).reason


def test_one_job_and_a_seed_repeat():
    _, problem, step = next(entry for entry in cases("mid") if entry[0]["name"] == "weighted-8-2")
    first, second = (solve(problem, step, settings=Settings(300, jobs=1, seed=5)) for _ in range(2))
    assert first.status == "optimal"
    assert first.schedule == second.schedule
    assert first.found_by == second.found_by


@pytest.mark.parametrize("engine", ["z3", "cadical", "search", "portfolio"])
@settings(max_examples=40)
@given(problem=small_problems)
def test_each_engine_equals_exhaustive_search(engine, problem):
    solution = solved(problem, engine=engine)
    assert (solution.status == "optimal") == exhaustive.feasible(problem, F(1))
    if solution.cost is not None and solution.cost != math.inf:
        most = powered(solution.cost, problem.objective) * F(1001, 1000)
        assert same(solution.cost, exhaustive.optimum(problem, F(1), most), problem.objective)
    elif solution.cost == math.inf:
        assert exhaustive.optimum(problem, F(1), 4) is None
    for proof in solution.proofs:
        check_proof(problem, proof)


@settings(max_examples=40)
@given(small_problems)
def test_more_agents_looser_deadlines_and_a_finer_step_never_cost_more(problem):
    coarse = solved(problem)
    cost = math.inf if coarse.cost is None else coarse.cost
    looser = replace(
        problem.map, deadlines=tuple(None if limit is None else limit + 1 for limit in problem.map.deadlines)
    )
    finer = optimum(problem, F(1, 2))
    assert (
        max(optimum(replace(problem, agents=problem.agents + 1)), optimum(replace(problem, map=looser)), finer) <= cost
    )
    assert all(in_continuous_time(proof, problem) <= finer for proof in coarse.proofs)


@settings(max_examples=25)
@given(problems(max_nodes=3, max_time=5, unit="3/7", objectives=["max", "average", "norm:2"], trivial=True).map(tame))
def test_epsilon_is_reached_and_its_bound_holds_on_an_unrelated_grid(problem):
    solution = solve(problem, epsilon=F(1, 2), settings=Settings(math.inf, jobs=0, evidence=True, turns=20_000))
    assert solution.epsilon_reached
    assert between(solution.cost)[0] <= solution.continuous_lower_bound * F(3, 2)
    assert solution.continuous_lower_bound <= optimum(problem, F(1, 3))
    assert solution.schedule.step % solution.step == 0
    for proof in solution.proofs:
        check_proof(problem, proof)
