"""The best waits for given walks, by a linear program. It keeps the order in which each node's visits come."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from impl.numeric.arrays import Array
from verify.bounds.highs import INFINITY, Highs, HighsGaveUp
from verify.schedules.walks import jitted
from verify.schedules.walks.plans import AnnealingState, Plan, Route, hops

_ROUNDS = 2  # Waits may change the order of visits, and the new order may allow better ones.
_MOST_SLOWING = 1.5  # Of the period. A team whose nodes hardly count could otherwise wait for ever.
_THRIFT = 1e-4  # Of two timings that cost the same, the one with the shorter period wins.
_MARGIN = 3  # Grains by which deadlines are tightened, since the waits and the period will be rounded.


class _Visits(NamedTuple):
    """The stops of some teams that keep one period, end to end. Times are departures."""

    node: Array
    before: Array  # The visit that the agent comes from,
    laps: Array  # less so many periods.
    travel: Array
    time: Array
    period: float


def _visits(site: jitted.Site, routes: Sequence[Route]) -> _Visits:
    clocks = [np.cumsum(hops(site, route)) for route in routes]
    period = max(clock[-1] / route.crew for clock, route in zip(clocks, routes, strict=True))
    parts, first = [], 0
    for (stops, _, crew, offset), clock in zip(routes, clocks, strict=True):
        leaving = stops != np.roll(stops, -1)
        node, places = stops[leaving], np.arange(leaving.sum())
        time = (offset + np.append(0, clock[:-1])[leaving] * crew / clock[-1]) * period
        parts.append(
            (node, first + np.roll(places, 1), crew * (places == 0), site.distance[np.roll(node, 1), node], time)
        )
        first += len(node)
    node, before, laps, travel, time = map(np.concatenate, zip(*parts, strict=True))
    return _Visits(node, before, laps, travel, time, period)


def _differences(size: int, later: Array, earlier: Array, periods: Array, costs: Array) -> csr_array:
    """Rows of time[later] - time[earlier] + periods · period + costs · cost."""
    rows, ones = np.arange(len(later)), np.ones(len(later))
    columns = np.concatenate([later, earlier, ones * size, ones * (size + 1)]).astype(np.int64)
    table = csr_array(
        (np.concatenate([ones, -ones, periods, costs]), (np.tile(rows, 4), columns)), (len(rows), size + 2)
    )
    table.eliminate_zeros()
    return table


def _improved(visits: _Visits, weight: Array, deadline: Array) -> _Visits | None:
    """None if the deadlines cannot be kept."""
    size, (turn, phase) = len(visits.node), np.divmod(visits.time / visits.period, 1)
    order = np.lexsort((phase, visits.node))
    last = np.append(np.diff(visits.node[order]) > 0, True)
    following = np.roll(order, -1)
    following[last] = order[np.roll(last, 1)]
    node, travel = visits.node[order], visits.travel[following]
    # A gap runs from a departure to the next visitor's departure from its last stop, and then along its edge.
    gap = visits.before[following], order, turn[order] - turn[following] + last - visits.laps[following]
    counted, timed, nothing = weight[node] > 0, np.isfinite(deadline[node]), np.zeros(size)
    gaps = _differences(size, *gap, nothing)
    highs = Highs()
    highs.addVars(size + 2, np.append(np.full(size, -INFINITY), [0, 0]), np.full(size + 2, INFINITY))
    highs.changeColBounds(size, 0, visits.period * _MOST_SLOWING)
    highs.changeColCost(size, _THRIFT * weight.max())
    highs.changeColCost(size + 1, 1)
    highs.add_rows(visits.travel, INFINITY, _differences(size, np.arange(size), visits.before, visits.laps, nothing))
    by_cost = _differences(size, *gap, -1 / np.where(counted, weight[node], 1))
    highs.add_rows(-INFINITY, -travel[counted], by_cost[counted])
    highs.add_rows(-INFINITY, (deadline[node] - travel)[timed], gaps[timed])
    if not highs.solved():
        return None
    values = np.array(highs.getSolution().col_value)
    return visits._replace(time=values[:size], period=float(values[size]))


def _route(site: jitted.Site, visits: _Visits, part: Array, crew: int) -> Route:
    """A long wait becomes several pauses, since the annealing sees an agent only at its stops."""
    waits = (visits.time - visits.time[visits.before] + visits.laps * visits.period - visits.travel)[part]
    grains = np.diff(np.rint(np.cumsum(np.append(0, np.maximum(waits, 0))) / site.grain)).astype(np.int64)
    stops, pauses = [], []
    for node, wait in zip(visits.node[part].tolist(), grains.tolist(), strict=True):
        whole, rest = divmod(wait, site.longest_pause)
        pauses += (own := [site.longest_pause] * whole + [rest] * (rest > 0) + [0])
        stops += [node] * len(own)
    return Route(np.array(stops), np.array(pauses), crew, float((visits.time[part[0]] - waits[0]) / visits.period % 1))


def retimed(plan: Plan, shop: AnnealingState) -> Plan:
    """For a maximum. Teams that keep their own pace each answer for the nodes that they serve best."""
    routes, site, goal = list(plan.routes), shop.site, shop.goal
    weight, deadline = goal.weight, goal.deadline - _MARGIN * site.grain
    if plan.score >= jitted.LATENESS or not weight.any():  # Then the aim is to be as early as can be.
        weight, deadline = 1 / np.maximum(goal.deadline, site.grain), np.full(len(weight), np.inf)
    moving = [team for team, route in enumerate(routes) if np.ptp(route.stops)]
    parked = np.isin(np.arange(len(weight)), [route.stops[0] for route in routes if not np.ptp(route.stops)])
    for teams in [moving] if plan.joint and moving else [[team] for team in moving]:
        served = ~parked & (plan.joint or shop.longest.argmin(axis=0) == teams[0])
        visits = _visits(site, [routes[team] for team in teams])
        for _ in range(_ROUNDS):
            with suppress(HighsGaveUp):
                visits = _improved(visits, weight * served, np.where(served, deadline, np.inf)) or visits
        parts = np.split(np.arange(len(visits.node)), np.flatnonzero(visits.laps)[1:])
        for team, part in zip(teams, parts, strict=True):
            routes[team] = _route(site, visits, part, routes[team].crew)
    found = plan._replace(routes=tuple(routes))
    score = AnnealingState(site, goal, found).first_score
    return found._replace(score=score) if score < plan.score else plan
