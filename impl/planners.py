"""The field's baselines, written from their descriptions. docs/bench.md says where each comes from."""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache

import numpy as np

from impl.exact import RESOLUTION, rounded
from impl.kernels import Array
from impl.maps import Map
from impl.paths import Paths
from impl.planning.making import Planner
from impl.planning.situation import Move, Situation
from impl.problem import Problem
from impl.schedule import Schedule
from impl.simulate import GAMMA
from impl.sparse_graphs import sparse_graph
from impl.tours import even_unit, short_tour, spaced, split_tour

_LEAST_BELIEF = 0.1  # That a move with no gain is worth making: L in the papers on GBS and SEBS.
_SOURCES_FOR_DIAMETER = 200


def greedy_random(now: Situation) -> Move:
    """Algorithm 3, with the paper's γ and λ."""
    late = now.random.random() < GAMMA
    delay = rounded(Fraction(now.random.expovariate(1)), RESOLUTION) if late else 0
    return Move(max(now.neighbours, key=now.idleness.__getitem__), delay)


def conscientious_reactive(now: Situation) -> str:
    """Go to the neighbour that this agent has itself left alone for longest."""
    return max(now.neighbours, key=now.own_idleness.__getitem__)


def random(now: Situation) -> str:
    """Go to any neighbour, each as likely as the others."""
    return now.random.choice(list(now.neighbours))


def _any_best(now: Situation, merits: Mapping[str, Fraction] | Mapping[str, float]) -> str:
    top = max(merits.values())
    best = [node for node, merit in merits.items() if merit == top]
    return best[0] if len(best) == 1 else now.random.choice(best)


def heuristic_conscientious_reactive(now: Situation) -> str:
    """Weigh a neighbour's idleness, as this agent knows it, against its distance. Each is scaled by its largest."""
    idleness = {node: now.own_idleness[node] for node in now.neighbours}
    idlest, farthest = max(idleness.values()) or 1, max(now.neighbours.values())
    return _any_best(now, {node: idleness[node] * farthest - time * idlest for node, time in now.neighbours.items()})


def _beliefs(now: Situation, saturation: float | None) -> dict[str, float]:
    """That each move is worth making. It grows exponentially with the gain, idleness ÷ travel time, up to 1."""
    map = now.problem.map
    if saturation is None:  # Twice what the shortest edge gains if the team shares a tour of typical edges.
        saturation = 2 * len(map.nodes) * float(map.mean_edge) / now.problem.agents / float(map.min_edge)
    gains = {node: float(now.idleness[node] / time) for node, time in now.neighbours.items()}
    return {node: math.pow(_LEAST_BELIEF, max(1 - gain / saturation, 0)) for node, gain in gains.items()}


def gbs(now: Situation, saturation: float | None = None) -> str:
    """Greedy Bayesian Strategy. Gains above `saturation`, the papers' M, all count the same."""
    return _any_best(now, _beliefs(now, saturation))


def sebs(now: Situation, saturation: float | None = None) -> str:
    """State Exchange Bayesian Strategy: as `gbs`, but each agent that is bound for a node about halves its appeal."""
    beliefs, alone = _beliefs(now, saturation), 1 - 0.5**now.problem.agents
    for node in beliefs:
        if others := now.destinations.count(node):
            beliefs[node] *= 0.5**others / alone
    return _any_best(now, beliefs)


class _Roads:
    """Shortest paths in floats, from each node as it is asked for."""

    def __init__(self, map: Map) -> None:
        from scipy.sparse.csgraph import dijkstra

        size = len(map.nodes)
        graph = sparse_graph(map.travel_ticks(map.rate).astype(float), map.ends, size)

        @lru_cache(maxsize=2**22 // size)
        def tree(source: int) -> tuple[Array, Array]:
            distance, before = dijkstra(graph, indices=[source], return_predecessors=True)
            return distance[0], before[0]

        self.tree, self.nearest = tree, float(map.min_edge * map.rate)
        self.farthest = max(tree(node)[0].max() for node in range(0, size, -(-size // _SOURCES_FOR_DIAMETER)))


_roads = lru_cache(maxsize=2)(_Roads)


class heuristic_cognitive_coordinated:
    """A coordinator gives each agent the best node that is no other's goal, and it goes there by a shortest path.

    A node's merit is `weight` times its idleness plus the rest times its nearness, each scaled from 0 to 1.
    """

    def __init__(self, weight: float = 0.5) -> None:
        self.weight = weight
        self.routes: dict[int, list[int]] = {}  # What is left of each, with the goal first.
        self.goals: dict[int, int] = {}

    def _new_route(self, now: Situation) -> list[int]:
        roads, here, idleness = _roads(now.problem.map), now.arrays.node, now.arrays.idleness
        distance, before = roads.tree(here)
        nearness = (roads.farthest - distance) / (roads.farthest - roads.nearest or 1)
        merit = self.weight * idleness / (idleness.max() or 1) + (1 - self.weight) * nearness
        merit[list(self.goals.values())] -= np.ptp(merit) + 1
        merit[here] = -np.inf
        route = [int(merit.argmax())]
        while before[route[-1]] != here:
            route.append(int(before[route[-1]]))
        return route

    def __call__(self, now: Situation) -> str:
        if not self.routes.get(now.agent):
            self.routes[now.agent] = self._new_route(now)
            self.goals[now.agent] = self.routes[now.agent][0]
        return now.problem.map.nodes[self.routes[now.agent].pop()]


def _tour(problem: Problem) -> tuple[Paths, Fraction, list[int]]:
    unit = even_unit(problem.map.rate, problem.agents)
    paths = Paths(problem.map, problem.map.travel_ticks(unit.denominator))
    return paths, unit, short_tour(paths.matrix, problem.watched or [0])


def cyclic(problem: Problem) -> Schedule:
    """One short tour, with all agents evenly spaced on it."""
    paths, unit, tour = _tour(problem)
    return spaced(paths, unit, [(tour, problem.agents)])


def partition(problem: Problem) -> Schedule:
    """A short tour cut into balanced parts, with one agent going round each. Spare agents park."""
    paths, unit, tour = _tour(problem)
    parts = [short_tour(paths.matrix, part) for part in split_tour(paths.matrix, tour, problem.agents)]
    return spaced(paths, unit, [(part, 1) for part in parts + [tour[:1]] * (problem.agents - len(parts))])


_ALL: tuple[Planner, ...] = (
    random,
    greedy_random,
    conscientious_reactive,
    heuristic_conscientious_reactive,
    heuristic_cognitive_coordinated,
    gbs,
    sebs,
    cyclic,
    partition,
)
BASELINES = {planner.__name__: planner for planner in _ALL}
