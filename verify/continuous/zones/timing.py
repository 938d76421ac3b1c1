"""The schedule of a loop of zones. Its gaps and trips are differences of times, so Z3 finds its least cost exactly."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from impl.model.schedule import Schedule
from impl.numeric.costs import Cost
from verify.continuous.cycles import Cycle
from verify.continuous.timing import Walks, real
from verify.portfolio.board import Task


def _gaps(walks: Walks) -> Iterator[tuple[int, str]]:
    """A node, and the time from one departure until the next arrival there."""
    for node in sorted({stop.node for stop in walks.stops}.difference(walks.parked)):
        visits = [stop for stop in walks.stops if stop.node == node]
        yield node, f"(- (+ {visits[0].arrival} period) {visits[-1].departure})"
        for earlier, later in pairwise(visits):
            yield node, f"(- {later.arrival} {earlier.departure})"


def schedule_of(task: Task, nodes: Sequence[int], cycle: Cycle, ceiling: Cost) -> Schedule | None:
    """The cheapest schedule that makes these moves and meets the deadlines. On a grid, one below the ceiling."""
    problem = task.problem
    walks = Walks(task, nodes, cycle)
    if problem.agents == 1:
        return walks.schedule(walks.without_waits())
    gaps = list(_gaps(walks))
    weights = {node: problem.weights[node] * walks.unit for node in nodes if problem.weights[node]}
    limits: list[tuple[int, Fraction]] = []
    for node in nodes:
        if (deadline := problem.map.deadlines[node]) is not None:
            limits.append((node, Fraction(deadline // walks.unit) if walks.on_grid else deadline / walks.unit))
        if walks.on_grid and node in weights and isinstance(ceiling, Fraction):
            limits.append((node, Fraction(math.ceil(ceiling / weights[node]) - 1)))

    def within_limits() -> list[str]:
        return [f"(<= {gap} {real(limit)})" for node, gap in gaps for limited, limit in limits if limited == node]

    within_cost = [f"(<= (* {real(weights[node])} {gap}) cost)" for node, gap in gaps if node in weights]
    times = walks.best_times(within_limits() + within_cost, "cost" if weights else "period")
    if times and walks.on_grid and weights:
        limits += [(node, Fraction(math.ceil(times["cost"] / weight))) for node, weight in weights.items()]
        times = walks.best_times(within_limits(), "period")
    return walks.schedule(times) if times else None
