"""Shortest paths, in whole ticks or whole steps."""

import heapq
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from impl.model.maps import Map
from impl.numeric.arrays import Array, as_int_array, largest_magnitude
from impl.numeric.sparse_graphs import sparse_graph

_SCIPY_FROM = 300  # Nodes. Below this, NumPy has all distances before SciPy has loaded.
_EXACT_FLOATS = 2**53
_PYTHON_SLOWDOWN = 15  # A search in plain Python takes about so many times as long as one of SciPy's.

_Tree = dict[int, tuple[int, int]]  # For each node reached so far, its distance and the node before it.


class Paths:
    """Shortest paths under `lengths`, which has one whole number for each edge of the map."""

    def __init__(self, map: Map, lengths: Array) -> None:
        self.map = map
        self.lengths = lengths
        self._successors: list[dict[int, int]] = [{} for _ in map.nodes]
        for (source, target), length in zip(map.edges, lengths.tolist(), strict=True):
            self._successors[source][target] = length
        self._trees: dict[int, tuple[_Tree, Iterator[tuple[int, int, int]]]] = {}

    @staticmethod
    def in_steps(map: Map, step: Fraction) -> "Paths":
        """On the grid, the time from one departure to the next is the travel time rounded up."""
        ticks = step * map.rate
        steps = -(-map.travel_ticks(map.rate).astype(object) * ticks.denominator // ticks.numerator)
        return Paths(map, as_int_array(steps, 4 * largest_magnitude(steps)))

    def nearest_first(self, source: int) -> Iterator[tuple[int, int, int]]:
        """Dijkstra's algorithm, run lazily. It yields each node, its distance, and the node before it."""
        distance = {source: 0}
        before = {source: source}
        queue = [(0, source)]
        while queue:
            reached, node = heapq.heappop(queue)
            if reached > distance[node]:
                continue
            yield node, reached, before[node]
            for target, length in self._successors[node].items():
                if target not in distance or reached + length < distance[target]:
                    distance[target], before[target] = reached + length, node
                    heapq.heappush(queue, (reached + length, target))

    def _tree(self, source: int, target: int) -> _Tree:
        """The search from `source`, continued only until it reaches `target`: on a large map that is mostly near."""
        if source not in self._trees:
            self._trees[source] = {}, self.nearest_first(source)
        tree, search = self._trees[source]
        while target not in tree:
            node, reached, before = next(search)
            tree[node] = reached, before
        return tree

    def length(self, source: int, target: int) -> int:
        """The length of the edge itself, which may exceed the distance."""
        return self._successors[source][target]

    def distance(self, source: int, target: int) -> int:
        return self._tree(source, target)[target][0]

    def route(self, source: int, target: int) -> list[int]:
        """The nodes of a shortest path, with the source and without the target."""
        if self._successors[source].get(target) == self._shortest_edge:
            return [source]
        tree = self._tree(source, target)
        nodes = []
        while target != source:
            target = tree[target][1]
            nodes.append(target)
        return nodes[::-1]

    @cached_property
    def _shortest_edge(self) -> int:
        return int(self.lengths.min())

    def closed_walk(self, stops: Sequence[int]) -> list[int]:
        """A shortest closed walk through `stops` in that order."""
        walk = [node for index, stop in enumerate(stops) for node in self.route(stop, stops[(index + 1) % len(stops)])]
        return walk or [stops[0]]

    def among(self, nodes: Sequence[int]) -> Array:
        """The distances between some nodes. A few nodes of a large map need no table of all the rest."""
        if len(self.map.nodes) < _SCIPY_FROM or len(nodes) * _PYTHON_SLOWDOWN > len(self.map.nodes):
            return self.matrix[np.ix_(nodes, nodes)]
        rows = []
        for source in nodes:
            reached = {node: distance for node, distance, _ in self.nearest_first(source)}
            rows.append([reached[target] for target in nodes])
        table = np.array(rows, dtype=object)
        return as_int_array(table, 4 * len(nodes) ** 2 * largest_magnitude(table))

    def next_nodes(self) -> Array:
        """[source, target]: the node after `source` on a shortest path. Of several, the one with the shortest edge."""
        first = self.map.first_edge
        targets = self.map.ends[1]
        table = np.zeros(self.matrix.shape, dtype=np.int64)
        for source in range(len(table)):
            edges = first[source] + np.argsort(self.lengths[first[source] : first[source + 1]], kind="stable")
            distance_by_edge = self.lengths[edges, None] + self.matrix[targets[edges]]
            table[source] = targets[edges][distance_by_edge.argmin(axis=0)]
        return table

    @cached_property
    def matrix(self) -> Array:
        """All distances, in a type that also holds the length of any tour."""
        size = len(self.map.nodes)
        far = size * largest_magnitude(self.lengths)  # Longer than any shortest path.
        if size >= _SCIPY_FROM and far < _EXACT_FLOATS:
            from scipy.sparse.csgraph import shortest_path

            found = shortest_path(sparse_graph(self.lengths.astype(float), self.map.ends, size))
            return as_int_array(found.astype(np.int64), 4 * size * far)
        table = as_int_array(np.zeros((size, size), dtype=np.int64), 4 * size * far) + far
        table[self.map.ends] = self.lengths
        np.fill_diagonal(table, 0)
        for middle in range(size):  # Floyd and Warshall's algorithm.
            np.minimum(table, table[:, middle, None] + table[middle], out=table)
        return table
