"""What `evaluate` says of warm-ups and of unused importances."""

import csv
from fractions import Fraction as F
from pathlib import Path

import patrolcheck
from impl.model.schedule import Loop, Schedule
from tests.support import make_map

SLOW_START = "0.0\na\nbot_0\n" + "".join(f"{t}.0\n{'ab'[t // 10 % 2]}\nbot_0\n" for t in range(50, 201, 10))


def test_the_warm_up_is_named_and_can_be_left_out(cli):
    Path("map.csv").write_text("source,target,weight\na,b,10\nb,a,10\n")
    Path("visits.in").write_text(SLOW_START)
    whole = cli("evaluate", "map.csv", "visits.in")[1]
    assert (whole["cost"], whole["time_average"], whole["peak_in_start_up"]) == ("60", "14.75", True)
    assert "from then on the cost is 20" in cli.stderr
    later = cli("evaluate", "map.csv", "visits.in", "--from", 100, "--csv", "nodes.csv")[1]
    assert (later["cost"], later["time_average"], later["peak_in_start_up"], cli.stderr) == ("20", "10", False, "")
    assert later["intervals"] == {"count": 10, "std": "0"} | dict.fromkeys(
        ("min", "mean", "quadratic_mean", "max"), "20"
    )
    table = list(csv.DictReader(Path("nodes.csv").read_text().splitlines()))
    assert [(row["node"], row["time_average"], row["interval_count"]) for row in table] == [
        ("a", "10", "5"),
        ("b", "10", "5"),
    ]
    code, error = cli("evaluate", "map.csv", "visits.in", "--from", 200)
    assert code == 2
    assert "runs from 0 to 200" in error["error"]


def test_importances_that_go_unused_are_named():
    map = make_map("ab1 bc1", importance={"a": 10})
    shuttle = Schedule.from_loops(map, F(4), [Loop([0, 1, 2, 1], [0, 1, 2, 3], 1)])
    (note,) = patrolcheck.evaluate(map, shuttle).notes
    assert "weighted-max uses them, and gives 40" in note
    assert not patrolcheck.evaluate(map, shuttle, objective="weighted-max").notes


def test_a_logs_summary_has_the_cost_while_every_agent_is_known():
    rows = [(0, 0, "vault", "x"), (0, 0, "gate", "y"), (2, 0, "hall", "x"), (4, 0, "yard", "x"), (7, 0, "gate", "x")]
    rows.insert(3, (3, 0, "yard", "y"))
    result = patrolcheck.evaluate("example:depot", rows)
    assert (result.cost, result.known_until, result.known_cost) == (7, 3, 3)
    assert result.summary()["known_cost"] == 3
