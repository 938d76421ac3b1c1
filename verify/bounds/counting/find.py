"""There is nothing to search for: the bound is a formula."""

from collections.abc import Iterator

from verify.bounds.counting.check import counting_bound
from verify.bounds.counting.evidence import Evidence
from verify.bounds.proof import Proof
from verify.portfolio.board import Board, Finding, Task


def find(task: Task, board: Board) -> Iterator[Finding]:
    yield Proof("counting", counting_bound(task.problem), evidence=Evidence())
