"""Signals and closed pipes lose no finished result, and keep the exit code."""

import json
import os
import shutil
import signal
import subprocess
import sys
import threading

import psutil

import patrolcheck
from patrolcheck._api import certify as certifying
from tests.patrolcheck.formats.support import (
    FROZEN,
)
from tests.support import wait_for


def command(*words, **options):
    """Whoever runs the tests may have been started with Ctrl-C ignored."""
    return subprocess.Popen(
        [sys.executable, "-m", "patrolcheck", *map(str, words)],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        text=True,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options,
    )


PIGEONS = """
import itertools, os, signal, subprocess, numpy as np
from patrolcheck import claims, generators
from verify.grid.boolean.sat import Cadical

def check(_):
    holes = np.arange(1, 133).reshape(12, 11)
    clashes = [[-a, -b, 0] for column in holes.T for a, b in itertools.combinations(column, 2)]
    solver = Cadical()
    solver.add(np.concatenate([*([*row, 0] for row in holes), *clashes]))
    subprocess.Popen(f"sleep 0.1; kill -INT {os.getpid()}", shell=True)
    while True:
        solver.solve(20_000)

claim = claims.Claim("pigeons", "", generators.maps(), check)
"""


def test_sigterm_to_every_process_keeps_the_best_so_far(tmp_path):
    words = "solve example:campus --agents 3 --objective average --time-limit 600 --jobs 2 --json --out"
    process = command(*words.split(), tmp_path / "best.json")
    parent = psutil.Process(process.pid)
    wait_for(lambda: min((worker.cpu_times().user for worker in parent.children()), default=0) > 2)
    for each in [*parent.children(), parent]:
        each.terminate()
    answer = json.loads(process.communicate()[0])
    assert (process.returncode, answer["interrupted"]) == (130, True)
    assert "died" not in str(answer)
    assert str(patrolcheck.evaluate("example:campus", tmp_path / "best.json", objective="average").cost) != "inf"


def test_ctrl_c_inside_the_sat_solver_ends_a_hunt_quietly(tmp_path):
    (tmp_path / "mine.py").write_text(PIGEONS)
    process = command("hunt", "mine.py:claim", cwd=tmp_path)
    output, errors = process.communicate()
    assert (errors, process.returncode) == ("", 130)
    assert "it was interrupted" in output


def test_an_interruption_that_python_drops_is_sent_again(cli, monkeypatch):
    class Finalized:
        def __del__(self):
            signal.raise_signal(signal.SIGTERM)

    def work(*_):
        Finalized()
        for _ in range(6000):
            threading.Event().wait(0.01)

    monkeypatch.setattr(certifying, "certify", work)
    assert cli("certify", ".") == (130, {"error": "interrupted"})


def test_a_closed_pipe_keeps_the_exit_code(tmp_path):
    shutil.copytree(FROZEN / "certificates/dead-states", tmp_path / "proof")
    claimed = json.loads((file := tmp_path / "proof/certificate.json").read_text())
    file.write_text(json.dumps(claimed | {"cost": "1"}))
    reader, writer = os.pipe()
    os.close(reader)
    runs = [command("certify", folder, stdout=writer, stderr=writer) for folder in (file.parent, tmp_path)]
    assert [run.wait() for run in runs] == [1, 2]
    os.close(writer)
