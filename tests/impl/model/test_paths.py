"""Each way to the distances of a map, against networkx."""

from dataclasses import replace
from fractions import Fraction as F
from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from impl.model.paths import Paths
from properties.search.generators import maps
from tests.support import town


@pytest.mark.parametrize("side", [4, 18])
@pytest.mark.parametrize("factor", [1, 2**47 + 1, 2**52 + 1, 10**19 + 1])
def test_distances_are_exact_on_small_and_large_maps_whatever_their_lengths(side, factor):
    map = town(side, one_way=0.5)
    map = replace(map, edges={edge: time * factor + 1 for edge, time in map.edges.items()})
    graph = nx.DiGraph((a, b, {"weight": int(time)}) for (a, b), time in map.edges.items())
    nodes = [side * side - 1, 0, side + 1, side * side - 2, 1, side * (side - 1), side - 1]
    expected = [[row[b] for b in nodes] for row in (nx.single_source_dijkstra_path_length(graph, a) for a in nodes)]
    paths = Paths(map, map.travel_ticks(1))
    table = paths.among(nodes)
    assert table.tolist() == expected
    assert ("matrix" in vars(paths)) == (side == 4)
    assert table.sum() == sum(sum(row) for row in expected)
    if side == 4 or factor == 1:
        assert paths.matrix[nodes][:, nodes].tolist() == expected
        assert paths.matrix.dtype.kind != "f"
    walk = [*paths.route(nodes[0], nodes[1]), nodes[1]]
    assert sum(map.edges[hop] for hop in pairwise(walk)) == expected[0][1]


@given(maps(max_nodes=7, max_time=9), st.sampled_from([F(1), F(2, 3), F(1, 10**20)]))
def test_shortest_paths_equal_networkx(map, step):
    paths, graph = Paths.in_steps(map, step), nx.DiGraph()
    graph.add_weighted_edges_from((u, v, -(-time // step)) for (u, v), time in map.edges.items())
    for source, lengths in nx.all_pairs_dijkstra_path_length(graph):
        for target, length in lengths.items():
            route = [*paths.route(source, target), target]
            assert (
                paths.distance(source, target)
                == paths.matrix[source, target]
                == nx.path_weight(graph, route, "weight")
                == length
            )
            assert route[0] == source
