"""`timetable`, as a function and as a command."""

import csv
from fractions import Fraction as F
from pathlib import Path

import pytest

import patrolcheck
from patrolcheck import Schedule

LINE = "from,to,time (min),oneway\ngate,pump,2,no\npump,tank,0.5,no\n"
ROWS = [(0, 0, "gate", "x"), (0, 0, "tank", "y"), (1, 0.5, "pump", "y"), (2.5, 0.5, "pump", "x")]


@pytest.fixture
def line(saved):
    map = patrolcheck.read_map(saved(LINE), nodes=saved("id,deadline\ngate,3.25\ntank,5\n", "nodes"))
    return Schedule.from_rows(map, 3, ROWS, {"x": "y", "y": "x"})


def test_a_shared_tour_is_one_round_with_head_starts(line):
    table = patrolcheck.timetable(line.map, line)
    first, second = table.agents
    assert (first["round"], second["round"], first["round_time"], second["head_start"]) == (1, 1, 6, 3)
    assert [tuple(stop.values()) for stop in second["stops"]] == [
        ("tank", 0, 0, 0),
        ("pump", F(1, 2), F(1, 2), 1),
        ("gate", 3, 0, 3),
        ("pump", 5, F(1, 2), F(11, 2)),
    ]
    text = " ".join(str(table).split())
    assert text.count("with the times of") == 1
    assert "2 pump 0:02:00 0:00:30 0:02:30" in text
    assert "gate 0:03:15 0:03:00 0:00:15 tank 0:05:00 0:03:00 0:02:00" in text
    assert "late by 0:00:15" in text
    assert "x, y 0:06:00 2 0" in text


def test_the_command_writes_csv_and_evaluate_has_the_margins(cli, line):
    patrolcheck.write(line.map, "map.json")
    patrolcheck.write(line, "plan.json")
    code, answer = cli("timetable", "map.json", "plan.json", "--csv", "times.csv")
    rows = list(csv.DictReader(Path("times.csv").read_text().splitlines()))
    assert code == 0
    assert len(answer["agents"]) == 2
    assert len(rows) == 8
    assert (rows[1]["node"], rows[1]["depart"], rows[1]["depart (min)"]) == ("pump", "0:02:30", "2.5")
    margins = cli("evaluate", "map.json", "plan.json")[1]
    assert all(margins[key] == answer[key] for key in ("slack", "lateness", "if_lost"))
    assert [row["slack"] for row in margins["slack"]] == ["0.25", "2"]
    assert cli("timetable", "map.json", "plan.json", "--csv", "plan.json")[0] == 2
