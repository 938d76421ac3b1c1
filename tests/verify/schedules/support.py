"""Run some heuristics for a number of turns."""

from fractions import Fraction as F

from impl.baselines.tours import even_unit
from tests.support import findings
from verify.portfolio.board import Board, Task


def best_of(problem, engines, turns, step=None):
    board = Board(Task(problem, step or even_unit(problem.map.rate, problem.agents), None if step else F(0)))
    list(findings(board, engines, turns))
    return board.bounds.cost
