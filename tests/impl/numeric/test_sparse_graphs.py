"""Everything that uses SciPy's graphs runs here in this process, where a crash is a failure and not a mere note."""

import sys
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.sparse import csgraph, issparse

import patrolcheck
from impl.model.paths import Paths
from impl.model.problem import Problem
from impl.numeric.sparse_graphs import sparse_graph
from patrolcheck import planners, plots
from tests.support import findings, town
from verify.portfolio.board import Board, Task

POSTS = Path(__file__).parents[2] / "faults" / "old-scipy" / "posts.csv"
OUR_PACKAGES = ("impl", "verify", "properties", "patrolcheck")
CALLS = set()


def recording(name, function):
    def recorded(graph, *arguments, **options):
        if issparse(graph):
            CALLS.add((name, graph.indices.dtype.name))
        return function(graph, *arguments, **options)

    return recorded


@pytest.fixture(scope="module")
def _recorders():
    ours = [module for name, module in sys.modules.items() if name.partition(".")[0] in OUR_PACKAGES]
    with pytest.MonkeyPatch.context() as patch:
        for name in csgraph.__all__:
            if not isinstance(function := getattr(csgraph, name), type):
                for module in (csgraph, *ours):
                    if vars(module).get(name) is function:
                        patch.setattr(module, name, recording(name, function))
        yield


@pytest.fixture
def calls(_recorders):
    """Each function of csgraph that the test has called, with the type of the indices. SciPy 1.17 takes any type."""
    CALLS.clear()
    return CALLS


def in_32_bits(*names):
    return {(name, "int32") for name in names}


def test_a_sparse_graph_has_each_edge_one_way():
    graph = sparse_graph(np.array([2.0, 5.0]), (np.array([0, 2]), np.array([1, 0])), 3)
    assert graph.toarray().tolist() == [[0, 2, 0], [0, 0, 0], [5, 0, 0]]


@pytest.mark.parametrize(
    ("engine", "map", "functions"),
    [
        ("k-opt", lambda: patrolcheck.read_map(POSTS), ["minimum_spanning_tree", "connected_components"]),
        ("moats", lambda: town(16, one_way=0.2), ["dijkstra"]),
        ("traffic", lambda: town(4), ["maximum_flow", "breadth_first_order"]),
    ],
)
def test_an_engine_hands_scipy_indices_of_32_bits(calls, engine, map, functions):
    board = Board(Task(Problem(map(), 2), F(1, 100), F(0)))
    for _ in findings(board, ["tours", engine], 40):
        if {name for name, _ in calls} >= set(functions):
            break
    assert calls >= in_32_bits(*functions)
    assert {kind for _, kind in calls} == {"int32"}


def test_all_distances_of_a_large_map_are_found_with_indices_of_32_bits(calls):
    map = town(18)
    Paths(map, map.travel_ticks(map.rate)).matrix.sum()
    assert calls == in_32_bits("shortest_path")


def test_a_baseline_hands_scipy_indices_of_32_bits(calls):
    planners.run(planners.heuristic_cognitive_coordinated, town(3, seed=17), 2, 50)
    assert calls == in_32_bits("dijkstra")


def test_a_large_map_is_laid_out_with_indices_of_32_bits(calls):
    plots.plot_map(Figure().subplots(), town(25))
    assert calls == in_32_bits("dijkstra")


def test_no_engine_is_stopped_on_a_sheet_of_waypoints():
    solution = patrolcheck.solve(POSTS, 2, epsilon="0.01", time_limit=3)
    assert not [note for note in solution.notes if "was stopped" in note]
