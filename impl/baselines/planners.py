"""The field's baselines, written from their descriptions. docs/bench.md says where each comes from."""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache

import numpy as np

from impl.algorithms.algorithm3_simulate import GAMMA
from impl.baselines.bayesian_constants import constants_for
from impl.baselines.tours import even_unit, evenly_spaced, short_tour, split_tour
from impl.errors import InputError
from impl.model.maps import Map
from impl.model.paths import Paths
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.numeric.arrays import Array
from impl.numeric.exact import RESOLUTION, rounded
from impl.numeric.sparse_graphs import sparse_graph
from impl.planning.making import Planner
from impl.planning.situation import Move, Situation

_LEAST_BELIEF = 0.1  # That a move with no gain is worth making: L in the papers on GBS and SEBS.
_SOURCES_FOR_DIAMETER = 200
_CACHED_DISTANCES = 2**22  # For one map.


def greedy_random(now: Situation) -> Move:
    """Algorithm 3, with the paper's γ and λ: go to the idlest neighbour, and now and then leave late.

    Args:
        now: What the agent sees as it arrives at a node.

    Returns:
        The idlest neighbour, or the first of several, and the delay before leaving.
    """
    late = now.random.random() < GAMMA
    delay = rounded(Fraction(now.random.expovariate(1)), RESOLUTION) if late else 0
    return Move(max(now.neighbours, key=now.idleness.__getitem__), delay)


def conscientious_reactive(now: Situation) -> str:
    """Go to the neighbour that this agent has itself left alone for longest.

    Args:
        now: What the agent sees as it arrives at a node.

    Returns:
        That neighbour's name, or the first of several.
    """
    return max(now.neighbours, key=now.own_idleness.__getitem__)


def random(now: Situation) -> str:
    """Go to any neighbour, each as likely as the others.

    Args:
        now: What the agent sees as it arrives at a node.

    Returns:
        A neighbour's name, drawn with `now.random`.
    """
    return now.random.choice(list(now.neighbours))


def _random_best(now: Situation, merits: Mapping[str, Fraction] | Mapping[str, float]) -> str:
    top = max(merits.values())
    best = [node for node, merit in merits.items() if merit == top]
    return best[0] if len(best) == 1 else now.random.choice(best)


def heuristic_conscientious_reactive(now: Situation) -> str:
    """Weigh a neighbour's idleness, as this agent knows it, against its distance. Each is scaled by its largest.

    Args:
        now: What the agent sees as it arrives at a node.

    Returns:
        The name of the neighbour with the highest scaled idleness less scaled distance. Ties are broken at random.
    """
    idleness = {node: now.own_idleness[node] for node in now.neighbours}
    idlest = max(idleness.values()) or 1
    farthest = max(now.neighbours.values())
    merits = {node: idleness[node] * farthest - time * idlest for node, time in now.neighbours.items()}
    return _random_best(now, merits)


def _beliefs(now: Situation, saturation: float | None, tuned: bool) -> dict[str, float]:
    """The belief that each move is worth making. It grows exponentially with idleness ÷ travel time, up to 1."""
    constants = constants_for(now.problem.map, now.problem.agents, tuned)
    if saturation is None:
        saturation = constants.saturation
    gains = {
        node: float(now.idleness[node] / max(time, constants.shortest_time)) for node, time in now.neighbours.items()
    }
    return {node: math.pow(_LEAST_BELIEF, max(1 - gain / saturation, 0)) for node, gain in gains.items()}


def gbs(now: Situation, saturation: float | None = None) -> str:
    """Greedy Bayesian Strategy: go to the neighbour with the highest gain, which is idleness ÷ travel time.

    Args:
        now: What the agent sees as it arrives at a node.
        saturation: The gain above which all gains count the same, the papers' M. By default it is
            patrolling_sim's.

    Returns:
        That neighbour's name. Ties are broken at random.
    """
    return _random_best(now, _beliefs(now, saturation, tuned=True))


def sebs(now: Situation, saturation: float | None = None) -> str:
    """State Exchange Bayesian Strategy: as `gbs`, but each agent that is bound for a node about halves its appeal.

    Args:
        now: What the agent sees as it arrives at a node.
        saturation: The gain above which all gains count the same, the papers' M. By default it is
            patrolling_sim's.

    Returns:
        The name of the most appealing neighbour. Ties are broken at random.
    """
    beliefs = _beliefs(now, saturation, tuned=False)
    normalizer = 1 - 0.5**now.problem.agents
    for node in beliefs:
        if others := now.destinations.count(node):
            beliefs[node] *= 0.5**others / normalizer
    return _random_best(now, beliefs)


