import warnings

import numpy as np
import pytest

from patrolcheck import read_map
from tests.patrolcheck.formats.support import warnings_are_errors

pytestmark = warnings_are_errors


def test_longitudes_and_latitudes_are_measured_on_the_globe(saved):
    quarter = read_map(saved("name,Latitude,Longitude\npole,90,10\nequator,0,-70\n"))
    assert quarter.geographic
    assert float(quarter.min_edge) == pytest.approx(np.pi / 2 * 6_371_009)
    assert read_map(quarter.to_networkx(), weight="straight-line") == quarter


def test_straight_lines_fit_the_lengths_of_osmnx(data):
    with warnings.catch_warnings(action="ignore"):
        roads, lines = (
            read_map(data / "osmnx/network.graphml", weight=weight, largest_component=True)
            for weight in (None, "straight-line")
        )
    ratios = sorted(lines.edges[edge] / roads.edges[edge] for edge in roads.edges)
    assert ratios[len(ratios) // 2] > 0.99
    assert ratios[-1] < 1.001
