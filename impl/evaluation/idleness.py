"""Idleness over time, as the list of gaps: the stretches during which a node has no agent on it."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from impl.evaluation.supported import require_evaluable
from impl.model.maps import Map
from impl.model.schedule import Schedule
from impl.model.strategy import Departures, Strategy
from impl.numeric.arrays import Array, as_int_array, largest_magnitude
from impl.numeric.jit import jit_when_large


@jit_when_large
def _sweep(
    arrive: Array,
    arrive_node: Array,
    depart: Array,
    depart_node: Array,
    end: int,
    left: Array,
    gap_node: Array,
    gap_begin: Array,
    gap_end: Array,
    gap_total: Array,
) -> tuple[int, int, int]:
    """Fill the gaps from time 0 to `end`. Returns how many an arrival ends, how many there are, and I̲ or 0."""
    size = len(left)
    present = np.zeros(size, dtype=np.int64)
    recently_left = np.empty(size + len(depart), dtype=np.int32)  # A stack: the node that was left last is on top.
    for node in range(size):
        recently_left[node] = node
    top = size
    idle = size  # How many nodes have no agent.
    sum_left = end * 0  # The sum of the times at which those were left. `end * 0` is a zero of the ticks' type.
    arrival = departure = gaps = 0
    least = end * 0
    while True:
        arrives = arrival < len(arrive) and arrive[arrival] <= end
        now = arrive[arrival] if arrives else end
        while departure < len(depart) and depart[departure] < now:
            node = depart_node[departure]
            present[node] -= 1
            if present[node] == 0:
                left[node] = depart[departure]
                idle += 1
                sum_left += left[node]
                recently_left[top] = node
                top += 1
            departure += 1
        total = idle * now - sum_left
        if not arrives:
            break
        while top > 0 and present[recently_left[top - 1]] > 0:
            top -= 1
        if top > 0 and now > 0:
            least_now = now - left[recently_left[top - 1]]
            if least == 0 or least_now < least:
                least = least_now
        while arrival < len(arrive) and arrive[arrival] == now:
            node = arrive_node[arrival]
            if present[node] == 0:
                idle -= 1
                sum_left -= left[node]
                if now > 0:
                    gap_node[gaps] = node
                    gap_begin[gaps] = left[node]
                    gap_end[gaps] = now
                    gap_total[gaps] = total
                    gaps += 1
            present[node] += 1
            arrival += 1
    closed = gaps
    if closed > 0 and gap_end[closed - 1] == end:
        total = gap_total[closed - 1]
    for node in range(size):
        if present[node] == 0 and end > 0:
            gap_node[gaps] = node
            gap_begin[gaps] = left[node]
            gap_end[gaps] = end
            gap_total[gaps] = total
            gaps += 1
    return closed, gaps, least


@dataclass(frozen=True, eq=False, repr=False)
class Gaps:
    """Gaps in order of their ends, in ticks since `origin`. Those in `counted` decide the cost."""

    map: Map
    rate: int
    origin: int
    node: Array
    begin: Array
    end: Array
    total: Array  # The sum of all nodes' idleness just before `end`.
    counted: slice
    span: Fraction  # The length of time that the counted gaps cover, in ticks.
    least: Fraction | None  # The paper's I̲: the least non-zero idleness of any node just before any arrival.
    closed: int  # So many gaps are ended by an arrival. The rest are still open when the log ends.
    neglected: tuple[int, ...] = ()  # The nodes that a schedule never visits.
    since: Fraction = Fraction(0)  # The part of a counted gap before this tick is outside the span.
    occupied_at_start: tuple[int, ...] = ()  # Any other node's first gap follows no visit.

    def moment(self, count: int) -> Fraction:
        """The time that is `count` ticks after `origin`."""
        return Fraction(int(count) + self.origin, self.rate)

    @cached_property
    def _by_node(self) -> list[Array]:
        order = np.argsort(self.node, kind="stable")
        return np.split(order, np.searchsorted(self.node[order], np.arange(1, len(self.map.nodes))))

    def idleness_before(self, moment: Fraction) -> list[Fraction]:
        """Each node's idleness just before one moment, which must fall on a tick."""
        tick = int(moment * self.rate) - self.origin
        idleness = [Fraction(0)] * len(self.map.nodes)
        for gap in np.flatnonzero((self.begin < tick) & (tick <= self.end)):
            idleness[self.node[gap]] = Fraction(tick - int(self.begin[gap]), self.rate)
        return idleness

    def before(self, instants: Array) -> Array:
        """Each node's idleness just before each instant: a row for an instant, in ticks."""
        table = np.zeros((len(instants), len(self.map.nodes)), dtype=self.end.dtype)
        for node, gaps in enumerate(self._by_node):
            found = np.searchsorted(self.end[gaps], instants)
            inside = found < len(gaps)
            table[inside, node] = np.maximum(instants[inside] - self.begin[gaps[found[inside]]], 0)
        return table


