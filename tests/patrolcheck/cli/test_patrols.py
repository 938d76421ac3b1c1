"""The commands on logs and schedules, each fed with the output of the last."""

from fractions import Fraction as F
from pathlib import Path

import pytest


def pipeline(cli, map, agents, duration, *options):
    _, log = cli("simulate", map, *options, "--agents", agents, "--duration", duration, "--seed", 1, "--out", "log.csv")
    original = cli("evaluate", map, "log.csv", *options)[1]
    outputs = "--out", "discrete.csv", "--lags", "lags.csv"
    _, discrete = cli("discretize", map, "log.csv", *options, "--step", 3, *outputs)
    code, recurrent = cli("recur", map, "log.csv", *options, "--step", 3, "--out", "schedule.json")
    cli("unroll", map, "schedule.json", *options, "--until", 4 * F(recurrent["period"]), "--out", "unrolled.csv")
    assert code == 0
    assert log["departures"] == original["departures"] == len(Path("lags.csv").read_text().splitlines()) - 1
    assert original["cost"] == discrete["original_cost"] == recurrent["original_cost"]
    assert F(recurrent["cost"]) <= F(recurrent["bound"])
    assert discrete["cost"] == cli("evaluate", map, "discrete.csv", *options)[1]["cost"]
    assert discrete["within_bound"]
    steady, unrolled = (cli("evaluate", map, file, *options)[1] for file in ("schedule.json", "unrolled.csv"))
    assert steady["cost"] == unrolled["known_cost"] == recurrent["cost"]
    assert (unrolled["cost"] != unrolled["known_cost"]) == ("rows have ended" in cli.stderr)
    return recurrent["closure"]


def test_the_pipeline_agrees_on_the_cost(cli):
    assert pipeline(cli, "example:campus", 3, 86_400) == "exact"


@pytest.mark.parametrize(
    ("campus", "closure"), [("iit_madras", "exact"), ("cair", "exact"), ("iit_bombay", "stitched")]
)
def test_the_pipeline_on_real_campuses(cli, data, campus, closure):
    assert pipeline(cli, data / "mrpp_sumo" / f"{campus}.graphml", 6, 432_000, "--speed", 10) == closure
