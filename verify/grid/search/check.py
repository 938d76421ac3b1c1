"""Walk every move out of each listed state."""

import numpy as np

from impl.model.problem import Problem
from impl.numeric.arrays import Array
from verify.bounds.proof import Proof, require
from verify.grid.search.evidence import Evidence
from verify.grid.states import GridPosition, GridState, StateGraph


def check(problem: Problem, proof: Proof, evidence: Evidence) -> None:
    """Every start, and every move from a listed state, must lead to a state that is dead.

    A state is dead if it is doomed, or if it is no fresher than one with the same positions that is listed earlier.
    """
    assert proof.step is not None
    graph = StateGraph(problem, proof.step, proof.bound)
    agents = problem.agents
    rows: Array = np.asarray(evidence.states, dtype=np.int64).reshape(-1, 3 * agents + len(problem.map.nodes))
    require(evidence.anchor in graph.watched, "the anchor is not a node that must be visited")
    require((rows >= 0).all(), "a dead state has a negative entry")
    rows_by_positions: dict[tuple[GridPosition, ...], list[int]] = {}
    row_positions = [tuple(sorted(map(tuple, row))) for row in rows[:, : 3 * agents].reshape(-1, agents, 3).tolist()]
    for index, key in enumerate(row_positions):
        rows_by_positions.setdefault(key, []).append(index)
    buckets = {key: (np.array(found), rows[found, 3 * agents :].T.copy()) for key, found in rows_by_positions.items()}

    def is_dead(state: GridState, before: int) -> bool:
        if graph.doomed(state):
            return True
        positions, idleness = state
        if positions not in buckets:
            return False
        indices, table = buckets[positions]
        earlier = table[:, : indices.searchsorted(before)]  # By node and state.
        return bool((earlier <= np.array(idleness)[:, None]).all(axis=0).any())

    for index, key in enumerate(row_positions):
        following = graph.successors((key, tuple(rows[index, 3 * agents :].tolist())))
        require(all(is_dead(state, index) for state in following), f"dead state {index} has a live successor")
    require(all(is_dead(start, len(rows)) for start in graph.starts(evidence.anchor)), "a start is not dead")
