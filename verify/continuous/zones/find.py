"""The two engines that search zones."""

from collections.abc import Iterator

import numpy as np

from impl.model.schedule import Schedule
from verify.bounds.distances import distances
from verify.bounds.proof import TooLarge
from verify.continuous.ceilings import close_optimality_gap, percentages
from verify.continuous.zones.search import Tactics, ZoneSearch
from verify.portfolio.board import Board, Finding, Task

_MOST_WATCHED = 250
# Near the optimum, one ceiling is hardly harder than the last, so the steps are long there.
_OPTIMALITY_GAPS = percentages("100 50 32 22 15 10 5 2")
_STRIDES = percentages("3 0.7")
_DESCENT = Tactics(window_power=3, excursion_turns=2)
_ASCENT = Tactics(window_power=5, excursion_turns=8)


def _new_search(task: Task, tactics: Tactics) -> ZoneSearch:
    problem, map = task.problem, task.problem.map
    if len(problem.watched) > _MOST_WATCHED:
        raise TooLarge(f"it takes at most {_MOST_WATCHED} nodes")
    ticks = distances(problem, problem.watched).astype(object)
    lengths = map.travel_ticks(map.rate)
    sources, targets = map.ends
    there_and_back = [
        int(lengths[sources == node].min()) + int(lengths[targets == node].min()) for node in problem.watched
    ]
    np.fill_diagonal(ticks, np.array(there_and_back, dtype=object))
    return ZoneSearch(task, ticks, tactics)


def descent(task: Task, board: Board) -> Iterator[Finding]:
    """Ask for better than the best schedule, until that is refuted.

    One agent's loop is seldom much cheaper than was asked. So once it has found one, it asks for more at a time.
    """
    if len(task.problem.watched) <= task.problem.agents:
        return
    ask = _new_search(task, _DESCENT).ask
    for finding in close_optimality_gap(task, board, ask):
        yield finding
        if isinstance(finding, Schedule) and task.problem.agents == 1:
            break
    yield from close_optimality_gap(task, board, ask, _STRIDES)


def ascent(task: Task, board: Board) -> Iterator[Finding]:
    """Refute ever higher ceilings, so that there is a bound however soon the time ends."""
    if len(task.problem.watched) > task.problem.agents and any(task.problem.weights):
        yield from close_optimality_gap(task, board, _new_search(task, _ASCENT).ask, _OPTIMALITY_GAPS)
