from fractions import Fraction as F

import networkx as nx
import pytest

import patrolcheck
import patrolcheck.planners
from patrolcheck import read_map
from tests.patrolcheck.formats.support import road, warnings_are_errors
from tests.samples import MAPS


def test_only_divided_or_noisy_lengths_are_rounded():
    graph = nx.DiGraph([(1, 2, {"length": "1/3"}), (2, 1, {"length": 0.1 + 0.2})])
    assert list(patrolcheck.read_map(graph).edges.values()) == [F(1, 3), F(3, 10)]
    assert list(patrolcheck.read_map(graph, speed=7, resolution="0.001").edges.values()) == [F(48, 1000), F(43, 1000)]


@warnings_are_errors
@pytest.mark.parametrize(
    ("text", "options", "time", "unit"),
    [
        (road("length (km)", 1.5), {"speed": "5km/h"}, 1080, "s"),
        (road("Length [m]", 1500), {"speed": "5 km/h", "time_unit": "minutes"}, 18, "min"),
        (road("distance_mi", 2), {"speed": "4mph", "time_unit": "h"}, F(1, 2), "h"),
        (road("length (m)", "1.5 km"), {"speed": "2m/s"}, 750, "s"),
        (road("travel_time_min", 2), {}, 2, "min"),
        (road("Time (h)", 2), {"time_unit": "min"}, 120, "min"),
        (road("time", "0:10:30"), {"time_unit": "min"}, F(21, 2), "min"),
        (road("length (m)", 10), {"speed": 4}, F(5, 2), None),
        (MAPS["graph"], {"speed": "3.6km/h"}, 3, "s"),
    ],
)
def test_units_of_edges_are_converted(saved, text, options, time, unit):
    map = read_map(saved(text), **options)
    assert (map.min_edge, map.time_unit) == (time, unit)
