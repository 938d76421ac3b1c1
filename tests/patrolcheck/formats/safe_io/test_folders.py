"""No command destroys what it did not write."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import patrolcheck
from patrolcheck.formats.safe_io import folders
from tests.patrolcheck.formats.support import (
    FROZEN,
    SOLVE,
    contents,
)


def command(*words, **options):
    """Whoever runs the tests may have been started with Ctrl-C ignored."""
    return subprocess.Popen(
        [sys.executable, "-m", "patrolcheck", *map(str, words)],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        text=True,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options,
    )


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (SOLVE + " --certificate .", "schedule.json"),
        ("solve example:depot --fewest-agents --certificate .", "certificate.json"),
        ("hunt table-epsilon --out .", "schedule.json"),
        ("hunt table-epsilon", "counterexamples/table-epsilon/better.json"),
        ("hunt table-epsilon --seeds 2 --out .", "seed-1/strategy.csv"),
        ("explore example:depot --planner random --agents 1 --out .", "map.json"),
        ("check", "reports/claims.md"),
        ("check --claim lemma1 --out .", "obligations/lemma1.smt2"),
        ("study --out .", "README.md"),
        ("study --out .", "segments.png"),
        ("sweep --max-nodes 3 --weighted 0 --out .", "cases.csv"),
        ("bench example:depot --planner random --agents 1 --out .", "results.tex"),
        ("atlas", "cells.csv"),
        ("demo --out .", "log.csv"),
    ],
)
def test_a_users_file_stops_the_command_before_any_work(cli, no_work, tmp_path_factory, command, name):
    shutil.copy(FROZEN / "map.json", maps := tmp_path_factory.mktemp("maps"))
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes((FROZEN / "schedule.json").read_bytes())
    before = contents()
    code, answer = cli(*(["atlas", maps, "--out", "."] if command.startswith("atlas") else command.split()))
    assert code == 2
    assert answer["error"].startswith(f"{name}: patrolcheck did not write it")
    assert contents() == before


@pytest.mark.parametrize(
    "command",
    [
        "solve case/map.json --agents 1 --certificate case",
        "solve link.json --agents 1 --certificate case",
        "solve link.json --agents 1 --out case/map.json",
        "explore case/map.json --planner random --agents 1 --out case",
        "report case --out case/case.json",
    ],
)
def test_an_input_is_never_replaced_even_if_we_wrote_it(cli, no_work, command):
    shutil.copytree(FROZEN / "counterexamples/planner", "case")
    os.link("case/map.json", "link.json")
    before = contents()
    code, answer = cli(*command.split())
    assert code == 2
    assert "overwrite an input" in answer["error"]
    assert contents() == before


def test_python_calls_are_checked_too(tmp_path, no_work):
    shutil.copy(FROZEN / "map.json", tmp_path)
    with pytest.raises(patrolcheck.InputError, match="overwrite an input"):
        patrolcheck.solve(tmp_path / "map.json", 1, certificate=tmp_path)
    with pytest.raises(patrolcheck.InputError, match="did not write it"):
        patrolcheck.hunt("table-epsilon", out=tmp_path)


def test_our_own_files_are_replaced_until_the_user_changes_one(tmp_path):
    folders.write_folder(tmp_path, {"a": b"1", "deep/b": b"2"})
    folders.write_folder(tmp_path, {"a": b"3", "deep/b": None})
    assert (tmp_path / "a").read_bytes() == b"3"
    assert not (tmp_path / "deep/b").exists()
    (tmp_path / "deep/b").write_bytes(b"2")
    (tmp_path / "a").write_bytes(b"3 and a note")
    for name, cause in (("deep/b", "did not write it"), ("a", "has been changed since")):
        with pytest.raises(patrolcheck.InputError, match=cause):
            folders.write_folder(tmp_path, {"new": b"", name: None})
    assert not (tmp_path / "new").exists()
