"""Building an atlas from a folder of maps."""

import json
import os
from pathlib import Path

from tests.patrolcheck.studies.support import table
from tests.samples import MAPS


def test_an_atlas_is_built_and_verified_against_its_maps(cli):
    os.mkdir("maps")
    Path("maps/t.graph").write_text(MAPS["graph"])
    Path("maps/m.json").write_text(MAPS["m2bench"])
    Path("maps/t_1_0").write_text("5 1 2 3 2 1")
    code, summary = cli("atlas", "maps", "--agents", 1, 3, "--epsilon", "0.1", "--out", "atlas")
    assert (code, summary["cells"], summary["beaten_by_a_baseline"]) == (0, 6, 0)
    assert not list(Path("atlas").rglob("map.json"))
    first = table("atlas/cells.csv")[0]
    assert [first[key] for key in ("cost", "lower_bound", "cyclic", "routes")] == ["12", "12", "12", "14"]
    assert cli("atlas", "maps", "--verify", "--out", "atlas")[0] == 0
    Path("maps/t.graph").write_text(MAPS["graph"].replace("0.5", "0.25"))
    assert cli("atlas", "maps", "--verify", "--out", "atlas")[0] == 1


def test_an_atlas_takes_one_way_maps_and_fleets(cli):
    os.mkdir("maps")
    Path("maps/two-way.xml").write_text(MAPS["simpatrol"])
    Path("maps/one-way.atsp").write_text(MAPS["tsplib matrix"].replace("99 3 5", "99 2 5"))
    Path("maps/due.npcc").write_text("CRITICAL_TIMES: 6 6 50\n" + MAPS["tsplib"])
    Path("maps/published.csv").write_text("instance,cycle_partition_upper\ndue,2\n")
    assert cli("atlas", "maps", "--agents", 1, "--time-average", "--out", "atlas")[0] == 0
    assert [(row["map"], row["cost"]) for row in table("atlas/cells.csv")] == [("one-way.atsp", "11")]
    (fleet,) = table("atlas/fleets.csv")
    assert (fleet["published"], fleet["agents"], fleet["at_least"]) == ("2", "2", "2")
    assert cli("atlas", "maps", "--verify", "--out", "atlas") == (0, {"valid": True, "cells": 2, "rejected": []})
    Path("atlas/fleets.csv").write_text(Path("atlas/fleets.csv").read_text().replace("2,2,2", "2,1,1"))
    assert cli("atlas", "maps", "--verify", "--out", "atlas")[0] == 1


def test_an_atlas_shows_m2benchs_figure_beside_a_map_of_equal_importances(cli):
    os.mkdir("maps")
    Path("maps/grid.json").write_text(json.dumps(json.loads(MAPS["m2bench"]) | {"phi": {}}))
    assert cli("atlas", "maps", "--agents", 6, "--out", "atlas")[1]["cells"] == 1
    assert "| grid.json | 6 | 0 | 0 | 40 |" in Path("atlas/README.md").read_text()
