"""Planners are plain functions. Online: `Situation` in, next node or `Move` out. Offline: `Problem` in,
`Schedule` out.
"""

from impl.exact import Number, positive
from impl.planners import Move, Online, Situation, conscientious_reactive, cyclic, greedy_random, partition, run_online
from impl.problem import Problem
from impl.strategy import Strategy
from patrolcheck.inputs import MapLike, read_map

__all__ = ["Move", "Situation", "conscientious_reactive", "cyclic", "greedy_random", "partition", "run"]


def run(planner: Online, map: MapLike, agents: int, duration: Number, *, seed: int = 0) -> Strategy:
    """The log of an online planner, from seeded starting nodes."""
    return run_online(planner, Problem(read_map(map), agents), positive(duration, "duration"), seed)
