"""A first schedule, from a quick tour. It needs no compiled code."""

from collections.abc import Iterator

from impl.paths import Paths
from impl.tours import short_tour, spaced, split_tour
from verify.bounds.proof import TooLarge
from verify.portfolio.board import Board, Finding, Task

MAX_MATRIX_NODES = 3000


def tours(task: Task, board: Board) -> Iterator[Finding]:
    """One tour for all agents, then that tour cut into parts."""
    problem, agents = task.problem, task.problem.agents
    if len(problem.map.nodes) > MAX_MATRIX_NODES:
        raise TooLarge
    paths = Paths.in_steps(problem.map, task.step)
    tour = short_tour(paths.matrix, problem.watched or [0])
    yield spaced(paths, task.step, [(tour, agents)])
    if agents > 1:
        parts = [short_tour(paths.matrix, part) for part in split_tour(paths.matrix, tour, agents)]
        yield spaced(paths, task.step, [(part, 1) for part in parts + [tour[:1]] * (agents - len(parts))])
