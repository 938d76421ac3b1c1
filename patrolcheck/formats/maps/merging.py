"""Nodes that are no distance apart, made one."""

from collections.abc import Mapping
from fractions import Fraction

from impl.model.maps import Edge


def leaders(size: int, times: Mapping[Edge, Fraction]) -> list[int]:
    """For each node, the first of those that edges of length 0 join it to."""
    import networkx as nx

    leader = list(range(size))
    for group in nx.connected_components(nx.Graph([edge for edge, time in times.items() if not time])):
        first = min(group)
        for node in group:
            leader[node] = first
    return leader


def merged_times(times: Mapping[Edge, Fraction], leader: list[int]) -> dict[Edge, Fraction]:
    merged: dict[Edge, Fraction] = {}
    for (source, target), time in times.items():
        if leader[source] != leader[target]:
            edge = leader[source], leader[target]
            merged[edge] = min(time, merged.get(edge, time))
    return merged


def has_one_way_zeros(times: Mapping[Edge, Fraction]) -> bool:
    """Whether some node can be reached from another in no time, but not the other way round."""
    import networkx as nx

    zeros = nx.DiGraph([edge for edge, time in times.items() if not time])
    return nx.number_strongly_connected_components(zeros) != nx.number_weakly_connected_components(zeros)
