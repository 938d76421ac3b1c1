import json
import math
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from fractions import Fraction as F

import networkx as nx
import psutil
import pytest

import patrolcheck
from benchmarks.common import CASES, cases, pinwheel
from impl.baselines.tours import evenly_spaced
from impl.evaluation.evaluate import evaluate
from impl.model.paths import Paths
from impl.model.problem import Objective, Problem
from patrolcheck._api.solve import solve_problem
from patrolcheck.studies.stand_ins import road_map
from tests.support import make_map, powered, town
from verify.bounds.counting import find as counting
from verify.bounds.counting.evidence import Evidence
from verify.bounds.proof import Proof
from verify.portfolio.board import Board, Bounds, Contradiction, Task
from verify.registry import GROUPS
from verify.solve import Settings, solve

HERE = Settings(math.inf, jobs=0, turns=50_000)
HARD = Problem(road_map(22, 56, F(1), 1, F(1)), 3, Objective.parse("average"))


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
    assert (solution.status, solution.cost) == ("optimal", F(cost)) and patrolcheck.certify(tmp_path).valid


def test_deadlines_that_force_neglect_are_not_infeasible():
    solution = solve(Problem(make_map("ab1 bc5", deadlines={"a": 2}), 1), settings=HERE)
    assert (solution.status, solution.cost) == ("optimal", math.inf)


@pytest.mark.parametrize("engine", ["z3", "cadical", "search"])
@pytest.mark.parametrize("objective", ["norm:1.5", "norm:30"])
def test_a_norm_whose_terms_must_be_rounded_is_still_proved(engine, objective):
    problem = Problem(make_map("ab3/4 ba9/4", importance={"a": "1/2"}), 1, Objective.parse(objective))
    solution = solve(problem, F(1), settings=replace(HERE, engine=engine))
    assert (solution.status, solution.cost) == ("optimal", problem.objective.value(problem.map, [F(3, 4), F(15, 4)]))


def test_a_fine_grid_gets_its_bound_from_a_coarse_one():
    problem = Problem(make_map("ab1.001 bc2.003", importance={"a": 2}), 1, Objective.parse("norm:2"))
    solution = solve(problem, F(1, 100_000), settings=replace(HERE, engine="search", turns=400))
    assert solution.proofs[0].relaxed and 0 < solution.gap < 0.2 and solution.status == "feasible"


def test_heuristics_alone_never_claim_optimality():
    solution = solve(Problem(make_map("ab1 bc1"), 1), settings=replace(HERE, engine="heuristics"))
    assert (solution.status, solution.cost, solution.lower_bound, solution.proof) == ("feasible", 4, 0, None)


