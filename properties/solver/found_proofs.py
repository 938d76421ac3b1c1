"""The proofs that the engines find for a generated case."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import islice

from impl.model.problem import Problem
from verify.bounds.proof import Proof
from verify.certify import check_proof
from verify.portfolio.board import Board, Task, Waiting
from verify.portfolio.turns import take_turns

_TURNS = 25
MOST_SEARCHED_AGENTS = 2


def find_checked_proofs(problem: Problem, step: Fraction | None, engines: Sequence[str], argument: str) -> list[Proof]:
    """The positive bounds that the engines prove by `argument` in a few turns. With no `step`, time is continuous."""
    if step is None:
        task = Task(problem, Fraction(1), epsilon=Fraction(0), evidence=True)
    else:
        task = Task(problem, step, epsilon=None, evidence=True)
    board = Board(task)
    found = []
    for name, finding in islice(take_turns(board, list(engines)), _TURNS):
        if isinstance(finding, Waiting):
            break
        if finding is not None:
            board.post(finding, name)
        if board.ceiling == 0:
            break
        if isinstance(finding, Proof) and finding.bound > 0:
            check_proof(problem, finding)
            found.append(finding)
    return [proof for proof in found if proof.argument == argument]
