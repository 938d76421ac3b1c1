from fractions import Fraction as F

from impl.baselines.tours import evenly_spaced
from impl.model.paths import Paths
from impl.model.problem import Problem
from tests.support import make_map
from verify.bounds.counting.evidence import Evidence
from verify.bounds.proof import Proof
from verify.portfolio.board import Board, Bounds, Task


def test_a_better_cost_from_another_process_is_no_contradiction():
    """The bound rounds up to 2 on the grid of this process's own schedule, which costs 2."""
    problem = Problem(make_map("ab1 bc1 ca1"), 2)
    board = Board(Task(problem, F(1, 2), F(0)))
    assert board.post(evenly_spaced(Paths.in_steps(problem.map, F(1)), F(1), [([0, 1, 2], 2)]), "tours")
    board.merge(Bounds(cost=F(3, 2)))
    assert board.post(Proof("counting", F(3, 2), evidence=Evidence()), "counting")
    assert board.closed
