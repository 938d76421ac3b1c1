"""Two neighbouring questions: the fewest agents that meet the deadlines, and which deadlines conflict."""

import time
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from fractions import Fraction

from impl.errors import InputError
from impl.evaluation.supported import require_evaluable
from impl.model.maps import Map
from impl.model.problem import Problem, deadlines_only
from impl.model.schedule import Loop, Schedule
from verify.bounds.proof import Proof
from verify.grid.transfer import floor_is_grid_only, grid_divides_all_times, infeasible_off_the_grid
from verify.portfolio.board import Bounds
from verify.portfolio.fleet_board import FleetBoard
from verify.schedules.tidying import tidied
from verify.solve import Settings, Solution, default_step, run_engines, solve, task_of


@dataclass(frozen=True)
class FewestAgents:
    """`schedule` meets the deadlines with `agents`, and on the grid of `step` fewer than `at_least` cannot."""

    agents: int
    at_least: int
    schedule: Schedule
    step: Fraction
    proofs: tuple[Proof, ...] = field(default=(), repr=False)  # That one fewer than `at_least` cannot.
    notes: tuple[str, ...] = field(default=(), repr=False)
    interrupted: bool = field(default=False, repr=False)

    @property
    def status(self) -> str:
        return "optimal" if self.agents == self.at_least else "feasible"

    @property
    def grid_only(self) -> bool:
        return floor_is_grid_only(self.schedule.map, self.at_least, self.proofs)

    @property
    def proof(self) -> str | None:
        """The argument behind `at_least`."""
        return self.proofs[0].argument if self.proofs else None


@dataclass(frozen=True)
class Conflict:
    """Deadlines that cannot all be met. If `minimal`, dropping any one of them lets the rest be met.

    If `grid_only`, they might all be met off the grid.
    """

    deadlines: dict[str, Fraction]
    minimal: bool
    grid_only: bool = False


def _decide(
    map: Map, kept: Collection[int], agents: int, step: Fraction | None, settings: Settings, seconds: float
) -> Solution:
    """Whether the `kept` deadlines can be met."""
    deadlines = tuple(limit if node in kept else None for node, limit in enumerate(map.deadlines))
    problem = deadlines_only(replace(map, deadlines=deadlines), agents)
    solution = solve(problem, step, None, replace(settings, time_limit=seconds), any_cost=True)
    if solution.interrupted:
        raise KeyboardInterrupt
    return solution


def _is_grid_only(refuted: Solution) -> bool:
    return not any(infeasible_off_the_grid(proof, refuted.problem) for proof in refuted.proofs)


def _nodes_with_deadlines(map: Map) -> list[int]:
    if not map.has_deadlines:
        raise InputError("the map has no deadlines: give some nodes a `deadline`")
    return [node for node, limit in enumerate(map.deadlines) if limit is not None]


def fewest_agents(map: Map, step: Fraction | None, settings: Settings) -> FewestAgents:
    """It starts from an agent parked on every node with a deadline. `settings.watch` is told numbers of agents."""
    nodes = _nodes_with_deadlines(map)
    stop_at = time.monotonic() + settings.time_limit
    problem = deadlines_only(map, 1)
    step = step or default_step(map)
    board = FleetBoard(
        replace(task_of(problem, step, None, settings, any_cost=True), fewest=True), Bounds(lower=Fraction(1))
    )
    board.post(Schedule.from_loops(problem.map, step, [Loop([node], [], 1) for node in nodes]), "parking")
    notes, interrupted = ([], False) if board.closed else run_engines(board, settings, stop_at)
    assert board.schedule is not None
    at_least = max(((proof.team or 0) for proof in board.proofs), default=0) + 1
    schedule = tidied(board.schedule, step)
    proofs = tuple(board.proofs)
    return FewestAgents(
        len(schedule.agents), at_least, replace(schedule, map=map), step, proofs, tuple(notes), interrupted
    )


def conflict(problem: Problem, step: Fraction | None, settings: Settings, infeasible: bool = False) -> Conflict | None:
    """Drop each deadline, loosest first, whose loss leaves the problem infeasible. None if it is feasible.

    `infeasible` says that this has been proved already.
    """
    map = problem.map
    require_evaluable(map)
    stop_at = time.monotonic() + settings.time_limit
    limits = {node: map.deadlines[node] or Fraction(0) for node in _nodes_with_deadlines(map)}
    grid_only = step is not None and not grid_divides_all_times(problem, step)
    if not infeasible:
        answer = _decide(map, limits, problem.agents, step, settings, settings.time_limit)
        if answer.status == "unknown":
            raise TimeoutError(f"it is still open whether the deadlines can be met: {answer.notes[-1]}")
        if answer.status != "infeasible":
            return None
        grid_only = _is_grid_only(answer)
    kept = set(limits)
    minimal = True
    for asked, node in enumerate(sorted(limits, key=limits.__getitem__, reverse=True)):
        if len(kept) - 1 <= problem.agents:
            break  # Parking meets any set of deadlines this small.
        left = stop_at - time.monotonic()
        if left <= 0:
            minimal = False
            break
        answer = _decide(map, kept - {node}, problem.agents, step, settings, left / min(len(limits) - asked, 3))
        if answer.status == "infeasible":
            kept.remove(node)
            grid_only = _is_grid_only(answer)
        minimal &= answer.status != "unknown"
    return Conflict({map.nodes[node]: limits[node] for node in sorted(kept)}, minimal, grid_only)
