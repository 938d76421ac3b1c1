"""Teams for unequal deadlines on a map of any size: nodes with similar deadlines share a tour, with enough agents."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby

from impl.baselines.tours import Team, nearest_neighbour_tour, spaced_within_deadlines
from impl.model.paths import Paths
from verify.portfolio.board import Board, Finding, Task

_CLASS_RATIOS = (math.inf, 4, 2)  # The longest deadline of a class, over its shortest.


def _teams_for(paths: Paths, step: Fraction, stops: list[int]) -> list[Team]:
    """One tour, or an agent parked on each stop if that takes fewer."""
    tour = nearest_neighbour_tour(paths, stops)
    limits = (paths.map.deadlines[stop] for stop in stops)
    window = min((limit // step for limit in limits if limit is not None), default=None)
    if window is None:
        return [(tour, 1)]
    length = sum(map(paths.distance, tour, tour[1:] + tour[:1]))
    if length >= window * len(stops):
        return [([stop], 1) for stop in stops]
    return [(tour, max(1, math.ceil(Fraction(length, window))))]


def _deadline_classes(task: Task, ratio: float) -> list[list[int]]:
    """The watched nodes, in classes whose deadlines differ by at most `ratio`. The most urgent class comes first."""
    windows: dict[int, float] = {}  # In steps.
    for node in task.problem.watched:
        deadline = task.problem.map.deadlines[node]
        windows[node] = math.inf if deadline is None else deadline // task.step
    shortest = min((window for window in windows.values() if window), default=1)

    def rank(node: int) -> float:
        if windows[node] == 0:
            return -1
        if windows[node] == math.inf:
            return 0 if ratio == math.inf else math.inf
        return (math.log(windows[node]) - math.log(shortest)) // math.log(ratio)

    return [list(nodes) for _, nodes in groupby(sorted(windows, key=rank), key=rank)]


def find(task: Task, board: Board) -> Iterator[Finding]:
    if not task.problem.map.has_deadlines:
        return
    paths = Paths.in_steps(task.problem.map, task.step)
    for classes in dict.fromkeys(tuple(map(tuple, _deadline_classes(task, ratio))) for ratio in _CLASS_RATIOS):
        teams = [team for stops in classes for team in _teams_for(paths, task.step, list(stops))]
        spare = task.problem.agents - sum(crew for _, crew in teams)
        if not task.fewest:
            last_tour, last_crew = teams[-1]
            teams[-1] = last_tour, last_crew + spare
        yield spaced_within_deadlines(paths, task.step, teams) if spare >= 0 else None
