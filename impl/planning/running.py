"""The loop around a planner. It runs on whole ticks, and a decision takes no longer on a larger map."""

import heapq
import math
import random
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from impl.algorithms.algorithm3_simulate import starting_nodes
from impl.errors import InputError
from impl.model.features import PAPER_FEATURES, TIME_AVERAGE, require_support
from impl.model.maps import Map
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.model.strategy import MAX_ROWS, Strategy
from impl.numeric.exact import RESOLUTION, common_rate
from impl.planning.faults import DEFAULT_CALL_SECONDS, PlannerError, blame, stopping_if_stuck
from impl.planning.jitter import Jitter, followed_with_jitter
from impl.planning.making import Planner, fresh, is_online
from impl.planning.seeding import global_generators_seeded
from impl.planning.situation import Offline, Online, Situation, describe_decision, legal_move
from impl.planning.views import IdlenessView, TickFractions, Ticks, VisitHistory, plain_ticks

SUPPORTS = PAPER_FEATURES | {TIME_AVERAGE}

_LAPS = 16  # How often a run of the usual duration could take every edge.
_FEW_EDGES = 1000  # On a map with no more edges, a run is long enough for one agent alone to do that.
_USUAL_DEGREE = 4  # A dense map has far more edges than any patrol would take.


class _LazyTimeSituation(Situation):
    """Few planners read the clock, so it is worked out only for those."""

    @property
    def time(self) -> Fraction:
        return Fraction(*self.__dict__["ticks"])

    @time.setter
    def time(self, time: Fraction) -> None:  # For `dataclasses.replace`.
        self.__dict__["ticks"] = (time,)


def start_nodes(map: Map, agents: int, seed: int, start: Sequence[object] | None) -> list[int]:
    """The number of each agent's first node: those that `start` names, or else random ones."""
    if start is None:
        return starting_nodes(map, agents, seed)
    if isinstance(start, str) or len(start) != agents:
        raise InputError(f"the start must list one node for each of the {agents} agents")
    return [map.index(name) for name in start]


