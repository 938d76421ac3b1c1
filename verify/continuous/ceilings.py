"""Which ceilings to ask a search about. Each proof is checked here, before any other engine hears of it."""

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from fractions import Fraction

from impl.numeric.costs import Cost, between
from verify.bounds.proof import Proof
from verify.certify import check_proof
from verify.portfolio.board import WAITING, Board, Finding, Task

_DIGITS = 7  # Of a ceiling that need not be exact.
_FIRST_TURN_LIMIT = 20  # Turns, before a question is given up for an easier one.
_PATIENCE = 3  # A question gets so many times the turns of the longest before it.
_NEAR = Fraction(1, 100)  # So near to the goal, a lower ceiling is hardly easier than the goal itself.
_RESOLUTION = Fraction(1, 2000)  # Bisection ends when the range is this part of the ceiling.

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


def _question(
    task: Task, board: Board, ask: Ask, ceiling: Cost, turn_limit: float
) -> Generator[Finding, None, int | None]:
    """Returns the turns that it took to end or to become needless, or None if the limit came first."""
    turns = 0
    for turns, finding in enumerate(ask(ceiling, ceiling == board.ceiling), 1):
        if isinstance(finding, Proof):
            check_proof(task.problem, finding)
        yield replace(finding, evidence=None) if isinstance(finding, Proof) and not task.evidence else finding
        if not board.bounds.lower < ceiling <= _goal(task, board):
            break
        if turns > turn_limit:
            return None
    return turns


def descend(task: Task, board: Board, ask: Ask) -> Iterator[Finding]:
    """Always ask about the goal."""
    asked = None
    while True:
        if not _has_a_goal(task, board) or _goal(task, board) == asked:
            yield from _until_bounds_change(board)
            continue
        asked = _goal(task, board)
        yield from _question(task, board, ask, asked, math.inf)


def ascend(task: Task, board: Board, ask: Ask) -> Iterator[Finding]:
    """Raise the bound by steps. A step that takes too long is halved, and the next gets more time."""
    share = Fraction(1, 2)
    turn_limit = _FIRST_TURN_LIMIT
    undecided: Cost = math.inf  # The least ceiling that the search could neither prove nor beat.
    while True:
        goal, lower = _goal(task, board), between(board.bounds.lower)[0] if board.bounds.lower != math.inf else None
        top = min(goal, undecided)
        if not isinstance(top, Fraction) or lower is None or top <= lower:
            yield from _until_bounds_change(board)
            continue
        if goal < undecided and top - lower <= _NEAR * top:
            ceiling, limit = top, math.inf
        elif top - lower > _RESOLUTION * top:
            ceiling, limit = _rounded_up(lower + (top - lower) * share), turn_limit
        else:
            yield from _until_bounds_change(board)
            continue
        turns = yield from _question(task, board, ask, ceiling, limit)
        if turns is None:
            share = max(share / 2, _NEAR)
            turn_limit *= 2
        elif board.bounds.lower < ceiling <= _goal(task, board):
            undecided = ceiling
        else:
            turn_limit = max(turn_limit, _PATIENCE * turns)
            share = min(share * 2, Fraction(1, 2)) if _PATIENCE * turns < turn_limit // 4 else share