def _find_gaps(size: int, depart: Array, dwell: Array, node: Array, end: int) -> tuple[list[Array], int, int]:
    """The gaps up to `end` as columns (node, begin, end, total), how many of them an arrival ends, and I̲ or 0."""
    reach = 2 * (size + 1) * max(end, largest_magnitude(depart))
    arrive = as_int_array(depart - dwell, reach)
    depart = as_int_array(depart, reach)
    order = np.argsort(arrive, kind="stable")
    arrive = arrive[order]
    arrive_node = node[order].astype(np.int32)
    del order
    room = len(node) + size
    gaps = [np.empty(room, dtype=np.int32), *(np.empty(room, dtype=depart.dtype) for _ in range(3))]
    left = np.zeros(size, dtype=depart.dtype)
    closed, count, least = _sweep(arrive, arrive_node, depart, node, end, left, *gaps)
    return [column[:count] for column in gaps], closed, int(least)


def strategy_gaps(strategy: Strategy, until: Fraction | None = None, without: int | None = None) -> Gaps:
    """From the first arrival to the last departure, or to `until` if that is earlier. `without` leaves an agent out."""
    require_evaluable(strategy.map)
    end = int(strategy.time[-1])
    if until is not None:
        strategy = strategy.refined(until)
        end = max(strategy.start, min(int(strategy.time[-1]), int(until * strategy.rate)))
    origin = strategy.start
    rows = slice(None) if without is None else strategy.agent != without
    (node, begin, ends, total), closed, least = _find_gaps(
        len(strategy.map.nodes),
        strategy.time[rows] - origin if origin else strategy.time[rows],
        strategy.dwell[rows],
        strategy.node[rows],
        end - origin,
    )
    occupied = np.unique(strategy.node[strategy.time - strategy.dwell == origin])
    return Gaps(
        strategy.map,
        strategy.rate,
        origin,
        node,
        begin,
        ends,
        total,
        counted=slice(0, len(node)),
        span=Fraction(end - origin),
        least=strategy.moment(least) or None,
        closed=closed,
        occupied_at_start=tuple(occupied.tolist()),
    )


def schedule_gaps(schedule: Schedule) -> Gaps:
    """The gaps of the steady state. Those that end within one period are counted."""
    return periodic_gaps(schedule, schedule.length, schedule.parked.values())


def periodic_gaps(rows: Departures, length: int, parked_on: Iterable[int]) -> Gaps:
    """The steady state of rows that repeat. Once every visited node has been left, the start no longer matters.

    Three periods are swept, and the gaps that end in the third are counted.
    """
    require_evaluable(rows.map)
    size = len(rows.map.nodes)
    reach = 16 * max(length, largest_magnitude(rows.dwell))
    time = as_int_array(rows.time, reach)
    dwell = np.minimum(as_int_array(rows.dwell, reach), length)  # Longer dwells overlap their own repeats.
    parked = np.array(sorted(set(parked_on)), dtype=np.int64)
    for_ever = as_int_array([4 * length] * len(parked), reach)
    (node, begin, end, total), closed, _ = _find_gaps(
        size,
        np.concatenate([time + length, time + 2 * length, time + 3 * length, for_ever]),
        np.concatenate([dwell, dwell, dwell, for_ever]),
        np.concatenate([rows.node, rows.node, rows.node, parked]),
        3 * length,
    )
    counted = slice(int(np.searchsorted(end[:closed], 2 * length, side="right")), closed)
    neglected = tuple(np.setdiff1d(np.arange(size), np.append(rows.node, parked)).tolist())
    origin = -2 * length
    return Gaps(
        rows.map,
        rows.rate,
        origin,
        node,
        begin,
        end,
        total,
        counted=counted,
        span=Fraction(length),
        least=None,
        closed=closed,
        neglected=neglected,
    )
