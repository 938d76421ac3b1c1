"""Compiled search for groups of needs that one passing agent cannot all serve at once."""

from typing import NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.jit import jit_helper


class Group(NamedTuple):
    """Some needs: their nodes, their reaches, and their shares of the prize, which add up to 1."""

    node: Array
    reach: Array
    share: Array


class HaulTable(NamedTuple):
    """By subset of a group: its total share, and the best path through it from each first need."""

    total: Array
    haul: Array
    second: Array


class Traffic(NamedTuple):
    """What a region's needs are served by: the agents inside it, and the rates at which agents leave and enter."""

    inside: float
    leaving: Array
    entering: Array


@jit_helper
def _fill(group: Group, distance: Array, table: HaulTable) -> None:
    node, reach, share = group
    total, haul, second = table
    size = len(node)
    total[0] = 0.0
    for subset in range(1, 1 << size):
        for first in range(size):
            if subset >> first & 1:
                rest = subset ^ 1 << first
                total[subset] = total[rest] + share[first]
                best, choice = -np.inf if rest else 0.0, -1
                for other in range(size):
                    if rest >> other & 1:
                        value = haul[rest, other] - total[rest] * distance[node[first], node[other]]
                        if value > best:
                            best, choice = value, other
                haul[subset, first], second[subset, first] = best + share[first] * reach[first], choice


@jit_helper
def _best_path(group: Group, distance: Array, table: HaulTable, start: int) -> tuple[float, int, int]:
    best, chosen, head = 0.0, 0, -1
    for first in range(len(group.node)):
        away = distance[start, group.node[first]]
        if away < group.reach[first]:
            for subset in range(1 << first, 1 << len(group.node)):
                if subset >> first & 1:
                    value = table.haul[subset, first] - table.total[subset] * away
                    if value > best:
                        best, chosen, head = value, subset, first
    return best, chosen, head


def hauls(group: Group, distance: Array, table: HaulTable, found: Array) -> None:
    """The checker's `best_hauls` in floats, from every node."""
    _fill(group, distance, table)
    for start in range(len(found)):
        found[start] = _best_path(group, distance, table, start)[0]


@jit_helper
def _serve(group: Group, distance: Array, table: HaulTable, rates: Array, factor: float, unmet: Array) -> None:
    """Take off what each need gets when the agents that cross at each node follow their best path."""
    _fill(group, distance, table)
    for start in range(len(rates)):
        if rates[start] > 0:
            _, subset, place = _best_path(group, distance, table, start)
            clock, at = 0.0, start
            while place >= 0:
                clock += distance[at, group.node[place]]
                unmet[place] -= factor * rates[start] * (group.reach[place] - clock)
                at, subset, place = group.node[place], subset ^ 1 << place, table.second[subset, place]


def reshare(
    group: Group,
    claimed: Array,
    traffic: Traffic,
    forward: Array,
    backward: Array,
    two_way: bool,
    table: HaulTable,
    rounds: int,
) -> float:
    """Move the prize towards the needs that the best paths serve worst. Returns by how much `claimed` is too high."""
    size, share = len(group.node), group.share
    unmet, ever_unmet, kept, best = np.zeros(size), np.zeros(size), share.copy(), -np.inf
    for turn in range(rounds):
        for place in range(size):
            unmet[place] = claimed[place] - traffic.inside
        _serve(group, forward, table, traffic.entering, 2.0 if two_way else 1.0, unmet)
        if not two_way:
            _serve(group, backward, table, traffic.leaving, 1.0, unmet)
        excess, hope, spread = 0.0, -np.inf, 1e-9
        for place in range(size):
            excess += share[place] * unmet[place]
            ever_unmet[place] += unmet[place]
            hope = max(hope, ever_unmet[place] / (turn + 1))  # A mixture of the paths so far leaves no more than this.
        for place in range(size):
            spread = max(spread, abs(unmet[place] - excess))
            kept[place] = share[place] if excess > best else kept[place]
        best = max(best, excess)
        if hope <= max(best, 0.0):
            break
        total = 0.0
        for place in range(size):
            share[place] *= np.exp((unmet[place] - excess) / spread / np.sqrt(turn + 1.0))
            total += share[place]
        for place in range(size):
            share[place] /= total
    for place in range(size):
        share[place] = kept[place]
    return best
