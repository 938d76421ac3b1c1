import os
import random
from fractions import Fraction as F
from pathlib import Path

import networkx as nx
import pytest

import patrolcheck
from impl.baselines.bayesian_constants import constants_for
from impl.planning.situation import Situation
from patrolcheck.planners import gbs
from tests.support import make_map

GRID = patrolcheck.read_map(nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 5)), weight="5.7")


@pytest.mark.parametrize(("idleness", "chosen"), [((80, 300), {"11"}), ((847, 900), {"11"}), ((848, 900), {"7", "11"})])
def test_gains_on_the_grid_saturate_at_11_15_seconds_a_pixel(idleness, chosen):
    idle = dict.fromkeys(GRID.nodes, F(0)) | dict(zip(("7", "11"), map(F, idleness), strict=True))
    fields = patrolcheck.Problem(GRID, 4), F(999), 0, "12", GRID.neighbours[12], idle, idle, ("12", "0", "4", "24")
    assert {gbs(Situation(*fields, random.Random(seed))) for seed in range(20)} == chosen


def test_sebs_and_other_teams_and_maps_take_100():
    assert constants_for(GRID, 4, tuned=False).saturation == pytest.approx(100 / 0.075)
    assert constants_for(GRID, 3, tuned=True).saturation == pytest.approx(100 / 0.075)
    assert constants_for(make_map("ab1"), 1, tuned=True) == (2000, 0)


@pytest.mark.skipif("PATROLCHECK_DATA" not in os.environ, reason="needs patrolling_sim's maps")
@pytest.mark.parametrize(
    ("name", "metres", "g2", "edge_min"),
    [
        ("grid", 0.075, 11.15, 1),
        ("example", 0.15, 159.3, 20),
        ("cumberland", 0.075, 80.74, 50),
        ("broughton", 0.1, 100, 1),
    ],
)
def test_its_own_maps_are_known_at_any_speed(name, metres, g2, edge_min):
    map = patrolcheck.read_map(Path(os.environ["PATROLCHECK_DATA"], "patrolling_sim", f"{name}.graph"), speed="0.7")
    saturation, shortest = constants_for(map, 4, tuned=True)
    assert (saturation, float(shortest)) == pytest.approx((g2 * 0.7 / metres, edge_min * metres / 0.7), rel=1e-4)
