"""No engine that needs no grid raises, whatever the problem. Set PATROLCHECK_ENGINE_EXAMPLES for a longer search."""

import os
from collections import Counter
from dataclasses import replace
from fractions import Fraction as F
from itertools import islice
from unittest.mock import patch

from hypothesis import given, seed, settings
from hypothesis import strategies as st

from impl.baselines.tours import even_unit
from impl.model.features import FEATURES
from impl.model.problem import TIME_AVERAGES, Objective, Problem, deadlines_only
from impl.model.schedule import Loop, Schedule
from properties.search.generators import OBJECTIVES, maps
from verify.bounds.distances import rough_tour_length
from verify.bounds.moats import find as moats
from verify.bounds.proof import Proof
from verify.certify import check_proof
from verify.portfolio.board import Board, Bounds, Task, Waiting
from verify.portfolio.fleet_board import FleetBoard
from verify.portfolio.starting import start_engine
from verify.registry import GROUPS
from verify.solve import default_step

EXAMPLES = int(os.environ.get("PATROLCHECK_ENGINE_EXAMPLES", 60))
SEED = int(os.environ.get("PATROLCHECK_ENGINE_SEED", 3))
ENGINES = (*GROUPS["heuristics"], *GROUPS["bounds"], *GROUPS["continuous"])
MOST_ROUNDS = 5
TURNS = dict.fromkeys(ENGINES, 6) | {"moats": 25, "traffic": 12, "one-agent": 200, "two-agents": 200}

UNITS = [F(1), F(10), F(1, 3), F(7, 11), F("0.000001"), F("1234.567891"), F(10**19 + 1)]
STRETCHES = [F(1), F(1), F(8, 7), F("1.000001"), F(1000)]
IMPORTANCES = [F(1), F(0), F(2), F(1, 3), F("0.000001"), F(10**6)]
SHARES_OF_A_TOUR = [None, None, F(1), F(1, 2), F(2), F(1, 3), F(999, 1000), F(0)]


@st.composite
def awkward_maps(draw):
    """Deadlines are simple shares of a tour, so many are met exactly, or just missed."""
    fewest, most = draw(st.sampled_from([(2, 3), (3, 7), (3, 7), (8, 12), (22, 24)]))
    map = draw(maps(min_nodes=fewest, max_nodes=most, unit=draw(st.sampled_from(UNITS)), symmetric=draw(st.booleans())))

    def for_each_node(values):
        return [draw(st.sampled_from(values)) for _ in map.nodes]

    if draw(st.booleans()):
        stretch = for_each_node(STRETCHES)
        map = replace(map, edges={(u, v): time * max(stretch[u], stretch[v]) for (u, v), time in map.edges.items()})
    if draw(st.booleans()):
        map = replace(map, importance=tuple(for_each_node(IMPORTANCES)))
    if draw(st.booleans()):
        tour = rough_tour_length(Problem(map, 1))
        map = replace(map, deadlines=tuple(share and share * tour for share in for_each_node(SHARES_OF_A_TOUR)))
    return map


@st.composite
def tasks(draw):
    map = draw(awkward_maps())
    step = default_step(map) * draw(st.sampled_from([1, 1, F(1, 2), 3, F(5, 7)]))
    task_seed = draw(st.integers(0, 3))
    memory = draw(st.sampled_from([2**30, 1]))  # With no room for a table, two agents take the way of large maps.
    if map.has_deadlines and draw(st.integers(0, 3)) == 1:
        return Task(deadlines_only(map, 1), step, seed=task_seed, any_cost=True, fewest=True)
    objective = Objective.parse(draw(st.sampled_from([*OBJECTIVES, *TIME_AVERAGES])))
    problem = Problem(map, draw(st.sampled_from([1, 2, 2, 3, 5])), objective)
    if draw(st.booleans()):
        return Task(problem, even_unit(default_step(map).denominator, problem.agents), F(0), task_seed, memory)
    return Task(problem, step, seed=task_seed, memory=memory)


def board_for(task):
    if not task.fewest:
        return Board(task)
    board = FleetBoard(task, Bounds(lower=F(1)))
    parked = [Loop([node], [], 1) for node in task.problem.watched]
    board.post(Schedule.from_loops(task.problem.map, task.step, parked), "parking")
    return board


def run_in_order(task, engines):
    """Each engine starts from what those before it found. Yields the names of those that find something."""
    task = replace(task, evidence=True)
    board = board_for(task)
    for name in engines:
        if board.exhausted:
            board = board_for(task)
        if board.exhausted:
            return
        for finding in islice(start_engine(name, board), TURNS[name]):
            if isinstance(finding, Schedule | Proof):
                yield name
                if board.post(finding, name) and isinstance(finding, Proof):
                    check_proof(replace(task.problem, agents=finding.team) if task.fewest else task.problem, finding)
            if isinstance(finding, Waiting) or board.exhausted:
                break


def test_no_engine_raises_and_every_proof_passes_its_check():
    fruitful, features = Counter(), Counter()

    @settings(max_examples=EXAMPLES)
    @given(tasks(), st.permutations(ENGINES), st.sampled_from([250, 250, 4]))
    def run(task, engines, large_map_from):
        with patch.object(moats, "_MOAT_SEARCH", moats.MoatSearchParameters(most_nodes=large_map_from)):
            fruitful.update(set(run_in_order(task, engines)))
        features.update(task.problem.features)

    for further in range(MOST_ROUNDS):  # What a seed draws depends on the version of Hypothesis.
        seed(SEED + 1000 * further)(run)()
        if all(fruitful[name] for name in ENGINES) and all(features[name] >= 5 for name in FEATURES):
            break
    assert {name for name in ENGINES if not fruitful[name]} == set()
    assert {name for name, count in features.items() if count >= 5} == set(FEATURES)