class _FloatPaths:
    """Shortest paths in floats, from each node as it is asked for."""

    def __init__(self, map: Map) -> None:
        from scipy.sparse.csgraph import dijkstra

        size = len(map.nodes)
        graph = sparse_graph(map.travel_ticks(map.rate).astype(float), map.ends, size)

        @lru_cache(maxsize=_CACHED_DISTANCES // size)
        def tree(source: int) -> tuple[Array, Array]:
            distance, before = dijkstra(graph, indices=[source], return_predecessors=True)
            return distance[0], before[0]

        self.tree = tree
        self.nearest = float(map.min_edge * map.rate)
        sources = range(0, size, math.ceil(size / _SOURCES_FOR_DIAMETER))
        self.farthest = max(tree(node)[0].max() for node in sources)


_float_paths = lru_cache(maxsize=2)(_FloatPaths)


class heuristic_cognitive_coordinated:
    """A coordinator gives each agent the best node that is no other's goal, and it goes there by a shortest path.

    A node's merit is `weight` times its idleness plus the rest times its nearness, each scaled from 0 to 1.
    An instance is an online planner: called with a `Situation`, it returns the next node on that agent's path.

    Args:
        weight: The share of idleness in a node's merit, from 0 to 1.
    """

    def __init__(self, weight: float = 0.5) -> None:
        self.weight = weight
        self.routes: dict[int, list[int]] = {}  # What is left of each, with the goal first.
        self.goals: dict[int, int] = {}

    def _new_route(self, now: Situation) -> list[int]:
        paths = _float_paths(now.problem.map)
        here = now.arrays.node
        idleness = now.arrays.idleness
        distance, before = paths.tree(here)
        nearness = (paths.farthest - distance) / (paths.farthest - paths.nearest or 1)
        merit = self.weight * idleness / (idleness.max() or 1) + (1 - self.weight) * nearness
        merit[list(self.goals.values())] -= np.ptp(merit) + 1  # A goal that is taken ranks below every other node.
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
    """Shortest paths, the unit of time that they count in, and a short tour of the watched nodes."""
    if not (hasattr(problem, "map") and hasattr(problem, "watched")):  # `is_online` passes a stand-in for a Problem.
        raise InputError(f"this takes a Problem(map, agents), not {type(problem).__name__}")
    unit = even_unit(problem.map.rate, problem.agents)
    paths = Paths(problem.map, problem.map.travel_ticks(unit.denominator))
    return paths, unit, short_tour(paths.matrix, problem.watched or [0])


def cyclic(problem: Problem) -> Schedule:
    """An offline planner: one short tour, with all agents evenly spaced on it.

    Args:
        problem: The map, the number of agents, and the objective, which says which nodes need visits.

    Returns:
        The schedule. It takes no account of how long the deadlines are.

    Example:
        >>> road = Map(("a", "b"), {(0, 1): Fraction(2), (1, 0): Fraction(2)})
        >>> cyclic(Problem(road, 1))
        Schedule(period 4, 2 departures, 1 agents)
    """
    paths, unit, tour = _tour(problem)
    return evenly_spaced(paths, unit, [(tour, problem.agents)])


def partition(problem: Problem) -> Schedule:
    """An offline planner: a short tour cut into balanced parts, with one agent going round each.

    Args:
        problem: The map, the number of agents, and the objective, which says which nodes need visits.

    Returns:
        The schedule, in which spare agents park. It takes no account of how long the deadlines are.

    Example:
        >>> road = Map(("a", "b"), {(0, 1): Fraction(2), (1, 0): Fraction(2)})
        >>> partition(Problem(road, 2)).parked
        {0: 0, 1: 1}
    """
    paths, unit, tour = _tour(problem)
    parts = [short_tour(paths.matrix, part) for part in split_tour(paths.matrix, tour, problem.agents)]
    spare = [tour[:1]] * (problem.agents - len(parts))  # A part with one stop parks its agent.
    return evenly_spaced(paths, unit, [(part, 1) for part in parts + spare])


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
