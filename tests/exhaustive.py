"""The optimum on a grid by brute force, on fractions. It shares no code with `verify`."""

from fractions import Fraction
from itertools import combinations_with_replacement, product

import networkx as nx

from tests.reference import f


def state_graph(problem, step, most):
    """Every step that keeps the deadlines and costs at most `most`. With None, only the deadlines matter.

    A position is (target, true time still to travel).
    """
    map, objective = problem.map, str(problem.objective)
    phi = dict(enumerate(map.importance))
    counts = [most is not None and (objective in ("max", "average") or phi[v] > 0) for v in phi]
    tracked = [counts[v] or map.deadlines[v] is not None for v in phi]
    starts = combinations_with_replacement([(v, 0) for v in phi], problem.agents)
    queue = [(places, (Fraction(0),) * len(phi)) for places in starts]
    graph = nx.DiGraph()
    graph.add_nodes_from(queue)
    for state in queue:
        places, idle = state
        options = [
            [(v, left)] if left else [(v, 0), *((b, w) for (a, b), w in map.edges.items() if a == v)]
            for v, left in places
        ]
        for moves in product(*options):
            reached = [min([left for target, left in moves if target == v] + [2 * step]) for v in phi]
            vectors = [
                {v: idle[v] + t if tracked[v] and 0 < t <= reached[v] else Fraction(0) for v in phi}
                for t in {step, *(t for t in reached if t < step)}
            ]
            if any(map.deadlines[v] is not None and vector[v] > map.deadlines[v] for vector in vectors for v in phi):
                continue
            value = max(f(objective, phi, vector) for vector in vectors)
            if most is None or value <= most:
                after = (
                    tuple(sorted((v, max(left - step, 0)) for v, left in moves)),
                    tuple(idle[v] + step if tracked[v] and reached[v] > step else 0 for v in phi),
                )
                queue += [] if after in graph else [after]
                graph.add_edge(
                    state, after, cost=min(value, graph.get_edge_data(state, after, {"cost": value})["cost"])
                )
    return graph


def optimum(problem, step, most):
    """The least cost that can be kept up for ever, in the terms of `reference.f`; None if it is above `most`."""
    graph, best = state_graph(problem, step, most), None
    while not nx.is_directed_acyclic_graph(graph):
        best = max(cost for _, _, cost in graph.edges(data="cost"))
        graph.remove_edges_from([(a, b) for a, b, cost in graph.edges(data="cost") if cost == best])
    return best


def feasible(problem, step):
    return not nx.is_directed_acyclic_graph(state_graph(problem, step, None))
