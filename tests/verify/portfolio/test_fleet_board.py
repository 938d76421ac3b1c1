from fractions import Fraction as F

from impl.model.problem import deadlines_only
from tests.support import make_map
from verify.portfolio.board import WAITING, Bounds, Task
from verify.portfolio.fleet_board import FleetBoard
from verify.portfolio.starting import start_engine


def test_an_engine_waits_once_it_hears_of_a_fleet_of_one():
    problem = deadlines_only(make_map("ab1 bc1", deadlines={"a": 9, "c": 9}), 1)
    board = FleetBoard(Task(problem, F(1), any_cost=True, fewest=True), Bounds(cost=F(1), lower=F(1)))
    assert next(start_engine("tours", board)) is WAITING
