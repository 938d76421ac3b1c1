"""Whose fault an error is, and stopping a planner that never returns."""

import signal
import threading
import time
from fractions import Fraction as F

import pytest

from impl.baselines import planners
from impl.model.problem import Problem
from impl.planning import views
from impl.planning.cycles import settled_cycle
from impl.planning.faults import PlannerError, PlannerStuck, call_time_limit, is_ours, stopping_if_stuck
from impl.planning.making import is_online
from impl.planning.running import run_online, run_planner
from patrolcheck.planners import run
from tests.impl.planning.support import LINE, RING, onward


def test_whose_code_is_ours():
    assert is_ours("impl.planning.views", views.__file__)
    assert not is_ours("impl.planning.views", "/home/user/impl/views.py")
    assert not is_ours("tests.impl", __file__)


def test_a_slow_planner_that_makes_progress_is_left_alone():
    before = signal.getsignal(signal.SIGALRM)
    with call_time_limit(0.05), call_time_limit(None), stopping_if_stuck(time.monotonic_ns, str, None):
        assert signal.getitimer(signal.ITIMER_REAL)[1] == 0.0125
        time.sleep(0.15)
    with stopping_if_stuck(int, str, None):
        assert signal.getsignal(signal.SIGALRM) is before


def test_a_planner_that_hangs_is_stopped_even_with_no_time_limit(monkeypatch):
    for module in ("making", "cycles", "running"):
        monkeypatch.setattr(f"impl.planning.{module}.DEFAULT_CALL_SECONDS", 0.04)

    def hangs(now):
        for _ in range(10**8):
            pass
        return onward(now)

    for attempt in (
        lambda: is_online(hangs, hangs, RING),
        lambda: settled_cycle(hangs, RING, F(0), 0, [0]),
        lambda: run_online(hangs, RING, F(1, 9)),
    ):
        with pytest.raises(PlannerStuck, match=r"within 0\.04 s"):
            attempt()


def test_nor_is_a_fault_in_our_own_code(monkeypatch):
    monkeypatch.setattr("impl.baselines.planners.even_unit", None)
    with pytest.raises(TypeError):
        run_planner(lambda problem: planners.cyclic(problem), Problem(LINE, 1), F(1))
    with pytest.raises(PlannerError, match="KeyError"):
        run(lambda now: now.idleness["nowhere"], LINE, 1, 1)


def test_a_planner_that_never_returns_is_stopped_and_other_timers_go_on():
    def planner(now):
        while now.time >= 1:
            try:
                threading.Event().wait(5)
            except Exception:
                continue
        return "b"

    signal.setitimer(signal.ITIMER_REAL, 500)
    with pytest.raises(PlannerStuck, match=r"within 0\.2 s for agent 0 at node 'b' at time 1"), call_time_limit(0.2):
        run(planner, LINE, 1, 5, start=["a"])
    assert signal.setitimer(signal.ITIMER_REAL, 0)[0] > 400


def test_asking_our_code_for_the_impossible_is_the_planners_fault():
    with pytest.raises(PlannerError, match="InputError"):
        run(lambda now: now.problem.map.index("nowhere"), LINE, 1, 1)
