"""Every connected graph of up to eight nodes, and seeded small maps with other lengths."""

import math
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from impl.numeric.arrays import Array

Roads = list[tuple[int, int, Fraction]]  # The ends and the travel time of each two-way edge.

ATLAS_NODES = 7  # Read and Wilson's Atlas of Graphs goes so far.
MOST_NODES = 8
_CONNECTED_GRAPHS = {2: 1, 3: 2, 4: 6, 5: 21, 6: 112, 7: 853, 8: 11_117}  # OEIS A001349.
_ROUNDS = 3  # Of refining a fingerprint.
_GRAPHS_AT_ONCE = 4096

LONGEST_EDGE = 6  # Of a weighted graph.
_FEWEST_DRAWN_NODES = 5
_SIDE = 100  # Of the square in which a site's waypoints lie.
_BLOCK = 20  # Between a town's crossings, before each is shifted.
_SHIFT = 7
_CLOSED_STREETS = 0.1


class Graph(NamedTuple):
    name: str
    nodes: int
    roads: Roads
    supergraphs: tuple[str, ...] = ()  # The names of the graphs that one more unit edge turns this one into.


def _scrambled(numbers: Array) -> Array:
    """A hash of each 64-bit number. The odd factors are arbitrary."""
    numbers = (numbers + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    numbers = (numbers ^ (numbers >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
    scrambled: Array = numbers ^ (numbers >> np.uint64(29))
    return scrambled


def _fingerprints(matrices: Array) -> list[int]:
    """A number for each adjacency matrix, which does not depend on the order of the nodes.

    Each pair of nodes has a colour, which is refined by the colours on its paths of two hops (Weisfeiler and Leman).
    """
    found: list[int] = []
    for first in range(0, len(matrices), _GRAPHS_AT_ONCE):
        chunk = matrices[first : first + _GRAPHS_AT_ONCE]
        colours = _scrambled(chunk.astype(np.uint64) + 2 * np.eye(chunk.shape[1], dtype=np.uint64))
        for _ in range(_ROUNDS):
            colours = _scrambled(colours + colours @ _scrambled(colours))
        found += colours.sum(axis=(1, 2)).tolist()
    return found


@cache
def _atlas() -> dict[str, Any]:
    """The connected graphs, named by their numbers."""
    return {f"G{number}": graph for number, graph in enumerate(nx.graph_atlas_g()) if graph and nx.is_connected(graph)}


def _from_the_atlas(nodes: int) -> dict[str, Array]:
    graphs = {name: graph for name, graph in _atlas().items() if len(graph) == nodes}
    return {name: nx.to_numpy_array(graph, range(nodes)).astype(np.uint8) for name, graph in graphs.items()}


def _beyond_the_atlas() -> dict[str, Array]:
    """A connected graph stays connected without some node, so each is one of the atlas's with a node added.

    G580+25 is G580 with a node 7 that is joined to the nodes 2 and 5.
    """
    smaller = _from_the_atlas(ATLAS_NODES)
    joins = [ends for size in range(1, MOST_NODES) for ends in combinations(range(ATLAS_NODES), size)]
    matrices = np.zeros((len(smaller), len(joins), MOST_NODES, MOST_NODES), dtype=np.uint8)
    matrices[:, :, :-1, :-1] = np.array(list(smaller.values()))[:, None]
    for index, ends in enumerate(joins):
        matrices[:, index, -1, ends] = matrices[:, index, ends, -1] = 1
    candidates = matrices.reshape(-1, MOST_NODES, MOST_NODES)
    names = (f"{name}+{''.join(map(str, ends))}" for name, ends in product(smaller, joins))
    distinct: dict[int, tuple[str, Array]] = {}
    for fingerprint, name, matrix in zip(_fingerprints(candidates), names, candidates, strict=True):
        distinct.setdefault(fingerprint, (name, matrix))
    return dict(distinct.values())


@cache
def connected_graphs(nodes: int) -> list[Graph]:
    """One of each shape, with unit edges.

    There are as many fingerprints as there are known to be shapes, so graphs with the same one are isomorphic.
    """
    by_name = _from_the_atlas(nodes) if nodes <= ATLAS_NODES else _beyond_the_atlas()
    matrices = np.array(list(by_name.values()))
    name_of = dict(zip(_fingerprints(matrices), by_name, strict=True))
    if len(name_of) != _CONNECTED_GRAPHS[nodes]:
        raise AssertionError(f"the fingerprints tell {len(name_of)} graphs of {nodes} nodes apart")
    owners, sources, targets = np.nonzero(np.triu(matrices == 0, 1))
    larger = matrices[owners]
    each = np.arange(len(larger))
    larger[each, sources, targets] = larger[each, targets, sources] = 1
    supergraphs: list[set[str]] = [set() for _ in matrices]
    for owner, fingerprint in zip(owners.tolist(), _fingerprints(larger), strict=True):
        supergraphs[owner].add(name_of[fingerprint])
    unit = Fraction(1)
    return [
        Graph(name, nodes, [(u, v, unit) for u, v in np.argwhere(np.triu(matrix)).tolist()], tuple(sorted(above)))
        for (name, matrix), above in zip(by_name.items(), supergraphs, strict=True)
    ]


def _drawn_sizes(max_nodes: int) -> range:
    return range(min(_FEWEST_DRAWN_NODES, max_nodes), max_nodes + 1)


def weighted_graphs(count: int, max_nodes: int, seed: int) -> Iterator[Graph]:
    """Graphs of the atlas, with small whole travel times."""
    draw = random.Random(seed)
    large = [(name, graph) for name, graph in _atlas().items() if len(graph) in _drawn_sizes(max_nodes)]
    for index in range(count):
        name, graph = draw.choice(large)
        roads = [(u, v, Fraction(draw.randint(1, LONGEST_EDGE))) for u, v in graph.edges]
        yield Graph(f"{name}-w{index}", len(graph), roads)


def _measured(places: Sequence[Sequence[float]], pairs: Sequence[tuple[int, int]]) -> Roads:
    """Straight roads, to a tenth of a unit."""
    return [(u, v, Fraction(max(round(10 * math.dist(places[u], places[v])), 1), 10)) for u, v in pairs]


def _site(nodes: int, draw: random.Random) -> Roads:
    """Waypoints in the open: there is a road between every two."""
    places = [(draw.uniform(0, _SIDE), draw.uniform(0, _SIDE)) for _ in range(nodes)]
    return _measured(places, list(combinations(range(nodes), 2)))


def _town(nodes: int, draw: random.Random) -> Roads:
    """An uneven grid of streets, of which a few are closed."""
    cells = list(product(range(math.ceil(math.sqrt(nodes))), repeat=2))[:nodes]
    places = [[_BLOCK * index + draw.uniform(-_SHIFT, _SHIFT) for index in cell] for cell in cells]
    streets = nx.Graph((u, v) for u, v in combinations(range(nodes), 2) if math.dist(cells[u], cells[v]) == 1)
    for street in list(streets.edges):
        if draw.random() < _CLOSED_STREETS:
            streets.remove_edge(*street)
            if not nx.is_connected(streets):
                streets.add_edge(*street)
    return _measured(places, sorted(streets.edges))


def measured_maps(count: int, max_nodes: int, seed: int) -> Iterator[Graph]:
    """Sites and towns in turn. A larger `count` only adds maps."""
    for index in range(count):
        draw = random.Random(f"measured {seed} {index}")
        kind, roads_of = ("town", _town) if index % 2 else ("site", _site)
        nodes = draw.choice(_drawn_sizes(max_nodes))
        yield Graph(f"{kind}-{index}", nodes, roads_of(nodes, draw))
