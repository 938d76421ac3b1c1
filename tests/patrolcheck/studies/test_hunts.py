"""One hunt for each of many seeds."""

from pathlib import Path


def test_many_seeds_hunt_on_the_runner_and_notice_an_edited_planner(cli):
    Path("helper.py").write_text("def planner(now):\n    return now.node\n")
    Path("mine.py").write_text(
        "from helper import planner\nfrom patrolcheck.claims import is_valid\nclaim = is_valid(planner)\n"
    )
    code, summary = cli("hunt", "mine.py:claim", "--seeds", 2, "--out", "found")
    assert code == 1
    assert [row["verdict"] for row in summary["seeds"]] == ["refuted"] * 2
    assert Path("found/seed-1/case.json").exists()
    Path("helper.py").write_text("def planner(now):\n    raise ValueError\n")
    cli("hunt", "mine.py:claim", "--seeds", 2, "--out", "found")
    assert "ValueError" in Path("found/seed-1/case.json").read_text()
