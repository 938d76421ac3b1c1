"""The graphs and maps of the sweep."""

import random
from collections import Counter

import networkx as nx
import pytest

from patrolcheck.studies.small_graphs import connected_graphs, measured_maps


def as_networkx(graph):
    return nx.Graph((u, v) for u, v, _ in graph.roads)


def test_there_are_11117_connected_graphs_of_eight_nodes():
    by_edges = Counter(len(graph.roads) for graph in connected_graphs(8))
    assert by_edges.total() == 11_117
    assert by_edges[7] == 23  # The trees.
    assert all(nx.is_connected(as_networkx(graph)) for graph in connected_graphs(8)[::50])


@pytest.mark.parametrize("nodes", [5, 8])
def test_each_supergraph_is_the_graph_with_one_more_edge(nodes):
    by_name = {graph.name: graph for graph in connected_graphs(nodes)}
    for graph in random.Random(0).sample(connected_graphs(nodes), 15):
        shape = as_networkx(graph)
        larger = [nx.Graph([*shape.edges, edge]) for edge in nx.non_edges(shape)]
        for name in graph.supergraphs:
            assert any(nx.is_isomorphic(as_networkx(by_name[name]), each) for each in larger)


def test_measured_maps_are_connected_and_repeatable():
    maps = list(measured_maps(40, 8, seed=1))
    assert [len(nx.node_connected_component(as_networkx(map), 0)) for map in maps] == [map.nodes for map in maps]
    assert list(measured_maps(5, 8, seed=1)) == maps[:5]
    assert list(measured_maps(5, 8, seed=2)) != maps[:5]
