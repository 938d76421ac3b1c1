"""Shortest paths, in whole ticks or whole steps."""

import heapq
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from impl.kernels import Array, holding, largest
from impl.maps import Map


class Paths:
    """Shortest paths under `lengths`, which has one whole number for each edge of the map."""

    def __init__(self, map: Map, lengths: Array) -> None:
        self.map, self.lengths = map, lengths
        self._after: list[dict[int, int]] = [{} for _ in map.nodes]
        for (source, target), length in zip(map.edges, lengths.tolist(), strict=True):
            self._after[source][target] = length
        self._trees: dict[int, tuple[dict[int, int], dict[int, int]]] = {}

    @staticmethod
    def in_steps(map: Map, step: Fraction) -> "Paths":
        """On the grid, the time from one departure to the next is the travel time rounded up."""
        steps = [-(-time // step) for time in map.edges.values()]
        return Paths(map, holding(steps, 4 * max(steps)))

    def _tree(self, source: int) -> tuple[dict[int, int], dict[int, int]]:
        if source not in self._trees:
            distance, before, queue = {source: 0}, {}, [(0, source)]
            while queue:
                reached, node = heapq.heappop(queue)
                if reached > distance[node]:
                    continue
                for target, length in self._after[node].items():
                    if target not in distance or reached + length < distance[target]:
                        distance[target], before[target] = reached + length, node
                        heapq.heappush(queue, (reached + length, target))
            self._trees[source] = distance, before
        return self._trees[source]

    def length(self, source: int, target: int) -> int:
        """The length of the edge itself, which may exceed the distance."""
        return self._after[source][target]

    def distance(self, source: int, target: int) -> int:
        return self._tree(source)[0][target]

    def route(self, source: int, target: int) -> list[int]:
        """The nodes of a shortest path, with the source and without the target."""
        if self._after[source].get(target) == self._shortest_edge:
            return [source]
        before, nodes = self._tree(source)[1], []
        while target != source:
            target = before[target]
            nodes.append(target)
        return nodes[::-1]

    @cached_property
    def _shortest_edge(self) -> int:
        return int(self.lengths.min())

    def closed_walk(self, stops: Sequence[int]) -> list[int]:
        """A shortest closed walk through `stops` in that order."""
        walk = [node for index, stop in enumerate(stops) for node in self.route(stop, stops[(index + 1) % len(stops)])]
        return walk or [stops[0]]

    @cached_property
    def matrix(self) -> Array:
        """All distances, in a type that also holds the length of any tour."""
        size = len(self.map.nodes)
        far = size * largest(self.lengths)
        table = holding(np.zeros((size, size), dtype=np.int64), 4 * size * far) + far
        table[self.map.ends] = self.lengths
        np.fill_diagonal(table, 0)
        for middle in range(size):
            np.minimum(table, table[:, middle, None] + table[middle], out=table)
        return table
