"""The paper's experiment, interrupted and resumed, locally and on Dask."""

import json
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path

import psutil
import pytest

from benchmarks.cluster import cluster
from tests.patrolcheck.studies.support import table
from tests.support import wait_for

STUDY = ["study", "--duration", "20000", "--agents", "2", "3", "4", "--steps", "1", "3"]


def saved_tasks(folder):
    return {path.name: path.stat().st_mtime_ns for path in Path(folder).glob(".patrolcheck-tasks/*.json")}


@pytest.fixture(scope="module")
def local_study(tmp_path_factory):
    """Killed part way, then resumed."""
    out = tmp_path_factory.mktemp("study")
    command = [sys.executable, "-m", "patrolcheck", *STUDY, "--jobs", "1", "--out", out]
    process = subprocess.Popen(command)
    wait_for(lambda: len(saved_tasks(out)) >= 2)
    workers = psutil.Process(process.pid).children()
    process.kill()
    process.wait()
    before = saved_tasks(out)
    subprocess.run(command, check=True)
    return out, before, workers


def test_a_study_resumes_after_kill_9(local_study):
    out, before, workers = local_study
    assert len(before) < len(saved_tasks(out)) == 18
    assert before.items() <= saved_tasks(out).items()
    assert workers
    assert not any(worker.is_running() and worker.status() != psutil.STATUS_ZOMBIE for worker in workers)
    cells = table(out / "cells.csv")
    assert len(cells) == 36
    assert "stand-ins" in (out / "README.md").read_text()
    assert "numba" in json.loads((out / "run.json").read_text())["versions"]
    for cell in cells:
        assert F(cell["gai_original_segment"]) <= F(cell["gmi_original_segment"]) <= F(cell["gmi_original_whole"])
        assert cell["closure"] == "stitched" or F(cell["gmi_recurrent"]) <= F(cell["gmi_corrected_bound"])


def test_dask_gives_the_same_study_with_a_worker_killed(local_study, tmp_path):
    with cluster(2) as (address, workers):
        process = subprocess.Popen(
            [sys.executable, "-m", "patrolcheck", *STUDY, "--scheduler", address, "--out", tmp_path]
        )
        wait_for(lambda: saved_tasks(tmp_path))
        workers[0].kill()
        assert len(saved_tasks(tmp_path)) < 18
        assert process.wait() == 0
    assert (tmp_path / "cells.csv").read_text() == (local_study[0] / "cells.csv").read_text()
