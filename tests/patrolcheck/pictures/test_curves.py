"""The objective over time."""

import pytest

import patrolcheck
from impl.evaluation.idleness import strategy_gaps
from impl.model.problem import Objective
from patrolcheck.pictures.curves import curve


@pytest.mark.parametrize("objective", ["max", "average", "norm:2"])
@pytest.mark.parametrize("duration", [500, 300_000])
def test_thinning_loses_no_peak(objective, duration):
    log = patrolcheck.simulate("example:campus", 3, duration, gamma="0.01", delay_rate="0.01")
    times, values = curve(strategy_gaps(log), Objective.parse(objective))
    assert len(times) < 3000
    assert values.max() == pytest.approx(float(patrolcheck.evaluate(log.map, log, objective=objective).cost))
