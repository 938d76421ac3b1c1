"""Logs whose hops do not take exactly the map's times."""

from fractions import Fraction as F
from pathlib import Path

import pytest

import patrolcheck

HEADER = "time,dwell,node,agent\n"
NOISY = HEADER + "0,0,a,r\n10.4,0,b,r\n21.1,1,a,r\n31.3,0,b,r\n"


@pytest.fixture
def run(cli):
    Path("map.csv").write_text("from,to,weight\na,b,10\nb,a,10\nb,c,10\nc,b,10\n")

    def run(command, log, *words):
        Path("log.csv").write_text(log)
        return cli(command, "map.csv", "log.csv", *words)

    return run


def test_the_error_names_the_flag_and_the_flag_gives_the_measured_figures(run):
    code, refused = run("evaluate", NOISY)
    assert code == 2
    assert "line 3" in refused["error"]
    assert refused["error"].endswith("pass --as-recorded")
    code, answer = run("evaluate", NOISY, "--as-recorded")
    assert (code, answer["worst_idleness"]) == (0, {"a": "20.1", "b": "20.9", "c": "31.3"})


@pytest.mark.parametrize("rows", ["0,0,a,r\n20,0,c,r\n", "0,0,a,r\n10,10,b,r\n", "0,0,a,r\n10,-1,b,r\n"])
def test_what_no_noise_explains_is_refused_with_no_such_advice(run, rows):
    for words in ((), ("--as-recorded",)):
        code, answer = run("evaluate", HEADER + rows, *words)
        assert code == 2
        assert "line 3" in answer["error"]
        assert "--as-recorded" not in answer["error"]


def test_compare_lowers_the_bound_by_the_quickest_hop(run):
    code, answer = run("compare", NOISY, "--as-recorded", "--step", 10, "--jobs", 1)
    assert (code, F(answer["results"][0]["lower_bound"])) == (0, 40 * F("0.97"))
    assert "97.0%" in answer["notes"][-1]


def test_its_dwells_survive_writing(run):
    Path("log.csv").write_text(NOISY)
    log = patrolcheck.read_patrol("map.csv", "log.csv", as_recorded=True)
    patrolcheck.write(log, "again.csv")
    assert list(patrolcheck.read_patrol("map.csv", "again.csv", as_recorded=True)) == list(log)
