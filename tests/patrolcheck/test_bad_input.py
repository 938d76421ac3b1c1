"""Exit code 2, a message that names the file and the cause, and nothing lost."""

import resource
import subprocess
import sys
from pathlib import Path

import pytest

from patrolcheck.formats.patrols import strategies
from patrolcheck.formats.safe_io import reading
from tests.fuzz import fuzz
from tests.samples import LOGS, MAPS

EDGES, LOG = "source,target,weight\n", "time,dwell,node,agent\n"
LAUGHS = '<!DOCTYPE g [<!ENTITY a "aaaaaaaaaa">' + "".join(
    f'<!ENTITY {b} "{f"&{a};" * 10}">' for a, b in zip("abcdefghi", "bcdefghij", strict=True)
)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (EDGES + "a,b,1\nb,a,1\nb,far,1\n", "'far' cannot both reach"),
        (EDGES + "a,b,0\nb,a,1\n", "'a' → 'b' has travel time 0"),
        (EDGES + "a,b,1\nb,a,-2\n", "'b' → 'a' has travel time -2"),
        (EDGES + "a,b,NaN\nb,a,1\n", "'a' → 'b': weight 'NaN' is not a number"),
        (EDGES + "a,b,\nb,a,1\n", "'a' → 'b': it has no weight"),
        ("source,target,metres\na,b,1\nb,a,1\n", "--weight (the edges have 'metres')"),
        (MAPS["node-link"].replace('"target": 1,', '"target": 9,'), "unknown node '9'"),
        (MAPS["node-link"][:-9], "may be cut off"),
        (MAPS["graphml"][:-9], "may be cut off"),
        (MAPS["graph"][:-9], "may be cut off"),
        (MAPS["tsplib"][:-4], "may be cut off"),
        ("", "empty"),
        ("hello", "not a map in a known format"),
    ],
)
def test_bad_maps(cli, text, cause):
    Path("bad").write_text(text)
    code, answer = cli("info", "bad")
    assert code == 2 and answer["error"].startswith("bad: ") and cause in answer["error"] and cause in cli.stderr


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LOG + "0,0,1,x\n\n3,0,9,x\n", "line 4: unknown node '9'"),
        (LOG + "0,0,1,x\n3,0,1,x\n", "line 3: agent 'x' hops '1' → '1', but the map has no such edge"),
        (LOG + "0,0,1,x\n4,0,2,x\n", "line 3: agent 'x' is off its clock"),
        (LOG + "5,0,1,x\n4,0,2,y\n", "line 3: time 4 comes after 5"),
        (LOG + "0,0,1,x\n3,0", "line 3: it has 2 of 4 fields"),
        (LOG + "0,0,1,x12\n3,0,2,x1", "line 3: the file seems cut off"),
        (LOG + "0,0,1,x\n3,0,2,", "line 3: the agent is missing"),
        (LOG + "0,0,1,x\n3,5,0,2,x\n", "line 3: it has 5 fields"),
        (LOG, "no departures"),
    ],
)
def test_bad_logs_leave_the_output_alone(cli, text, cause):
    Path("map").write_text(MAPS["csv"]), Path("bad").write_text(text), Path("out").write_text("precious")
    code, answer = cli("discretize", "map", "bad", "--step", 1, "--out", "out")
    assert (
        code == 2
        and answer["error"].startswith("bad: ")
        and cause in answer["error"]
        and Path("out").read_text() == "precious"
    )


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("discretize map log --step 0", "--step must be positive"),
        ("recur map log --step soon", "--step 'soon' is not a number"),
        ("discretize map log --step 1 --out log", "would overwrite an input"),
        ("solve map --agents 1 --out log/x", "is a file, not a folder"),
        ("solve map --agents 1 --step 1 --epsilon 0.1", "exclude each other"),
        ("solve map --agents 1 --engine magic", "unknown engine"),
        ("solve map --agents 1 --memory-limit lots", "not a size"),
        ("solve map --fewest-agents", "no deadlines"),
        ("solve map", "--agents"),
        ("unroll map log --until 5 --out x", "takes a schedule"),
        ("info missing", "missing: no such file"),
        ("info example:moon", "campus, depot"),
        ("plot map --out x.bmp", ".png, .svg or .pdf"),
        ("check --claim lemma9", "lemma1, lemma2, "),
        ("hunt missing.py:claim", "no such file"),
        ("replay .", "case.json: no such file"),
        ("certify .", "certificate.json: no such file"),
    ],
)
def test_bad_arguments(cli, command, cause):
    Path("map").write_text(MAPS["csv"]), Path("log").write_text(LOGS["strategy"])
    code, answer = cli(*command.split())
    assert code == 2 and cause in answer["error"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2000000000\n10\n10\n0.5\n0\n0\n", "past the limit"),
        (MAPS["tsplib"].replace("DIMENSION: 3", "DIMENSION: 2000000000"), "past the limit"),
        (EDGES + "a,b,1e999999999\nb,a,1\n", "past the limit"),
        ("[" * 200_000, "past the limit"),
        ("<graphml>" + "<a>" * 200_000, "past the limit"),
        (LAUGHS + ']><graphml><graph><node id="&j;"/></graph></graphml>', "entities"),
    ],
    ids=["graph header", "tsplib header", "exponent", "brackets", "elements", "entities"],
)
def test_oversized_input_is_refused_under_a_memory_cap(tmp_path, text, cause):
    (tmp_path / "bomb").write_text(text)
    result = subprocess.run(
        [sys.executable, "-m", "patrolcheck", "info", tmp_path / "bomb"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)),
        capture_output=True,
        text=True,
    )
    assert result.returncode == 2 and cause in result.stderr


def test_a_file_past_the_size_limit_is_not_read(cli):
    with open("huge", "w") as stream:
        stream.write("{" + " " * 70_000)
        stream.truncate(reading.MAX_TEXT_BYTES + 1)
    assert "past the limit of 128 MiB" in cli("info", "huge")[1]["error"]


def test_ctrl_c_while_writing_leaves_the_old_file_whole(cli, monkeypatch):
    def interrupted(strategy):
        yield b"time,dwell"
        raise KeyboardInterrupt

    monkeypatch.setattr(strategies, "strategy_chunks", interrupted)
    Path("out").write_text("precious")
    assert cli("simulate", "example:depot", "--agents", 1, "--duration", 9, "--out", "out")[0] == 130
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("out", "precious")]


def test_any_input_gives_a_result_or_a_refusal(tmp_path):
    read, refused = fuzz(3000, 0, tmp_path)
    assert read > 100 and refused > 100
