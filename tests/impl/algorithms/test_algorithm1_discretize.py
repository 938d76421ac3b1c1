"""Algorithm 1, against the literal model."""

from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from impl.algorithms.algorithm1_discretize import discretize
from impl.model.strategy import Strategy
from properties.search.generators import strategies
from tests.spec import reference
from tests.support import make_map, rows, travel_times

pytestmark = pytest.mark.usefixtures("both_paths")


steps = st.sampled_from([F(1), F(2), F(1, 2), F(2, 3), F(7), F(1, 10**19), F(2**61)])


@settings(max_examples=150)
@given(strategies(), steps, st.sampled_from([0, -9]))
def test_algorithm1_equals_the_reference(strategy, step, shift):
    strategy = Strategy.from_rows(strategy.map, [(t + shift, r, v, a) for t, r, v, a in strategy])
    run = discretize(strategy, step)
    assert (list(run.strategy), run.lags, run.max_lags) == reference.algorithm1(
        list(strategy), travel_times(strategy.map), step
    )
    assert run.original == strategy
    assert run.step == step


def test_the_lags_of_the_witness_against_lemma2():
    log = Strategy.from_rows(make_map("ab4"), rows("0 0 b 0; 1 1 a 1; 5 0 b 1; 6 2 a 0; 10 0 b 0"))
    assert discretize(log, F(3)).max_lags == [0, 2, 4, 4, 5]
