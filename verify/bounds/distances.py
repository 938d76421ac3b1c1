"""The distances and nodes that several bounds use."""

from collections.abc import Sequence
from fractions import Fraction

from impl.baselines.tours import nearest_neighbour_tour
from impl.model.paths import Paths
from impl.model.problem import Problem
from impl.numeric.arrays import Array


def distances(problem: Problem, nodes: Sequence[int]) -> Array:
    """Shortest travel times between `nodes`, in the map's ticks."""
    return Paths(problem.map, problem.map.travel_ticks(problem.map.rate)).among(nodes)


def rough_tour_length(problem: Problem) -> Fraction:
    """The length of some short closed walk through the watched nodes, to set the scale of a search."""
    paths = Paths(problem.map, problem.map.travel_ticks(problem.map.rate))
    tour = nearest_neighbour_tour(paths, problem.watched)
    return Fraction(sum(map(paths.distance, tour, tour[1:] + tour[:1])), problem.map.rate)


def heaviest_nodes(problem: Problem) -> tuple[Fraction, list[int]]:
    """The largest weight and the nodes that have it. Their weighted worst idleness is a lower bound on the cost."""
    top = max(problem.weights)
    return top, [node for node, weight in enumerate(problem.weights) if weight == top]
