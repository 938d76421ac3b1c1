"""`bench`, as a command and as a function."""

import csv
import math
import random
import shlex
import signal
import statistics
import subprocess
import sys
import time
from fractions import Fraction as F
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

import patrolcheck
from impl.planning.running import run_planner
from patrolcheck import planners
from patrolcheck.pictures.bench import bench_figure
from patrolcheck.studies.bench_tables import loose_bounds
from tests.support import make_map

SITE = make_map("ab1 bc2 cd1 da3 ac2")
MINE = """
from pathlib import Path
from helper import idlest

class Mine:
    def __init__(self):
        with open(Path(__file__).with_name("made.txt"), "a") as count:
            count.write("x")

    def __call__(self, now: "Situation"):
        return idlest(now)

def broken(now):
    return 1 / 0

def stuck(now):
    while now.time > 2:
        pass
    return idlest(now)
"""


@pytest.fixture
def files(cli):
    patrolcheck.write(SITE, "site.json")
    Path("mine.py").write_text(MINE)
    Path("helper.py").write_text("def idlest(now):\n    return max(now.neighbours, key=now.idleness.get)\n")


def test_the_command_gives_means_and_intervals_and_resumes(cli, files):
    words = shlex.split(
        "bench site.json --planner random --planner mine.py:Mine --planner cyclic --agents 1 2 --seeds 4"
    )
    words += ["--duration", 200, "--from", 50, "--time-limit", 300, "--out", "out"]
    code, answer = cli(*words)
    rows = {(row["planner"], row["agents"]): row for row in answer["results"]}
    logs = [planners.run(planners.random, SITE, 2, 200, seed=seed) for seed in range(4)]
    costs = [float(patrolcheck.evaluate(SITE, log, since=50).cost) for log in logs]
    row, reach = rows["random", 2], 3.182446 * statistics.stdev(costs) / 2
    assert (code, len(rows), row["map"], row["mean"]) == (0, 6, "site", statistics.mean(costs))
    assert row["interval"] == pytest.approx([row["mean"] - reach, row["mean"] + reach], rel=1e-5)
    assert row["ratio_to_bound"] == row["mean"] / float(F(row["lower_bound"]))
    assert F(row["best_cost"]) == 2
    assert rows["cyclic", 1]["interval"] == [7, 7]
    assert Path("made.txt").read_text() == "x" * 8
    table = list(csv.DictReader(Path("out/runs.csv").read_text().splitlines()))
    assert [float(run["cost"]) for run in table if (run["planner"], run["agents"]) == ("random", "2")] == costs
    assert Path("out/results.tex").read_text().count(r"\\") == 7
    assert "| Mine |" in Path("out/README.md").read_text()
    assert all(Path("out", name).stat().st_size for name in ("results.csv", "results.png", "results.pdf"))
    assert cli(*words, "--resume")[1] == answer | {"reused": 26}
    assert len(Path("made.txt").read_text()) == 8
    Path("helper.py").write_text("def idlest(now):\n    return min(now.neighbours)  # Edited.\n")
    changed = {(row["planner"], row["agents"]): row for row in cli(*words)[1]["results"]}
    assert changed["Mine", 1]["mean"] == 200 > rows["Mine", 1]["mean"]


def test_planners_that_fail_are_reported_and_the_rest_go_on(cli, files):
    chosen = [word for name in ("mine.py:broken", "mine.py:stuck", "sebs") for word in ("--planner", name)]
    code, answer = cli("bench", "site.json", *chosen, "--agents", 1, "--seeds", 1, "--time-limit", 2, "--out", "out")
    assert code == 3
    assert [row["mean"] is None for row in answer["results"]] == [True, True, False]
    crash, hang = answer["failed"]
    assert "your planner raised ZeroDivisionError" in crash["error"]
    assert hang["status"] == "timed out"
    assert "did not return within 2 s for agent 0" in hang["error"]


def test_the_function_takes_objects_and_graphs():
    class Lazy:
        def __call__(self, now):
            return min(now.neighbours)

    chosen = {
        "lazy": Lazy,
        "parked": lambda problem: patrolcheck.Schedule.from_rows(problem.map, 1, [], {}, {"x": "a"}),
    }
    result = patrolcheck.bench(SITE.to_networkx(), chosen, 1, seeds=[5], duration=40, objective="time-average")
    lazy, parked = result.results
    log = planners.run(Lazy, SITE, 1, 40, seed=5)
    assert lazy["mean"] == float(patrolcheck.evaluate(SITE, log).time_average)
    assert lazy["interval"] is None
    assert (parked["mean"], parked["ratio_to_bound"]) == (math.inf, None)
    assert "∞" in str(result)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--planner nobody", "unknown planner"),
        ("--planner mine.py:Yours", "it defines Mine, broken, stuck"),
        ("--planner sebs --planner sebs", "two planners"),
        ("--planner sebs --duration 5 --from 5", "leaves nothing"),
        ("--planner sebs --seeds 0", "--seeds"),
    ],
)
def test_bad_questions_are_refused_before_any_work(cli, files, words, cause):
    code, answer = cli("bench", "site.json", "--agents", 1, "--out", "out", *words.split())
    assert code == 2
    assert cause in answer["error"]
    assert not Path("out").exists()


LATE = "def late(now):\n    import helper\n    return helper.idlest(now)\n"


