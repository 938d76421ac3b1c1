"""The loop around a planner. It runs on whole ticks, and a decision takes no longer on a larger map."""

import heapq
import math
import random
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from impl.errors import InputError
from impl.exact import RESOLUTION, common_rate
from impl.kernels import Array, ticks
from impl.maps import Map
from impl.planning.faults import USUAL_PATIENCE, PlannerError, blame, watched
from impl.planning.making import Planner, fresh, is_online
from impl.planning.situation import Offline, Online, Situation, legal_move, whereabouts
from impl.problem import Problem
from impl.schedule import Schedule
from impl.simulate import starting_nodes
from impl.strategy import MAX_ROWS, Strategy

Ticks = Any  # An int, or a Fraction once a dwell has fallen between two ticks.

_KEPT_TIMES = 2**16  # The same spans of idleness come again and again, and making a Fraction is slow.
_LAPS = 16
_FEW_EDGES = 1000
_USUAL_DEGREE = 4  # A dense map has far more edges than any patrol would take.


def plain_ticks(count: Fraction) -> Ticks:
    return count.numerator if count.denominator == 1 else count


class _Times(dict[Ticks, Fraction]):
    def __init__(self, rate: int) -> None:
        self.rate = rate

    def __missing__(self, count: Ticks) -> Fraction:
        if len(self) > _KEPT_TIMES:
            self.clear()
        self[count] = time = Fraction(count, self.rate)
        return time


class _Visits:
    """When each node was last left, and what each change overwrote, so that an old `Situation` stays true."""

    __slots__ = ("_floats", "_synced", "changed", "left", "overwritten", "places", "times")

    def __init__(self, places: Mapping[str, int], times: _Times) -> None:
        self.places, self.times = places, times
        self.left: dict[str, Ticks] = {}
        self.changed: list[str] = []
        self.overwritten: list[Ticks] = []
        self._floats: Array = np.zeros(0)
        self._synced = 0

    def left_as_floats(self, changes: int) -> Array:
        """After so many changes."""
        if not len(self._floats):
            self._floats = np.zeros(len(self.places))
        for name in self.changed[self._synced :]:
            self._floats[self.places[name]] = self.left[name]
        self._synced, floats = len(self.changed), self._floats.copy()
        for index in reversed(range(changes, len(self.changed))):
            floats[self.places[self.changed[index]]] = self.overwritten[index]
        return floats


class _Idleness(Mapping[str, Fraction]):
    """Worked out only for the nodes that a planner asks about."""

    __slots__ = ("_changes", "_here", "_now", "_visits")

    def __init__(self, visits: _Visits, now: Ticks, here: str) -> None:
        self._visits, self._now, self._here, self._changes = visits, now, here, len(visits.changed)

    def __getitem__(self, node: str) -> Fraction:
        visits = self._visits
        left = visits.left.get(node)
        if left is None:
            left = 0 * visits.places[node]  # This raises for an unknown node.
        elif len(visits.changed) != self._changes:
            with suppress(ValueError):
                left = visits.overwritten[visits.changed.index(node, self._changes)]
        return visits.times[self._now - left if left < self._now and node != self._here else 0]

    def __iter__(self) -> Iterator[str]:
        return iter(self._visits.places)

    def __len__(self) -> int:
        return len(self._visits.places)

    def __repr__(self) -> str:
        return repr(dict(self))

    def __reduce__(self) -> tuple[object, ...]:
        return dict, (dict(self),)

    def floats(self) -> Array:
        idle = np.maximum(float(self._now) - self._visits.left_as_floats(self._changes), 0) / self._visits.times.rate
        idle[self._visits.places[self._here]] = 0
        return idle


def placed(map: Map, agents: int, seed: int, start: Sequence[object] | None) -> list[int]:
    if start is None:
        return starting_nodes(map, agents, seed)
    if isinstance(start, str) or len(start) != agents:
        raise InputError(f"the start must list one node for each of the {agents} agents")
    return [map.index(name) for name in start]


