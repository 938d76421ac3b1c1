"""How much may go wrong: each deadline's slack, how late one agent may run, and what the loss of one costs."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

import numpy as np

from impl.evaluation.evaluate import Evaluation, evaluate_from, evaluate_gaps
from impl.evaluation.idleness import periodic_gaps, strategy_gaps
from impl.model.problem import Objective
from impl.model.schedule import Schedule
from impl.model.strategy import Departures, Strategy
from impl.numeric.arrays import as_int_array, largest_magnitude
from impl.numeric.costs import Cost


class Slack(NamedTuple):
    node: str
    deadline: Fraction
    worst_idleness: Cost
    slack: Fraction | float  # Negative if the deadline is missed.


class Lateness(NamedTuple):
    """Any one agent may fall behind by up to `allowed`. If `agent` falls further behind, `node` can be missed."""

    allowed: Fraction | float
    agent: str | None = None
    node: str | None = None


class Loss(NamedTuple):
    """The patrol without one agent, if the others keep to their times."""

    agent: str
    cost: Cost
    deadlines_missed: int
    nodes_unvisited: int


class Span(NamedTuple):
    """The part of a log that counts."""

    since: Fraction | None = None
    until: Fraction | None = None


def slacks(result: Evaluation) -> list[Slack]:
    """The tightest first."""
    rows = zip(result.worst_idleness.items(), result._gaps.map.deadlines, strict=True)
    found = [
        Slack(node, deadline, worst, deadline - worst if isinstance(worst, Fraction) else -math.inf)
        for (node, worst), deadline in rows
        if deadline is not None
    ]
    return sorted(found, key=lambda row: row.slack)


class _Visit(NamedTuple):
    node: int
    arrive: int
    depart: int
    agent: int
    may_be_late: bool


def _rows_with_deadlines(patrol: Departures) -> Iterator[tuple[int, int, int, int]]:
    due = np.array([deadline is not None for deadline in patrol.map.deadlines])[patrol.node]
    columns = patrol.node, patrol.time - patrol.dwell, patrol.time, patrol.agent
    return zip(*(column[due].tolist() for column in columns), strict=True)


def _steady_visits(schedule: Schedule) -> Iterator[_Visit]:
    """Those of one period, among enough others. A period later, a row falls to the agent before in its cycle."""
    places = {agent: (cycle, place) for cycle in schedule.cycles() for place, agent in enumerate(cycle)}
    guarded, length = set(schedule.parked.values()), schedule.length
    around = 2 + largest_magnitude(schedule.dwell) // length
    for node, arrive, depart, agent in _rows_with_deadlines(schedule):
        cycle, place = places[agent]
        for lap in range(-around, around + 1) if node not in guarded else ():
            yield _Visit(
                node, arrive + lap * length, depart + lap * length, cycle[(place - lap) % len(cycle)], lap == 0
            )


def _delays(visits: list[_Visit], deadline: Fraction, start: float, end: float) -> Iterator[tuple[Fraction, int]]:
    """How late each of one node's visits may come, if there is a limit, when its agent is held up just before it."""
    another = list(range(1, len(visits) + 1))  # The next visit by a different agent.
    for index in reversed(range(len(visits) - 1)):
        if visits[index].agent == visits[index + 1].agent:
            another[index] = another[index + 1]
    last_left = start
    for index, visit in enumerate(visits):
        left, following = last_left, another[index]
        last_left = max(last_left, visit.depart)
        while visit.may_be_late:
            if (visits[following].arrive if following < len(visits) else end) - left > deadline:
                yield int(left) + deadline - visit.arrive, visit.agent
                break
            # If the other agent stays until this one was to leave, a later visit of this one is the first to matter.
            if following == len(visits) or (left := max(left, visits[following].depart)) >= visit.depart:
                break
            following += 1
            if following < len(visits) and visits[following].agent == visit.agent:
                following = another[following]


def lateness(patrol: Strategy | Schedule, span: Span) -> Lateness:
    """Of a patrol that meets its deadlines. The agent may be held up anywhere, and need never catch up."""
    start, end = -math.inf, math.inf
    if isinstance(patrol, Schedule):
        visits = sorted(_steady_visits(patrol))
    else:
        patrol = patrol.refined(*filter(None, span))
        start, end = (
            patrol.start,
            min(int(patrol.time[-1]), math.inf if span.until is None else int(span.until * patrol.rate)),
        )
        first = start if span.since is None else span.since * patrol.rate
        visits = sorted(_Visit(*row, row[1] >= first) for row in _rows_with_deadlines(patrol) if row[1] <= end)
    least = Lateness(math.inf)
    for node, own in groupby(visits, key=lambda visit: visit.node):
        deadline = (patrol.map.deadlines[node] or Fraction(0)) * patrol.rate
        delay, agent = min(_delays(list(own), deadline, start, end), default=(None, 0))
        if delay is not None and delay / patrol.rate < least.allowed:
            least = Lateness(delay / patrol.rate, patrol.agents[agent], patrol.map.nodes[node])
    return least


def _without_first(schedule: Schedule, cycle: list[int], objective: Objective) -> Evaluation:
    """The gap that the agent leaves comes round again after as many periods as its cycle has agents."""
    laps, length = len(cycle), schedule.length
    lap, row = np.nonzero(schedule.agent != np.array(cycle)[:, None])
    time = as_int_array(schedule.time, 16 * laps * length)[row] + as_int_array(lap, 16 * laps * length) * length
    rows = Departures(
        schedule.map, schedule.rate, time, schedule.dwell[row], schedule.node[row], schedule.agent[row], ()
    )
    parked = [node for agent, node in schedule.parked.items() if agent != cycle[0]]
    return evaluate_gaps(periodic_gaps(rows, laps * length, parked), objective)


def _loss(result: Evaluation, agent: str, unvisited: int) -> Loss:
    return Loss(agent, result.cost, sum(row.slack < 0 for row in slacks(result)), unvisited)


def losses(patrol: Strategy | Schedule, objective: Objective, span: Span) -> list[Loss]:
    """One for each agent. Agents that hand over to each other do the same in turn, so each is missed as much."""
    found: dict[int, Loss] = {}
    if isinstance(patrol, Schedule):
        for cycle in patrol.cycles():
            result = _without_first(patrol, cycle, objective)
            loss = _loss(result, "", len(result._gaps.neglected))
            found |= {agent: loss._replace(agent=patrol.agents[agent]) for agent in cycle}
    else:
        for agent, name in enumerate(patrol.agents):
            gaps = strategy_gaps(patrol, span.until, without=agent)
            result = (
                evaluate_gaps(gaps, objective) if span.since is None else evaluate_from(gaps, objective, span.since)
            )
            visited = np.bincount(patrol.node[patrol.agent != agent], minlength=len(patrol.map.nodes))
            found[agent] = _loss(result, name, int((visited == 0).sum()))
    return [found[agent] for agent in sorted(found)]