def test_a_users_planner_runs_again_unless_asked_to_resume(cli, files):
    Path("late.py").write_text(LATE)
    words = shlex.split("bench site.json --planner late.py:late --planner gbs --agents 1 --seeds 2 --out out")
    first = cli(*words)[1]
    Path("helper.py").write_text("def idlest(now):\n    return min(now.neighbours)\n")
    resumed, again = cli(*words, "--resume")[1], cli(*words)[1]
    assert [answer["reused"] for answer in (first, resumed, again)] == [0, 5, 3]
    assert resumed["results"] == first["results"]
    assert again["results"][0]["mean"] > 10 * first["results"][0]["mean"]


def test_a_seed_fixes_the_global_generators_and_leaves_them_as_they_were(monkeypatch):
    seeds = []
    torch = SimpleNamespace(manual_seed=seeds.append, get_rng_state=list, set_rng_state=id)
    monkeypatch.setitem(sys.modules, "torch", torch)

    class Coin:
        def __init__(self):
            self.dwell = random.randrange(9)

        def __call__(self, now):
            return random.choice(list(now.neighbours)), self.dwell * int(np.random.randint(2))

    before = random.getstate(), np.random.get_state()[1].tolist()
    one, same, other = (list(planners.run(Coin, SITE, 1, 99, seed=seed, start=["a"])) for seed in (1, 1, 2))
    assert one == same != other
    assert seeds[:2] == seeds[2:4] != seeds[4:]
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before


@pytest.mark.parametrize("planner", [planners.conscientious_reactive, planners.cyclic])
def test_jitter_keeps_each_hop_within_its_range_and_repeats_with_the_seed(planner):
    problem = patrolcheck.Problem(SITE, 2)
    log, same = (run_planner(planner, problem, F(300), 4, jitter=F(1, 10)) for _ in range(2))
    assert list(log) == list(same)
    shares = []
    for agent in log.agents:
        for before, row in pairwise(row for row in log if row.agent == agent):
            shares.append((row.time - row.dwell - before.time) / SITE.neighbours[SITE.index(before.node)][row.node])
    assert F(9, 10) <= min(shares) < F(91, 100)
    assert F(109, 100) < max(shares) <= F(11, 10)


def test_the_bound_allows_for_jitter():
    steady, noisy = (patrolcheck.bench(SITE, ["cyclic", "sebs"], 1, seeds=2, jitter=each) for each in (0, "0.1"))
    assert F(noisy.results[0]["lower_bound"]) == F(9, 10) * F(steady.results[0]["lower_bound"])
    assert noisy.results[0]["mean"] > steady.results[0]["mean"]
    assert min(row["ratio_to_bound"] for row in noisy.results) > 1
    assert noisy.notes == ()


def test_a_loose_bound_is_named():
    row = {"map": "site", "agents": 2, "best_cost": "30", "lower_bound": "10"}
    (note,) = loose_bounds([row, row, row | {"agents": 3, "lower_bound": "29"}], F(0))
    assert note.startswith("site, 2 agents: the bound may be loose, since the optimum is only known to lie between 10")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("bench site.json --planner sebs --agents 1 --time-limit 1e10", "--time-limit may be at most"),
        ("bench site.json --planner sebs --agents 1 --seeds 1000000000", "--seeds may be at most"),
        ("bench site.json --planner sebs --agents 1 --jitter 1", "--jitter"),
        ("hunt lemma3 --seeds 1000000000", "--seeds may be at most"),
    ],
)
def test_absurd_sizes_are_refused_at_once(cli, files, words, cause):
    code, answer = cli(*shlex.split(words), "--out", "out")
    assert code == 2
    assert cause in answer["error"]


def test_a_name_that_begins_with_an_underscore_is_in_the_legend():
    row = {"map": "m", "planner": "_mine", "agents": 1, "mean": 2.0, "interval": None, "ratio_to_bound": 2.0}
    figure = bench_figure([row | {"best_cost": 1.0, "lower_bound": 1.0}], "max")
    assert any(text.get_text().endswith("_mine") for text in figure.legends[0].get_texts())


HELD = """
import os, pathlib, subprocess
def held(now: "Situation"):
    child = subprocess.Popen(["sleep", "600"])
    pathlib.Path("pids.tmp").write_text(f"{os.getpid()} {child.pid}")
    os.rename("pids.tmp", "pids")
    sum(range(10**15))
"""


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_no_process_outlives_a_bench(files, stop):
    Path("held.py").write_text(HELD)
    words = "bench site.json --planner held.py:held --agents 1 --seeds 1 --time-limit 500 --jobs 2 --out out"
    with subprocess.Popen([sys.executable, "-m", "patrolcheck", *words.split()], stderr=subprocess.DEVNULL) as bench:
        while not Path("pids").exists():
            assert bench.poll() is None
            time.sleep(0.05)
        processes = [psutil.Process(int(pid)) for pid in Path("pids").read_text().split()]
        bench.send_signal(stop)
    give_up_at = time.monotonic() + 30
    while (alive := [each for each in processes if is_alive(each)]) and time.monotonic() < give_up_at:
        time.sleep(0.05)
    for process in alive:
        process.kill()
    assert alive == []


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_bound_that_lost_time_to_compiling_is_not_reused(tmp_path):
    def reused():
        return patrolcheck.bench(SITE, "sebs", 1, seeds=1, duration=20, jobs=1, out=tmp_path).reused

    reused()
    for file in (tmp_path / ".patrolcheck-tasks").glob("*.json"):
        file.write_text(file.read_text().replace('"cut_short": false', '"cut_short": true'))
    assert reused() == 1
