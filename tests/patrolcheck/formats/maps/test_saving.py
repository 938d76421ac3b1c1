import json
from fractions import Fraction as F

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import patrolcheck
import patrolcheck.planners
from impl.model.maps import Map
from properties.search.generators import maps
from tests.patrolcheck.formats.support import (
    AWKWARD,
)


@given(
    maps(unit="1/3", importance=True, deadlines=True),
    st.lists(AWKWARD, min_size=5, max_size=5, unique=True),
    st.sampled_from(["m.json", "m.graphml"]),
)
def test_maps_round_trip(tmp_path_factory, map, names, file):
    map, path = (
        Map(tuple(names[: len(map.nodes)]), map.edges, map.importance, map.deadlines),
        tmp_path_factory.mktemp("map") / file,
    )
    patrolcheck.write(map, path)
    assert patrolcheck.read_map(path) == map
    graph = (
        nx.read_graphml(path)
        if file.endswith("ml")
        else nx.node_link_graph(json.loads(path.read_text()), edges="edges")
    )
    assert patrolcheck.read_map(graph) == map


@pytest.mark.parametrize("name", ["map.json", "map.graphml"])
@pytest.mark.parametrize("length", [2, F(1, 3)])
def test_networkx_can_compute_with_the_maps_that_we_write(tmp_path, name, length):
    patrolcheck.write(
        map := patrolcheck.read_map(nx.path_graph(3), weight=length, time_unit="min"), file := tmp_path / name
    )
    graph = nx.read_graphml(file) if "ml" in name else nx.node_link_graph(json.loads(file.read_text()), edges="edges")
    assert nx.shortest_path_length(graph, "0", "2", weight="weight") == float(2 * length)
    assert patrolcheck.read_map(graph) == map
    assert patrolcheck.read_map(graph).time_unit == "min"
    graph["0"]["1"]["weight"] = 7
    assert patrolcheck.read_map(graph).edges[0, 1] == 7
