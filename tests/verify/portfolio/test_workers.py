import json
import os
import signal
import subprocess
import sys
import time
from fractions import Fraction as F

import psutil
import pytest

import patrolcheck
from tests.verify.support import HARD
from verify.solve import Settings, solve

pytestmark = pytest.mark.fresh_workers


def test_the_time_limit_ends_the_run_and_its_workers():
    before = set(psutil.Process().children())
    solution = solve(HARD, settings=Settings(3, jobs=3))
    assert solution.status in ("feasible", "unknown")
    assert set(psutil.Process().children()) <= before


@pytest.mark.stops_engines
def test_a_worker_that_dies_costs_only_its_engine():
    before, killed, busy_successors = set(psutil.Process().children()), set(), []

    def watch(bounds):
        workers = set(psutil.Process().children()) - before - killed
        if killed:
            busy_successors.extend(worker for worker in workers if worker.cpu_times().user > 2)
        elif bounds.cost is not None:
            killed.add(worker := workers.pop())
            worker.kill()

    def enough(bounds):
        return bool(busy_successors) and bounds.lower > 0

    solution = solve(HARD, settings=Settings(300, jobs=1, engine="cadical,bounds", watch=watch, enough=enough))
    assert busy_successors
    assert solution.status == "feasible"
    assert solution.lower_bound > 0
    assert [note.split(": ")[1] for note in solution.notes] == ["its process died"]


def test_ctrl_c_saves_the_best_schedule_and_leaves_no_process(tmp_path):
    patrolcheck.write(HARD.map, tmp_path / "map.json")
    words = [
        "solve",
        "map.json",
        "--agents",
        "3",
        "--objective",
        "average",
        "--time-limit",
        "600",
        "--out",
        "best.json",
        "--json",
    ]
    process = subprocess.Popen(
        [sys.executable, "-m", "patrolcheck", *words],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job inherits it as ignored.
    )
    workers = []
    while not workers or min(worker.cpu_times().user for worker in workers) < 2:
        time.sleep(0.1)
        workers = psutil.Process(process.pid).children()
    os.killpg(process.pid, signal.SIGINT)
    answer = json.loads(process.communicate()[0])
    assert process.returncode == 130
    assert not any(worker.is_running() for worker in workers)
    assert patrolcheck.evaluate(HARD.map, tmp_path / "best.json", objective="average").cost == F(answer["cost"])