def _make_log(
    map: Map,
    rate: int,
    departures: list[Ticks],
    arrivals: list[Ticks],
    nodes: list[int],
    agents: list[int],
    recorded: bool,
) -> Strategy:
    """A strategy from rows in any order, on the coarsest ticks that hold them."""
    times = np.array([departures, arrivals])
    if times.dtype != np.int64:  # Some time is huge, or lies between two ticks.
        times = np.array([departures, arrivals], dtype=object)
        parts = common_rate(times.ravel())
        rate *= parts
        times = np.frompyfunc(int, 1, 1)(times * parts)
    divisor = math.gcd(rate // map.rate, int(np.gcd.reduce(times.ravel())))
    order = np.argsort(times[0], kind="stable")
    departure, arrival = times[:, order] // divisor
    agent = np.array(agents)[order]
    by_first_row = np.argsort(np.unique(agent, return_index=True)[1])
    names = tuple(str(number) for number in by_first_row)
    renumbered = np.argsort(by_first_row)[agent]
    return Strategy(
        map, rate // divisor, departure, departure - arrival, np.array(nodes)[order], renumbered, names, recorded
    )


def run_online(
    planner: Online,
    problem: Problem,
    duration: Fraction,
    seed: int = 0,
    start: Sequence[object] | None = None,
    *,
    draws: random.Random | None = None,
    pending: bool = False,
    jitter: Jitter | None = None,
) -> Strategy:
    """Every stop that begins by `duration`, by default from the same starting nodes as `simulate`.

    With `pending`, each agent's next arrival gets a row too, so that the log says where all are until then.
    """
    require_support("the loop that runs an online planner", SUPPORTS, problem.features)
    map = problem.map
    names = map.nodes
    draws = draws or random.Random(seed)
    if problem.agents * duration > MAX_ROWS * 4 * map.mean_edge:
        raise InputError(f"that would make more than {MAX_ROWS:,} departures: pass a shorter duration")
    rate = math.lcm(map.rate, RESOLUTION.denominator)
    node_numbers = {name: node for node, name in enumerate(names)}
    travel = map.travel_ticks(rate).tolist()
    neighbours = map.neighbours
    times = TickFractions(rate)
    ticks_to: list[dict[str, int]] = [{} for _ in names]
    for (source, target), length in zip(map.edges, travel, strict=True):
        ticks_to[source][names[target]] = length
    bound_for = [names[node] for node in start_nodes(map, problem.agents, seed, start)]
    shared = VisitHistory(node_numbers, times)
    own = [VisitHistory(node_numbers, times) for _ in bound_for]
    departures: list[Ticks] = []
    arrivals: list[Ticks] = []
    nodes: list[int] = []
    agents: list[int] = []
    staying: dict[int, int] = {}  # The row of each agent that chose to stay put.
    queue: list[tuple[Ticks, int]] = [(0, agent) for agent in range(problem.agents)]  # Each next arrival.
    end = plain_ticks(duration * rate)
    new = object.__new__

    def where() -> str:
        now, agent = queue[0]
        return describe_decision(agent, bound_for[agent], Fraction(now, rate))

    with stopping_if_stuck(lambda: len(shared.changed), where, DEFAULT_CALL_SECONDS):
        while queue[0][0] <= end:
            now, agent = queue[0]
            here = bound_for[agent]
            mine = own[agent]
            node = node_numbers[here]
            situation = new(_LazyTimeSituation)
            fields = situation.__dict__  # A frozen dataclass's own constructor would take a third of the time.
            fields["problem"] = problem
            fields["ticks"] = now, rate
            fields["agent"] = agent
            fields["node"] = here
            fields["neighbours"] = neighbours[node].copy()
            fields["idleness"] = IdlenessView(shared, now, here)
            fields["own_idleness"] = IdlenessView(mine, now, here)
            fields["destinations"] = tuple(bound_for)
            fields["random"] = draws
            try:
                answer: Any = planner(situation)
            except Exception as error:
                blame(error, where())
            # The usual answer, a neighbour with no dwell, skips the slow check.
            if isinstance(answer, tuple) and len(answer) == 2 and type(answer[1]) is int and not answer[1]:
                answer = answer[0]
            if type(answer) is str and answer in ticks_to[node]:
                following = answer
                leaving = now
            else:
                try:
                    target, dwell = legal_move(map, node, answer)
                except PlannerError as fault:
                    raise PlannerError(f"your planner made an illegal move {where()}: {fault}") from None
                if len(shared.changed) > MAX_ROWS:
                    raise InputError(f"the planner made {MAX_ROWS:,} decisions: pass a shorter duration")
                following = names[target]
                leaving = end + max(travel) if dwell is None else plain_ticks(now + dwell * rate)
            if staying and agent in staying:
                row = staying.pop(agent)
                departures[row] = leaving
            else:
                row = len(nodes)
                departures.append(leaving)
                arrivals.append(now)
                nodes.append(node)
                agents.append(agent)
            if following == here:
                staying[agent] = row
            for visits in (shared, mine):
                before = visits.left.get(here, 0)
                visits.changed.append(here)
                visits.overwritten.append(before)
                visits.left[here] = leaving if leaving > before else before
            bound_for[agent] = following
            hop = ticks_to[node].get(following, 0)
            heapq.heapreplace(queue, (leaving + (jitter(hop) if jitter else hop), agent))
    if pending:
        for due, agent in sorted(queue):
            if agent not in staying:
                departures.append(due)
                arrivals.append(due)
                nodes.append(node_numbers[bound_for[agent]])
                agents.append(agent)
    return _make_log(map, rate, departures, arrivals, nodes, agents, recorded=jitter is not None)


def run_offline(planner: Offline, problem: Problem) -> Schedule:
    """The planner's schedule. Raises `PlannerError` if the planner fails, or answers for another problem."""
    with stopping_if_stuck(lambda: 0, lambda: "", None):
        try:
            schedule = planner(problem)
        except Exception as error:
            blame(error)
    if not isinstance(schedule, Schedule):
        raise PlannerError(f"your planner returned {type(schedule).__name__}, not a Schedule")
    if schedule.map != problem.map or len(schedule.agents) != problem.agents:
        raise PlannerError(f"your planner's schedule is not for this map and its {problem.agents} agents")
    return schedule


def run_planner(
    planner: Planner,
    problem: Problem,
    duration: Fraction,
    seed: int = 0,
    start: Sequence[object] | None = None,
    jitter: Fraction = Fraction(0),
) -> Strategy | Schedule:
    """What a fresh planner of either kind does. Raises `PlannerError` for its exceptions and illegal moves.

    With `jitter`, an offline planner's schedule is followed for the duration, so that too gives a log.
    """
    noise = Jitter(jitter, seed) if jitter else None
    with global_generators_seeded(seed, "making"):
        made = fresh(planner, problem)
        online = is_online(planner, made, problem)
    with global_generators_seeded(seed, "running"):  # By now the planner may have loaded torch.
        if online:
            return run_online(made, problem, duration, seed, start, pending=True, jitter=noise)
        schedule = run_offline(made, problem)
    return followed_with_jitter(schedule, duration, noise) if noise else schedule


def usual_duration(problem: Problem) -> Fraction:
    """Long enough for a wandering agent to take every edge many times. On a large map that is left to the team."""
    map = problem.map
    if len(map.edges) <= _FEW_EDGES:
        return _LAPS * len(map.edges) * map.mean_edge
    shortest = (time for times in map.neighbours for time in heapq.nsmallest(_USUAL_DEGREE, times.values()))
    return Fraction(math.ceil(_LAPS * sum(shortest) / problem.agents * map.rate), map.rate)
