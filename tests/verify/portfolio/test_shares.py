import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction as F
from itertools import islice, repeat

import pytest

from impl.model.problem import Problem
from tests.support import make_map
from verify.bounds.counting.evidence import Evidence
from verify.bounds.proof import Proof
from verify.portfolio import turns
from verify.portfolio.board import Board, Task
from verify.portfolio.shares import Turns
from verify.registry import ENGINES


@pytest.mark.parametrize(("nodes", "agents", "share"), [(20, 1, 16), (10, 4, 16), (40, 1, 2), (20, 4, 2), (999, 1, 1)])
def test_a_share_falls_beyond_the_size_that_suits_the_engine(nodes, agents, share):
    assert Turns(share=16, suits=20).for_size(nodes, agents, on_one_grid=False).share == share


@pytest.mark.parametrize(("half_life", "seconds", "share"), [(3, 0, 16), (3, 6, 4), (3, 10**6, 1), (math.inf, 99, 16)])
def test_a_share_fades_while_nothing_is_found(half_life, seconds, share):
    assert Turns(share=16, half_life=half_life).share_after(seconds) == share


@pytest.mark.parametrize(("finding", "leader"), [(None, "moats"), (Proof("counting", F(1), None, Evidence()), "zones")])
def test_a_fading_engine_keeps_its_lead_only_while_it_finds_things(finding, leader, monkeypatch):
    monkeypatch.setitem(ENGINES, "zones", replace(ENGINES["zones"], turns=Turns(share=8, half_life=0.1)))
    monkeypatch.setitem(ENGINES, "moats", replace(ENGINES["moats"], turns=Turns(share=2)))
    monkeypatch.setattr(turns, "start_engine", lambda name, board: repeat(finding))
    board = Board(Task(Problem(make_map("ab1"), 1), F(1)))
    taken = Counter(name for name, _ in islice(turns.take_turns(board, ["zones", "moats"]), 400))
    assert taken.most_common(1)[0][0] == leader
