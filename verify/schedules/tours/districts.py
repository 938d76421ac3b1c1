"""Where a map falls into parts that lie far apart, each part gets agents of its own."""

import heapq
from fractions import Fraction

import numpy as np

from impl.baselines.tours import Team
from impl.model.paths import Paths
from impl.model.problem import Problem
from impl.numeric.arrays import Array
from impl.numeric.sparse_graphs import sparse_graph

_MOST_PARTS = 8
_LONG_ROAD = 200  # A road may be worth avoiding if it is more than one part in so many of the spanning tree.


def far_apart_parts(problem: Problem) -> list[Array]:
    """Labels for the nodes, as the spanning tree loses its longest road, then the next, and so on."""
    from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

    map = problem.map
    size = len(problem.map.nodes)
    tree = minimum_spanning_tree(sparse_graph(map.travel_ticks(map.rate).astype(float), map.ends, size))
    long_roads = np.sort(tree.data[tree.data * _LONG_ROAD > tree.data.sum()])[::-1]
    labels = []
    for length in long_roads[: min(problem.agents, _MOST_PARTS) - 1]:
        tree.data[tree.data >= length] = 0
        tree.eliminate_zeros()
        labels.append(connected_components(tree, directed=False)[1])
    return labels


def _share_out_agents(paths: Paths, tours: list[list[int]], agents: int) -> tuple[Fraction, list[Team]]:
    """Each further agent goes to the slowest team. Also returns the slowest pace that is left."""
    lengths = [sum(map(paths.distance, tour, tour[1:] + tour[:1])) for tour in tours]
    slowest = sorted((-Fraction(length), team, 1) for team, length in enumerate(lengths))
    for _ in range(agents - len(tours)):
        _, team, crew = slowest[0]
        heapq.heapreplace(slowest, (-Fraction(lengths[team], crew + 1), team, crew + 1))
    return -slowest[0][0], [(tours[team], crew) for _, team, crew in slowest]


def district_teams(paths: Paths, tour: list[int], parts: list[Array], agents: int) -> list[Team]:
    """The fastest teams, on the whole tour or on its restrictions to one of the labellings in `parts`."""
    stops = np.array(tour)
    options = [[tour]]
    for label in parts:
        options.append([stops[label[stops] == part].tolist() for part in np.unique(label[stops])])
    shared_out = (_share_out_agents(paths, tours, agents) for tours in options if len(tours) <= agents)
    return min(shared_out, key=lambda option: option[0])[1]
