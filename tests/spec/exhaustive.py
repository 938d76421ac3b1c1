"""The optimum on a grid by brute force, in exact arithmetic. It shares no code with `verify`."""

from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, product
from math import lcm

import networkx as nx

from tests.spec.reference import f


def state_graph(problem, step, most):
    """Every step that keeps the deadlines and costs at most `most`. With None, only the deadlines matter.

    A position is (target, true time still to travel). States hold whole multiples of `unit`, which hash quickly.
    """
    map = problem.map
    objective = str(problem.objective)
    unit = Fraction(1, lcm(step.denominator, *(time.denominator for time in map.edges.values())))
    step = int(step / unit)
    phi = dict(enumerate(map.importance))
    onward = {v: [(v, 0), *((b, int(w / unit)) for (a, b), w in map.edges.items() if a == v)] for v in phi}
    counts = [most is not None and (objective in ("max", "average") or phi[v] > 0) for v in phi]
    tracked = [counts[v] or map.deadlines[v] is not None for v in phi]

    @cache
    def allowed_cost(idle):
        vector = {v: idle[v] * unit for v in phi}
        if any(map.deadlines[v] is not None and vector[v] > map.deadlines[v] for v in phi):
            return None
        value = f(objective, phi, vector)
        return value if most is None or value <= most else None

    starts = combinations_with_replacement([(v, 0) for v in phi], problem.agents)
    queue = [(places, (0,) * len(phi)) for places in starts]
    graph = nx.DiGraph(unit=unit)
    graph.add_nodes_from(queue)
    for state in queue:
        places, idle = state
        for moves in product(*([(v, left)] if left else onward[v] for v, left in places)):
            reached = [min([left for target, left in moves if target == v] + [2 * step]) for v in phi]
            values = [
                allowed_cost(tuple(idle[v] + t if tracked[v] and 0 < t <= reached[v] else 0 for v in phi))
                for t in {step, *(t for t in reached if t < step)}
            ]
            if any(value is None for value in values):
                continue
            after = (
                tuple(sorted((v, max(left - step, 0)) for v, left in moves)),
                tuple(idle[v] + step if tracked[v] and reached[v] > step else 0 for v in phi),
            )
            if after not in graph:
                queue.append(after)
            value = max(values)
            graph.add_edge(state, after, cost=min(value, graph.get_edge_data(state, after, {"cost": value})["cost"]))
    return graph


def optimum(problem, step, most):
    """The least cost that can be kept up for ever, in the terms of `reference.f`; None if it is above `most`."""
    graph = state_graph(problem, step, most)
    best = None
    while not nx.is_directed_acyclic_graph(graph):
        best = max(cost for _, _, cost in graph.edges(data="cost"))
        graph.remove_edges_from([(a, b) for a, b, cost in graph.edges(data="cost") if cost == best])
    return best


def feasible(problem, step):
    """Whether the deadlines can be kept for ever on the grid."""
    return not nx.is_directed_acyclic_graph(state_graph(problem, step, None))
