"""Bounds from theorems about tours: one agent's shortest closed walk, and the best cyclic solution."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from impl.kernels import Array
from impl.problem import Problem
from verify.checkers.evidence import distances, heaviest, require, whole_numbers
from verify.transfer import Proof

DUAL_SCALE = 2**24
MAX_SUBSET_NODES = 21

Range = tuple[int, int | None]


class Walks:
    """Closed walks through all nodes, as counts of edges. An edge that two shorter ones replace is left out.

    A walk crosses every cut an even number of times, at least twice. A shortest one uses an edge at most `most` times.
    """

    def __init__(self, distance: Array) -> None:
        self.size, self.symmetric = len(distance), bool((distance == distance.T).all())
        needed = distance > 0
        for middle in range(self.size):
            through = distance[:, middle, None] + distance[middle] > distance
            through[middle, :] = through[:, middle] = True
            needed &= through
        self.source, self.target = np.nonzero(np.triu(needed) if self.symmetric else needed)
        self.length, self.most = distance[self.source, self.target], 2 if self.symmetric else self.size

    def crossing(self, nodes: Sequence[int]) -> Array:
        inside = np.zeros(self.size, dtype=bool)
        inside[list(nodes)] = True
        require(0 < inside.sum() < self.size, "a cut does not split the nodes")
        return np.flatnonzero(inside[self.source] != inside[self.target])

    def dual_bound(
        self,
        cuts: Sequence[Sequence[int]],
        ranges: Mapping[tuple[str, int], Range],
        duals: Sequence[Sequence[int]],
        potentials: Sequence[int],
    ) -> int:
        """By weak duality, in whole numbers: no walk whose counts lie in `ranges` is shorter than this."""
        reduced, total = self.length.astype(object) * DUAL_SCALE, 0
        if not self.symmetric:
            potential = np.array(potentials, dtype=object)
            reduced += potential[self.target] - potential[self.source]
        for cut, dual in duals:
            low, high = ranges.get(("cut", cut), (2, None))
            require(dual >= 0 or high is not None, "a dual has the wrong sign")
            reduced[self.crossing(cuts[cut])] -= dual
            total += dual * (low if dual >= 0 else high or 0)
        lows, highs = np.zeros(len(reduced), dtype=object), np.full(len(reduced), self.most, dtype=object)
        for (kind, edge), (low, high) in ranges.items():
            if kind == "edge":
                lows[edge], highs[edge] = low, self.most if high is None else high
        return -(-int(total + np.where(reduced > 0, reduced * lows, reduced * highs).sum()) // DUAL_SCALE)


def branches(
    ranges: Mapping[tuple[str, int], Range], kind: str, index: int, at: int
) -> list[dict[tuple[str, int], Range]]:
    """The count is at most `at`, or it is the next possible value or more."""
    low, high = ranges.get((kind, index), (2 if kind == "cut" else 0, None))
    require(kind == "edge" or (kind == "cut" and at % 2 == 0), "a branch leaves cases out")
    return [{**ranges, (kind, index): span} for span in ((low, at), (at + (2 if kind == "cut" else 1), high))]


def check_tour(problem: Problem, proof: Proof) -> None:
    """A tree of branches, in preorder, with a dual solution at each leaf."""
    weight, nodes = heaviest(problem)
    require(problem.agents == 1 and len(nodes) > 1, "the shortest tour bounds only a single agent")
    walks = Walks(distances(problem, nodes))
    pending: list[dict[tuple[str, int], Range]] = [{}]
    for kind, first, second in proof.evidence["tree"]:
        require(pending, "the tree has too many entries")
        if kind == "leaf":
            require(whole_numbers([*second, *(n for dual in first for n in dual)]), "a dual is not a whole number")
            bound = walks.dual_bound(proof.evidence["cuts"], pending.pop(), first, second)
            require(weight * Fraction(bound, problem.map.rate) >= proof.bound, "a leaf falls short of the bound")
        else:
            require(whole_numbers([first, second]) and first >= 0, "a branch is not in whole numbers")
            pending += branches(pending.pop(), kind, first, second)[::-1]
    require(not pending, "the tree leaves cases out")


def subset_tours(distance: Array) -> Array:
    """The shortest closed walk through each subset of the nodes, indexed by bit mask (Held and Karp)."""
    size, far = len(distance), int(distance.sum()) + 1
    tours = np.zeros(2**size, dtype=distance.dtype)
    for start in range(1, size):  # The subsets whose highest node is `start`.
        masks = np.arange(2**start)
        paths = np.full((start, 2**start), far, dtype=distance.dtype)  # From `start` through a mask to its last node.
        paths[np.arange(start), 2 ** np.arange(start)] = distance[start, :start]
        members = np.bitwise_count(masks)
        for count in range(1, start):
            layer = masks[members == count]
            known = paths[:, layer]
            for last in range(start):
                free = layer >> last & 1 == 0
                paths[last, layer[free] | 1 << last] = (known[:, free] + distance[:start, last, None]).min(axis=0)
        tours[2**start + 1 : 2 ** (start + 1)] = (paths + distance[:start, start, None]).min(axis=0)[1:]
    return tours


def best_cyclic_cost(distance: Array, agents: int) -> Fraction:
    """Over all partitions, closed walks and shares of the agents, with even spacing. In ticks."""
    tours = subset_tours(distance)
    if agents == 2:
        return min(Fraction(int(tours[-1]), 2), Fraction(int(np.maximum(tours, tours[::-1]).min())))

    @cache
    def best(nodes: int, team: int) -> Fraction:
        cost, part = Fraction(int(tours[nodes]), team), nodes
        while (part := (part - 1) & nodes) > nodes ^ part:
            for share in range(1, team):
                cost = min(cost, max(Fraction(int(tours[part]), share), best(nodes ^ part, team - share)))
        return cost

    return best(len(tours) - 1, agents)


def check_cyclic(problem: Problem, proof: Proof) -> None:
    """Afshani et al. (arXiv 2203.07280): for two agents on a symmetric map, some cyclic solution is optimal."""
    weight, nodes = heaviest(problem)
    require(problem.agents == 2 and len(nodes) <= MAX_SUBSET_NODES, "this argument is for two agents and few nodes")
    distance = distances(problem, nodes)
    require((distance == distance.T).all(), "the map is not symmetric")
    require(weight * best_cyclic_cost(distance, 2) / problem.map.rate >= proof.bound, "a cyclic solution is cheaper")
