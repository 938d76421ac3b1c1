import pytest

import patrolcheck
import patrolcheck.planners
from patrolcheck import InputError, read_map, read_patrol
from patrolcheck.formats.safe_io.reading import InputWarning
from tests.patrolcheck.formats.support import road, warnings_are_errors
from tests.samples import LOGS, MAPS


@pytest.mark.parametrize("name", ["idleness-log", "visit-log"])
def test_simulator_logs_are_evaluated_as_recorded(saved, name):
    map, file = saved(MAPS["csv"], "map"), saved(LOGS[name])
    log = patrolcheck.read_patrol(map, file)
    assert log.recorded
    assert [(row.time, int(row.node)) for row in log] == [*zip((10, 14.5, 20, 26, 30, 35), [1, 2, 3] * 2, strict=True)]
    assert patrolcheck.evaluate(map, file).cost == 16
    assert patrolcheck.discretize(map, file, 1).within_bound
    with pytest.raises(patrolcheck.InputError, match="--speed"):
        patrolcheck.recur(patrolcheck.read_map(map, speed="0.5"), file, 1)
    with pytest.warns(InputWarning, match="middle of a record"):
        assert len(patrolcheck.read_patrol(map, saved(LOGS[name][:-7]))) == (5 if name == "visit-log" else 4)


@warnings_are_errors
@pytest.mark.parametrize(
    "text",
    [
        "time (min),dwell,node,agent\n0,0,a,x\n2,0.5,b,x\n",
        "time_ms,dwell_s,node,agent\n0,0,a,x\n120000,30,b,x\n",
        "time,dwell,node,agent\n0:00:00,0,a,x\n0:02:00,30,b,x\n",
    ],
)
def test_units_of_logs_are_converted_or_queried(saved, text):
    map = saved(road("weight", 90), "map")
    assert list(read_patrol(read_map(map, time_unit="s"), saved(text)))[1][:2] == (120, 30)
    with pytest.raises((InputError, InputWarning), match="--time-unit"):
        read_patrol(map, saved(text))
