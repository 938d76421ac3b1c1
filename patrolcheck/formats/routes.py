"""patrolling_sim's routes: one file for each robot, with a count and then a closed walk, taken without waiting."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from pathlib import Path

from impl.errors import InputError, quoted
from impl.evaluate import evaluate
from impl.maps import Map
from impl.schedule import Loop, Schedule
from patrolcheck.formats.files import PathLike, blaming, read_text, warn, write_folder
from patrolcheck.formats.graph_files import whole

_MAX_DEPARTURES = 1_000_000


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


def _schedule(map: Map, walks: list[list[int]]) -> Schedule:
    """All robots start at time 0, so the period is the least common multiple of their round trips."""
    clocks = [
        list(accumulate((int(map.edges.get(hop, 0) * map.rate) for hop in pairwise([*walk, walk[0]])), initial=0))
        for walk in walks
    ]
    period = math.lcm(*(clock[-1] for clock in clocks if clock[-1]))
    if sum(period // clock[-1] * len(clock) for clock in clocks if clock[-1]) > _MAX_DEPARTURES:
        raise InputError(
            f"these routes line up again only after more than {_MAX_DEPARTURES:,} departures: pass a "
            "coarser --resolution, "
            "or leave --speed at 1"
        )
    loops = []
    for walk, clock in zip(walks, clocks, strict=True):
        starts = range(0, period, clock[-1] or period)
        loops.append(
            Loop(walk * len(starts), [Fraction(start + time, map.rate) for start in starts for time in clock[:-1]], 1)
        )
    return Schedule.from_loops(map, Fraction(period, map.rate), loops)


def read_routes(paths: Sequence[PathLike], map: Map, encoding: str | None = None) -> Schedule:
    walks = []
    for path in paths:
        with blaming(path):
            walks.append(_read_walk(path, map, encoding))
    return _schedule(map, walks)


def write_routes(schedule: Schedule, folder: PathLike, stem: str) -> list[Path]:
    """Routes hold no waits and no head starts, so they are written only if no node's worst idleness suffers."""
    map, walks = schedule.map, [[0]] * len(schedule.agents)
    if odd := [name for name in map.nodes if not (name.isascii() and name.isdigit())]:
        raise InputError(f"routes name nodes by number, and this map has {quoted(odd[0])}")
    for cycle in schedule.cycles():
        parts = [schedule.node[schedule.agent == agent].tolist() for agent in cycle]
        for place, agent in enumerate(cycle):
            walks[agent] = [node for part in parts[place:] + parts[:place] for node in part] or [schedule.parked[agent]]
    before, after = (evaluate(patrol).worst_idleness for patrol in (schedule, _schedule(map, walks)))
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
