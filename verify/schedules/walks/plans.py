"""A plan is a walk and a number of agents for each team. This anneals one, in bursts of moves on one team's walk."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from impl.baselines.tours import Team
from impl.numeric.arrays import Array
from impl.numeric.jit import compiled
from verify.schedules.walks import jitted

_BURST = 1500  # Moves. Between bursts the temperature falls, the team changes, and the nodes' strictness adapts.
_MOST_GROWTH = 1.4  # A walk may grow to so many times its first length. Any longer, and it would only get disordered.
_SPARE_STOPS = 16
_FORGETTING = 8  # Strictness fades so many times more slowly than it builds up.
_WORST_SHARE = 0.15  # It builds up on the nodes in this top share of the excess.
_SAME_SCORE = 1e-6  # A score that is lower by a smaller share is no better.

# A burst of no moves only measures a team's walk.
_NO_MOVES = jitted.BurstCooling(0, 0.0, np.zeros(1, dtype=np.int64), 0.0, 0.0, 0.0, 0)


class Route(NamedTuple):
    """One team's closed walk, and the number of agents who are evenly spaced on it."""

    stops: Array
    pauses: Array  # After each stop, in grains. It is 0 unless the next stop is the same node.
    crew: int
    offset: float = 0  # The phase of the first stop, in periods.


class Plan(NamedTuple):
    """If `joint`, all teams keep one period and count on each other's visits. If not, each keeps its own pace."""

    routes: tuple[Route, ...]
    joint: bool
    origin: tuple[Team, ...] = ()  # The tours that it grew from.
    score: float = np.inf


@dataclass(frozen=True)
class CoolingSchedule:
    """How one run anneals. The search draws these at random, since no one setting suits all maps."""

    bursts: int
    temperature: float
    final_temperature: float
    length_penalty: float  # See `jitted.BurstCooling`.
    learning: float  # How fast a node that stays worst becomes stricter.
    largest_change: float  # The most that a move may lengthen or shorten a walk.
    usual_change: float
    moves: Array
    settling: float  # In this first share of the bursts, only a plan that beats the start is noted.


def hop_times(scaled_map: jitted.ScaledMap, route: Route) -> Array:
    """The time from each stop to the next."""
    return np.asarray(scaled_map.distance[route.stops, np.roll(route.stops, -1)] + route.pauses * scaled_map.grain)


def _route_to_walk(scaled_map: jitted.ScaledMap, route: Route) -> jitted.Walk:
    size = len(route.stops)
    room = 2 * (int(len(route.stops) * _MOST_GROWTH) + _SPARE_STOPS)
    walk = jitted.Walk(
        stops=np.zeros(room, dtype=np.int64),
        clock=np.zeros(room),
        size=np.array([size]),
        offset=np.array([float(route.offset)]),
    )
    walk.stops[: 2 * size + 1] = np.resize(route.stops, 2 * size + 1)
    if size > 1:
        walk.clock[1 : 2 * size + 1] = np.cumsum(np.tile(hop_times(scaled_map, route), 2))
    return walk


def _walk_to_route(scaled_map: jitted.ScaledMap, walk: jitted.Walk, crew: int) -> Route:
    stops, clock = walk.stops[: walk.size[0] + 1], walk.clock[: walk.size[0] + 1]
    waits = np.where(np.diff(stops) == 0, np.diff(clock), 0)
    pauses = np.rint(waits / scaled_map.grain).astype(np.int64)
    return Route(stops[:-1].copy(), pauses, crew, float(walk.offset[0]))


