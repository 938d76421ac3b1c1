"""Teams for unequal deadlines on a map of any size: nodes of like deadlines share a tour, with enough agents."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby

from impl.baselines.tours import Team, nearest_neighbour_tour, spaced_within_deadlines
from impl.model.paths import Paths
from verify.portfolio.board import Board, Finding, Task

_CLASS_RATIOS = (math.inf, 4, 2)  # The longest deadline of a class, over its shortest.


def _crewed(paths: Paths, step: Fraction, stops: list[int]) -> list[Team]:
    """One tour, or an agent parked on each stop if that takes fewer."""
    tour = nearest_neighbour_tour(paths, stops)
    deadlines = [limit // step for stop in stops if (limit := paths.map.deadlines[stop]) is not None]
    length, window = sum(map(paths.distance, tour, tour[1:] + tour[:1])), min(deadlines, default=None)
    if window is not None and length >= window * len(stops):
        return [([stop], 1) for stop in stops]
    return [(tour, max(1, -(-length // window)) if window else 1)]


def _classes(task: Task, ratio: float) -> list[list[int]]:
    deadlines, step = task.problem.map.deadlines, task.step
    windows = {node: math.inf if (limit := deadlines[node]) is None else limit // step for node in task.problem.watched}
    shortest = min(filter(None, windows.values()), default=1)

    def rank(node: int) -> float:
        if windows[node] in (0, math.inf):
            return -1 if windows[node] == 0 else 0 if ratio == math.inf else math.inf
        return (math.log(windows[node]) - math.log(shortest)) // math.log(ratio)

    return [list(nodes) for _, nodes in groupby(sorted(windows, key=rank), key=rank)]


def find(task: Task, board: Board) -> Iterator[Finding]:
    if not task.problem.map.has_deadlines:
        return
    paths = Paths.in_steps(task.problem.map, task.step)
    for classes in dict.fromkeys(tuple(map(tuple, _classes(task, ratio))) for ratio in _CLASS_RATIOS):
        teams = [team for stops in classes for team in _crewed(paths, task.step, list(stops))]
        spare = task.problem.agents - sum(crew for _, crew in teams)
        if not task.fewest:
            teams[-1] = teams[-1][0], teams[-1][1] + spare
        yield spaced_within_deadlines(paths, task.step, teams) if spare >= 0 else None
