"""Cyclic solutions: closed walks with agents evenly spaced on them."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from impl.model.paths import Paths
from impl.model.schedule import Loop, Schedule
from impl.numeric.arrays import Array

Team = tuple[Sequence[int], int]  # Stops in order, and how many agents go round them.

_MAX_REPEATED_ROWS = 100_000
_MOST_ROTATIONS = 24  # At most so many places on a tour are tried for its first cut.
_LARGEST_EVEN_TEAM = 16  # Every team up to this size can be spaced exactly evenly.


def nearest_neighbour_tour(paths: Paths, stops: Sequence[int]) -> list[int]:
    """Always go to the nearest stop that is left. It needs no table of distances, so it suits any size of map."""
    tour = [stops[0]]
    remaining = set(stops[1:])
    while remaining:
        tour.append(next(node for node, _, _ in paths.nearest_first(tour[-1]) if node in remaining))
        remaining.remove(tour[-1])
    return tour


def short_tour(distance: Array, stops: Sequence[int]) -> list[int]:
    """Nearest neighbour, then 2-opt. Reversals are priced in full, so one-way maps are fine."""
    tour = [stops[0]]
    remaining = np.array(stops[1:], dtype=np.int64)
    while len(remaining):
        nearest = int(distance[tour[-1], remaining].argmin())
        tour.append(int(remaining[nearest]))
        remaining = np.delete(remaining, nearest)
    ring = np.array([*tour, tour[0]])
    improved = True
    while improved:
        improved = False
        for cut in range(len(tour) - 2):
            # Price the reversal of each run that starts just after `cut`.
            inner, after = ring[cut + 1 : -1], ring[cut + 2 :]
            reversal_cost = np.append(0, np.cumsum(distance[inner[1:], inner[:-1]] - distance[inner[:-1], inner[1:]]))
            new_hops = distance[ring[cut], inner] + distance[inner[0], after]
            old_hops = distance[ring[cut], inner[0]] + distance[inner, after]
            change = new_hops + reversal_cost - old_hops
            best = int(change.argmin())
            if change[best] < 0:
                ring[cut + 1 : cut + best + 2] = inner[: best + 1][::-1].copy()
                improved = True
    return [int(node) for node in ring[:-1]]


def split_tour(distance: Array, tour: Sequence[int], parts: int) -> list[list[int]]:
    """Cut a tour into at most `parts` runs whose longest closed walk is short."""

    def runs_within(order: list[int], limit: int) -> list[list[int]]:
        along = np.append(0, np.cumsum(distance[order[:-1], order[1:]]))
        found: list[list[int]] = []
        start = 0
        while start < len(order) and len(found) <= parts:
            closed = along[start:] - along[start] + distance[order[start:], order[start]]
            stop = start + int(np.flatnonzero(closed <= limit)[-1]) + 1
            found.append(order[start:stop])
            start = stop
        return found

    best = [list(tour)]
    high = sum(int(distance[pair]) for pair in pairwise([*tour, tour[0]]))
    for shift in range(0, len(tour), 1 + len(tour) // _MOST_ROTATIONS):
        order = [*tour[shift:], *tour[:shift]]
        low = 0
        while low < high:
            # Most shifts cannot beat the best so far, which the first try shows.
            middle = (low + high) // 2 if order[0] == best[0][0] else high - 1
            found = runs_within(order, middle)
            if len(found) <= parts:
                best = found
                high = middle
            else:
                low = middle + 1
    return best


class _TeamWalk(NamedTuple):
    """A team's closed walk, the time to each of its nodes and back to the first, and its least time between agents."""

    walk: list[int]
    clock: list[int]
    agents: int
    pace: int


def _team_walk(paths: Paths, team: Team) -> _TeamWalk:
    stops, agents = team
    walk = paths.closed_walk(stops)
    hops = (paths.length(source, target) for source, target in pairwise([*walk, walk[0]]) if source != target)
    clock = list(accumulate(hops, initial=0))
    return _TeamWalk(walk, clock, agents, pace=max(1, -(-clock[-1] // agents)))


def _space_teams(
    paths: Paths, unit: Fraction, walks: Sequence[_TeamWalk], period: int, counts: Sequence[int]
) -> Schedule:
    """The schedule in which each team's agents pass each of its stops `counts[team]` times in a period."""
    loops = []
    for (walk, clock, agents, _), passes in zip(walks, counts, strict=True):
        # In one period an agent moves `passes` places along its team, which therefore splits into `groups` loops.
        groups = math.gcd(passes, agents)
        for group in range(groups):
            starts = [-(-(lap * agents + group) * period // passes) for lap in range(passes // groups)]
            times = [(start + time) * unit for start in starts for time in clock[: len(walk)]]
            loops.append(Loop(walk * len(starts), times, agents // groups))
    return Schedule.from_loops(paths.map, period * unit, loops)


def evenly_spaced(paths: Paths, unit: Fraction, teams: Sequence[Team]) -> Schedule:
    """Space each team evenly on its closed walk. `paths` measures in `unit`s, and all times are multiples of it.

    Every team keeps the pace of the slowest, waiting at its first stop.
    """
    walks = [_team_walk(paths, team) for team in teams]
    return _space_teams(paths, unit, walks, max(each.pace for each in walks), [1] * len(walks))


def spaced_within_deadlines(paths: Paths, unit: Fraction, teams: Sequence[Team]) -> Schedule | None:
    """As `evenly_spaced`, but with the shortest period in which each team keeps the deadlines of its stops.

    Returns None if there is no such period, or if it is very long.
    """
    walks = [_team_walk(paths, team) for team in teams]
    limits = []  # The longest time between agents that each team may have, or None.
    for (stops, _), each in zip(teams, walks, strict=True):
        stated = (paths.map.deadlines[stop] for stop in stops)
        deadlines = [deadline // unit for deadline in stated if deadline is not None]
        limits.append(min(deadlines) if deadlines and len(each.walk) > 1 else None)
    if any(limit is not None and limit < each.pace for limit, each in zip(limits, walks, strict=True)):
        return None
    period = 1
    while True:
        counts = [-(-period // limit) if limit else 1 for limit in limits]
        if sum((count - 1) * len(each.walk) for count, each in zip(counts, walks, strict=True)) > _MAX_REPEATED_ROWS:
            return None
        needed = max(count * each.pace for count, each in zip(counts, walks, strict=True))
        if needed <= period:
            return _space_teams(paths, unit, walks, period, counts)
        period = needed


def even_unit(rate: int, agents: int) -> Fraction:
    """A part of a tick so small that all the agents, or any small team of them, can be spaced exactly evenly."""
    return Fraction(1, rate * math.lcm(agents, *range(1, min(agents, _LARGEST_EVEN_TEAM) + 1)))
