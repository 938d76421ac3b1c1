"""Exit code 2, a message that names the file and the cause, and nothing lost."""

import resource
import subprocess
import sys
from pathlib import Path

import pytest

from tests.fuzz import fuzz
from tests.samples import LOGS, MAPS

EDGES, LOG = "source,target,weight\n", "time,dwell,node,agent\n"
LAUGHS = '<!DOCTYPE g [<!ENTITY a "aaaaaaaaaa">' + "".join(
    f'<!ENTITY {b} "{f"&{a};" * 10}">' for a, b in zip("abcdefghi", "bcdefghij", strict=True)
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
    Path("map").write_text(MAPS["csv"])
    Path("log").write_text(LOGS["strategy"])
    code, answer = cli(*command.split())
    assert code == 2
    assert cause in answer["error"]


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
    assert result.returncode == 2
    assert cause in result.stderr


def test_any_input_gives_a_result_or_a_refusal(tmp_path):
    read, refused = fuzz(3000, 0, tmp_path)
    assert read > 100
    assert refused > 100
