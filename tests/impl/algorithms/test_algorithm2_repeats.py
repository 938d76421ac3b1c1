"""Finding equal states, against the literal model."""

import pytest

from impl.algorithms.algorithm2_repeats import equal_hash_pairs, state_at
from impl.model.strategy import Strategy
from tests.spec import reference
from tests.support import make_map, rows

pytestmark = pytest.mark.usefixtures("both_paths")


def test_states_are_compared_only_while_every_agent_is_known():
    text = "; ".join(f"{t} 0 {'ab'[t % 2]} x" for t in range(10, 30)) + "; 21 6 c y"
    log = Strategy.from_rows(make_map("ab1 bc1"), sorted(rows(text)))
    expected = {q: p for p, q in reference.algorithm2(list(log), "abc")}
    assert [ticks.tolist() for ticks in equal_hash_pairs(log, [0, 1, 2], 0)] == [
        list(expected.values()),
        list(expected),
    ]
    assert state_at(log, [0, 1, 2], 16) == ((0, 1, 0), ((0, 0, 0), (2, 2, 0)))
