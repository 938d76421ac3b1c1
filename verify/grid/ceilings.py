"""Which ceilings to ask about.

A decider answers whether any schedule is cheaper than one ceiling. An engine asks it about one ceiling after another.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction

from impl.evaluation.idleness import schedule_gaps
from impl.evaluation.peaks import peak, worst_ticks
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.numeric.costs import Cost, between
from verify.bounds.proof import Proof
from verify.grid.instants import Grid
from verify.grid.limits import GridLimits, IdlenessVector
from verify.grid.transfer import rounded_up_to_grid
from verify.portfolio.board import WAITING, Board, Finding, Task

_GRAINS_PER_STEP = 64  # Ceilings are multiples of this part of what one step costs, to keep fractions short.
_FIRST_SPAN_GRAINS = 256  # With no schedule to aim under, the first range to bisect is so many grains.
_FIRST_TURN_LIMIT = 8  # Turns, before a question is given up for an easier one. It doubles each time.

Decider = Callable[[GridLimits], Iterator[Finding]]
"""Yields None while it works, and last a schedule within the limits or a proof that there is none."""


def refutation(argument: str, limits: GridLimits, evidence: object) -> Proof:
    """The proof that nothing on the grid keeps within the limits."""
    return Proof(argument, limits.ceiling, limits.grid.step, evidence, infeasible=limits.ceiling == math.inf)


def _idleness_to_ban(problem: Problem, schedule: Schedule, ceiling: Cost) -> IdlenessVector | None:
    """The idleness vector at which a schedule reaches the ceiling, if rounded shares let it slip through."""
    gaps = schedule_gaps(schedule)
    worst = worst_ticks(gaps)
    if problem.objective.power is None or ceiling == math.inf or not worst.any():
        return None
    cost, instant, _ = peak(gaps, problem.objective, worst)
    return gaps.idleness_before(gaps.moment(instant)) if cost >= ceiling else None


def _ask(grid: Grid, ceiling: Cost, decide: Decider, banned: list[IdlenessVector]) -> Iterator[Finding]:
    """Ask about one ceiling. If the decider's schedule reaches it after all, ban that idleness and ask again."""
    while True:
        for finding in decide(GridLimits(grid, ceiling, tuple(banned))):
            if isinstance(finding, Schedule) and (ban := _idleness_to_ban(grid.problem, finding, ceiling)):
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


def _ceiling_between_bounds(task: Task, board: Board, share: Fraction) -> Cost:
    """The ceiling that lies this share of the way from the lower bound to the best cost."""
    problem = task.problem
    lower = between(board.bounds.lower)[1]
    grain = between(problem.objective.unit(problem.map))[1] * task.step / _GRAINS_PER_STEP or task.step
    if board.ceiling == math.inf:
        span = max(2 * lower, _FIRST_SPAN_GRAINS * grain)
    else:
        span = between(board.ceiling)[0] - lower
    grains = (lower + span * share) // grain + 1
    return rounded_up_to_grid(grains * grain, problem, task.step)


def ascend(task: Task, board: Board, decide: Decider) -> Iterator[Finding]:
    """Bisect between the bounds, and aim lower whenever a question takes too long."""
    grid = Grid(task.problem, task.step)
    share = Fraction(1, 2)
    turn_limit = _FIRST_TURN_LIMIT
    while task.problem.map.has_deadlines and board.bounds.cost is None:
        yield WAITING  # If the deadlines cannot be met, refuting finite ceilings would go on for ever.
    while board.bounds.lower != math.inf:
        ceiling = _ceiling_between_bounds(task, board, share)
        bounds_when_asked = board.bounds
        if ceiling >= board.ceiling:
            while board.bounds == bounds_when_asked:
                yield WAITING  # `descend` is asking this very question.
            continue
        for turns, finding in enumerate(_ask(grid, ceiling, decide, [])):
            yield finding
            if not board.bounds.lower < ceiling <= board.ceiling:
                break
            if turns > turn_limit and _ceiling_between_bounds(task, board, share / 2) < ceiling:
                share /= 2
                turn_limit *= 2
                break
        else:
            return
