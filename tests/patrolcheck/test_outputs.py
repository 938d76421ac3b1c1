"""No command destroys what it did not write, and no finished result is lost."""

import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import psutil
import pytest

import patrolcheck
from patrolcheck._api import certify as certifying
from patrolcheck.formats.safe_io import folders, writing
from patrolcheck.formats.safe_io.folder_contents import CERTIFICATE_FILES, COUNTEREXAMPLE_FILES
from patrolcheck.studies.bench_tables import BENCH_FILES
from tests.support import wait_for

ROOT = Path(__file__).parents[2]
FROZEN = ROOT / "tests" / "frozen" / "format-1"
SOLVE = "solve example:depot --agents 2 --step 1 --time-limit 300"


@pytest.fixture
def no_work(monkeypatch):
    def work(*_, **__):
        raise AssertionError("the work began")

    for name in [
        "verify.solve.solve",
        "verify.fleets.fewest_agents",
        "verify.explore.explore",
        "properties.search.hunt.hunt",
        "patrolcheck._api.check.check_claim",
        "patrolcheck.studies.runner._locally",
    ]:
        monkeypatch.setattr(name, work)


def contents(folder="."):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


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
    assert code == 2 and answer["error"].startswith(f"{name}: patrolcheck did not write it") and contents() == before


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
    assert code == 2 and "overwrite an input" in answer["error"] and contents() == before


def test_python_calls_are_checked_too(tmp_path, no_work):
    shutil.copy(FROZEN / "map.json", tmp_path)
    with pytest.raises(patrolcheck.InputError, match="overwrite an input"):
        patrolcheck.solve(tmp_path / "map.json", 1, certificate=tmp_path)
    with pytest.raises(patrolcheck.InputError, match="did not write it"):
        patrolcheck.hunt("table-epsilon", out=tmp_path)


def test_our_own_files_are_replaced_until_the_user_changes_one(tmp_path):
    folders.write_folder(tmp_path, {"a": b"1", "deep/b": b"2"})
    folders.write_folder(tmp_path, {"a": b"3", "deep/b": None})
    assert (tmp_path / "a").read_bytes() == b"3" and not (tmp_path / "deep/b").exists()
    (tmp_path / "deep/b").write_bytes(b"2"), (tmp_path / "a").write_bytes(b"3 and a note")
    for name, cause in (("deep/b", "did not write it"), ("a", "has been changed since")):
        with pytest.raises(patrolcheck.InputError, match=cause):
            folders.write_folder(tmp_path, {"new": b"", name: None})
    assert not (tmp_path / "new").exists()


def test_the_folders_of_the_first_release_are_known_as_ours(tmp_path):
    shutil.copytree(FROZEN, tmp_path / "frozen")
    shutil.copytree(ROOT / "reports", tmp_path / "reports", ignore=shutil.ignore_patterns(".*", "benchmarks", "run"))
    ours = [path for path in tmp_path.rglob("*") if path.is_file() and path.parent.name != "frozen"]
    assert {*CERTIFICATE_FILES[:4], *COUNTEREXAMPLE_FILES, *BENCH_FILES[:2], "claims.md"} <= {
        path.name for path in ours
    }
    for path in ours:
        folders.check_ours(path.parent, [path.name])
    case = tmp_path / "frozen/counterexamples/bound"
    (case / "schedule.json").write_text('{"mine": 1}')
    with pytest.raises(patrolcheck.InputError, match="did not write it"):
        folders.check_folder(case, COUNTEREXAMPLE_FILES)


@pytest.mark.parametrize("flags", ["--out /proc/best.json", "--certificate /proc/proof", "--out x --certificate x"])
@pytest.mark.skipif(not Path("/proc").is_dir(), reason="needs a folder that even root cannot write to")
def test_a_target_is_tried_before_the_work(cli, no_work, flags):
    assert cli(*SOLVE.split(), *flags.split())[0] == 2


def test_a_result_that_cannot_be_saved_is_printed(cli, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writing.os, "fsync", full)
    code, answer = cli(*SOLVE.split(), "--out", "best.json")
    assert (code, answer["status"]) == (2, "optimal") and "No space left" in answer["error"] and not contents()
    Path("rescued.json").write_text(answer["unsaved"]["best.json"])
    assert cli("evaluate", "example:depot", "rescued.json")[1]["cost"] == answer["cost"]


def command(*words, **options):
    """Whoever runs the tests may have been started with Ctrl-C ignored."""
    return subprocess.Popen(
        [sys.executable, "-m", "patrolcheck", *map(str, words)],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        text=True,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options,
    )


def test_sigterm_to_every_process_keeps_the_best_so_far(tmp_path):
    words = "solve example:campus --agents 3 --objective average --time-limit 600 --jobs 2 --json --out"
    process = command(*words.split(), tmp_path / "best.json")
    parent = psutil.Process(process.pid)
    wait_for(lambda: min((worker.cpu_times().user for worker in parent.children()), default=0) > 2)
    for each in [*parent.children(), parent]:
        each.terminate()
    answer = json.loads(process.communicate()[0])
    assert (process.returncode, answer["interrupted"]) == (130, True) and "died" not in str(answer)
    assert str(patrolcheck.evaluate("example:campus", tmp_path / "best.json", objective="average").cost) != "inf"


PIGEONS = """
import itertools, os, signal, subprocess, numpy as np
from patrolcheck import claims, generators
from verify.grid.boolean.sat import Cadical

def check(_):
    holes = np.arange(1, 133).reshape(12, 11)
    clashes = [[-a, -b, 0] for column in holes.T for a, b in itertools.combinations(column, 2)]
    solver = Cadical()
    solver.add(np.concatenate([*([*row, 0] for row in holes), *clashes]))
    subprocess.Popen(f"sleep 0.1; kill -INT {os.getpid()}", shell=True)
    while True:
        solver.solve(20_000)

claim = claims.Claim("pigeons", "", generators.maps(), check)
"""


def test_ctrl_c_inside_the_sat_solver_ends_a_hunt_quietly(tmp_path):
    (tmp_path / "mine.py").write_text(PIGEONS)
    process = command("hunt", "mine.py:claim", cwd=tmp_path)
    assert (process.communicate()[1], process.returncode) == ("patrolcheck: error: interrupted\n", 130)


def test_an_interruption_that_python_drops_is_sent_again(cli, monkeypatch):
    class Finalized:
        def __del__(self):
            signal.raise_signal(signal.SIGTERM)

    def work(*_):
        Finalized()
        for _ in range(6000):
            threading.Event().wait(0.01)

    monkeypatch.setattr(certifying, "certify", work)
    assert cli("certify", ".") == (130, {"error": "interrupted"})


def test_a_closed_pipe_keeps_the_exit_code(tmp_path):
    shutil.copytree(FROZEN / "certificates/dead-states", tmp_path / "proof")
    claimed = json.loads((file := tmp_path / "proof/certificate.json").read_text())
    file.write_text(json.dumps(claimed | {"cost": "1"}))
    reader, writer = os.pipe()
    os.close(reader)
    runs = [command("certify", folder, stdout=writer, stderr=writer) for folder in (file.parent, tmp_path)]
    assert [run.wait() for run in runs] == [1, 2]
    os.close(writer)
