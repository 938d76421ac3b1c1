"""Small builders and comparisons that tests share."""

import math
from fractions import Fraction

from impl.costs import raised_between
from impl.maps import Map


def make_map(edges, both_ways=True, importance=None, deadlines=None):
    """From "ab2 bc1/2": nodes are single characters."""
    times = {(word[0], word[1]): Fraction(word[2:]) for word in edges.split()}
    times = ({(v, u): time for (u, v), time in times.items()} if both_ways else {}) | times
    nodes = sorted({node for edge in times for node in edge})
    return Map(
        tuple(nodes),
        {(nodes.index(u), nodes.index(v)): time for (u, v), time in times.items()},
        tuple(Fraction((importance or {}).get(node, 1)) for node in nodes),
        tuple(Fraction(deadlines[node]) if node in (deadlines or {}) else None for node in nodes),
    )


def rows(text):
    """From "0 0 a x; 2 0 b x"."""
    return [(Fraction(t), Fraction(r), v, a) for t, r, v, a in map(str.split, text.split(";"))]


def phi(map):
    return dict(zip(map.nodes, map.importance, strict=True))


def travel_times(map):
    return {(map.nodes[u], map.nodes[v]): time for (u, v), time in map.edges.items()}


def powered(cost, objective):
    """A cost in the terms of `reference.f`."""
    return raised_between(cost, objective.power)[1] if objective.kind == "norm" else cost


def same(cost, expected, objective):
    if isinstance(expected, float):
        return math.isclose(powered(cost, objective), expected, rel_tol=1e-12)
    return powered(cost, objective) == expected