class AnnealingState:
    """The compiled code's arrays for one plan.

    Row t of `energy`, `longest` and `mean` is what team t achieves alone. Each team has three `walks`: the current one,
    the best one, and room for a trial.
    """

    def __init__(self, scaled_map: jitted.ScaledMap, goal: jitted.Goal, plan: Plan) -> None:
        self.scaled_map = scaled_map
        self.goal = goal
        self.joint = plan.joint
        size = len(scaled_map.near)
        self.crews = [route.crew for route in plan.routes]
        self._origin = plan.origin
        self.walks = [tuple(_route_to_walk(scaled_map, route) for _ in range(3)) for route in plan.routes]
        visits = size + sum(len(walks[0].stops) for walks in self.walks)
        self.energy, self.longest, self.mean = np.zeros((3, len(self.crews), size))
        self._scratch = {
            "last": np.zeros(size),
            "phase": np.zeros(visits),
            "node": np.zeros(visits, dtype=np.int64),
            "unsorted": np.zeros(visits),
            "starts": np.zeros(visits, dtype=np.int64),
        }
        self._unvisited = np.full(size, jitted.NEGLECT), np.full(size, jitted.NEVER), np.full(size, jitted.NEVER)
        for team in range(len(self.crews)):
            self.first_score = self.burst(team, _NO_MOVES)

    def period(self, team: int) -> float:
        walk = self.walks[team][0]
        return float(walk.clock[walk.size[0]]) / self.crews[team]

    def _other_teams(self, team: int) -> jitted.OtherTeams:
        rest = [other for other in range(len(self.crews)) if other != team]
        period = 0.0
        phases = [np.zeros(0)]
        nodes = [np.zeros(0, dtype=np.int64)]
        energy, longest, mean = self._unvisited
        if self.joint:
            for other in rest:
                walk = self.walks[other][0]
                pace = self.period(other)
                if pace:
                    period = max(period, pace)
                    phases.append((walk.offset[0] + walk.clock[: walk.size[0]] / pace) % 1)
                    nodes.append(walk.stops[: walk.size[0]])
                else:  # The team is parked, so its node has no gaps.
                    energy = energy.copy()
                    longest = longest.copy()
                    mean = mean.copy()
                    energy[walk.stops[0]] = longest[walk.stops[0]] = mean[walk.stops[0]] = 0
        elif rest:
            energy, longest, mean = (table[rest].min(axis=0) for table in (self.energy, self.longest, self.mean))
        phase = np.concatenate(phases)
        order = np.argsort(phase)
        return jitted.OtherTeams(period, phase[order], np.concatenate(nodes)[order], energy, longest, mean)

    def burst(self, team: int, cooling: jitted.BurstCooling) -> float:
        """Anneal one team's walk. Returns the best score that the burst met."""
        totals = jitted.GapTotals(self.energy[team], self.longest[team], self.mean[team], **self._scratch)
        others = self._other_teams(team)
        anneal = compiled(jitted.anneal)
        return float(anneal(self.scaled_map, self.goal, others, self.crews[team], self.walks[team], totals, cooling))

    def best_plan(self, team: int, score: float) -> Plan:
        """The plan with that score, just after the team's burst: its best walk, and the others' current ones."""
        routes = []
        for other, (current, best, _) in enumerate(self.walks):
            routes.append(_walk_to_route(self.scaled_map, best if other == team else current, self.crews[other]))
        return Plan(tuple(routes), self.joint, self._origin, score)

    def learn(self, team: int, rate: float) -> None:
        """Make the worst nodes stricter. A plain sum of excesses would give them up for the sake of the many."""
        longest = self.longest[team] if self.joint else self.longest.min(axis=0)
        excess = longest * self.goal.urgency - 1
        among_worst = excess > (1 - _WORST_SHARE) * max(excess.max(), 0)
        factor = np.exp(np.where(among_worst, rate, 0))
        stricter = 1 + (self.goal.strictness * factor - 1) * (1 - rate / _FORGETTING)
        self.energy *= stricter / self.goal.strictness
        self.goal.strictness[:] = stricter


def anneal_plan(
    scaled_map: jitted.ScaledMap, goal: jitted.Goal, plan: Plan, cooling: CoolingSchedule, draw: random.Random
) -> Iterator[Plan]:
    """After each burst, the best plan so far."""
    state = AnnealingState(scaled_map, goal, plan)
    best = plan._replace(score=np.inf)
    sizes = [len(route.stops) for route in plan.routes]
    for burst, team in enumerate(draw.choices(range(len(sizes)), sizes, k=cooling.bursts)):
        progress = burst / cooling.bursts
        temperature = cooling.temperature * (cooling.final_temperature / cooling.temperature) ** progress
        burst_cooling = jitted.BurstCooling(
            iterations=_BURST,
            temperature=temperature,
            moves=cooling.moves,
            length_penalty=cooling.length_penalty,
            largest_change=cooling.largest_change,
            usual_change=cooling.usual_change,
            seed=draw.getrandbits(48),
        )
        score = state.burst(team, burst_cooling)
        settled = burst >= cooling.settling * cooling.bursts
        if score < best.score and (settled or score < plan.score * (1 - _SAME_SCORE)):
            best = state.best_plan(team, score)
        if cooling.learning:
            state.learn(team, cooling.learning)
        yield best
        if best.score == 0:
            return
