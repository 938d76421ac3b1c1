"""A first schedule, from a quick tour. It needs no compiled code."""

from collections.abc import Iterator

from impl.baselines.tours import evenly_spaced, nearest_neighbour_tour, short_tour, split_tour
from impl.model.paths import Paths
from verify.portfolio.board import Board, Finding, Task

_MATRIX_NODES = 250  # Up to here, all distances and a 2-opt tour take a fraction of a second.


def find(task: Task, board: Board) -> Iterator[Finding]:
    """One tour for all agents, then that tour cut into parts."""
    problem = task.problem
    agents = task.problem.agents
    paths = Paths.in_steps(problem.map, task.step)
    stops = problem.watched or [0]
    if len(problem.map.nodes) > _MATRIX_NODES:
        yield evenly_spaced(paths, task.step, [(nearest_neighbour_tour(paths, stops), agents)])
        return
    tour = short_tour(paths.matrix, stops)
    yield evenly_spaced(paths, task.step, [(tour, agents)])
    if agents > 1:
        parts = [short_tour(paths.matrix, part) for part in split_tour(paths.matrix, tour, agents)]
        parts += [tour[:1]] * (agents - len(parts))  # Agents who are left over park on the first stop.
        yield evenly_spaced(paths, task.step, [(part, 1) for part in parts])
