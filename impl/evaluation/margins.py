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
    """How much room one deadline has.

    Attributes:
        node: The node's name.
        deadline: The longest idleness that it may have.
        worst_idleness: The longest idleness that it has.
        slack: The deadline less the worst idleness. It is negative if the deadline is missed.
    """

    node: str
    deadline: Fraction
    worst_idleness: Cost
    slack: Fraction | float


class Lateness(NamedTuple):
    """How late one agent may run before a deadline is missed.

    Attributes:
        allowed: Any one agent may fall behind by up to this much. It is infinite if no delay causes a miss.
        agent: An agent that can cause a miss by falling further behind, or None if there is none.
        node: The node whose deadline is then missed, or None.
    """

    allowed: Fraction | float
    agent: str | None = None
    node: str | None = None


class Loss(NamedTuple):
    """The patrol without one agent, if the others keep to their times.

    Attributes:
        agent: The name of the agent that is lost.
        cost: The cost without it.
        deadlines_missed: How many nodes then miss their deadlines.
        nodes_unvisited: How many nodes are then never visited.
    """

    agent: str
    cost: Cost
    deadlines_missed: int
    nodes_unvisited: int


class Span(NamedTuple):
    """The part of a log that counts."""

    since: Fraction | None = None
    until: Fraction | None = None


def slacks(result: Evaluation) -> list[Slack]:
    """The slack of each node that has a deadline, the tightest first."""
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
    """The (node, arrival, departure, agent) of each row whose node has a deadline."""
    has_deadline = np.array([deadline is not None for deadline in patrol.map.deadlines])[patrol.node]
    columns = patrol.node, patrol.time - patrol.dwell, patrol.time, patrol.agent
    return zip(*(column[has_deadline].tolist() for column in columns), strict=True)


def _steady_visits(schedule: Schedule) -> Iterator[_Visit]:
    """The visits of one period, which may be late, and those of enough periods before and after it.

    A period later, a row falls to the agent before in its cycle.
    """
    places = {agent: (cycle, place) for cycle in schedule.cycles() for place, agent in enumerate(cycle)}
    always_occupied = set(schedule.parked.values())
    length = schedule.length
    around = 2 + largest_magnitude(schedule.dwell) // length
    for node, arrive, depart, agent in _rows_with_deadlines(schedule):
        if node in always_occupied:
            continue
        cycle, place = places[agent]
        for seams in range(-around, around + 1):
            visitor = cycle[(place - seams) % len(cycle)]
            yield _Visit(node, arrive + seams * length, depart + seams * length, visitor, may_be_late=seams == 0)


def _allowed_delays(
    visits: list[_Visit], deadline: Fraction, start: float, end: float
) -> Iterator[tuple[Fraction, int]]:
    """How late each of one node's visits may come, if there is a limit, when its agent is held up just before it."""
    next_by_other = list(range(1, len(visits) + 1))  # The next visit by a different agent.
    for index in reversed(range(len(visits) - 1)):
        if visits[index].agent == visits[index + 1].agent:
            next_by_other[index] = next_by_other[index + 1]
    last_left = start
    for index, visit in enumerate(visits):
        left = last_left
        following = next_by_other[index]
        last_left = max(last_left, visit.depart)
        if not visit.may_be_late:
            continue
        while True:
            next_arrival = visits[following].arrive if following < len(visits) else end
            if next_arrival - left > deadline:
                yield int(left) + deadline - visit.arrive, visit.agent
                break
            if following == len(visits):
                break
            left = max(left, visits[following].depart)
            # If the other agent stays until this one was to leave, a later visit of this one is the first to matter.
            if left >= visit.depart:
                break
            following += 1
            if following < len(visits) and visits[following].agent == visit.agent:
                following = next_by_other[following]


def lateness(patrol: Strategy | Schedule, span: Span) -> Lateness:
    """How late one agent may run in a patrol that meets its deadlines.

    The agent may be held up anywhere, and need never catch up.
    """
    start, end = -math.inf, math.inf
    if isinstance(patrol, Schedule):
        visits = sorted(_steady_visits(patrol))
    else:
        patrol = patrol.refined(*filter(None, span))
        start = patrol.start
        end = int(patrol.time[-1])
        if span.until is not None:
            end = min(end, int(span.until * patrol.rate))
        first = start if span.since is None else span.since * patrol.rate
        visits = sorted(
            _Visit(node, arrive, depart, agent, may_be_late=arrive >= first)
            for node, arrive, depart, agent in _rows_with_deadlines(patrol)
            if arrive <= end
        )
    least = Lateness(math.inf)
    for node, own in groupby(visits, key=lambda visit: visit.node):
        deadline = (patrol.map.deadlines[node] or Fraction(0)) * patrol.rate
        delay, agent = min(_allowed_delays(list(own), deadline, start, end), default=(None, 0))
        if delay is not None and delay / patrol.rate < least.allowed:
            least = Lateness(delay / patrol.rate, patrol.agents[agent], patrol.map.nodes[node])
    return least


def _evaluate_without_first(schedule: Schedule, cycle: list[int], objective: Objective) -> Evaluation:
    """The schedule without the first agent of `cycle`. It repeats after as many periods as the cycle has agents."""
    periods = len(cycle)
    length = schedule.length
    seams, row = np.nonzero(schedule.agent != np.array(cycle)[:, None])
    reach = 16 * periods * length
    time = as_int_array(schedule.time, reach)[row] + as_int_array(seams, reach) * length
    rows = Departures(
        schedule.map, schedule.rate, time, schedule.dwell[row], schedule.node[row], schedule.agent[row], ()
    )
    parked = [node for agent, node in schedule.parked.items() if agent != cycle[0]]
    return evaluate_gaps(periodic_gaps(rows, periods * length, parked), objective)


def _loss(result: Evaluation, agent: str, unvisited: int) -> Loss:
    return Loss(agent, result.cost, sum(row.slack < 0 for row in slacks(result)), unvisited)


def losses(patrol: Strategy | Schedule, objective: Objective, span: Span) -> list[Loss]:
    """The loss of each agent. Agents that hand over to each other take the same walks, so their losses are equal."""
    found: dict[int, Loss] = {}
    if isinstance(patrol, Schedule):
        for cycle in patrol.cycles():
            result = _evaluate_without_first(patrol, cycle, objective)
            loss = _loss(result, "", len(result._gaps.neglected))
            found |= {agent: loss._replace(agent=patrol.agents[agent]) for agent in cycle}
    else:
        for agent, name in enumerate(patrol.agents):
            gaps = strategy_gaps(patrol, span.until, without=agent)
            if span.since is None:
                result = evaluate_gaps(gaps, objective)
            else:
                result = evaluate_from(gaps, objective, span.since)
            visited = np.bincount(patrol.node[patrol.agent != agent], minlength=len(patrol.map.nodes))
            found[agent] = _loss(result, name, int((visited == 0).sum()))
    return [found[agent] for agent in sorted(found)]
