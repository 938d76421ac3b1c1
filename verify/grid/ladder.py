"""Coarser grids first: they give schedules, and bounds that hold in continuous time and so on every grid.

The ladder is the sequence of ever finer grids, and a rung is the search on one of them.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from impl.model.schedule import Schedule
from impl.numeric.costs import between
from impl.numeric.exact import common_measure
from verify.bounds.proof import Proof, TooLarge
from verify.grid.instants import require_few_nodes
from verify.grid.transfer import coarsened, grid_divides_all_times, rounded_up_to_grid
from verify.portfolio.board import Board, Bounds, Finding, Task, Waiting
from verify.portfolio.turns import take_turns
from verify.registry import GRID_ENGINES, grids_bound_the_cost

_LEAST_COARSENING = 4  # A grid closer than this to the task's own is hardly easier.
_MOST_STEPS_PER_EDGE = 1000  # No engine gets anywhere on a finer grid.
_MEMORY_PARTS = 4  # Two rungs are open at a time, beside the engines of the task's own grid.


def _coarse_steps(task: Task) -> Iterator[Fraction]:
    """Steps that halve, from about the shortest edge.

    With an epsilon they never end, and one is the common measure of the map's times. Otherwise they are multiples of
    the task's step.
    """
    map = task.problem.map
    step = task.step
    if task.epsilon is not None:
        step = common_measure([*map.edges.values(), *filter(None, map.deadlines)])
    while 2 * step <= map.min_edge:
        step *= 2
    while task.epsilon is not None or step >= _LEAST_COARSENING * task.step:
        yield step
        step /= 2


def _search_rung(task: Task, board: Board, step: Fraction, coarsen: bool) -> Iterator[Finding]:
    """The grid's engines at one step: on the problem itself, or if `coarsen`, on its coarsened form."""
    problem = coarsened(task.problem, step) if coarsen else task.problem
    engines = tuple(name for name in task.engines if name in GRID_ENGINES or name in ("parking", "tours"))
    memory = task.memory // _MEMORY_PARTS
    rung_board = Board(replace(task, problem=problem, step=step, epsilon=None, engines=engines, memory=memory))
    cost_of_a_step = between(problem.objective.unit(problem.map))[0] * step
    for name, finding in take_turns(rung_board, engines):
        if isinstance(finding, Waiting):
            return
        if isinstance(finding, TooLarge) and task.epsilon is not None:
            yield TooLarge("the grids that --epsilon needs are too fine")
        elif finding is not None and rung_board.post(finding, name):
            if isinstance(finding, Proof):
                yield replace(finding, relaxed=coarsen)
            elif isinstance(finding, Schedule) and not coarsen:
                yield finding
        known = board.bounds.continuous
        if known != math.inf and coarsen:
            # Below this, a refutation would add nothing to the bound that is known already.
            rung_board.merge(Bounds(lower=between(known)[0] + cost_of_a_step))
        elif not coarsen:
            rung_board.merge(Bounds(lower=rounded_up_to_grid(known, problem, step)))
        if rung_board.closed:
            return
        yield None


def ladder(task: Task, board: Board) -> Iterator[Finding]:
    """The engine. Where a step does not divide the map's times, the problem and its coarsened form take turns."""
    require_few_nodes(task.problem)
    for step in _coarse_steps(task):
        deadlines_are_open = task.problem.map.has_deadlines and board.bounds.cost is None
        if not (deadlines_are_open or grids_bound_the_cost(task.problem)):
            return
        rungs = [_search_rung(task, board, step, coarsen=False)]
        if not grid_divides_all_times(task.problem, step):
            rungs.append(_search_rung(task, board, step, coarsen=True))
        while rungs:
            for rung in list(rungs):
                try:
                    yield next(rung)
                except StopIteration:
                    rungs.remove(rung)
        if max(task.problem.map.edges.values()) > _MOST_STEPS_PER_EDGE * step:
            return
