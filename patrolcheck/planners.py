"""Online planners: `Situation` in, next node or `Move` out. Offline ones: `Problem` in, `Schedule` out.

Either kind may be a function, a class, a factory or a callable instance. Each run gets a fresh one.
"""

from collections.abc import Sequence

from impl.baselines.planners import (
    conscientious_reactive,
    cyclic,
    gbs,
    greedy_random,
    heuristic_cognitive_coordinated,
    heuristic_conscientious_reactive,
    partition,
    random,
    sebs,
)
from impl.model.problem import Objective, Problem
from impl.model.strategy import Strategy
from impl.numeric.exact import Number, positive
from impl.planning.making import Planner, fresh
from impl.planning.running import run_online
from impl.planning.situation import Move, Situation
from patrolcheck._api.read_map import MapLike, read_map

__all__ = [
    "Move",
    "Situation",
    "conscientious_reactive",
    "cyclic",
    "gbs",
    "greedy_random",
    "heuristic_cognitive_coordinated",
    "heuristic_conscientious_reactive",
    "partition",
    "random",
    "run",
    "sebs",
]


def run(
    planner: Planner,
    map: MapLike,
    agents: int,
    duration: Number,
    *,
    seed: int = 0,
    start: Sequence[object] | None = None,
    objective: str | Objective = "max",
) -> Strategy:
    """The log of an online planner. `start` names a node for each agent; by default the seed picks them."""
    problem = Problem(read_map(map), agents, Objective.parse(objective))
    return run_online(fresh(planner, problem), problem, positive(duration, "duration"), seed, start)
