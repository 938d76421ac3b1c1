"""What a person reads: timetables, margins, and text that fits a terminal."""

import csv
import re
import shlex
from fractions import Fraction as F
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import patrolcheck
from patrolcheck import Problem, Schedule, planners
from patrolcheck._text.clocks import clock
from patrolcheck._text.display import as_text
from patrolcheck._text.layout import width_of
from patrolcheck.cli.main import main
from patrolcheck.cli.parser import build_parser

PAGE = Path(__file__).parents[2] / "docs" / "site.md"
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
    assert text.count("with the times of") == 1 and "2 pump 0:02:00 0:00:30 0:02:30" in text
    assert "gate 0:03:15 0:03:00 0:00:15 tank 0:05:00 0:03:00 0:02:00" in text
    assert "late by 0:00:15" in text and "x, y 0:06:00 2 0" in text


def test_the_command_writes_csv_and_evaluate_has_the_margins(cli, line):
    patrolcheck.write(line.map, "map.json"), patrolcheck.write(line, "plan.json")
    code, answer = cli("timetable", "map.json", "plan.json", "--csv", "times.csv")
    rows = list(csv.DictReader(Path("times.csv").read_text().splitlines()))
    assert code == 0 and len(answer["agents"]) == 2 and len(rows) == 8
    assert (rows[1]["node"], rows[1]["depart"], rows[1]["depart (min)"]) == ("pump", "0:02:30", "2.5")
    margins = cli("evaluate", "map.json", "plan.json")[1]
    assert all(margins[key] == answer[key] for key in ("slack", "lateness", "if_lost"))
    assert [row["slack"] for row in margins["slack"]] == ["0.25", "2"]
    assert cli("timetable", "map.json", "plan.json", "--csv", "plan.json")[0] == 2


def test_a_long_log_gets_its_costly_margins_only_if_asked():
    log = patrolcheck.simulate("example:campus", 25, 70_000)
    assert "--margins" in str(patrolcheck.evaluate(log.map, log))
    assert len(patrolcheck.evaluate(log.map, log, margins=True).if_lost) == 25


def test_a_margin_is_never_rounded_up(line):
    assert [clock(line.map, F(time, 600), down=True) for time in (9, -1, 360_009)] == [
        "0:00:00",
        "-0:00:01",
        "10:00:00",
    ]


WORDS = st.text("abc界9.-/", min_size=1, max_size=30)
CELLS = st.lists(WORDS, min_size=1, max_size=6).map(" ".join)


@given(st.dictionaries(CELLS, CELLS, max_size=3), st.lists(CELLS, min_size=1, max_size=9, unique=True), st.data())
def test_any_result_fits_80_columns_with_its_words_whole(facts, keys, data):
    rows = [{key: data.draw(CELLS) for key in keys} for _ in range(2)]
    text = as_text(facts | {"rows": rows})
    assert max(map(width_of, text.splitlines())) <= 80
    assert {word for entries in (facts, *rows) for pair in entries.items() for word in " ".join(pair).split()} <= set(
        text.split()
    )


def test_help_and_answers_fit_80_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    parser = build_parser()
    commands = next(action for action in parser._actions if action.dest == "command").choices.values()
    campus = patrolcheck.read_map("example:campus")
    tour = planners.cyclic(Problem(campus, 3))
    best = patrolcheck.solve(campus, 3, step=7, engine="bounds,heuristics", time_limit=2)
    results = (
        best,
        patrolcheck.evaluate(campus, tour),
        patrolcheck.replay(PAGE.parents[1] / "reports/counterexamples/lemma2"),
    )
    for text in [*(each.format_help() for each in (parser, *commands)), *map(str, results)]:
        assert not [line for line in text.splitlines() if width_of(line) > 80]
    assert re.search(r"^gap +[\d.]+%$", str(best), re.MULTILINE) and "routes:" in str(best) and "gate" in str(best)


def test_the_page_on_a_site_does_what_it_says(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("site.csv").write_text(sheet := patrolcheck.example("site").read_text())
    assert "".join(sheet.splitlines(keepends=True)[:4]) in PAGE.read_text()
    commands = re.findall(r"^(?:\$ )?patrolcheck (.*)", PAGE.read_text(), re.MULTILINE)
    assert [main(shlex.split(command)) for command in commands] == [0] * len(commands)
    out, page = capsys.readouterr().out, Path("plan.html").read_text()
    assert re.search(r"^agents +3\nat least +3$", out, re.MULTILINE) and max(map(len, out.splitlines())) <= 80
    assert all(
        part in page for part in ("A patrol of site.csv", "No smaller fleet", "Timetable", "slack", "one agent is lost")
    )
