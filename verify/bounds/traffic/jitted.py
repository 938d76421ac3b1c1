"""Compiled search for groups of needs that one passing agent cannot all serve at once."""

from typing import NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper

_LEAST_SPREAD = 1e-9  # It keeps a division safe when all needs are served equally well.


class NeedGroup(NamedTuple):
    """Some needs: their nodes, their reaches, and their shares of the prize, which add up to 1."""

    node: Array
    reach: Array
    share: Array


class PathTable(NamedTuple):
    """The best paths through each subset of a group. A subset is a bit mask."""

    total: Array  # By subset: the sum of its shares.
    collected: Array  # By subset and first need: the most that a path collects.
    second: Array  # By subset and first need: the need that this path takes next, or -1.


class RegionTraffic(NamedTuple):
    """What a region's needs are served by: the agents inside it, and the rates at which agents leave and enter."""

    inside: float
    leaving: Array
    entering: Array


@jit_helper
def _fill_table(group: NeedGroup, distance: Array, table: PathTable) -> None:
    node, reach, share = group
    total, collected, second = table
    size = len(node)
    total[0] = 0.0
    for subset in range(1, 1 << size):
        for first in range(size):
            if subset >> first & 1:
                rest = subset ^ (1 << first)
                total[subset] = total[rest] + share[first]
                best = -np.inf if rest else 0.0
                choice = -1
                for other in range(size):
                    if rest >> other & 1:
                        value = collected[rest, other] - total[rest] * distance[node[first], node[other]]
                        if value > best:
                            best, choice = value, other
                collected[subset, first] = best + share[first] * reach[first]
                second[subset, first] = choice


@jit_helper
def _best_path(group: NeedGroup, distance: Array, table: PathTable, start: int) -> tuple[float, int, int]:
    """The most that a path from `start` collects, the subset that it serves, and its first need or -1."""
    best = 0.0
    chosen = 0
    head = -1
    for first in range(len(group.node)):
        away = distance[start, group.node[first]]
        if away < group.reach[first]:
            for subset in range(1 << first, 1 << len(group.node)):
                if subset >> first & 1:
                    value = table.collected[subset, first] - table.total[subset] * away
                    if value > best:
                        best = value
                        chosen = subset
                        head = first
    return best, chosen, head


def most_collected(group: NeedGroup, distance: Array, table: PathTable, found: Array) -> None:
    """The checker's `most_collected` in floats, from every node."""
    _fill_table(group, distance, table)
    for start in range(len(found)):
        found[start] = _best_path(group, distance, table, start)[0]


@jit_helper
def _subtract_served(
    group: NeedGroup, distance: Array, table: PathTable, rates: Array, factor: float, unmet: Array
) -> None:
    """Take off what each need gets when the agents that cross at each node follow their best path."""
    _fill_table(group, distance, table)
    for start in range(len(rates)):
        if rates[start] > 0:
            _, subset, place = _best_path(group, distance, table, start)
            clock = 0.0
            at = start
            while place >= 0:
                clock += distance[at, group.node[place]]
                unmet[place] -= factor * rates[start] * (group.reach[place] - clock)
                at = group.node[place]
                following = table.second[subset, place]
                subset ^= 1 << place
                place = following


def optimise_shares(
    group: NeedGroup,
    claimed: Array,
    traffic: RegionTraffic,
    forward: Array,
    backward: Array,
    two_way: bool,
    table: PathTable,
    iterations: int,
) -> float:
    """Move the prize towards the needs that the best paths serve worst. Returns by how much `claimed` is too high."""
    size = len(group.node)
    share = group.share
    unmet = np.zeros(size)
    total_unmet = np.zeros(size)
    best_shares = share.copy()
    best = -np.inf
    for iteration in range(iterations):
        for place in range(size):
            unmet[place] = claimed[place] - traffic.inside
        _subtract_served(group, forward, table, traffic.entering, 2.0 if two_way else 1.0, unmet)
        if not two_way:
            _subtract_served(group, backward, table, traffic.leaving, 1.0, unmet)
        excess = 0.0
        most_excess = -np.inf
        spread = _LEAST_SPREAD
        for place in range(size):
            excess += share[place] * unmet[place]
            total_unmet[place] += unmet[place]
            # A mixture of the paths so far leaves no more than this unmet, so no shares can give a larger excess.
            most_excess = max(most_excess, total_unmet[place] / (iteration + 1))
        for place in range(size):
            spread = max(spread, abs(unmet[place] - excess))
            if excess > best:
                best_shares[place] = share[place]
        best = max(best, excess)
        if most_excess <= max(best, 0.0):
            break
        total = 0.0
        for place in range(size):
            share[place] *= np.exp((unmet[place] - excess) / spread / np.sqrt(iteration + 1.0))
            total += share[place]
        for place in range(size):
            share[place] /= total
    for place in range(size):
        share[place] = best_shares[place]
    return best
