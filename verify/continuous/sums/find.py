"""The two engines that search for a sum."""

from collections.abc import Iterator

from impl.model.problem import Problem
from verify.bounds.proof import TooLarge
from verify.continuous.ceilings import ascend, descend
from verify.continuous.sums.search import SumSearch
from verify.portfolio.board import Board, Finding, Task

_MOST_NODES = {1: 20, 2: 10, 3: 8, 4: 7, 5: 7}  # By agents. Beyond these, no search ends within minutes.


def _applies(problem: Problem) -> bool:
    if problem.objective.power != 1 or len(problem.watched) <= problem.agents or not any(problem.weights):
        return False
    if len(problem.watched) > _MOST_NODES.get(problem.agents, 0):
        raise TooLarge("it takes at most 20 nodes for one agent, 10 for two, and 7 or 8 for up to five")
    return True


def descent(task: Task, board: Board) -> Iterator[Finding]:
    """Ask for better than the best schedule, until that is refuted."""
    if _applies(task.problem):
        yield from descend(task, board, SumSearch(task, board).ask)


def ascent(task: Task, board: Board) -> Iterator[Finding]:
    """Refute ever higher ceilings, so that there is a bound however soon the time ends."""
    if _applies(task.problem):
        yield from ascend(task, board, SumSearch(task, board).ask)
