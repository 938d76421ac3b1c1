"""Which ceilings to ask a search about. Each proof is checked here, before any other engine hears of it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from impl.numeric.costs import Cost, between
from verify.bounds.distances import rough_tour_length
from verify.bounds.proof import Proof
from verify.certify import check_proof
from verify.portfolio.board import WAITING, Board, Finding, Task

_GUESSES = (1, 4, 16, 64)  # Ceilings, in costs of a plain tour, for when the best schedule neglects a node.
_DIGITS = 7  # Of a ceiling that need not be exact.

Ask = Callable[[Cost, bool], Iterator[Finding]]
"""Takes a ceiling, and whether a schedule attains it. Ends with a proof of it, a schedule, or neither."""


def _rounded_up(ceiling: Fraction) -> Fraction:
    grain = Fraction(10) ** (len(str(ceiling.numerator)) - len(str(ceiling.denominator)) - _DIGITS)
    return math.ceil(ceiling / grain) * grain


def _goal(task: Task, board: Board) -> Cost:
    """The ceiling whose proof would close the case. Once it is closed, the cost itself."""
    if task.epsilon and isinstance(board.ceiling, Fraction) and not board.closed:
        return min(_rounded_up(board.ceiling / (1 + task.epsilon)), board.ceiling)
    return board.ceiling


def _has_a_goal(task: Task, board: Board) -> bool:
    if board.bounds.cost is None:
        return task.problem.map.has_deadlines
    return isinstance(board.bounds.cost, Fraction) and board.bounds.cost > board.bounds.lower


def _until_bounds_change(board: Board) -> Iterator[Finding]:
    bounds = board.bounds
    while board.bounds == bounds:
        yield WAITING


def _question(task: Task, board: Board, ask: Ask, ceiling: Cost) -> Iterator[Finding]:
    """It is dropped once the bound reaches the ceiling, or the goal falls below it."""
    for finding in ask(ceiling, ceiling == board.ceiling):
        if isinstance(finding, Proof):
            check_proof(task.problem, finding)
        yield replace(finding, evidence=None) if isinstance(finding, Proof) and not task.evidence else finding
        if not board.bounds.lower < ceiling <= _goal(task, board):
            return


def _ceilings(task: Task, board: Board, optimality_gaps: Sequence[Fraction]) -> list[Cost]:
    """Those that are worth a question, lowest first."""
    if board.bounds.cost == math.inf:
        problem = task.problem
        of_a_tour = between(problem.objective.unit(problem.map))[1] * rough_tour_length(problem)
        return [of_a_tour * factor for factor in _GUESSES if of_a_tour * factor > board.bounds.lower]
    if not _has_a_goal(task, board):
        return []
    goal = _goal(task, board)
    on_the_way = []
    if isinstance(board.ceiling, Fraction):
        on_the_way = [_rounded_up(board.ceiling / (1 + share)) for share in optimality_gaps]
    return [*(ceiling for ceiling in on_the_way if board.bounds.lower < ceiling < goal), goal]


def close_optimality_gap(
    task: Task, board: Board, ask: Ask, optimality_gaps: Sequence[Fraction] = ()
) -> Iterator[Finding]:
    """Ask about the ceiling that would leave each of these ever smaller optimality gaps, and then about the goal."""
    asked: list[Cost] = []
    while True:
        if unasked := [ceiling for ceiling in _ceilings(task, board, optimality_gaps) if ceiling not in asked]:
            asked.append(unasked[0])
            yield from _question(task, board, ask, unasked[0])
        else:
            yield from _until_bounds_change(board)


def percentages(text: str) -> list[Fraction]:
    return [Fraction(word) / 100 for word in text.split()]
