"""The best waits for given walks, by a linear program. It keeps the order in which each node's visits come."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from impl.numeric.arrays import Array
from verify.bounds.highs import INFINITY, Highs, HighsGaveUp
from verify.schedules.walks import jitted
from verify.schedules.walks.plans import AnnealingState, Plan, Route, hop_times

_PASSES = 2  # Waits may change the order of visits, and the new order may allow better ones.
_MOST_SLOWING = 1.5  # Of the period. A team whose nodes hardly count could otherwise wait for ever.
_PERIOD_PENALTY = 1e-4  # Of two timings that cost the same, the one with the shorter period wins.
_MARGIN = 3  # Grains by which deadlines are tightened, since the waits and the period will be rounded.


class _Visits(NamedTuple):
    """The stops of some teams that keep one period, end to end. Times are departures."""

    node: Array
    before: Array  # The visit that the agent comes from.
    seams: Array  # The periods to take off that visit's time: the team's agents at its first stop, and 0 elsewhere.
    travel: Array  # From that visit to this one.
    time: Array
    period: float


def _list_visits(scaled_map: jitted.ScaledMap, routes: Sequence[Route]) -> _Visits:
    clocks = [np.cumsum(hop_times(scaled_map, route)) for route in routes]
    period = max(clock[-1] / route.crew for clock, route in zip(clocks, routes, strict=True))
    parts = []
    first = 0
    for (stops, _, crew, offset), clock in zip(routes, clocks, strict=True):
        leaving = stops != np.roll(stops, -1)
        node = stops[leaving]
        places = np.arange(leaving.sum())
        time = (offset + np.append(0, clock[:-1])[leaving] * crew / clock[-1]) * period
        before = first + np.roll(places, 1)
        seams = np.where(places == 0, crew, 0)
        parts.append((node, before, seams, scaled_map.distance[np.roll(node, 1), node], time))
        first += len(node)
    node, before, seams, travel, time = map(np.concatenate, zip(*parts, strict=True))
    return _Visits(node, before, seams, travel, time, period)


def _difference_rows(size: int, later: Array, earlier: Array, periods: Array, costs: Array) -> csr_array:
    """Rows of time[later] - time[earlier] + periods · period + costs · cost."""
    rows = np.arange(len(later))
    ones = np.ones(len(later))
    columns = np.concatenate([later, earlier, ones * size, ones * (size + 1)]).astype(np.int64)
    values = np.concatenate([ones, -ones, periods, costs])
    table = csr_array((values, (np.tile(rows, 4), columns)), (len(rows), size + 2))
    table.eliminate_zeros()
    return table


def _optimise_times(visits: _Visits, weight: Array, deadline: Array) -> _Visits | None:
    """The same visits at the times that cost least. None if the deadlines cannot be kept."""
    size = len(visits.node)
    period_number, phase = np.divmod(visits.time / visits.period, 1)
    order = np.lexsort((phase, visits.node))
    last = np.append(np.diff(visits.node[order]) > 0, True)
    following = np.roll(order, -1)
    following[last] = order[np.roll(last, 1)]
    node, travel = visits.node[order], visits.travel[following]
    # A gap runs from a departure to the next visitor's departure from its last stop, and then along its edge.
    periods = period_number[order] - period_number[following] + last - visits.seams[following]
    gap = visits.before[following], order, periods
    counted = weight[node] > 0
    has_deadline = np.isfinite(deadline[node])
    zeros = np.zeros(size)
    gaps = _difference_rows(size, *gap, zeros)
    highs = Highs()  # The columns are the visits' times, the period, and the cost.
    highs.addVars(size + 2, np.append(np.full(size, -INFINITY), [0, 0]), np.full(size + 2, INFINITY))
    highs.changeColBounds(size, 0, visits.period * _MOST_SLOWING)
    highs.changeColCost(size, _PERIOD_PENALTY * weight.max())
    highs.changeColCost(size + 1, 1)
    highs.add_rows(visits.travel, INFINITY, _difference_rows(size, np.arange(size), visits.before, visits.seams, zeros))
    by_cost = _difference_rows(size, *gap, -1 / np.where(counted, weight[node], 1))
    highs.add_rows(-INFINITY, -travel[counted], by_cost[counted])
    highs.add_rows(-INFINITY, (deadline[node] - travel)[has_deadline], gaps[has_deadline])
    if not highs.solve():
        return None
    values = np.array(highs.getSolution().col_value)
    return visits._replace(time=values[:size], period=float(values[size]))


def _route_from_visits(scaled_map: jitted.ScaledMap, visits: _Visits, part: Array, crew: int) -> Route:
    """A long wait becomes several pauses, since the annealing sees an agent only at its stops."""
    waits = (visits.time - visits.time[visits.before] + visits.seams * visits.period - visits.travel)[part]
    grains = np.diff(np.rint(np.cumsum(np.append(0, np.maximum(waits, 0))) / scaled_map.grain)).astype(np.int64)
    stops, pauses = [], []
    for node, wait in zip(visits.node[part].tolist(), grains.tolist(), strict=True):
        whole, rest = divmod(wait, scaled_map.longest_pause)
        own = [scaled_map.longest_pause] * whole
        if rest:
            own.append(rest)
        own.append(0)  # The stop from which the agent leaves.
        pauses += own
        stops += [node] * len(own)
    offset = float((visits.time[part[0]] - waits[0]) / visits.period % 1)
    return Route(np.array(stops), np.array(pauses), crew, offset)


def with_best_waits(plan: Plan, state: AnnealingState) -> Plan:
    """The plan with the waits that are best for a maximum, or the plan itself if they do not improve its score.

    Teams that keep their own pace are each timed for the nodes that they serve best.
    """
    routes = list(plan.routes)
    scaled_map = state.scaled_map
    goal = state.goal
    weight = goal.weight
    deadline = goal.deadline - _MARGIN * scaled_map.grain
    if plan.score >= jitted.LATENESS or not weight.any():  # Then the aim is to be as early as can be.
        weight = 1 / np.maximum(goal.deadline, scaled_map.grain)
        deadline = np.full(len(weight), np.inf)
    moving = [team for team, route in enumerate(routes) if np.ptp(route.stops)]
    parked = np.isin(np.arange(len(weight)), [route.stops[0] for route in routes if not np.ptp(route.stops)])
    groups = [moving] if plan.joint and moving else [[team] for team in moving]  # Each keeps one period.
    for teams in groups:
        served = ~parked
        if not plan.joint:
            served &= state.longest.argmin(axis=0) == teams[0]
        visits = _list_visits(scaled_map, [routes[team] for team in teams])
        own_weight = np.where(served, weight, 0)
        own_deadline = np.where(served, deadline, np.inf)
        for _ in range(_PASSES):
            with suppress(HighsGaveUp):
                visits = _optimise_times(visits, own_weight, own_deadline) or visits
        parts = np.split(np.arange(len(visits.node)), np.flatnonzero(visits.seams)[1:])
        for team, part in zip(teams, parts, strict=True):
            routes[team] = _route_from_visits(scaled_map, visits, part, routes[team].crew)
    found = plan._replace(routes=tuple(routes))
    score = AnnealingState(scaled_map, goal, found).first_score
    return found._replace(score=score) if score < plan.score else plan
