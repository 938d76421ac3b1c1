"""From visits as a simulator logged them to a strategy on the map's clock."""

from dataclasses import replace

import numpy as np

from impl.errors import InputError, RowError, quoted
from impl.model.paths import Paths
from impl.model.strategy import Strategy
from impl.numeric.arrays import Array, as_int_array, largest_magnitude


def at_map_speed(log: Strategy) -> Strategy:
    """Agents keep their departures, but travel at the map's speed and wait on arrival, which raises no idleness.

    Where consecutive rows are not neighbours, the agent takes a shortest path.
    """
    if not log.recorded:
        return log
    kept = _believable(log)
    try:
        columns = {name: getattr(log, name)[kept] for name in ("time", "dwell", "node", "agent")}
        return _timed(log if len(kept) == len(log) else replace(log, **columns))
    except RowError as error:
        row = int(kept[error.row])
        if log.origin is None:
            raise RowError(row, error.cause) from None
        raise InputError(f"{log.origin.where(row)}: {error.cause}") from None


def _believable(log: Strategy) -> Array:
    """The rows, but for any visit that was put down to an agent who could not have made it."""
    keep = np.ones(len(log), dtype=bool)
    if log.origin is None or not log.origin.guessed:
        return np.flatnonzero(keep)
    paths, before = Paths(log.map, log.map.travel_ticks(log.rate)), log.links[0].copy()
    after = np.full(len(log), -1)
    after[before[before >= 0]] = np.flatnonzero(before >= 0)

    def too_fast(first: int, second: int) -> bool:
        if min(first, second) < 0:
            return False
        return bool(log.time[second] - log.time[first] < paths.distance(int(log.node[first]), int(log.node[second])))

    guessed = sorted(log.origin.guessed, reverse=True)
    for row in guessed:
        earlier = before[row]
        while earlier in log.origin.guessed:  # It is judged in its own turn.
            earlier = before[earlier]
        if too_fast(earlier, row) or too_fast(row, after[row]):
            keep[row] = False
            if before[row] >= 0:
                after[before[row]] = after[row]
    return np.flatnonzero(keep)


def _timed(log: Strategy) -> Strategy:
    map, previous = log.map, log.links[0]
    paths = Paths(map, map.travel_ticks(log.rate))
    edge = map.edge_numbers(log.node[previous], log.node)
    moved = previous >= 0
    dwell = np.where(moved, log.time - log.time[previous] - paths.lengths[edge], log.dwell)
    keep = np.ones(len(log), dtype=bool)
    extra = []
    stayed = moved & (log.node[previous] == log.node)
    for row in np.flatnonzero(stayed | (moved & ((edge < 0) | (dwell < log.dwell)))).tolist():
        before, target = int(previous[row]), int(log.node[row])
        source, clock = int(log.node[before]), int(log.time[before])
        if stayed[row]:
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
            extra.append((clock + paths.distance(source, stop), 0, stop, int(log.agent[row])))
        dwell[row] = log.time[row] - clock - paths.distance(source, target)
    added = as_int_array(np.array(extra, dtype=object).reshape(-1, 4), 4 * largest_magnitude(log.time))
    time, dwell, node, agent = (
        np.concatenate([column[keep], added[:, index].astype(column.dtype)])
        for index, column in enumerate((log.time, dwell, log.node, log.agent))
    )
    order = np.argsort(time, kind="stable")
    return Strategy(map, log.rate, time[order], dwell[order], node[order], agent[order], log.agents)
