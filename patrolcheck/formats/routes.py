"""patrolling_sim's routes: one file for each robot, with a count and then a closed walk, taken without waiting."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from pathlib import Path

from impl.errors import InputError, quoted
from impl.evaluate import evaluate
from impl.exact import written
from impl.maps import Map
from impl.schedule import Loop, Schedule
from patrolcheck.formats.files import PathLike, blaming, read_text, warn, write_folder
from patrolcheck.formats.graph_files import whole

_MAX_DEPARTURES = 200_000


def _read_walk(path: PathLike, map: Map, encoding: str | None) -> list[int]:
    words = read_text(path, encoding).split(None, _MAX_DEPARTURES + 1)
    if not 1 < len(words) <= _MAX_DEPARTURES:
        raise InputError(f"a route is a count, then from 1 to {_MAX_DEPARTURES:,} nodes")
    count, walk = whole(words[0], "the count"), [map.index(word) for word in words[1:]]
    if walk[0] != walk[-1] and (count > len(walk) or (walk[-1], walk[0]) not in map.edges):
        raise InputError("the route does not return to its first node; it may be cut off")
    if count != len(walk):
        warn(path, f"the count says {count} nodes, but {len(walk)} follow; those that follow are used")
    walk = [node for node, after in pairwise([*walk, walk[0]]) if node != after] or walk[:1]
    for hop in pairwise([*walk, walk[0]]):
        if len(walk) > 1 and hop not in map.edges:
            raise InputError(f"the route hops {map.hop(*hop)}, but the map has no such edge: list the nodes on the way")
    return walk


def _schedule(map: Map, walks: list[list[int]], source: PathLike) -> Schedule:
    """All robots start at time 0, so the period is the least common multiple of their round trips.

    If that is too long, it is a multiple of the longest trip, and the other robots wait a little in each round.
    """
    hops = ([int(map.edges.get(hop, 0) * map.rate) for hop in pairwise([*walk, walk[0]])] for walk in walks)
    clocks = [list(accumulate(times, initial=0)) for times in hops]
    trips = [clock[-1] for clock in clocks if clock[-1]]

    def departures(period: int) -> int:
        return sum(period // clock[-1] * (len(clock) - 1) for clock in clocks if clock[-1])

    if departures(period := math.lcm(*trips)) > _MAX_DEPARTURES:
        if departures(max(trips)) > _MAX_DEPARTURES:
            raise InputError(f"one round of the longest route takes the team over {_MAX_DEPARTURES:,} departures")
        period = max(trips) * (_MAX_DEPARTURES // departures(max(trips)))
        wait = max(-(-period // (period // trip)) - trip for trip in trips)
        warn(
            source,
            "these routes take too long to line up again, so robots on the shorter ones are made to wait, "
            f"for at most {written(Fraction(wait, map.rate))} in each round",
        )
    loops = []
    for walk, clock in zip(walks, clocks, strict=True):
        rounds = period // (clock[-1] or period)
        times = [Fraction(lap * period // rounds + time, map.rate) for lap in range(rounds) for time in clock[:-1]]
        loops.append(Loop(walk * rounds, times, 1))
    return Schedule.from_loops(map, Fraction(period, map.rate), loops)


def read_routes(paths: Sequence[PathLike], map: Map, encoding: str | None = None) -> Schedule:
    walks = []
    for path in paths:
        with blaming(path):
            walks.append(_read_walk(path, map, encoding))
    with blaming(paths[0]):
        return _schedule(map, walks, paths[0])


def write_routes(schedule: Schedule, folder: PathLike, stem: str) -> list[Path]:
    """Routes hold no waits and no head starts, so they are written only if no node's worst idleness suffers."""
    map, walks = schedule.map, [[0]] * len(schedule.agents)
    if odd := [name for name in map.nodes if not (name.isascii() and name.isdigit())]:
        raise InputError(f"routes name nodes by number, and this map has {quoted(odd[0])}")
    for cycle in schedule.cycles():
        parts = [schedule.node[schedule.agent == agent].tolist() for agent in cycle]
        for place, agent in enumerate(cycle):
            walks[agent] = [node for part in parts[place:] + parts[:place] for node in part] or [schedule.parked[agent]]
    before, after = (evaluate(patrol).worst_idleness for patrol in (schedule, _schedule(map, walks, folder)))
    if worse := [name for name in map.nodes if after[name] > before[name]]:
        raise InputError(
            f"routes cannot express this schedule: robots start together on nodes and never wait, which would leave "
            f"node {quoted(worse[0])} idle for longer. Use `unroll` for its timed departures"
        )
    if schedule.dwell.any():
        warn(folder, "routes hold no waits, so the schedule's are left out; no node's worst idleness grows")
    files: dict[str, bytes | None] = {
        f"{stem}_{len(walks)}_{robot}": "\n".join(
            [str(len(walk) + 1), *(map.nodes[node] for node in [*walk, walk[0]]), ""]
        ).encode()
        for robot, walk in enumerate(walks)
    }
    write_folder(folder, files)
    return [Path(folder, name) for name in files]
