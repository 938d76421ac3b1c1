"""Coarser grids first: they give schedules, and bounds that hold in continuous time and so on every grid."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from impl.model.schedule import Schedule
from impl.numeric.costs import between
from impl.numeric.exact import common_measure
from verify.bounds.proof import Proof, TooLarge
from verify.grid.ticks import require_few_nodes
from verify.grid.transfer import coarsened, grid_divides_all_times, rounded_up_to_grid
from verify.portfolio.board import Board, Bounds, Finding, Task, Waiting
from verify.portfolio.turns import rotate
from verify.registry import GRID_ENGINES, grids_bound_the_cost

_LEAST_COARSENING = 4  # A grid closer than this to the task's own is hardly easier.
_MOST_STEPS_PER_EDGE = 1000  # No engine gets anywhere on a finer grid.
_MEMORY_PARTS = 4  # Two rungs are open at a time, beside the engines of the task's own grid.


def _steps(task: Task) -> Iterator[Fraction]:
    """Halving from about the shortest edge: through the travel times' common measure, or down to the task's step."""
    map = task.problem.map
    step = task.step if task.epsilon is None else common_measure([*map.edges.values(), *filter(None, map.deadlines)])
    while 2 * step <= map.min_edge:
        step *= 2
    while task.epsilon is not None or step >= _LEAST_COARSENING * task.step:
        yield step
        step /= 2


def _rung(task: Task, board: Board, step: Fraction, relaxed: bool) -> Iterator[Finding]:
    """The grid's engines at one step: on the problem itself, or if `relaxed`, on its coarsened form."""
    problem = coarsened(task.problem, step) if relaxed else task.problem
    engines = tuple(name for name in task.engines if name in GRID_ENGINES or name in ("parking", "tours"))
    inner = Board(
        replace(task, problem=problem, step=step, epsilon=None, engines=engines, memory=task.memory // _MEMORY_PARTS)
    )
    allowance = between(problem.objective.unit(problem.map))[0] * step
    for name, finding in rotate(inner, engines):
        if isinstance(finding, Waiting):
            return
        if isinstance(finding, TooLarge) and task.epsilon is not None:
            yield TooLarge("the grids that --epsilon needs are too fine")
        elif finding is not None and inner.post(finding, name):
            if isinstance(finding, Proof):
                yield replace(finding, relaxed=relaxed)
            elif isinstance(finding, Schedule) and not relaxed:
                yield finding
        known = board.bounds.continuous
        if known != math.inf and relaxed:
            # Below this, a refutation would add nothing to the bound that is known already.
            inner.merge(Bounds(lower=between(known)[0] + allowance))
        elif not relaxed:
            inner.merge(Bounds(lower=rounded_up_to_grid(known, problem, step)))
        if inner.closed:
            return
        yield None


def ladder(task: Task, board: Board) -> Iterator[Finding]:
    require_few_nodes(task.problem)
    for step in _steps(task):
        deadlines_are_open = task.problem.map.has_deadlines and board.bounds.cost is None
        if not (deadlines_are_open or grids_bound_the_cost(task.problem)):
            return
        rungs = [_rung(task, board, step, relaxed=False)]
        if not grid_divides_all_times(task.problem, step):
            rungs.append(_rung(task, board, step, relaxed=True))
        while rungs:
            for rung in list(rungs):
                try:
                    yield next(rung)
                except StopIteration:
                    rungs.remove(rung)
        if max(task.problem.map.edges.values()) > _MOST_STEPS_PER_EDGE * step:
            return
