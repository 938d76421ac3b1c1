"""The quick views of idleness behave as plain fractions."""

import copy
import pickle
from fractions import Fraction as F

from impl.planning import views


def test_spans_are_fractions_that_compare_across_rates():
    halves, thirds = views.TickFractions(2), views.TickFractions(3)
    values = [halves[1], halves[2], thirds[1], thirds[2], F(1, 2), 1]
    for one in values:
        for other in values:
            assert (one < other, one > other) == (F(one) < F(other), F(one) > F(other))
    assert repr(halves[1]) == "Fraction(1, 2)"
    assert type(pickle.loads(pickle.dumps(halves[1]))) is F
    assert copy.copy(halves[1]) is copy.deepcopy(halves[1]) is halves[1]
