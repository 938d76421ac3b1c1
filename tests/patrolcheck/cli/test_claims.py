"""`check`, `hunt` and `replay`, as a user runs them."""

import json
import shutil
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path

ROOT = Path(__file__).parents[3]


def test_check_writes_its_verdicts_and_obligations(cli):
    code, ledger = cli("check", "--claim", "lemma1", "--claim", "lemma2", "--out", "out")
    assert code == 0
    assert [(row["id"], row["verdict"], row["expected"]) for row in ledger["claims"]] == [
        ("lemma1", "proved", "proved"),
        ("lemma2", "refuted", "refuted"),
    ]
    assert "What survives" in Path("out/claims.md").read_text()
    assert "(check-sat)" in Path("out/obligations/lemma1.smt2").read_text()


def test_a_hunted_case_replays_and_a_damaged_one_is_bad_input(cli):
    code, found = cli("hunt", "table-epsilon", "--seed", 1, "--time-limit", 600, "--out", "found")
    assert (code, found["verdict"]) == (1, "refuted")
    assert cli("replay", "found")[1]["observed"] == found["observed"]
    assert F(cli("evaluate", "found/map.json", "found/schedule.json")[1]["cost"]) < F(found["promised"])
    case = json.loads(Path("found/case.json").read_text())
    Path("found/case.json").write_text(json.dumps(case | {"step": "1/1000"}))
    assert cli("replay", "found")[1]["verdict"] == "unrefuted"
    for damage in (
        {"step": "0"},
        {"format": 99},
        {"claim": "other"},
        {"objective": "average"},
        {"periods": -1},
        {"kind": 5},
    ):
        Path("found/case.json").write_text(json.dumps(case | damage))
        assert cli("replay", "found")[0] == 2


def test_a_users_planner_under_hunt_and_under_pytest(cli):
    shutil.copytree(ROOT / "examples", "mine")
    assert (
        cli("hunt", "mine/my_planner.py:near_optimal", "--time-limit", 600, "--out", "found")[0]
        == cli("replay", "found")[0]
        == 1
    )
    Path("mine/loud.py").write_text(
        "from patrolcheck.claims import is_valid\nclaim = is_valid(lambda now: print('hello') or now.node)\n"
    )
    assert "not a neighbour" in cli("hunt", "mine/loud.py:claim", "--out", "illegal")[1]["finding"]
    assert cli("replay", "illegal")[0] == 2
    assert cli("replay", "illegal", "--claim", "mine/loud.py:claim")[0] == 1
    Path("mine/broken.py").write_text(
        "from patrolcheck import claims, generators\n"
        "claim = claims.Claim('x', '', generators.problems().map(lambda p: 1 / 0), bool)\n"
    )
    assert "generator of your claim raised ZeroDivisionError" in cli("hunt", "mine/broken.py:claim")[1]["error"]
    result = subprocess.run([sys.executable, "-m", "pytest", "-q", "mine"], capture_output=True, text=True)
    assert "1 failed, 2 passed" in result.stdout
    assert "patrolcheck replay" in result.stdout
    assert cli("replay", next(Path("counterexamples").iterdir()))[1]["verdict"] == "refuted"
