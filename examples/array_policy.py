"""A policy that takes arrays and returns an index, as those of reinforcement learning do, wrapped as a planner."""

import numpy as np

from patrolcheck.planners import Situation


def policy(idleness: np.ndarray, importance: np.ndarray, travel_times: np.ndarray) -> int:
    """Each array has an entry for each neighbour, and the answer is the place of one."""
    return int(np.argmax(importance * idleness / travel_times))


def planner(now: Situation) -> str:
    arrays = now.arrays
    neighbours = np.flatnonzero(np.isfinite(arrays.travel_times))
    action = policy(arrays.idleness[neighbours], arrays.importance[neighbours], arrays.travel_times[neighbours])
    return now.problem.map.nodes[neighbours[action]]
