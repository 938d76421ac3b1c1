"""Which ceilings to ask about. A decider answers one question; these turn it into an engine."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction

from impl.evaluation.idleness import schedule_gaps
from impl.evaluation.peaks import peak, worst_ticks
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.numeric.costs import Cost, between
from verify.bounds.proof import Proof
from verify.grid.limits import GridLimits, IdlenessVector
from verify.grid.ticks import Grid
from verify.grid.transfer import rounded_up_to_grid
from verify.portfolio.board import WAITING, Board, Finding, Task

_PROBES_PER_STEP = 64  # Ceilings are rounded to this part of what one step costs, which keeps their fractions short.
_FIRST_SPAN = 256  # With no schedule to aim under, the first range to bisect is so many of those parts.
_FIRST_PATIENCE = 8  # Turns, before a question is given up for an easier one. It doubles each time.

Decider = Callable[[GridLimits], Iterator[Finding]]
"""Yields None while it works, and last a schedule within the limits or a proof that there is none."""


def refutation(argument: str, limits: GridLimits, evidence: object) -> Proof:
    return Proof(argument, limits.ceiling, limits.grid.step, evidence, infeasible=limits.ceiling == math.inf)


def _too_idle(problem: Problem, schedule: Schedule, ceiling: Cost) -> IdlenessVector | None:
    """The idleness vector at which a schedule reaches the ceiling, if rounded shares let it slip through."""
    gaps = schedule_gaps(schedule)
    worst = worst_ticks(gaps)
    if problem.objective.power is None or ceiling == math.inf or not worst.any():
        return None
    cost, instant, _ = peak(gaps, problem.objective, worst)
    return gaps.idleness_before(gaps.moment(instant)) if cost >= ceiling else None


def _ask(grid: Grid, ceiling: Cost, decide: Decider, banned: list[IdlenessVector]) -> Iterator[Finding]:
    while True:
        for finding in decide(GridLimits(grid, ceiling, tuple(banned))):
            if isinstance(finding, Schedule) and (ban := _too_idle(grid.problem, finding, ceiling)):
                banned.append(ban)
                yield None
                break
            yield finding
        else:
            return


def descend(task: Task, board: Board, decide: Decider) -> Iterator[Finding]:
    """Always ask for better than the best schedule, so that a refutation closes the case."""
    grid = Grid(task.problem, task.step)
    banned: list[IdlenessVector] = []
    while True:
        cost = board.bounds.cost
        if cost == math.inf or (cost is None and not task.problem.map.has_deadlines):
            yield WAITING  # There is nothing to beat yet.
            continue
        for finding in _ask(grid, board.ceiling, decide, banned):
            yield finding
            if board.bounds.cost != cost:
                break
        else:
            return


def _probe(task: Task, board: Board, share: Fraction) -> Cost:
    """The ceiling that lies this share of the way from the lower bound to the best cost."""
    problem = task.problem
    lower = between(board.bounds.lower)[1]
    grain = between(problem.objective.unit(problem.map))[1] * task.step / _PROBES_PER_STEP or task.step
    span = max(2 * lower, _FIRST_SPAN * grain) if board.ceiling == math.inf else between(board.ceiling)[0] - lower
    return rounded_up_to_grid((lower + span * share) // grain * grain + grain, problem, task.step)


def ascend(task: Task, board: Board, decide: Decider) -> Iterator[Finding]:
    """Bisect between the bounds, and aim lower whenever a question takes too long."""
    grid = Grid(task.problem, task.step)
    share = Fraction(1, 2)
    patience = _FIRST_PATIENCE
    while task.problem.map.has_deadlines and board.bounds.cost is None:
        yield WAITING  # If the deadlines cannot be met, every ceiling falls, and none of that would show it.
    while board.bounds.lower != math.inf:
        ceiling, asked_at = _probe(task, board, share), board.bounds
        if ceiling >= board.ceiling:
            while board.bounds == asked_at:
                yield WAITING  # `descend` is asking just this.
            continue
        for slices, finding in enumerate(_ask(grid, ceiling, decide, [])):
            yield finding
            if not board.bounds.lower < ceiling <= board.ceiling:
                break
            if slices > patience and _probe(task, board, share / 2) < ceiling:
                share, patience = share / 2, patience * 2
                break
        else:
            return
