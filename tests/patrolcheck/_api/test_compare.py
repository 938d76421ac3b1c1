"""Comparing patrols after a warm-up."""

import networkx as nx
import pytest

import patrolcheck
from patrolcheck.planners import Move, run


@pytest.mark.parametrize("seed", [0, 1])
def test_a_planner_that_settles_on_the_optimum_compares_as_1_after_a_warm_up(seed):
    def settle(now):
        return Move(str((int(now.node) + 1) % 12), (int(now.node) - int(now.time) - 4 * now.agent) % 12)

    ring = patrolcheck.read_map(nx.cycle_graph(12), weight=1)
    logs = {"settle": run(settle, ring, 3, 1000, seed=seed)}
    whole, later = (patrolcheck.compare(ring, logs, jobs=1, since=since).results[0] for since in (None, 100))
    assert whole["ratio_to_best"] >= 2
    assert whole["peak_in_start_up"]
    assert (later["ratio_to_best"], later["time_average"], later["intervals"]["max"]) == (1, 2, 4)
