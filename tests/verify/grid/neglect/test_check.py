"""The search for forced neglect, and the flaws that its checker names."""

from fractions import Fraction as F

import pytest

from impl.model.problem import Problem
from tests.support import make_map
from tests.verify.sound_evidence import PAIR, altered, each_flaw, refusal
from verify.grid.neglect.check import always_neglects


def test_the_search_for_neglect_takes_turns():
    problem = Problem(make_map("ab1 bc1 cd1 de99", deadlines=dict.fromkeys("abcd", 12)), 1)
    *waits, answer = always_neglects(problem, F(1))
    assert answer is True
    assert set(waits) == {None}


FLAWS = {
    "this argument is about the cost, given deadlines": [("neglect", {"map": PAIR}), ("neglect", {"infeasible": True})],
    "a strategy keeps the deadlines and visits every node": [
        ("neglect", {"agents": 2}),
        ("neglect", {"map": make_map("ab1 bc5", deadlines={"a": 12})}),
        ("neglect", {"map": make_map("ab1", importance={"b": 0}, deadlines={"a": 0}), "objective": "weighted-max"}),
    ],
}


@each_flaw(FLAWS)
def test_each_flaw_is_named(complaint, name, change):
    assert refusal(*altered(name, change)) == complaint


@pytest.mark.parametrize(
    "change", [{}, {"objective": "time-average"}, {"map": make_map("ab1 bc5", deadlines={"a": 11})}]
)
def test_what_is_just_within_the_rules_passes(change):
    assert refusal(*altered("neglect", change)) is None
