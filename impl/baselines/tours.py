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


def nearest_neighbour_tour(paths: Paths, stops: Sequence[int]) -> list[int]:
    """Always on to the nearest stop that is left. It needs no table of distances, so it suits any size of map."""
    tour, remaining = [stops[0]], set(stops[1:])
    while remaining:
        tour.append(next(node for node, _, _ in paths.nearest_first(tour[-1]) if node in remaining))
        remaining.remove(tour[-1])
    return tour


def short_tour(distance: Array, stops: Sequence[int]) -> list[int]:
    """Nearest neighbour, then 2-opt. Reversals are priced in full, so one-way maps are fine."""
    tour, remaining = [stops[0]], np.array(stops[1:], dtype=np.int64)
    while len(remaining):
        nearest = int(distance[tour[-1], remaining].argmin())
        tour.append(int(remaining[nearest]))
        remaining = np.delete(remaining, nearest)
    ring, improved = np.array([*tour, tour[0]]), True
    while improved:
        improved = False
        for cut in range(len(tour) - 2):
            inner, after = ring[cut + 1 : -1], ring[cut + 2 :]
            turned = np.append(0, np.cumsum(distance[inner[1:], inner[:-1]] - distance[inner[:-1], inner[1:]]))
            joined = distance[ring[cut], inner] + distance[inner[0], after] + turned
            change = joined - distance[ring[cut], inner[0]] - distance[inner, after]
            if change[best := int(change.argmin())] < 0:
                ring[cut + 1 : cut + best + 2] = inner[: best + 1][::-1].copy()
                improved = True
    return [int(node) for node in ring[:-1]]


def split_tour(distance: Array, tour: Sequence[int], parts: int) -> list[list[int]]:
    """Cut a tour into at most `parts` runs whose longest closed walk is short."""

    def runs(order: list[int], limit: int) -> list[list[int]]:
        along = np.append(0, np.cumsum(distance[order[:-1], order[1:]]))
        found: list[list[int]] = []
        start = 0
        while start < len(order) and len(found) <= parts:
            closed = along[start:] - along[start] + distance[order[start:], order[start]]
            stop = start + int(np.flatnonzero(closed <= limit)[-1]) + 1
            found.append(order[start:stop])
            start = stop
        return found

    best, high = [list(tour)], sum(int(distance[pair]) for pair in pairwise([*tour, tour[0]]))
    for shift in range(0, len(tour), 1 + len(tour) // 24):
        order, low = [*tour[shift:], *tour[:shift]], 0
        while low < high:
            # Most shifts cannot beat the best so far, which the first try shows.
            middle = (low + high) // 2 if order[0] == best[0][0] else high - 1
            if len(found := runs(order, middle)) <= parts:
                best, high = found, middle
            else:
                low = middle + 1
    return best


class _Round(NamedTuple):
    """A team's closed walk, the time to each of its nodes and back to the first, and its least time between agents."""

    walk: list[int]
    clock: list[int]
    agents: int
    pace: int


def _round(paths: Paths, team: Team) -> _Round:
    walk = paths.closed_walk(team[0])
    hops = (paths.length(*hop) for hop in pairwise([*walk, walk[0]]) if hop[0] != hop[1])
    clock = list(accumulate(hops, initial=0))
    return _Round(walk, clock, team[1], max(1, -(-clock[-1] // team[1])))


def _laid_out(paths: Paths, unit: Fraction, rounds: Sequence[_Round], period: int, counts: Sequence[int]) -> Schedule:
    loops = []
    for (walk, clock, agents, _), turns in zip(rounds, counts, strict=True):
        # In one period an agent moves `turns` places along its team, which therefore splits into `groups` loops.
        groups = math.gcd(turns, agents)
        for group in range(groups):
            starts = [-(-(lap * agents + group) * period // turns) for lap in range(turns // groups)]
            times = [(start + time) * unit for start in starts for time in clock[: len(walk)]]
            loops.append(Loop(walk * len(starts), times, agents // groups))
    return Schedule.from_loops(paths.map, period * unit, loops)


def evenly_spaced(paths: Paths, unit: Fraction, teams: Sequence[Team]) -> Schedule:
    """Space each team evenly on its closed walk. `paths` measures in `unit`s, and all times are multiples of it.

    Every team keeps the pace of the slowest, waiting at its first stop.
    """
    walks = [_round(paths, team) for team in teams]
    return _laid_out(paths, unit, walks, max(each.pace for each in walks), [1] * len(walks))


def spaced_within_deadlines(paths: Paths, unit: Fraction, teams: Sequence[Team]) -> Schedule | None:
    """The same, with the shortest period in which each team keeps the deadlines of its stops. None if there is
    none, or it is very long.
    """
    walks, limits = [_round(paths, team) for team in teams], []
    for (stops, _), each in zip(teams, walks, strict=True):
        deadlines = [limit // unit for stop in stops if (limit := paths.map.deadlines[stop]) is not None]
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
            return _laid_out(paths, unit, walks, period, counts)
        period = needed


def even_unit(rate: int, agents: int) -> Fraction:
    """A part of a tick so small that any team of up to `agents` (or 16) can be spaced exactly evenly."""
    return Fraction(1, rate * math.lcm(agents, *range(1, min(agents, 16) + 1)))
