"""`bench`, as a command and as a function."""

import csv
import math
import shlex
import statistics
from fractions import Fraction as F
from pathlib import Path

import pytest

import patrolcheck
from patrolcheck import planners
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
    assert cli(*words)[1] == answer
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
