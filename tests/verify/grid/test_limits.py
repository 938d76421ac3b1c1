"""The caps, shares, bans and anchor of a question on a grid."""

import math
from fractions import Fraction as F

import numpy as np
import pytest

from impl.numeric.costs import square_root
from tests.support import make_map
from tests.verify.grid.support import limits


def test_caps_count_the_steps_that_each_kind_of_arrival_may_take():
    found = limits()
    assert (found.grid.slacks, found.grid.kinds.tolist()) == ([0, F(1, 2), F(3, 4)], [1, 2, 1, 0, 2, 0, 0, 0])
    assert found.caps.tolist() == [[3, 3, 4], [3, 3, 4], [6, 7, 7], [6, 6, 6]]
    assert found.anchor == 0
    only_deadlines = limits(ceiling=math.inf)
    assert (only_deadlines.watched, only_deadlines.anchor, only_deadlines.caps[0].tolist()) == ([1, 3], 3, [0, 0, 0])
    assert limits(step=F(1, 4)).caps.tolist() == [[13], [13], [27], [24]]
    assert limits(make_map("ab1"), ceiling=math.inf).anchor == 0
    assert limits(make_map("ab1"), ceiling=square_root(F(4) + F(1, 10**60))).caps.tolist() == [[2], [2]]


@pytest.mark.parametrize(("objective", "power"), [("norm:1", 1), ("norm:2", 2), ("norm:3", 3)])
@pytest.mark.parametrize("step", [F(1), F(2, 3)])
def test_shares_are_the_terms_of_the_sum_on_the_coarsest_whole_scale(objective, power, step):
    found = limits(make_map("ab3/2 bc1", importance={"a": "1/5"}), objective=objective, ceiling=F(5), step=step)
    (table, budget), scale = found.shares, (10 if step == 1 else 30) ** power
    assert budget == 5**power * scale - 1
    assert not found.rounded
    assert table.shape[2] == found.caps.max() + 2
    for node, kind, steps in np.ndindex(table.shape):
        idleness = max(steps * step - found.grid.slacks[kind], 0)
        assert table[node, kind, steps] == (found.grid.problem.weights[node] * idleness) ** power * scale


def test_shares_that_cannot_be_exact_are_rounded_down():
    found = limits(make_map("ab1"), objective="norm:1.5", ceiling=F(4))
    assert found.rounded
    assert found.shares[1] == 2**40 - 1
    assert found.shares[0][0, 0].tolist() == [0, 2**37, math.isqrt(8 * 2**74), math.isqrt(27 * 2**74), 2**40]
    for none in (limits(), limits(objective="average", ceiling=math.inf)):
        assert (none.shares[0].shape, none.shares[1]) == ((0, 0, 0), 0)


def test_a_ban_is_counted_in_steps():
    found = limits(banned=((F(5, 2), F(0), F(1), F(9)),), step=F(1, 2))
    assert found.banned_steps.tolist() == [[[5, 0, 2, 0], [6, 0, 3, 0]]]


def test_of_equally_remote_nodes_the_first_is_the_anchor():
    assert limits(make_map("ab1")).anchor == 0
