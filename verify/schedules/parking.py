"""Agents that never move."""

from collections.abc import Iterator

from impl.model.schedule import Loop, Schedule
from verify.portfolio.board import Board, Finding, Task


def find(task: Task, board: Board) -> Iterator[Finding]:
    """With an agent for every watched node, the cost is 0. With fewer, parking may still keep the deadlines."""
    problem = task.problem
    # Those with deadlines come first.
    nodes = sorted(problem.watched, key=lambda node: problem.map.deadlines[node] is None) or [0]
    if len(nodes) <= problem.agents or problem.map.has_deadlines:
        loops = [Loop([nodes[agent % len(nodes)]], [], 1) for agent in range(problem.agents)]
        yield Schedule.from_loops(problem.map, task.step, loops)
