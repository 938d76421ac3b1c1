import csv
import json
import os
import socket
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path

import psutil
import pytest
from distributed import LocalCluster

from benchmarks.cluster import cluster
from patrolcheck.studies.runner import Runner, StudyTask
from patrolcheck.studies.stand_ins import CAMPUSES, stand_ins
from tests import tasks
from tests.samples import MAPS
from tests.support import wait_for

STUDY = ["study", "--duration", "20000", "--agents", "2", "3", "4", "--steps", "1", "3"]


def saved_tasks(folder):
    return {path.name: path.stat().st_mtime_ns for path in Path(folder).glob(".patrolcheck-tasks/*.json")}


def table(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


@pytest.mark.parametrize("seed", [0, 1])
def test_stand_ins_match_the_papers_table(seed):
    for map, (nodes, edges, epsilon) in zip(stand_ins(seed).values(), CAMPUSES.values(), strict=True):
        assert (len(map.nodes), len(map.edges), round(1 / map.min_edge, 3)) == (nodes, edges, F(epsilon))


def test_failed_tasks_are_recorded_and_finished_ones_are_not_repeated(tmp_path):
    def job(action, timeout=120):
        return StudyTask(tasks.act, {"action": action, "trace": str(tmp_path / "trace")}, timeout)

    jobs = [job("a"), job("hang", 2), job("die"), job("raise"), job("b")]
    records = Runner(1).run(jobs, tmp_path)
    assert [record["status"] for record in records] == ["done", "timed out", "crashed", "crashed", "done"]
    assert (
        Runner(2).run(jobs, tmp_path) == records and Runner(1).run([job("a"), job("c")], tmp_path)[1]["result"] == "c"
    )
    Runner(1, retry=True).run([job("a"), job("raise")], tmp_path)
    assert (tmp_path / "trace").read_text().split() == ["a", "hang", "die", "raise", "b", "c", "raise"]


@pytest.fixture(scope="module")
def local_study(tmp_path_factory):
    """Killed part way, then resumed."""
    out = tmp_path_factory.mktemp("study")
    command = [sys.executable, "-m", "patrolcheck", *STUDY, "--jobs", "1", "--out", out]
    process = subprocess.Popen(command)
    wait_for(lambda: len(saved_tasks(out)) >= 2)
    workers = psutil.Process(process.pid).children()
    process.kill(), process.wait()
    before = saved_tasks(out)
    subprocess.run(command, check=True)
    return out, before, workers


def test_a_study_resumes_after_kill_9(local_study):
    out, before, workers = local_study
    assert len(before) < len(saved_tasks(out)) == 18 and before.items() <= saved_tasks(out).items()
    assert workers and not any(worker.is_running() and worker.status() != psutil.STATUS_ZOMBIE for worker in workers)
    cells = table(out / "cells.csv")
    assert (
        len(cells) == 36
        and "stand-ins" in (out / "README.md").read_text()
        and "numba" in json.loads((out / "run.json").read_text())["versions"]
    )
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
        assert len(saved_tasks(tmp_path)) < 18 and process.wait() == 0
    assert (tmp_path / "cells.csv").read_text() == (local_study[0] / "cells.csv").read_text()


def test_a_missing_scheduler_is_bad_input(cli):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        code, answer = cli("sweep", "--max-nodes", 2, "--scheduler", f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
    assert code == 2 and "dask scheduler" in answer["error"]


def test_a_scheduler_with_no_workers_is_not_waited_on_for_ever(cli, monkeypatch):
    monkeypatch.setenv("PATROLCHECK_WAIT_FOR_WORKERS", "1.5")
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as empty:
        code, answer = cli("sweep", "--max-nodes", 2, "--weighted", 0, "--scheduler", empty.scheduler_address)
    assert code == 2 and "has no workers: start some" in answer["error"]


def test_an_atlas_is_built_and_verified_against_its_maps(cli):
    os.mkdir("maps")
    (
        Path("maps/t.graph").write_text(MAPS["graph"]),
        Path("maps/m.json").write_text(MAPS["m2bench"]),
        Path("maps/t_1_0").write_text("5 1 2 3 2 1"),
    )
    code, summary = cli("atlas", "maps", "--agents", 1, 3, "--epsilon", "0.1", "--out", "atlas")
    assert (code, summary["cells"], summary["beaten_by_a_baseline"]) == (0, 6, 0) and not list(
        Path("atlas").rglob("map.json")
    )
    assert [table("atlas/cells.csv")[0][key] for key in ("cost", "lower_bound", "cyclic", "routes")] == [
        "12",
        "12",
        "12",
        "14",
    ]
    assert cli("atlas", "maps", "--verify", "--out", "atlas")[0] == 0
    Path("maps/t.graph").write_text(MAPS["graph"].replace("0.5", "0.25"))
    assert cli("atlas", "maps", "--verify", "--out", "atlas")[0] == 1


def test_an_atlas_takes_one_way_maps_and_fleets(cli):
    os.mkdir("maps")
    Path("maps/two-way.xml").write_text(MAPS["simpatrol"])
    Path("maps/one-way.atsp").write_text(MAPS["tsplib matrix"].replace("99 3 5", "99 2 5"))
    Path("maps/due.npcc").write_text("CRITICAL_TIMES: 6 6 50\n" + MAPS["tsplib"])
    Path("maps/published.csv").write_text("instance,cycle_partition_upper\ndue,2\n")
    assert cli("atlas", "maps", "--agents", 1, "--time-average", "--out", "atlas")[0] == 0
    assert [(row["map"], row["cost"]) for row in table("atlas/cells.csv")] == [("one-way.atsp", "11")]
    assert [[row[key] for key in ("published", "agents", "at_least")] for row in table("atlas/fleets.csv")] == [
        ["2"] * 3
    ]
    assert cli("atlas", "maps", "--verify", "--out", "atlas") == (0, {"valid": True, "cells": 2, "rejected": []})
    Path("atlas/fleets.csv").write_text(Path("atlas/fleets.csv").read_text().replace("2,2,2", "2,1,1"))
    assert cli("atlas", "maps", "--verify", "--out", "atlas")[0] == 1


def test_an_atlas_shows_m2benchs_figure_beside_a_map_of_equal_importances(cli):
    os.mkdir("maps")
    Path("maps/grid.json").write_text(json.dumps(json.loads(MAPS["m2bench"]) | {"phi": {}}))
    assert cli("atlas", "maps", "--agents", 6, "--out", "atlas")[1]["cells"] == 1
    assert "| grid.json | 6 | 0 | 0 | 40 |" in Path("atlas/README.md").read_text()


def test_the_published_atlas_verifies(cli, data):
    code, summary = cli("atlas", data, "--verify", "--out", Path(__file__).parents[2] / "reports" / "atlas")
    assert code == 0 and summary["cells"] >= 270


def test_a_small_sweep(cli):
    code, summary = cli("sweep", "--max-nodes", 4, "--weighted", 2, "--out", "sweep")
    assert (code, summary["cases"], summary["confirmed"]) == (0, 22, 22)
    assert {row["cyclic"] for row in table("sweep/cases.csv") if row["kind"] == "unit"} == {"0", "4/3", "1.5", "2"}


def test_many_seeds_hunt_on_the_runner_and_notice_an_edited_planner(cli):
    Path("helper.py").write_text("def planner(now):\n    return now.node\n")
    Path("mine.py").write_text(
        "from helper import planner\nfrom patrolcheck.claims import is_valid\nclaim = is_valid(planner)\n"
    )
    code, summary = cli("hunt", "mine.py:claim", "--seeds", 2, "--out", "found")
    assert (
        code == 1
        and [row["verdict"] for row in summary["seeds"]] == ["refuted"] * 2
        and Path("found/seed-1/case.json").exists()
    )
    Path("helper.py").write_text("def planner(now):\n    raise ValueError\n")
    cli("hunt", "mine.py:claim", "--seeds", 2, "--out", "found")
    assert "ValueError" in Path("found/seed-1/case.json").read_text()
