import pytest

import patrolcheck
from patrolcheck import read_patrol
from tests.patrolcheck.formats.support import warnings_are_errors

pytestmark = warnings_are_errors


@pytest.mark.parametrize("agents", [1, 3, 6])
def test_the_monitors_log_costs_what_the_whole_run_does(saved, agents):
    whole, last, lines = patrolcheck.simulate("example:campus", agents, 20_000, gamma=0), {}, []
    for time_, _, node, agent in whole:
        if node in last:
            lines.append(f"{float(time_)};{agent};{node};{float(time_ - last[node])};0\n")
        last[node] = time_
    log = read_patrol(whole.map, saved("Time;Robot;Node;Idleness;Interferences\n" + "".join(lines)))
    visits = patrolcheck.Strategy.from_rows(whole.map, [(t, 0, v, a) for t, _, v, a in whole], recorded=True)
    assert patrolcheck.evaluate(whole.map, log).worst_idleness == patrolcheck.evaluate(whole.map, visits).worst_idleness
    assert patrolcheck.discretize(whole.map, log, 1).within_bound
