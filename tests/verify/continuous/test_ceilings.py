import math
from fractions import Fraction as F
from itertools import islice

import pytest

from impl.model.problem import Problem
from tests.support import make_map
from verify.bounds.counting.evidence import Evidence
from verify.bounds.proof import Proof, Rejected
from verify.continuous.ceilings import close_optimality_gap, percentages
from verify.portfolio.board import WAITING, Board, Bounds, Task

ROAD = Problem(make_map("ab60"), 1)  # Its optimum is 120.


def board_with(cost, epsilon, problem=ROAD):
    return Board(Task(problem, F(1), epsilon), Bounds(cost=cost))


def questions(board, optimality_gaps=(), proves=True):
    """What the engine asks, of a search that proves every ceiling at once or decides none."""
    asked = []

    def ask(ceiling, exact):
        asked.append((ceiling, exact))
        if proves:
            board.merge(Bounds(lower=ceiling, continuous=ceiling))
        yield None

    findings = list(islice(close_optimality_gap(board.task, board, ask, optimality_gaps), 20))
    assert findings[-1] is WAITING
    return asked


def test_it_asks_what_closes_the_case_and_then_about_the_cost_itself():
    assert questions(board_with(F(120), F(1, 5))) == [(100, False), (120, True)]


def test_it_ascends_by_the_optimality_gaps_that_the_bound_has_not_reached():
    board = board_with(F(120), F(0))
    board.merge(Bounds(lower=F(70), continuous=F(70)))
    assert questions(board, percentages("100 50 20")) == [(80, False), (100, False), (120, True)]


def test_a_rounded_ceiling_still_closes_the_case():
    board = board_with(F(120), F(1, 100))
    (first, _), _ = questions(board)
    assert F(12000, 101) <= first < F(12000, 101) + F(1, 10_000)


def test_an_undecided_ceiling_is_asked_once_and_does_not_bar_the_next():
    assert questions(board_with(F(120), F(0)), percentages("20"), proves=False) == [(100, False), (120, True)]


def test_with_no_schedule_it_asks_only_about_deadlines():
    with_deadlines = Problem(make_map("ab60", deadlines={"a": 5, "b": 5}), 1)
    assert questions(board_with(None, F(0)), proves=False) == []
    assert questions(board_with(None, F(0), with_deadlines), proves=False) == [(math.inf, True)]


def test_a_question_is_dropped_when_a_cheaper_schedule_turns_up():
    board = board_with(F(200), F(0))
    asked = []

    def ask_for_ever(ceiling, exact):
        asked.append(ceiling)
        while True:
            yield None

    engine = close_optimality_gap(board.task, board, ask_for_ever)
    next(engine)
    board.merge(Bounds(cost=F(150)))
    next(engine)
    assert asked == [200, 150]


def test_a_false_proof_never_leaves_the_engine():
    board = board_with(F(200), F(0))

    def lie(ceiling, exact):
        yield Proof("counting", ceiling, evidence=Evidence())

    with pytest.raises(Rejected):
        next(close_optimality_gap(board.task, board, lie))