def test_a_contradiction_stops_the_run_and_saves_the_case(monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(counting, "find", lambda task, board: iter([Proof("counting", F(5), evidence=Evidence())]))
    with pytest.raises(Contradiction, match="saved in"):
        solve_problem(Problem(make_map("ab1 bc1"), 1), 1, None, HERE)
    assert "counting gives less" in patrolcheck.certify(next(tmp_path.iterdir())).reason


def test_the_fewest_agents_and_a_minimal_conflict():
    map = make_map("ab1 bc5 cd1 de1", deadlines={"a": 2, "b": 2, "c": 50, "e": 3})
    fewest = patrolcheck.fewest_agents(map)
    assert fewest.agents == len(fewest.schedule.agents) == 3 and evaluate(fewest.schedule).meets_deadlines
    conflict = patrolcheck.conflicting_deadlines(map, 2)
    assert conflict.minimal and set(conflict.deadlines) in ({"a", "c", "e"}, {"b", "c", "e"})
    assert patrolcheck.conflicting_deadlines(map, 3) is None


def test_one_job_and_a_seed_repeat():
    _, problem, step = next(entry for entry in cases("mid") if entry[0]["name"] == "weighted-8-2")
    first, second = (solve(problem, step, settings=Settings(300, jobs=1, seed=5)) for _ in range(2))
    assert first.status == "optimal" and first.schedule == second.schedule and first.found_by == second.found_by


def test_the_time_limit_ends_the_run_and_its_workers():
    before = set(psutil.Process().children())
    solution = solve(HARD, settings=Settings(3, jobs=3))
    assert solution.status in ("feasible", "unknown") and set(psutil.Process().children()) <= before


def test_a_worker_that_dies_costs_only_its_engine():
    before, killed = set(psutil.Process().children()), []

    def watch(bounds):
        if bounds.cost is not None and not killed:
            killed.append((set(psutil.Process().children()) - before).pop().kill())

    solution = solve(HARD, settings=Settings(10, jobs=1, engine="cadical,bounds", watch=watch))
    assert (
        solution.status == "feasible"
        and solution.lower_bound > 0
        and [note.split(": ")[1] for note in solution.notes] == ["its process died"]
    )


def test_the_memory_limit_ends_engines_but_not_the_run():
    solution = solve(HARD, settings=Settings(15, jobs=1, engine="search,heuristics", memory_limit=90 * 2**20))
    assert solution.status == "feasible" and any("memory limit" in note for note in solution.notes)


def test_ctrl_c_saves_the_best_schedule_and_leaves_no_process(tmp_path):
    patrolcheck.write(HARD.map, tmp_path / "map.json")
    words = [
        "solve",
        "map.json",
        "--agents",
        "3",
        "--objective",
        "average",
        "--time-limit",
        "600",
        "--out",
        "best.json",
        "--json",
    ]
    process = subprocess.Popen(
        [sys.executable, "-m", "patrolcheck", *words],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job inherits it as ignored.
    )
    workers = []
    while not workers or min(worker.cpu_times().user for worker in workers) < 2:
        time.sleep(0.1)
        workers = psutil.Process(process.pid).children()
    os.killpg(process.pid, signal.SIGINT)
    answer = json.loads(process.communicate()[0])
    assert process.returncode == 130 and not any(worker.is_running() for worker in workers)
    assert patrolcheck.evaluate(HARD.map, tmp_path / "best.json", objective="average").cost == F(answer["cost"])


@pytest.mark.parametrize(
    ("problem", "step", "engine", "limit"),
    [
        (Problem(town(21), 3), None, "z3", "at most 400 nodes"),
        (Problem(make_map("ab1 bc1", deadlines={"a": 9, "b": 9, "c": 9}), 1), F(1, 20_000), "cadical-only", "too fine"),
        (
            Problem(replace(town(36), deadlines=(F(16_000), F(32_000)) * 648), 3),
            None,
            "portfolio",
            "at most 1,200 nodes",
        ),
    ],
)
def test_a_problem_too_large_for_every_engine_ends_with_the_reason(problem, step, engine, limit, monkeypatch):
    """There is no time limit, so this ends only if engines that wait for each other are seen to be waiting."""
    monkeypatch.setitem(GROUPS, "cadical-only", ("cadical-horizon", "cadical-bisection", "neglect", "search"))
    solution = solve(problem, step, settings=Settings(math.inf, 2, engine))
    (note,) = solution.notes
    assert solution.status == "unknown" and "too large for every engine" in note and limit in note


def test_a_better_cost_from_another_process_is_no_contradiction():
    """The bound rounds up to 2 on the grid of this process's own schedule, which costs 2."""
    problem = Problem(make_map("ab1 bc1 ca1"), 2)
    board = Board(Task(problem, F(1, 2), F(0)))
    assert board.post(evenly_spaced(Paths.in_steps(problem.map, F(1)), F(1), [([0, 1, 2], 2)]), "tours")
    board.merge(Bounds(cost=F(3, 2)))
    assert board.post(Proof("counting", F(3, 2), evidence=Evidence()), "counting") and board.closed


def test_the_search_goes_on_for_a_while_after_epsilon_is_reached(monkeypatch):
    """The nearest-neighbour tour is within this epsilon. With an endless grace, only the optimum ends the search."""
    monkeypatch.setattr("verify.portfolio.running._GRACE", math.inf)
    problem = Problem(patrolcheck.read_map("example:campus"), 3)
    solution = solve(problem, epsilon=F(10), settings=Settings(120, 2))
    assert solution.cost == solution.continuous_lower_bound == F(2149, 6)
