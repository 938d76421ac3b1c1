"""From visits as a simulator logged them to a strategy on the map's clock."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from impl.errors import InputError, RowError, quoted
from impl.model.paths import Paths
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.arrays import Array, as_int_array, largest_magnitude


def at_map_speed(log: Strategy) -> Strategy:
    """Agents keep their departures, but travel at the map's speed and wait on arrival, which raises no idleness.

    Where consecutive rows are not neighbours, the agent takes a shortest path.
    """
    if not log.recorded:
        return log
    kept = _possible_rows(log)
    try:
        columns = {name: getattr(log, name)[kept] for name in ("time", "dwell", "node", "agent")}
        return _with_map_travel_times(log if len(kept) == len(log) else replace(log, **columns))
    except RowError as error:
        row = int(kept[error.row])
        if log.origin is None:
            raise RowError(row, error.cause) from None
        raise InputError(f"{log.origin.where(row)}: {error.cause}") from None


def quickest_pace(patrol: Strategy | Schedule) -> Fraction:
    """The least share of the map's time that any hop took, up to 1. On a map that is so much quicker, it is legal."""
    if not isinstance(patrol, Strategy) or not patrol.recorded:
        return Fraction(1)
    paths = Paths(patrol.map, patrol.map.travel_ticks(patrol.rate))
    last: dict[int, int] = {}
    pace = Fraction(1)
    for row in _possible_rows(patrol).tolist():
        before = last.get(patrol.agent[row], row)
        last[patrol.agent[row]] = row
        needed = paths.distance(int(patrol.node[before]), int(patrol.node[row]))
        taken = max(int(patrol.time[row] - patrol.dwell[row] - patrol.time[before]), 0)
        if taken < needed:
            pace = min(pace, Fraction(taken, needed))
    return pace


def _possible_rows(log: Strategy) -> Array:
    """All rows except those whose agent was guessed, and could not have made the visit in time."""
    keep = np.ones(len(log), dtype=bool)
    if log.origin is None or not log.origin.guessed:
        return np.flatnonzero(keep)
    paths = Paths(log.map, log.map.travel_ticks(log.rate))
    before = log.links[0].copy()
    after = np.full(len(log), -1)
    after[before[before >= 0]] = np.flatnonzero(before >= 0)

    def too_fast(first: int, second: int) -> bool:
        if min(first, second) < 0:
            return False
        return bool(log.time[second] - log.time[first] < paths.distance(int(log.node[first]), int(log.node[second])))

    guessed = sorted(log.origin.guessed, reverse=True)
    for row in guessed:
        earlier = before[row]
        while earlier in log.origin.guessed:  # That row is checked later in this loop.
            earlier = before[earlier]
        if too_fast(earlier, row) or too_fast(row, after[row]):
            keep[row] = False
            if before[row] >= 0:
                after[before[row]] = after[row]
    return np.flatnonzero(keep)


def _with_map_travel_times(log: Strategy) -> Strategy:
    map = log.map
    previous = log.links[0]
    paths = Paths(map, map.travel_ticks(log.rate))
    edge = map.edge_numbers(log.node[previous], log.node)
    has_previous = previous >= 0
    dwell = np.where(has_previous, log.time - log.time[previous] - paths.lengths[edge], log.dwell)
    keep = np.ones(len(log), dtype=bool)
    stops_on_the_way = []
    stayed = has_previous & (log.node[previous] == log.node)
    needs_route = has_previous & ((edge < 0) | (dwell < log.dwell))  # There is no edge, or the edge is too slow.
    for row in np.flatnonzero(stayed | needs_route).tolist():
        before = int(previous[row])
        source, target = int(log.node[before]), int(log.node[row])
        clock = int(log.time[before])
        if stayed[row]:  # The two rows become one.
            keep[before] = False
            dwell[row] = dwell[before] + log.time[row] - clock
            continue
        if clock + paths.distance(source, target) > log.time[row] - log.dwell[row]:
            raise RowError(
                row,
                f"agent {quoted(log.agents[log.agent[row]])} hops {map.hop(source, target)} in "
                f"{log.text(log.time[row] - log.dwell[row] - clock)}, in the row at {log.text(log.time[row])}, but the "
                f"map needs {log.text(paths.distance(source, target))}: pass the --speed that the log "
                "was made with",
            )
        for stop in paths.route(source, target)[1:]:
            stops_on_the_way.append((clock + paths.distance(source, stop), 0, stop, int(log.agent[row])))
        dwell[row] = log.time[row] - clock - paths.distance(source, target)
    added = as_int_array(np.array(stops_on_the_way, dtype=object).reshape(-1, 4), 4 * largest_magnitude(log.time))
    time, dwell, node, agent = (
        np.concatenate([column[keep], added[:, index].astype(column.dtype)])
        for index, column in enumerate((log.time, dwell, log.node, log.agent))
    )
    order = np.argsort(time, kind="stable")
    return Strategy(map, log.rate, time[order], dwell[order], node[order], agent[order], log.agents)
