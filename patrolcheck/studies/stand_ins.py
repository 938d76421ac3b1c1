"""Road-like maps with a given size. The paper's campuses are not public, so these stand in for them."""

import math
import random
from fractions import Fraction
from itertools import combinations

import numpy as np

from impl.model.maps import Edge, Map
from impl.numeric.exact import RESOLUTION, rounded

# Nodes, directed edges and ε(1) = 1/w̲, from the table of layouts in arXiv 2509.11640.
CAMPUSES = {
    "A": (87, 232, "0.197"),
    "B": (116, 336, "0.178"),
    "C": (113, 288, "0.192"),
    "D": (97, 266, "0.171"),
    "E": (36, 80, "0.189"),
    "F": (50, 128, "0.185"),
}


def _scattered_points(count: int, draw: random.Random) -> list[tuple[float, float]]:
    """No two are closer than 1."""
    side = 2.2 * math.sqrt(count)
    points: list[tuple[float, float]] = []
    while len(points) < count:
        point = draw.random() * side * 1.2, draw.random() * side / 1.2
        if all(math.dist(point, other) >= 1 for other in points):
            points.append(point)
    return points


def _spanning_tree_and_rest(nodes: int, shortest_first: list[Edge]) -> tuple[list[Edge], list[Edge]]:
    """Kruskal's algorithm."""
    component = list(range(nodes))
    tree, rest = [], []
    for u, v in shortest_first:
        if component[u] == component[v]:
            rest.append((u, v))
        else:
            tree.append((u, v))
            component = [component[u] if label == component[v] else label for label in component]
    return tree, rest


def road_map(nodes: int, edges: int, shortest: Fraction, seed: int, resolution: Fraction = RESOLUTION) -> Map:
    """Scattered junctions, joined by a shortest spanning tree and more edges of their Gabriel graph, so none cross."""
    draw = random.Random(seed)
    points = _scattered_points(nodes, draw)
    squared = ((np.array(points)[:, None] - np.array(points)) ** 2).sum(axis=2)
    gabriel = [(u, v) for u, v in combinations(range(nodes), 2) if (squared[u] + squared[v] >= squared[u, v]).all()]
    roads, spare = _spanning_tree_and_rest(nodes, sorted(gabriel, key=lambda pair: squared[pair]))
    roads += sorted(spare, key=lambda _: draw.random())[: edges // 2 - len(roads)]
    if 2 * len(roads) != edges:
        return road_map(nodes, edges, shortest, draw.getrandbits(32), resolution)
    scale = shortest / Fraction(math.sqrt(min(squared[road] for road in roads)))
    times = {road: rounded(Fraction(math.sqrt(squared[road])) * scale, resolution) for road in roads}
    places = tuple((round(x * float(scale), 2), round(y * float(scale), 2)) for x, y in points)
    return Map(tuple(map(str, range(nodes))), times | {(v, u): time for (u, v), time in times.items()}, places=places)


def stand_ins(seed: int) -> dict[str, Map]:
    return {
        f"stand-in {name}": road_map(nodes, edges, 1 / Fraction(epsilon), 100 * seed + index)
        for index, (name, (nodes, edges, epsilon)) in enumerate(CAMPUSES.items())
    }
