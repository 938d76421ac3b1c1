import json
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import pytest

import patrolcheck
from patrolcheck import claims
from patrolcheck.generators import maps
from properties.catalogue import LEDGER
from properties.search.hunt import hunt
from properties.search.sampling import Tally


@pytest.mark.parametrize(("limit", "expected"), [(5, "refuted"), (100, "unrefuted")])
def test_a_hunt_for_the_worst_case_goes_on_and_saves_it(limit, expected, tmp_path, monkeypatch):
    """The clock is the count of cases."""
    seen = []

    def check(map):
        seen.append(sum(map.edges.values()))
        return claims.Outcome(F(limit), seen[-1], "the total length")

    for module in ("hunt", "sampling"):
        monkeypatch.setattr(f"properties.search.{module}.time", type("Clock", (), {"monotonic": lambda: len(seen)}))
    monkeypatch.setattr("properties.search.hunt.Tally", lambda claim, **options: Tally(claim, started=0, **options))
    claim = claims.Claim("short", "Maps are short.", maps(max_nodes=3, max_time=4), check)
    found = patrolcheck.hunt(claim, time_limit=300, worst=True, out=tmp_path)
    assert (found.verdict, found.summary()["worst_ratio"]) == (expected, float(max(seen) / limit))
    assert len(seen) >= 300
    assert json.loads((tmp_path / "case.json").read_text())["observed"] == str(max(seen))
    assert patrolcheck.replay(tmp_path, claim).verdict == expected


def test_a_hunt_reports_a_planner_that_never_returns():
    def planner(now):
        while now.node:
            pass

    found = patrolcheck.hunt(claims.is_valid(planner), time_limit=1)
    assert found.verdict == "unknown"
    assert "did not return" in found.rests_on


@pytest.mark.parametrize("generator", ["maps", "problems", "strategies"])
def test_a_conjecture_is_explained_with_its_statement_and_both_numbers(cli, generator):
    Path("mine.py").write_text(
        "from patrolcheck import claims, generators\n"
        "check = lambda value: claims.Outcome(0, 7 * (len(getattr(value, 'map', value).edges) > 2), 'the excess')\n"
        f"claim = claims.Claim('few-edges', 'Maps have few edges.', generators.{generator}(), check)\n"
    )
    code, found = cli("hunt", "mine.py:claim", "--out", "found", "--time-limit", 600)
    assert (code, found["statement"], found["promised"], found["observed"]) == (1, "Maps have few edges.", "0", "7")
    explained = Path("found/explanation.md").read_text()
    assert all(part in explained for part in ("Maps have few edges.", "| promised at most | 0 |", "| observed | 7 |"))
    assert cli("replay", "found", "--claim", "mine.py:claim")[0] == 1
    assert cli("plot", "found", "--out", "found.svg")[0] == 0
    assert "saved figures" in cli.stderr
    assert "The excess: 7 > 0" in Path("found.svg").read_text().replace("&gt;", ">")


@pytest.mark.parametrize("id", ["lemma2", "corollary1", "lemma4", "algorithm2-literal", "lemma5"])
def test_a_hunt_finds_a_small_counterexample_without_the_witness(id):
    report = hunt(replace(LEDGER[id], witness=None), 0, float("inf"))
    case = report.counterexample.value
    assert report.verdict == "refuted"
    assert LEDGER[id].judge(case).refutes
    assert len(case.problem.map.nodes) <= 4


def test_a_hunt_that_runs_out_of_time_never_says_that_a_claim_holds():
    assert hunt(LEDGER["lemma1"], 0, 1).verdict in ("unrefuted", "unknown")
    assert hunt(replace(LEDGER["lemma1"], check=lambda case: None), 0, 0.2).verdict == "unknown"
