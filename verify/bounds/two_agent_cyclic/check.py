"""The best cyclic solution, by a dynamic program over subsets or from bounds on tours."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from impl.model.problem import Problem
from impl.numeric.arrays import Array
from verify.bounds.distances import distances, heaviest_nodes
from verify.bounds.proof import Proof, require
from verify.bounds.shortest_tour import evidence as tours
from verify.bounds.shortest_tour.check import leaf_bounds
from verify.bounds.shortest_tour.walks import Walks
from verify.bounds.two_agent_cyclic.evidence import Evidence, Part

MAX_SUBSET_NODES = 21


def subset_tours(distance: Array) -> Array:
    """The shortest closed walk through each subset of the nodes, indexed by bit mask (Held and Karp)."""
    size = len(distance)
    unreachable = int(distance.sum()) + 1
    tours = np.zeros(2**size, dtype=distance.dtype)
    for start in range(1, size):  # The subsets whose highest node is `start`.
        masks = np.arange(2**start)
        # paths[last, mask]: the shortest path from `start` through the mask that ends at `last`.
        paths = np.full((start, 2**start), unreachable, dtype=distance.dtype)
        paths[np.arange(start), 2 ** np.arange(start)] = distance[start, :start]
        members = np.bitwise_count(masks)
        for count in range(1, start):
            layer = masks[members == count]
            known = paths[:, layer]
            for last in range(start):
                free = ((layer >> last) & 1) == 0
                paths[last, layer[free] | (1 << last)] = (known[:, free] + distance[:start, last, None]).min(axis=0)
        tours[2**start + 1 : 2 ** (start + 1)] = (paths + distance[:start, start, None]).min(axis=0)[1:]
    return tours


def _splits(nodes: int) -> Iterator[int]:
    """Each way to split a bit mask in two, given by the part that has its highest bit."""
    part = (nodes - 1) & nodes
    while part > nodes ^ part:
        yield part
        part = (part - 1) & nodes


def best_cyclic_cost(distance: Array, agents: int) -> Fraction:
    """The least cost in ticks over all partitions, closed walks and shares of the agents, with even spacing."""
    tours = subset_tours(distance)
    if agents == 2:
        return min(Fraction(int(tours[-1]), 2), Fraction(int(np.maximum(tours, tours[::-1]).min())))

    parts_per_tick = math.lcm(*range(1, agents + 1))  # So that every share of a tour is a whole number.
    lengths = [length * parts_per_tick for length in map(int, tours)]

    @cache
    def best(nodes: int, team: int) -> int:
        cost = lengths[nodes] // team
        for share in range(1, team):
            for part in _splits(nodes):
                if (cost_of_part := lengths[part] // share) < cost:
                    cost = min(cost, max(cost_of_part, best(nodes ^ part, team - share)))
        return cost

    return Fraction(best(len(tours) - 1, agents), parts_per_tick)


def cuts_relied_on(evidence: tours.Evidence) -> list[frozenset[int]]:
    """The cuts on which the tree branches, or to which some leaf gives a dual."""
    numbers = {entry.number for entry in evidence.tree if entry.kind == "cut"}
    numbers |= {cut for entry in evidence.tree if isinstance(entry, tours.Leaf) for cut, _ in entry.duals}
    return [frozenset(evidence.cuts[number]) for number in sorted(numbers)]


def on_one_side(part: frozenset[int], cut: frozenset[int]) -> bool:
    return part <= cut or part.isdisjoint(cut)


def _proved_cyclic_cost(distance: Array, whole: tours.Evidence, parts: Sequence[Part]) -> Fraction:
    """A lower bound on every cyclic solution, in ticks.

    Two tours that together cross all the cuts are as long as one. If they miss a cut, each covers one side of it.
    """
    bounds = [Fraction(min(leaf_bounds(Walks(distance), whole)), 2)]
    for nodes, tour in parts:
        distinct = len(set(nodes)) == len(nodes)
        require(distinct and len(nodes) > 1 and min(nodes) >= 0, "a part is malformed")
        bounds.append(Fraction(min(leaf_bounds(Walks(distance[np.ix_(nodes, nodes)]), tour))))
    node_sets = [frozenset(part.nodes) for part in parts]
    for cut in cuts_relied_on(whole):
        require(any(on_one_side(part, cut) for part in node_sets), "the agents might split along a cut")
    return min(bounds)


def check(problem: Problem, proof: Proof, evidence: Evidence) -> None:
    """Afshani et al. (arXiv 2203.07280): for two agents on a symmetric map, some cyclic solution is optimal."""
    weight, nodes = heaviest_nodes(problem)
    require(problem.agents == 2, "this argument is for two agents")
    require(evidence.whole or len(nodes) <= MAX_SUBSET_NODES, "so many nodes need tour bounds as evidence")
    distance = distances(problem, nodes)
    require((distance == distance.T).all(), "the map is not symmetric")
    if evidence.whole is None:
        least = best_cyclic_cost(distance, 2)
    else:
        least = _proved_cyclic_cost(distance, evidence.whole, evidence.parts)
    require(weight * least / problem.map.rate >= proof.bound, "a cyclic solution is cheaper")
