"""Walk every move out of each listed state."""

import numpy as np

from impl.model.problem import Problem
from impl.numeric.arrays import Array
from verify.bounds.proof import Proof, require
from verify.grid.search.evidence import Evidence
from verify.grid.states import GridPosition, GridState, StateGraph


def check(problem: Problem, proof: Proof, evidence: Evidence) -> None:
    """Every move from a listed state, and every start, leads to one that is doomed or no fresher than an
    earlier one.
    """
    assert proof.step is not None
    graph, agents = StateGraph(problem, proof.step, proof.bound), problem.agents
    rows: Array = np.asarray(evidence.states, dtype=np.int64).reshape(-1, 3 * agents + len(problem.map.nodes))
    require(evidence.anchor in graph.watched, "the anchor is not a node that must be visited")
    require((rows >= 0).all(), "a dead state has a negative entry")
    members: dict[tuple[GridPosition, ...], list[int]] = {}
    places = [tuple(sorted(map(tuple, row))) for row in rows[:, : 3 * agents].reshape(-1, agents, 3).tolist()]
    for index, key in enumerate(places):
        members.setdefault(key, []).append(index)
    buckets = {key: (np.array(found), rows[found, 3 * agents :].T.copy()) for key, found in members.items()}

    def dead(state: GridState, before: int) -> bool:
        if graph.doomed(state):
            return True
        if state[0] not in buckets:
            return False
        indices, table = buckets[state[0]]
        return bool((table[:, : indices.searchsorted(before)] <= np.array(state[1])[:, None]).all(axis=0).any())

    for index, key in enumerate(places):
        following = graph.successors((key, tuple(rows[index, 3 * agents :].tolist())))
        require(all(dead(state, index) for state in following), f"dead state {index} has a live successor")
    require(all(dead(start, len(rows)) for start in graph.starts(evidence.anchor)), "a start is not dead")
