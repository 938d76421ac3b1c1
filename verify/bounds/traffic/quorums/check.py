"""Try every order of stops by which a few agents could keep some nodes through their shadows. See docs/bounds.md.

A zone has a row of limits for each agent, and a last one for the clock. Limits are whole numbers or infinite.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import ge
from typing import NamedTuple

from verify.bounds.proof import Rejected
from verify.bounds.traffic.evidence import Shadow

_MOST_ZONES = 20_000  # It keeps the check of any file short.

Limits = tuple[float, ...]


class TooManyZones(Rejected):
    """The quorum may be true, but it is too large to check."""


class Zone(NamedTuple):
    places: tuple[int, ...]
    rows: tuple[Limits, ...]


def _after_stop(zone: Zone, mover: int, node: int, trip: int, leads: Sequence[float], window: int) -> Zone:
    """`leads` has, for each row, the most by which the stop's start can follow that row's time."""
    movers = [limit - trip for limit in zone.rows[mover]]
    rows = []
    for agent, (row, lead) in enumerate(zip(zone.rows, leads, strict=True)):
        if agent == mover:
            limits = [*movers[:node], window, *movers[node + 1 :]]
        else:
            limits = [min(own, through + lead) for own, through in zip(row, movers, strict=True)]
            limits[node] = math.inf
        rows.append(tuple(limits))
    places = (*zone.places[:mover], node, *zone.places[mover + 1 :])
    order = sorted(range(len(places)), key=places.__getitem__)
    return Zone(tuple(places[agent] for agent in order), (*(rows[agent] for agent in order), rows[-1]))


def _next_zones(zone: Zone, due: list[int], travel: Sequence[Sequence[int]], windows: Sequence[int]) -> Iterator[Zone]:
    of_due = [min(row[node] for node in due) for row in zone.rows]
    farthest = [*(max(travel[place]) for place in zone.places), math.inf]
    for node, window in enumerate(windows):
        least = [min(limit, row[node]) for limit, row in zip(of_due, zone.rows, strict=True)]
        leads = list(map(min, least, farthest))
        for mover, place in enumerate(zone.places):
            if travel[place][node] <= least[mover]:
                yield _after_stop(zone, mover, node, travel[place][node], leads, window)


def _can_reach(zone: Zone, node: int, travel: Sequence[Sequence[int]]) -> bool:
    return any(row[node] >= travel[place][node] for place, row in zip(zone.places, zone.rows, strict=False))


@lru_cache(maxsize=1000)
def too_few(
    agents: int, trips: tuple[tuple[int, ...], ...], windows: tuple[int, ...], shadows: tuple[Shadow, ...]
) -> bool:
    """Whether the agents must miss a window. `trips` has the least time between two stops."""
    start = max(shadow.after for shadow in shadows)  # The clock reads 0 so long before the instant in question.
    from_start = tuple(start - shadow.after for shadow in shadows)
    travel = (*trips, from_start)
    goals = [start + shadow.before for shadow in shadows]
    first_due = tuple(time + window for time, window in zip(from_start, windows, strict=True))
    waiting = deque([Zone((len(trips),) * agents, (first_due,) * (agents + 1))])
    expanded: defaultdict[tuple[int, ...], list[Limits]] = defaultdict(list)
    count = 0
    while waiting:
        if count > _MOST_ZONES:
            raise TooManyZones(f"a quorum takes more than {_MOST_ZONES:,} zones")
        zone = waiting.popleft()
        due = [node for node, goal in enumerate(goals) if zone.rows[-1][node] < goal]
        if not due:
            return False
        if not all(_can_reach(zone, node, travel) for node in due):
            continue
        limits = sum(zone.rows, ())
        if not any(all(map(ge, earlier, limits)) for earlier in reversed(expanded[zone.places])):
            expanded[zone.places].append(limits)
            count += 1
            waiting += _next_zones(zone, due, travel, windows)
    return True
