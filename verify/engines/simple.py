"""Engines that need no compiled code and no solver."""

import math
from collections.abc import Iterator

from impl.paths import Paths
from impl.schedule import Loop, Schedule
from impl.tours import short_tour, spaced, split_tour
from verify.checkers.counting import counting_bound
from verify.checkers.states import always_neglects
from verify.findings import Board, Finding, Task
from verify.limits import Grid, TooLarge
from verify.transfer import Proof

MAX_MATRIX_NODES = 3000
_MAX_NEGLECT_SLICES = 400


def counting(task: Task, board: Board) -> Iterator[Finding]:
    yield Proof("counting", counting_bound(task.problem))


def parking(task: Task, board: Board) -> Iterator[Finding]:
    """With an agent for every watched node, the cost is 0. With fewer, parking may still keep the deadlines."""
    problem = task.problem
    spots = sorted(problem.watched, key=lambda node: problem.map.deadlines[node] is None) or [0]
    if len(spots) <= problem.agents or problem.map.has_deadlines:
        loops = [Loop([spots[agent % len(spots)]], [], 1) for agent in range(problem.agents)]
        yield Schedule.from_loops(problem.map, task.step, loops)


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


def neglect(task: Task, board: Board) -> Iterator[Finding]:
    """The deadlines may be kept only by giving up some node. No finite ceiling shows that."""
    Grid(task.problem, task.step)
    while task.problem.map.has_deadlines and board.bounds.cost is None:
        yield None
    if task.problem.map.has_deadlines:
        for slices, forced in enumerate(always_neglects(task.problem, task.step)):
            if board.ceiling != math.inf or slices > _MAX_NEGLECT_SLICES:
                return
            yield Proof("forced-neglect", math.inf, task.step) if forced else None
