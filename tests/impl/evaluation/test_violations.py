from impl.baselines.planners import cyclic
from impl.evaluation.violations import violations
from impl.model.problem import Problem
from impl.model.schedule import unroll
from tests.support import make_map

IN_TIME, LATE = make_map("ab1", deadlines={"a": 2}), make_map("ab1", deadlines={"a": 1})


def test_a_feasible_patrol_has_none():
    schedule = cyclic(Problem(IN_TIME, 1))
    assert violations(Problem(IN_TIME, 1), schedule) == []
    assert violations(Problem(IN_TIME, 1), unroll(schedule, 4 * schedule.period)) == []


def test_each_failing_is_named():
    schedule = cyclic(Problem(LATE, 1))
    assert violations(Problem(IN_TIME, 1), schedule) == ["is for another map"]
    assert violations(Problem(LATE, 2), schedule) == ["has another number of agents", "misses a deadline"]
    assert violations(Problem(LATE, 2), schedule, any_team=True) == ["misses a deadline"]
