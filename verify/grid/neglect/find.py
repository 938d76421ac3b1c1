"""Run the checker's own search, in turns."""

import math
from collections.abc import Iterator

from verify.bounds.proof import Proof
from verify.grid.instants import Grid
from verify.grid.neglect.check import always_neglects
from verify.grid.neglect.evidence import Evidence
from verify.portfolio.board import WAITING, Board, Finding, Task

_MAX_TURNS = 400  # The graph is held in plain Python, so it must stay small.


def find(task: Task, board: Board) -> Iterator[Finding]:
    """Prove the cost infinite, if the deadlines can be kept only by giving up a node. No finite ceiling shows that."""
    Grid(task.problem, task.step)  # Raises `TooLarge` if the problem is too large for a grid.
    if not task.problem.map.has_deadlines:
        return
    while board.bounds.cost is None:
        yield WAITING
    for turns, forced in enumerate(always_neglects(task.problem, task.step)):
        if board.ceiling != math.inf or turns > _MAX_TURNS:
            return
        yield Proof("forced-neglect", math.inf, task.step, Evidence()) if forced else None
