"""Two neighbouring questions: the fewest agents that meet the deadlines, and which deadlines conflict."""

import time
from collections.abc import Collection
from dataclasses import dataclass, replace
from fractions import Fraction

from impl.errors import InputError
from impl.maps import Map
from impl.problem import Objective, Problem
from impl.schedule import Schedule
from verify.solve import Settings, Solution, solve


@dataclass(frozen=True)
class FewestAgents:
    """`schedule` meets the deadlines with `agents`, and fewer than `at_least` cannot."""

    agents: int
    at_least: int
    schedule: Schedule
    step: Fraction

    @property
    def status(self) -> str:
        return "optimal" if self.agents == self.at_least else "feasible"


@dataclass(frozen=True)
class Conflict:
    """Deadlines that cannot all be met. If `minimal`, dropping any one of them lets the rest be met."""

    deadlines: dict[str, Fraction]
    minimal: bool


def _decide(
    map: Map, kept: Collection[int], agents: int, step: Fraction | None, settings: Settings, seconds: float
) -> Solution:
    """Whether the `kept` deadlines can be met. No node counts towards the cost, so any schedule settles it."""
    deadlines = tuple(limit if node in kept else None for node, limit in enumerate(map.deadlines))
    bare = replace(map, importance=(Fraction(0),) * len(map.nodes), deadlines=deadlines)
    problem = Problem(bare, agents, Objective("weighted-max"))
    solution = solve(problem, step, None, replace(settings, time_limit=seconds), any_cost=True)
    if solution.interrupted:
        raise KeyboardInterrupt
    return solution


def _with_deadlines(map: Map) -> list[int]:
    if not map.has_deadlines:
        raise InputError("the map has no deadlines: give some nodes a `deadline`")
    return [node for node, limit in enumerate(map.deadlines) if limit is not None]


def fewest_agents(map: Map, step: Fraction | None, settings: Settings) -> FewestAgents:
    """Bisect. An agent parked on every node with a deadline always does, and a spare agent never hurts."""
    nodes, stop_at = _with_deadlines(map), time.monotonic() + settings.time_limit
    best = _decide(map, nodes, len(nodes), step, replace(settings, jobs=0, engine="heuristics"), 0)
    at_least = open_from = 1
    while open_from < best.problem.agents and (left := stop_at - time.monotonic()) > 0:
        agents = (open_from + best.problem.agents) // 2
        answer = _decide(map, nodes, agents, step, settings, left / (best.problem.agents - open_from).bit_length())
        if answer.schedule is not None:
            best = answer
        else:
            open_from = agents + 1
            at_least = open_from if answer.status == "infeasible" else at_least
    assert best.schedule is not None
    return FewestAgents(best.problem.agents, at_least, replace(best.schedule, map=map), best.step)


def conflict(problem: Problem, step: Fraction | None, settings: Settings, infeasible: bool = False) -> Conflict | None:
    """Drop each deadline, loosest first, whose loss leaves the problem infeasible. None if it is feasible.

    `infeasible` says that this has been proved already.
    """
    map, stop_at = problem.map, time.monotonic() + settings.time_limit
    limits = {node: map.deadlines[node] or Fraction(0) for node in _with_deadlines(map)}
    if not infeasible:
        answer = _decide(map, limits, problem.agents, step, settings, settings.time_limit)
        if answer.status == "unknown":
            raise TimeoutError("it is still open whether the deadlines can be met: allow more time")
        if answer.status != "infeasible":
            return None
    kept, minimal = set(limits), True
    for asked, node in enumerate(sorted(limits, key=limits.__getitem__, reverse=True)):
        if len(kept) - 1 <= problem.agents:
            break  # Parking meets any set of deadlines this small.
        left = stop_at - time.monotonic()
        seconds = left / min(len(limits) - asked, 3)
        status = _decide(map, kept - {node}, problem.agents, step, settings, seconds).status if left > 0 else "unknown"
        if status == "infeasible":
            kept.remove(node)
        minimal &= status != "unknown"
    return Conflict({map.nodes[node]: limits[node] for node in sorted(kept)}, minimal)
