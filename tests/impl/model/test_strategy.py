"""Strategies are valid on construction, and keep their rows."""

from fractions import Fraction as F

import pytest

from impl.errors import InputError
from impl.model.strategy import Strategy
from tests.support import make_map, rows

LINE = make_map("ab2 bc3")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 0 a x; 2 0 z x", "row 2: unknown node 'z'"),
        ("0 0 b y; 0 0 a x; 5 0 c x", "row 3: agent 'x' hops 'a' → 'c', but the map has no such edge"),
        ("0 0 c x; 1 1 c x", "row 2: .* no such edge"),
        (
            "1 0 a x; 7 3 b x",
            "row 2: agent 'x' is off its clock: it left at 1, travels 2 and dwells 3, which makes 6, not 7.*--speed",
        ),
        ("0 0 a z; 2 0 a x; 1 0 b y", "row 3: time 1 comes after 2"),
        ("0 0 a x; 1 -1 b x", "row 2: dwell -1 is negative"),
    ],
)
def test_bad_strategies(text, cause):
    with pytest.raises(InputError, match=cause):
        Strategy.from_rows(LINE, rows(text))


@pytest.mark.parametrize(
    ("given_rows", "cause"),
    [([], "no departures"), ([("x", 0, "a", 0)], "row 1: time 'x'"), ([(0, "x", "a", 0)], "row 1: dwell 'x'")],
)
def test_unusable_rows(given_rows, cause):
    with pytest.raises(InputError, match=cause):
        Strategy.from_rows(LINE, given_rows)


def test_a_strategy_keeps_its_rows():
    given_rows = rows("1 1/2 a x; 2 0 c y; 4 1 b x; 7 2 b y; 9 2 c x")
    strategy = Strategy.from_rows(LINE, given_rows)
    assert list(strategy) == given_rows
    assert strategy.refined(F(1, 3)) == strategy
    assert strategy.refined(F(1, 3)).rate == 6
    assert (strategy.moment(strategy.start), strategy.known_until, repr(strategy)) == (
        F(1, 2),
        7,
        "Strategy(5 departures, 2 agents, until 9)",
    )
    assert Strategy.from_rows(LINE, given_rows[:4]).known_until == 4
    assert Strategy.from_rows(LINE, rows("0 0 a x; 5 3 b x")).known_until == 2
    assert strategy != Strategy.from_rows(LINE, given_rows[:4])
    assert strategy != Strategy.from_rows(make_map("ab2 bc3 ac9"), given_rows)
    assert strategy != 1
