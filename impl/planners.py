"""Planners as plain functions, and the field's baselines.

An online planner takes a `Situation` and returns the next node, or a `Move`. An offline planner takes a
`Problem` and returns a `Schedule`.
"""

import random
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from impl.errors import InputError, quoted
from impl.exact import RESOLUTION, Number, exact, rounded
from impl.paths import Paths
from impl.problem import Problem
from impl.schedule import Schedule
from impl.simulate import GAMMA, starting_nodes
from impl.strategy import Row, Strategy
from impl.tours import even_unit, short_tour, spaced, split_tour


class Move(NamedTuple):
    """Stay for `dwell`, then leave for `node`."""

    node: str
    dwell: Number = 0


@dataclass(frozen=True)
class Situation:
    """What an online planner sees when `agent` arrives at `node`."""

    problem: Problem
    time: Fraction
    agent: int
    node: str
    neighbours: Mapping[str, Fraction]  # The travel time to each.
    idleness: Mapping[str, Fraction]
    own_idleness: Mapping[str, Fraction]  # Counting this agent's visits alone.
    destinations: tuple[str, ...]  # The node that each agent is on, or bound for.
    random: random.Random


Online = Callable[[Situation], str | Move]
Offline = Callable[[Problem], Schedule]


class PlannerError(Exception):
    """A user's planner raised an exception or made an illegal move."""


def greedy_random(now: Situation) -> Move:
    """Algorithm 3, with the paper's γ and λ."""
    late = now.random.random() < GAMMA
    delay = rounded(Fraction(now.random.expovariate(1)), RESOLUTION) if late else 0
    return Move(max(now.neighbours, key=now.idleness.__getitem__), delay)


def conscientious_reactive(now: Situation) -> str:
    """Go to the neighbour that this agent has itself left alone for longest."""
    return max(now.neighbours, key=now.own_idleness.__getitem__)


def _tour(problem: Problem) -> tuple[Paths, Fraction, list[int]]:
    unit = even_unit(problem.map.rate, problem.agents)
    paths = Paths(problem.map, problem.map.travel_ticks(unit.denominator))
    return paths, unit, short_tour(paths.matrix, problem.watched or [0])


def cyclic(problem: Problem) -> Schedule:
    """One short tour, with all agents evenly spaced on it."""
    paths, unit, tour = _tour(problem)
    return spaced(paths, unit, [(tour, problem.agents)])


def partition(problem: Problem) -> Schedule:
    """A short tour cut into balanced parts, with one agent going round each. Spare agents park."""
    paths, unit, tour = _tour(problem)
    parts = [short_tour(paths.matrix, part) for part in split_tour(paths.matrix, tour, problem.agents)]
    return spaced(paths, unit, [(part, 1) for part in parts + [tour[:1]] * (problem.agents - len(parts))])


def _decision(planner: Online, now: Situation) -> tuple[int, Fraction]:
    where = f"for agent {now.agent} at node {quoted(now.node)} at time {now.time}"
    try:
        answer = planner(now)
    except Exception as error:
        raise PlannerError(f"your planner raised {error!r} {where}") from error
    node, dwell = answer if isinstance(answer, tuple) and len(answer) == 2 else (answer, 0)
    try:
        target, wait = now.problem.map.index(node), exact(dwell, "dwell")
    except InputError as error:
        raise PlannerError(f"your planner made an illegal move {where}: {error}") from None
    if now.problem.map.nodes[target] not in now.neighbours or wait < 0:
        fault = "a negative dwell" if wait < 0 else f"{quoted(node)} is not a neighbour"
        raise PlannerError(f"your planner made an illegal move {where}: {fault}")
    return target, wait


def run_online(planner: Online, problem: Problem, duration: Fraction, seed: int = 0) -> Strategy:
    """Every stop that begins by `duration`, from the same starting nodes as `simulate`."""
    map, draws, zero = problem.map, random.Random(seed), Fraction(0)
    neighbours: list[dict[str, Fraction]] = [{} for _ in map.nodes]
    for (source, target), time in map.edges.items():
        neighbours[source][map.nodes[target]] = time
    place, arrival = starting_nodes(map, problem.agents, seed), [zero] * problem.agents
    left = dict.fromkeys(map.nodes, zero)
    own_left = [dict(left) for _ in place]
    rows: list[Row] = []
    while (now := min(arrival)) <= duration:
        agent = arrival.index(now)
        here = map.nodes[place[agent]]
        left[here], own_left[agent][here] = max(left[here], now), now
        situation = Situation(
            problem,
            now,
            agent,
            here,
            dict(neighbours[place[agent]]),
            _Since(now, dict(left)),
            _Since(now, dict(own_left[agent])),
            tuple(map.nodes[node] for node in place),
            draws,
        )
        target, dwell = _decision(planner, situation)
        rows.append((now + dwell, dwell, here, agent))
        left[here], own_left[agent][here] = max(left[here], now + dwell), now + dwell
        place[agent], arrival[agent] = target, now + dwell + map.edges[place[agent], target]
    return Strategy.from_rows(map, sorted(rows, key=lambda row: Fraction(row[0])))


@dataclass(frozen=True, eq=False)
class _Since(Mapping[str, Fraction]):
    """Idleness by node, worked out only for the nodes that a planner asks about."""

    now: Fraction
    left: dict[str, Fraction]

    def __getitem__(self, node: str) -> Fraction:
        return max(self.now - self.left[node], Fraction(0))

    def __iter__(self) -> Iterator[str]:
        return iter(self.left)

    def __len__(self) -> int:
        return len(self.left)


def run_offline(planner: Offline, problem: Problem) -> Schedule:
    try:
        schedule = planner(problem)
    except Exception as error:
        raise PlannerError(f"your planner raised {error!r}") from error
    if not isinstance(schedule, Schedule):
        raise PlannerError(f"your planner returned {type(schedule).__name__}, not a Schedule")
    if schedule.map != problem.map or len(schedule.agents) != problem.agents:
        raise PlannerError(f"your planner's schedule is not for this map and its {problem.agents} agents")
    return schedule
