import json

import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from patrolcheck import read_map
from properties.search.generators import maps
from tests.patrolcheck.formats.support import warnings_are_errors
from tests.samples import MAPS

pytestmark = warnings_are_errors

WRITERS = {
    "gml": nx.write_gml,
    "gexf": nx.write_gexf,
    "graphml": nx.write_graphml,
    "gml.gz": nx.write_gml,
    "json": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="edges"))),
}


@given(maps(unit="1/4", importance=True, deadlines=True), st.sampled_from(list(WRITERS)), st.booleans())
def test_a_graph_gives_the_same_map_as_its_file(tmp_path_factory, map, suffix, two_way):
    graph = map.to_networkx().to_undirected() if two_way else map.to_networkx()
    for *_, attributes in graph.nodes(data=True):
        attributes.update({key: float(value) for key, value in attributes.items()})
    WRITERS[suffix](graph, path := tmp_path_factory.mktemp("graph") / f"map.{suffix}")
    assert read_map(path) == read_map(graph)


def test_defaults_and_positions_of_a_graph_are_used(saved):
    assert read_map(nx.read_graphml(file := saved(MAPS["graphml"]))) == read_map(file)
    graph = nx.Graph([(1, 2)])
    nx.set_node_attributes(graph, {1: (0, 0), 2: np.array([3, 4])}, "pos")
    assert read_map(graph, weight="straight-line").min_edge == 5
