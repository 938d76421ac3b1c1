"""A plan is a walk and a crew for each team. This anneals one, a burst for one team at a time."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from impl.baselines.tours import Team
from impl.numeric.arrays import Array
from impl.numeric.jit import compiled
from verify.schedules.walks import jitted

_BURST = 1500  # Moves. Between bursts the heat falls, another team has its go, and the nodes' strictness adapts.
_ROOM = 1.4  # A walk may grow to so many times its first length. Any longer, and it would only get disordered.
_SPARE_STOPS = 16
_FORGETTING = 8  # Strictness fades so many times more slowly than it builds up.
_SAME_SCORE = 1e-6
_WORST_SHARE = 0.15  # It builds up on the nodes in this top share of the excess.


class Route(NamedTuple):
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
    heat: float
    final_heat: float
    thrift: float
    learning: float  # How fast a node that stays worst becomes stricter.
    stride: float  # The most that a move may lengthen or shorten a walk.
    usual_stride: float
    moves: Array
    settling: float  # In this first share of the bursts, only a plan that beats the start is noted.


def hops(site: jitted.Site, route: Route) -> Array:
    """The time from each stop to the next."""
    return np.asarray(site.distance[route.stops, np.roll(route.stops, -1)] + route.pauses * site.grain)


def _walk(site: jitted.Site, route: Route) -> jitted.Walk:
    size, room = len(route.stops), 2 * (int(len(route.stops) * _ROOM) + _SPARE_STOPS)
    walk = jitted.Walk(
        np.zeros(room, dtype=np.int64), np.zeros(room), np.array([size]), np.array([float(route.offset)])
    )
    walk.stops[: 2 * size + 1] = np.resize(route.stops, 2 * size + 1)
    walk.clock[1 : 2 * size + 1] = np.cumsum(np.tile(hops(site, route), 2)) * (size > 1)
    return walk


def _route(site: jitted.Site, walk: jitted.Walk, crew: int) -> Route:
    stops, clock = walk.stops[: walk.size[0] + 1], walk.clock[: walk.size[0] + 1]
    pauses = np.rint(np.diff(clock) * (np.diff(stops) == 0) / site.grain).astype(np.int64)
    return Route(stops[:-1].copy(), pauses, crew, float(walk.offset[0]))


class AnnealingState:
    """The kernel's arrays for one plan. Row t of `energy`, `longest` and `mean` is what team t achieves alone."""

    def __init__(self, site: jitted.Site, goal: jitted.Goal, plan: Plan) -> None:
        self.site, self.goal, self.joint, size = site, goal, plan.joint, len(site.near)
        self.crews, self._origin = [route.crew for route in plan.routes], plan.origin
        self.walks = [tuple(_walk(site, route) for _ in range(3)) for route in plan.routes]
        visits = size + sum(len(walks[0].stops) for walks in self.walks)
        self.energy, self.longest, self.mean = np.zeros((3, len(self.crews), size))
        whole, phases = np.zeros((2, visits), dtype=np.int64), np.zeros((2, visits))
        self._room = np.zeros(size), phases[0], whole[0], phases[1], whole[1]
        self._nobody = np.full(size, jitted.NEGLECT), np.full(size, jitted.NEVER), np.full(size, jitted.NEVER)
        for team in range(len(self.crews)):
            self.first_score = self.burst(
                team, jitted.BurstCooling(0, 0.0, np.zeros(1, dtype=np.int64), 0.0, 0.0, 0.0, 0)
            )

    def period(self, team: int) -> float:
        walk = self.walks[team][0]
        return float(walk.clock[walk.size[0]]) / self.crews[team]

    def _others(self, team: int) -> jitted.Others:
        rest = [other for other in range(len(self.crews)) if other != team]
        period, phases, nodes, achieved = 0.0, [np.zeros(0)], [np.zeros(0, dtype=np.int64)], self._nobody
        if rest and not self.joint:
            achieved = self.energy[rest].min(axis=0), self.longest[rest].min(axis=0), self.mean[rest].min(axis=0)
        for other in rest if self.joint else ():
            walk, pace = self.walks[other][0], self.period(other)
            if pace:
                period = max(period, pace)
                phases.append((walk.offset[0] + walk.clock[: walk.size[0]] / pace) % 1)
                nodes.append(walk.stops[: walk.size[0]])
            else:
                elsewhere = np.arange(len(self.site.near)) != walk.stops[0]
                achieved = achieved[0] * elsewhere, achieved[1] * elsewhere, achieved[2] * elsewhere
        order = np.argsort(phase := np.concatenate(phases))
        return jitted.Others(period, phase[order], np.concatenate(nodes)[order], *achieved)

    def burst(self, team: int, cooling: jitted.BurstCooling) -> float:
        """Returns the best score that it met."""
        tally = jitted.GapTotals(self.energy[team], self.longest[team], self.mean[team], *self._room)
        others = self._others(team)
        anneal = compiled(jitted.anneal)
        return float(anneal(self.site, self.goal, others, self.crews[team], self.walks[team], tally, cooling))

    def best_plan(self, team: int, score: float) -> Plan:
        """The one with that score, just after the team's burst."""
        routes = (_route(self.site, walks[other == team], self.crews[other]) for other, walks in enumerate(self.walks))
        return Plan(tuple(routes), self.joint, self._origin, score)

    def learn(self, team: int, rate: float) -> None:
        """A sum of excesses would give up a few nodes for the sake of the many, so those few come to count more."""
        strain = (self.longest[team] if self.joint else self.longest.min(axis=0)) * self.goal.urgency
        factor = np.exp(rate * (strain - 1 > (1 - _WORST_SHARE) * max(strain.max() - 1, 0)))
        stricter = 1 + (self.goal.strictness * factor - 1) * (1 - rate / _FORGETTING)
        self.energy *= stricter / self.goal.strictness
        self.goal.strictness[:] = stricter


def annealed(
    site: jitted.Site, goal: jitted.Goal, plan: Plan, regime: CoolingSchedule, draw: random.Random
) -> Iterator[Plan]:
    """After each burst, the best plan so far."""
    shop, best = AnnealingState(site, goal, plan), plan._replace(score=np.inf)
    sizes = [len(route.stops) for route in plan.routes]
    for burst, team in enumerate(draw.choices(range(len(sizes)), sizes, k=regime.bursts)):
        heat = regime.heat * (regime.final_heat / regime.heat) ** (burst / regime.bursts)
        lengths = regime.stride, regime.usual_stride
        cooling = jitted.BurstCooling(_BURST, heat, regime.moves, regime.thrift, *lengths, draw.getrandbits(48))
        score, settled = shop.burst(team, cooling), burst >= regime.settling * regime.bursts
        if score < best.score and (settled or score < plan.score * (1 - _SAME_SCORE)):
            best = shop.best_plan(team, score)
        if regime.learning:
            shop.learn(team, regime.learning)
        yield best
        if best.score == 0:
            return
