"""Online planners: `Situation` in, next node or `Move` out. Offline ones: `Problem` in, `Schedule` out.

Either kind may be a function, a class, a factory or a callable instance. Each run gets a fresh one.
"""

import warnings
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
from impl.planning.making import Planner, can_run_itself, own_state, planner_name
from impl.planning.making import fresh as fresh_planner
from impl.planning.running import run_online
from impl.planning.seeding import global_generators_seeded
from impl.planning.situation import Move, Situation
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._runtime.arguments import checks_arguments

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


@checks_arguments
def run(
    planner: Planner,
    map: MapLike,
    agents: int,
    duration: Number,
    *,
    seed: int = 0,
    start: Sequence[object] | None = None,
    objective: str | Objective = "max",
    fresh: bool | None = None,
) -> Strategy:
    """Run an online planner, and give its log.

    Args:
        planner: A function, a class, a factory or a callable instance.
        map: In any form that `read_map` takes.
        agents: The size of the team.
        duration: The log holds every stop that begins by this time, in the map's unit.
        seed: For the starting nodes, `now.random`, and the global generators of `random`, NumPy and torch.
        start: A node for each agent. By default the seed picks them.
        objective: What the planner sees as `now.problem.objective`.
        fresh: An instance, a method or a `partial` is copied, and the copy runs. With False it runs itself, so that it
            can be read afterwards. If this is not given and the run changes the copy, a warning says so.

    Returns:
        A `Strategy`, whose agents are named "0", "1" and so on.

    Raises:
        InputError: If an argument cannot be used, or the log would be too long.
        PlannerError: If the planner raises an exception or makes an illegal move.
        TimeoutError: If one decision of the planner does not return in time.

    Example:
        >>> from patrolcheck import planners
        >>> log = planners.run(planners.conscientious_reactive, "example:depot", agents=2, duration=100)
        >>> sorted(log.agents)
        ['0', '1']
    """
    problem = Problem(read_map(map), agents, Objective.parse(objective))
    until = positive(duration, "duration")
    wants_own_object = fresh is not None and not fresh
    with global_generators_seeded(seed, "making"):
        instance = planner if wants_own_object and can_run_itself(planner) else fresh_planner(planner, problem)
    is_copy = instance is not planner and type(instance) is type(planner) and can_run_itself(planner)
    copied_unasked = is_copy and fresh is None
    state_before = own_state(instance) if copied_unasked else None
    with global_generators_seeded(seed, "running"):
        log = run_online(instance, problem, until, seed, start)
    if copied_unasked and (state_before is None or own_state(instance) != state_before):
        warnings.warn(
            f"a copy of {planner_name(planner)} ran, and what it learnt is dropped: pass fresh=False to run your own "
            "object, or fresh=True to keep it untouched",
            stacklevel=3,  # Past `checks_arguments`.
        )
    return log
