"""The suite's own guard: a test in which an engine stops must fail, even if it asserts nothing."""

import os
import re
import subprocess
import sys
from pathlib import Path

from verify.portfolio.stops import LOG_VARIABLE, record_stop

ROOT = Path(__file__).parents[3]
PROGRAM = """
import patrolcheck
patrolcheck.solve("example:campus", 3, engine="search", jobs=1, memory_limit=1)
"""
SUITE = f"""
import subprocess, sys
from contextlib import suppress

import pytest

from impl.model.problem import Problem
from tests.support import make_map
from verify.solve import Settings, solve

def run_a_broken_engine(jobs):
    with suppress(TypeError):
        solve(Problem(make_map("ab1 bc1"), 1), settings=Settings(60, jobs, "bounds", seed=1j, without=("one-agent",)))

def test_exception_in_a_worker():
    run_a_broken_engine(1)

def test_exception_that_is_caught():
    run_a_broken_engine(0)

def test_death_under_another_program():
    subprocess.run([sys.executable, "-c", {PROGRAM!r}], check=True)

@pytest.mark.stops_engines
def test_on_purpose():
    run_a_broken_engine(0)

def test_sound():
    solve(Problem(make_map("ab1"), 1), settings=Settings(60, 0, "bounds", turns=9))
"""


def test_a_stopped_engine_fails_its_test_unless_that_is_marked(tmp_path):
    (tmp_path / "test_suite.py").write_text(SUITE)
    command = [sys.executable, "-m", "pytest", "-p", "tests.stopped_engines", "-rA", "--tb=no"]
    run = subprocess.run(
        command, cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(ROOT)}, capture_output=True, text=True
    )
    assert dict(re.findall(r"(?m)^(?=(?:PASSED|FAILED) \S+::test_(\w+))(\w+)", run.stdout)) == {
        "exception_in_a_worker": "FAILED",
        "exception_that_is_caught": "FAILED",
        "death_under_another_program": "FAILED",
        "on_purpose": "PASSED",
        "sound": "PASSED",
    }


def test_this_suite_is_guarded(request):
    assert "stops_engines" in "".join(request.config.getini("markers"))


def test_each_stop_is_appended_to_the_log(tmp_path, monkeypatch):
    monkeypatch.setenv(LOG_VARIABLE, str(tmp_path / "log"))
    notes = [record_stop("moats", "one"), record_stop("walks", "two")]
    assert (tmp_path / "log").read_text().splitlines() == notes


def test_a_log_that_cannot_be_written_does_not_end_the_run(tmp_path, monkeypatch):
    monkeypatch.setenv(LOG_VARIABLE, str(tmp_path))
    assert record_stop("moats", "why") == "engine moats was stopped: why"
