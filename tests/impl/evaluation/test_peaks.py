"""Floats only shortlist the instants at which a norm may peak."""

from fractions import Fraction as F

import pytest

from impl.evaluation import peaks
from impl.evaluation.evaluate import evaluate
from impl.model.problem import MAX, Objective
from impl.model.strategy import Strategy
from impl.numeric.costs import norm
from tests.support import make_map, rows

pytestmark = pytest.mark.usefixtures("both_paths")


@pytest.mark.parametrize("cells", [1, 1_000_000])
def test_floats_do_not_choose_between_close_peaks(monkeypatch, cells):
    monkeypatch.setattr(peaks, "_CELLS", cells)
    far = 10**18
    map = make_map(f"ab{far}", importance={"a": 1, "b": 1})
    log = Strategy.from_rows(
        map,
        rows(f"0 0 a x; {far} 0 b x; {2 * far} 0 a x; {3 * far + 1} 1 b x; {4 * far + 1} 0 a x; {5 * far + 1} 0 b x"),
    )
    result = evaluate(log, Objective.parse("norm:2"))
    assert (result.cost, result.peak_time) == (norm([F(2 * far + 1), F(far)], F(2)), 4 * far + 1)
    assert evaluate(log, MAX).cost == 2 * far + 1
