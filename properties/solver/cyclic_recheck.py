"""A second opinion on a schedule that seems to beat every cyclic solution. It is slow, plain, and uses no engine."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, permutations, product

from impl.model.problem import Problem
from impl.model.schedule import Schedule, unroll

_PERIODS = 3  # Every node is visited in each, so all but the last show every gap.


def cyclic_cost_by_enumeration(problem: Problem) -> Fraction:
    """Try every group of nodes, every order of visits and every share of the agents."""
    nodes = range(len(problem.map.nodes))
    far = sum(problem.map.edges.values(), Fraction(0))
    distance = {(u, v): Fraction(0) if u == v else problem.map.edges.get((u, v), far) for u in nodes for v in nodes}
    for via, u, v in product(nodes, repeat=3):
        distance[u, v] = min(distance[u, v], distance[u, via] + distance[via, v])

    @cache
    def tour(first: int, others: tuple[int, ...]) -> Fraction:
        walks = ((first, *order, first) for order in permutations(others))
        return min(sum((distance[hop] for hop in pairwise(walk)), Fraction(0)) for walk in walks)

    @cache
    def best(left: tuple[int, ...], agents: int) -> Fraction:
        first, others = left[0], left[1:]
        costs = [tour(first, others) / agents]
        for size, crew in product(range(len(others)), range(1, agents)):
            for group in combinations(others, size):
                rest = tuple(node for node in others if node not in group)
                costs.append(max(tour(first, group) / crew, best(rest, agents - crew)))
        return min(costs)

    return best(tuple(nodes), problem.agents)


def longest_gap(schedule: Schedule) -> Fraction | float:
    """The longest that a node is left alone, read off a log of the schedule. Making the log checks every move."""
    period = schedule.period
    # A log puts an agent that starts on an edge on the edge's end, so its beginning has stays that the schedule lacks.
    start = period + max(schedule.map.edges.values())
    end = start + (_PERIODS - 1) * period
    rows = list(unroll(schedule, end + period))
    longest = Fraction(0)
    for node in schedule.map.nodes:
        stays = sorted((row.time - row.dwell, row.time) for row in rows if row.node == node)
        watched_until = start
        for arrival, departure in stays:
            if watched_until < end:
                longest = max(longest, arrival - watched_until)
                watched_until = max(watched_until, departure)
        if watched_until < end:
            return math.inf
    return longest


def beats_every_cyclic_solution(problem: Problem, schedule: Schedule) -> bool:
    fits = schedule.map == problem.map and len(schedule.agents) <= problem.agents
    return fits and longest_gap(schedule) < cyclic_cost_by_enumeration(problem)
