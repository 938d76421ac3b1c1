from fractions import Fraction as F

import pytest

import patrolcheck
import patrolcheck.planners
from patrolcheck import InputError, read_patrol
from patrolcheck.formats.safe_io.reading import InputWarning
from tests.patrolcheck.formats.support import warnings_are_errors
from tests.samples import LOGS, MAPS


def test_routes_are_read_and_written(saved, cli):
    map, first = saved(MAPS["csv"], "map.csv"), saved(LOGS["route"], "r_2_0")
    with pytest.warns(InputWarning, match="count says 9"):
        schedule = patrolcheck.read_patrol(map, [first, saved("9 2 3 2", "r_2_1")])
    assert schedule.period == 24
    assert patrolcheck.evaluate(map, schedule).worst_idleness == {"1": 12, "2": 8, "3": 8}
    patrolcheck.write(schedule, "schedule.json")
    files = cli("convert", map, "schedule.json", "--to", "routes", "--out", "routes")[1]["files"]
    assert patrolcheck.read_patrol(map, files) == schedule
    patrolcheck.write(patrolcheck.planners.cyclic(patrolcheck.Problem(schedule.map, 2)), "spaced.json")
    code, answer = cli("convert", map, "spaced.json", "--to", "routes", "--out", "other")
    assert code == 2
    assert "cannot express" in answer["error"]


def test_routes_that_never_line_up_are_stretched_a_little_and_say_so(saved, monkeypatch):
    monkeypatch.setattr("patrolcheck.formats.patrols.routes._MAX_DEPARTURES", 4000)
    map = saved("source,target,weight,directed\n1,2,5.000001,no\n2,3,1,no\n3,4,3.000007,no\n", "map")
    with pytest.warns(InputWarning, match=r"wait, for at most 0\.00"):
        schedule = patrolcheck.read_patrol(map, [saved("3 1 2 1", "r_2_0"), saved("3 3 4 3", "r_2_1")])
    worst = patrolcheck.evaluate(map, schedule).worst_idleness
    assert worst["1"] == F("10.000002")
    assert F("6.000014") <= worst["4"] < F("6.01")


def test_public_routes_and_logs(data):
    sim, sumo = data / "patrolling_sim", data / "mrpp_sumo"
    assert patrolcheck.evaluate(sim / "1r5.graph", sim / "routes/1r-5-map_1_0").cost == F("125.6")
    assert patrolcheck.evaluate(sim / "grid.graph", sim / "routes/grid_1_0").cost == F("273.6")
    assert patrolcheck.recur(
        patrolcheck.read_map(sumo / "grid_5_5.graphml", speed=10), sumo / "ane10_visits.in", 1
    ).within_bound


@warnings_are_errors
def test_tours_of_tsplib_are_patrols(saved):
    map, two = saved(MAPS["tsplib"], "map"), saved("TYPE: TOUR\nTOUR_SECTION\n1 2 3 -1\n1 2 -1\n-1\nEOF\n", "two")
    assert patrolcheck.evaluate(map, saved(LOGS["tour"])).cost == 12
    assert read_patrol(map, two, run=2).period == 6
    with pytest.raises(InputError, match="cut off"):
        read_patrol(map, saved(LOGS["tour"][:-9]))