def _log(map: Map, rate: int, rows: list[list[Ticks]]) -> Strategy:
    """From [departure, arrival, node, agent] rows, on the coarsest ticks that hold them."""
    rows.sort(key=lambda row: row[0])
    time, arrival, node, agent = zip(*rows, strict=True)
    if (parts := common_rate({*time, *arrival})) > 1:
        rate, (time, arrival) = (
            rate * parts,
            (tuple(int(each * parts) for each in column) for column in (time, arrival)),
        )
    grain = math.gcd(rate // map.rate, *{int(each) for each in (*time, *arrival)})
    departure, arrived = (ticks(int(each) // grain for each in column) for column in (time, arrival))
    order = {number: place for place, number in enumerate(dict.fromkeys(agent))}
    movers = np.array([order[number] for number in agent], dtype=np.int64)
    names = tuple(str(number) for number in order)
    return Strategy(map, rate // grain, departure, departure - arrived, np.array(node, dtype=np.int64), movers, names)


def run_online(
    planner: Online,
    problem: Problem,
    duration: Fraction,
    seed: int = 0,
    start: Sequence[object] | None = None,
    *,
    draws: random.Random | None = None,
    pending: bool = False,
) -> Strategy:
    """Every stop that begins by `duration`, by default from the same starting nodes as `simulate`.

    With `pending`, each agent's next arrival gets a row too, so that the log says where all are until then.
    """
    map, draws, names = problem.map, draws or random.Random(seed), problem.map.nodes
    if problem.agents * duration > MAX_ROWS * 4 * map.mean_edge:
        raise InputError(f"that would make more than {MAX_ROWS:,} departures: pass a shorter duration")
    rate, places = math.lcm(map.rate, RESOLUTION.denominator), {name: node for node, name in enumerate(names)}
    travel, neighbours, times = map.travel_ticks(rate).tolist(), map.neighbours, _Times(rate)
    roads: list[dict[str, int]] = [{} for _ in names]
    for (source, target), length in zip(map.edges, travel, strict=True):
        roads[source][names[target]] = length
    bound_for = [names[node] for node in placed(map, problem.agents, seed, start)]
    shared, own = _Visits(places, times), [_Visits(places, times) for _ in bound_for]
    rows: list[list[Ticks]] = []
    staying: dict[int, list[Ticks]] = {}  # The row of each agent that chose to stay put.
    queue: list[tuple[Ticks, int]] = [(0, agent) for agent in range(problem.agents)]
    end, new = plain_ticks(duration * rate), object.__new__

    def where() -> str:
        return whereabouts(queue[0][1], bound_for[queue[0][1]], Fraction(queue[0][0], rate))

    with watched(lambda: len(shared.changed), where, USUAL_PATIENCE):
        while (now := queue[0][0]) <= end:
            agent = queue[0][1]
            here, mine = bound_for[agent], own[agent]
            node, situation = places[here], new(Situation)
            situation.__dict__.update(  # A frozen dataclass's own constructor would take a fifth of the time.
                problem=problem,
                time=Fraction(now, rate),
                agent=agent,
                node=here,
                neighbours=neighbours[node].copy(),
                idleness=_Idleness(shared, now, here),
                own_idleness=_Idleness(mine, now, here),
                destinations=tuple(bound_for),
                random=draws,
            )
            try:
                answer: Any = planner(situation)
            except Exception as error:
                blame(error, where())
            if isinstance(answer, tuple) and len(answer) == 2 and type(answer[1]) is int and not answer[1]:
                answer = answer[0]
            if type(answer) is str and answer in roads[node]:
                following, leaving = answer, now
            else:
                try:
                    target, dwell = legal_move(map, node, answer)
                except PlannerError as fault:
                    raise PlannerError(f"your planner made an illegal move {where()}: {fault}") from None
                if len(shared.changed) > MAX_ROWS:
                    raise InputError(f"the planner made {MAX_ROWS:,} decisions: pass a shorter duration")
                following, leaving = (
                    names[target],
                    end + max(travel) if dwell is None else plain_ticks(now + dwell * rate),
                )
            if staying and agent in staying:
                row = staying.pop(agent)
                row[0] = leaving
            else:
                rows.append(row := [leaving, now, node, agent])
            if following == here:
                staying[agent] = row
            for visits in (shared, mine):
                visits.changed.append(here)
                visits.overwritten.append(before := visits.left.get(here, 0))
                visits.left[here] = leaving if leaving > before else before
            bound_for[agent] = following
            heapq.heapreplace(queue, (leaving + roads[node].get(following, 0), agent))
    if pending:
        rows += [[due, due, places[bound_for[agent]], agent] for due, agent in sorted(queue) if agent not in staying]
    return _log(map, rate, rows)


def run_offline(planner: Offline, problem: Problem) -> Schedule:
    with watched(lambda: 0, lambda: "", None):
        try:
            schedule = planner(problem)
        except Exception as error:
            blame(error)
    if not isinstance(schedule, Schedule):
        raise PlannerError(f"your planner returned {type(schedule).__name__}, not a Schedule")
    if schedule.map != problem.map or len(schedule.agents) != problem.agents:
        raise PlannerError(f"your planner's schedule is not for this map and its {problem.agents} agents")
    return schedule


def behaviour(
    planner: Planner, problem: Problem, duration: Fraction, seed: int = 0, start: Sequence[object] | None = None
) -> Strategy | Schedule:
    """What a fresh planner of either kind does. Raises `PlannerError` for its exceptions and illegal moves."""
    made = fresh(planner, problem)
    if is_online(planner, made, problem):
        return run_online(made, problem, duration, seed, start, pending=True)
    return run_offline(made, problem)


def usual_duration(problem: Problem) -> Fraction:
    """Long enough for a wandering agent to take every edge many times. On a large map that is left to the team."""
    map = problem.map
    if len(map.edges) <= _FEW_EDGES:
        return _LAPS * len(map.edges) * map.mean_edge
    shortest = (time for times in map.neighbours for time in heapq.nsmallest(_USUAL_DEGREE, times.values()))
    return Fraction(math.ceil(_LAPS * sum(shortest) / problem.agents * map.rate), map.rate)
