"""Closed walks that are taken without waiting, one file for each robot: patrolling_sim's routes, and TSPLIB's tours."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

from impl.errors import InputError, quoted
from impl.evaluation.evaluate import evaluate
from impl.model.maps import Map
from impl.model.schedule import Loop, Schedule
from impl.numeric.exact import number_text
from patrolcheck.formats.maps.patrolling_sim import whole
from patrolcheck.formats.maps.tsplib import tsplib_fields
from patrolcheck.formats.patrols.logs import LogOptions
from patrolcheck.formats.patrols.runs import chosen_run
from patrolcheck.formats.safe_io.folders import write_folder
from patrolcheck.formats.safe_io.reading import InputFile, PathLike, errors_name_file, open_input, warn

_MAX_DEPARTURES = 200_000


class _Walk(NamedTuple):
    nodes: list[int]
    delay: Fraction = Fraction(0)  # Until the robot first stands on the first of them.


def _closed(map: Map, stops: list[int], why: str = "") -> list[int]:
    walk = [node for node, after in pairwise([*stops, stops[0]]) if node != after] or stops[:1]
    for hop in pairwise([*walk, walk[0]]):
        if len(walk) > 1 and hop not in map.edges:
            way_out = why if why and hop == (stops[-1], stops[0]) else "list the nodes on the way"
            raise InputError(f"the route hops {map.hop(*hop)}, but the map has no such edge: {way_out}")
    return walk


def _route(file: InputFile, map: Map, options: LogOptions) -> _Walk:
    """As patrolling_sim drives it: it reads as many entries as the count says, and goes from the last to the second."""
    words = file.read_text(options.encoding).split(None, _MAX_DEPARTURES + 1)
    if not 1 < len(words) <= _MAX_DEPARTURES or not (count := whole(words[0], "the count")):
        raise InputError(f"a route is a count, then from 1 to {_MAX_DEPARTURES:,} nodes")
    stops = [map.index(word) for word in words[1 : count + 1]]
    if count > len(stops) and stops[0] != stops[-1]:
        raise InputError("the route does not return to its first node; it may be cut off")
    if count != len(words) - 1:
        used = "those are used" if count > len(stops) else f"as in patrolling_sim, only the first {count} are used"
        warn(file.path, f"the count says {count} nodes, but {len(words) - 1} follow; {used}")
    if stops[0] == stops[-1]:
        return _Walk(_closed(map, stops))
    wraps = "patrolling_sim goes from a route's last entry to its second, so end the route on its first node"
    walk = _closed(map, stops[1:], wraps)
    starved = "" if stops[0] in walk else f"node {quoted(map.nodes[stops[0]])} is visited only once: "
    warn(file.path, f"the route is not closed. {starved}{wraps}, and count that entry too")
    return _Walk(walk, map.edges.get((stops[0], stops[1]), Fraction(0)))


def _tour(file: InputFile, map: Map, options: LogOptions) -> _Walk:
    """A file may hold several, each ended by -1."""
    fields, tours = tsplib_fields(file, options.encoding), [list[str]()]
    for word in (words := fields.get("TOUR_SECTION", "").split(None, _MAX_DEPARTURES)):
        if word == "-1":
            tours.append([])
        else:
            tours[-1].append(word)
    if not (tours := [tour for tour in tours if tour]) or len(words) > _MAX_DEPARTURES:
        raise InputError(f"a tour's TOUR_SECTION lists from 1 to {_MAX_DEPARTURES:,} nodes")
    tour, size = tours[chosen_run(len(tours), options.run)], fields.get("DIMENSION")
    if words[-1] != "-1" and "EOF" not in fields and size != str(len(tours[-1])):
        raise InputError("the tour does not end with -1; it may be cut off")
    if size not in (None, str(len(set(tour)))):
        warn(file.path, f"DIMENSION is {quoted(size)}, but the tour has {len(set(tour))} nodes")
    return _Walk(_closed(map, [map.index(word) for word in tour]))


WALK_READERS: dict[str, Callable[[InputFile, Map, LogOptions], _Walk]] = {"route": _route, "tour": _tour}


def _schedule(map: Map, walks: list[_Walk], source: PathLike) -> Schedule:
    """All robots start at time 0, so the period is the least common multiple of their round trips.

    If that is too long, it is a multiple of the longest trip, and the other robots wait a little in each round.
    """
    hops = ([int(map.edges.get(hop, 0) * map.rate) for hop in pairwise([*walk, walk[0]])] for walk, _ in walks)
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
            f"for at most {number_text(Fraction(wait, map.rate))} in each round",
        )
    loops = []
    for (walk, delay), clock in zip(walks, clocks, strict=True):
        rounds = period // (clock[-1] or period)
        times = [Fraction(lap * period // rounds + time, map.rate) for lap in range(rounds) for time in clock[:-1]]
        loops.append(Loop(walk * rounds, [time + delay for time in times], 1))
    return Schedule.from_loops(map, Fraction(period, map.rate), loops)


def read_route(file: InputFile, format: str, map: Map, options: LogOptions) -> Schedule:
    return _schedule(map, [WALK_READERS[format](file, map, options)], file.path)


def read_routes(paths: Sequence[PathLike], formats: Sequence[str], map: Map, options: LogOptions) -> Schedule:
    walks = []
    for path, format in zip(paths, formats, strict=True):
        with open_input(path) as file:
            walks.append(WALK_READERS[format](file, map, options))
    with errors_name_file(paths[0]):
        return _schedule(map, walks, paths[0])


def write_routes(schedule: Schedule, folder: PathLike, stem: str, inputs: Sequence[PathLike]) -> list[Path]:
    """Routes hold no waits and no head starts, so they are written only if no node's worst idleness suffers."""
    map, walks = schedule.map, [[0]] * len(schedule.agents)
    if odd := [name for name in map.nodes if not (name.isascii() and name.isdigit())]:
        raise InputError(f"routes name nodes by number, and this map has {quoted(odd[0])}")
    for cycle in schedule.cycles():
        parts = [schedule.node[schedule.agent == agent].tolist() for agent in cycle]
        for place, agent in enumerate(cycle):
            walks[agent] = [node for part in parts[place:] + parts[:place] for node in part] or [schedule.parked[agent]]
    before, after = (
        evaluate(patrol).worst_idleness
        for patrol in (schedule, _schedule(map, [_Walk(walk) for walk in walks], folder))
    )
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
    write_folder(folder, files, inputs)
    return [Path(folder, name) for name in files]
