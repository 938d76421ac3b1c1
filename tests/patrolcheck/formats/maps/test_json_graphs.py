import json

import networkx as nx

import patrolcheck
from patrolcheck import read_map
from tests.patrolcheck.formats.support import (
    warnings_are_errors,
)
from tests.samples import MAPS


@warnings_are_errors
def test_the_coordinates_of_m2bench(saved):
    places = '{"1": [0, 0], "2": [0, 6.0], "3": [8, 6]}'
    map = saved(MAPS["m2bench"], "m.json")
    assert read_map(map, nodes=saved(places), weight="straight-line").min_edge == 6
    assert not read_map(map).places
    saved(places, "m_coords.json")
    assert read_map(map).places == ((0, 0), (0, 6), (8, 6))


def test_a_graph_and_its_saved_copy_name_nodes_alike(saved):
    graph = nx.Graph()
    nx.add_path(graph, [(0.5, 1.5), (2.5, (1, "a")), 1.0, 1e22, 2.5], weight=2)
    file = saved(json.dumps(nx.node_link_data(graph, edges="edges")))
    assert patrolcheck.read_map(file) == patrolcheck.read_map(graph)
    assert patrolcheck.read_map(file).index("('0.5', '1.5')") == 0  # As the first release's schedules name it.
