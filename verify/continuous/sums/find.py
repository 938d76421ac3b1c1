"""The two engines that search for a sum."""

from collections.abc import Iterator

from impl.model.problem import Problem
from verify.bounds.proof import TooLarge
from verify.continuous.ceilings import close_optimality_gap, percentages
from verify.continuous.sums.search import SumSearch
from verify.portfolio.board import Board, Finding, Task

_MOST_NODES = {1: 20, 2: 10, 3: 8, 4: 7, 5: 7}  # By agents. The states grow exponentially with both.
# The engines take turns.
_OPTIMALITY_GAPS = percentages("50 32 20 16 12.5 10 8 6.3 5 4 3.2 2.5 2 1.6 1.25 1 0.8 0.63 0.5 0.4")


def _applies(problem: Problem) -> bool:
    if problem.objective.power != 1 or len(problem.watched) <= problem.agents or not any(problem.weights):
        return False
    if len(problem.watched) > _MOST_NODES.get(problem.agents, 0):
        raise TooLarge("it takes at most 20 nodes for one agent, 10 for two, and 7 or 8 for up to five")
    return True


def descent(task: Task, board: Board) -> Iterator[Finding]:
    """For one agent, ask for better than the best schedule. A team's search slows as its bound rises, so it ascends."""
    if _applies(task.problem):
        optimality_gaps = _OPTIMALITY_GAPS[1::2] if task.problem.agents > 1 else []
        yield from close_optimality_gap(task, board, SumSearch(task, board).ask, optimality_gaps)


def ascent(task: Task, board: Board) -> Iterator[Finding]:
    """Refute ever higher ceilings, so that there is a bound however soon the time ends."""
    if _applies(task.problem):
        yield from close_optimality_gap(task, board, SumSearch(task, board).ask, _OPTIMALITY_GAPS[::2])
