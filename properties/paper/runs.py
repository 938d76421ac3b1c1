"""What the symbols of the theorems stand for in a real run of the code.

The ledger tests each premise on these runs, because a theorem with a false premise says nothing about the code.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

from impl.algorithms.algorithm2_recur import exact_recurrence
from impl.algorithms.algorithm2_repeats import known_span, state_at
from impl.evaluation.evaluate import evaluate
from impl.evaluation.idleness import strategy_gaps
from impl.evaluation.rounds import steady_state
from impl.model.strategy import Strategy
from properties.claim import Case
from verify.proofs.reading import Run

IdlenessAt = Callable[[Fraction], tuple[Fraction, ...]]  # Every node's idleness at an instant.
AgentPosition = tuple[int, int, Fraction]  # The node last left, the next, and the time since leaving.
PositionAt = Callable[[int, Fraction], AgentPosition | None]  # Of an agent, at an instant.

_MOST_ROWS = 16
_MOST_INSTANTS = 12
_MOST_OFFSETS = 5  # Instants within one period.
_LAPS = 3


def _thin_out(values: list[Fraction], most: int) -> list[Fraction]:
    return values[:: 1 + len(values) // most]


def _objective_function(case: Case) -> Callable[[tuple[Fraction, ...]], Any] | None:
    """The paper's f, or None if the objective is a mean over time or its values may be irrational."""
    objective = case.problem.objective
    if objective.power not in (None, 1) or objective.over_time:
        return None
    return lambda vector: objective.value(case.problem.map, vector)


def _idleness_in_steps(log: Strategy, step: Fraction) -> IdlenessAt:
    """Just before an instant, which is in steps too."""

    @cache
    def idleness(x: Fraction) -> tuple[Fraction, ...]:
        instant = x * step
        return tuple(idle / step for idle in strategy_gaps(log.refined(instant)).idleness_before(instant))

    return idleness


def run_of_algorithm1(case: Case) -> Run | None:
    return run_of_rows(case, _MOST_ROWS)


def run_of_rows(case: Case, most_rows: int) -> Run | None:
    """The first rows of the original and of what the shipped Algorithm 1 makes of it, in steps."""
    f = _objective_function(case)
    if f is None:
        return None
    run, step, map = case.run, case.step, case.problem.map
    old, new = (Strategy.from_rows(map, list(log)[:most_rows]) for log in (run.original, run.strategy))
    rows = range(len(old))
    nodes = range(len(map.nodes))
    t, tau = ([row.time / step for row in log] for log in (old, new))
    arrive, new_arrive = ([(row.time - row.dwell) / step for row in log] for log in (old, new))
    idle, new_idle = (_idleness_in_steps(log, step) for log in (old, new))
    positive_idleness = [
        (idleness, n, v) for n in rows[:_MOST_ROWS] for v, idleness in enumerate(idle(arrive[n])) if idleness
    ]
    if not positive_idleness:
        return None
    least, least_row, least_node = min(positive_idleness)
    previous_rows, _ = old.links
    symbols = {
        "floor": math.floor,
        "is_row": rows.__contains__,
        "rows_by": lambda x: len(rows),
        "t": t.__getitem__,
        "arrive": arrive.__getitem__,
        "tau": tau.__getitem__,
        "new_arrive": new_arrive.__getitem__,
        "d": lambda n: run.lags[n] / step,
        "d_max": lambda n: run.max_lags[n] / step,
        "before": previous_rows.tolist().__getitem__,
        "node": old.node.tolist().__getitem__,
        "w_min": map.min_edge / step,
        "growth": step / map.min_edge,
        "start": min(arrive),
        "last": lambda v, x: max((n for n in rows if old.node[n] == v and arrive[n] < x), default=-1),
        "idle": idle,
        "new_idle": new_idle,
        "entry": tuple.__getitem__,
        "f": f,
        "ones": (Fraction(1),) * len(nodes),
        "add": lambda u, w: tuple(a + b for a, b in zip(u, w, strict=True)),
        "scale": lambda c, u: tuple(c * a for a in u),
        "J": evaluate(old, case.problem.objective).cost / step,  # type: ignore[operator]
        "due_node": 0,
        "T": evaluate(old).worst_idleness[map.nodes[0]] / step,  # type: ignore[operator]
        "least_idleness": least,
        "least_row": least_row,
        "least_node": least_node,
    }
    off_the_grid = [x - Fraction(1, 3) for x in tau]
    instants = _thin_out(sorted(x for x in {*arrive, *new_arrive, *off_the_grid} if x <= t[-1]), _MOST_INSTANTS)
    vectors = [idleness(x) for x in instants[1::4] for idleness in (idle, new_idle)]
    rows_and_beyond = range(-1, len(rows) + 1)
    ranges: dict[str, Any] = {
        "n": rows_and_beyond,
        "q": rows_and_beyond,
        "some_row": rows_and_beyond,
        "x": instants,
        "v": nodes,
        "any_node": nodes,
        "u": vectors,
        "w": vectors,
        "c": [0, Fraction(1, 2), 3],
    }
    return Run(symbols, ranges)


def positions_in(log: Strategy, origin: Fraction = Fraction(0)) -> PositionAt:
    """Read straight off the rows, with time counted from `origin`.

    Before its first row, and after its last, an agent has no position.
    """
    walks = [[row for row in log if row.agent == name] for name in log.agents]

    @cache
    def position(agent: int, instant: Fraction) -> AgentPosition | None:
        walk = walks[agent]
        time = origin + instant
        index = bisect_left(walk, time, key=lambda row: row.time)
        if index == len(walk):
            return None
        target = log.map.index(walk[index].node)
        if time >= walk[index].time - walk[index].dwell:
            return target, target, Fraction(0)
        if index == 0:
            return None
        previous = walk[index - 1]
        return log.map.index(previous.node), target, time - previous.time

    return position


def _idleness_in(log: Strategy, origin: Fraction, since: Fraction) -> IdlenessAt:
    """With time counted from `origin`, and as if every node had been visited at `since`."""
    nodes = range(len(log.map.nodes))

    @cache
    def idleness(x: Fraction) -> tuple[Fraction, ...]:
        fine = log.refined(x)
        state = state_at(fine, nodes, int((origin + x) * fine.rate))
        return tuple(min(fine.moment(idle), x - since) for idle in state.idleness)

    return idleness


def _last_visitor(agents: range, position: PositionAt, idle: IdlenessAt) -> Callable[[int, Fraction], int]:
    """Which agent was last on a node, at an instant. If none has been, any will do."""

    def visitor(node: int, x: Fraction) -> int:
        left_at = x - idle(x)[node]
        return next((agent for agent in agents if position(agent, left_at) == (node, node, Fraction(0))), 0)

    return visitor


def run_of_algorithm2(case: Case) -> Run | None:
    """A discrete strategy, and the schedule that the shipped Algorithm 2 cuts out of it."""
    log = case.run.strategy
    f = _objective_function(case)
    if f is None:
        return None
    recurrence = exact_recurrence(log, case.problem.objective)
    if recurrence is None:
        return None
    begin, end = recurrence.segment
    schedule = recurrence.schedule
    period = schedule.period
    nodes = range(len(log.map.nodes))
    agents = range(len(log.agents))
    start = log.moment(log.start)
    place = positions_in(log)
    idle = _idleness_in(log, origin=Fraction(0), since=start)
    repeated, origin = steady_state(schedule, end + (_LAPS + 1) * period)
    new_place = positions_in(repeated, origin)
    new_idle = _idleness_in(repeated, origin, since=Fraction(0))

    def walk(lap: int, agent: int) -> int:
        return walk(lap - 1, schedule.handover[agent]) if lap else agent

    symbols = {
        "start": start,
        "begin": begin,
        "end": end,
        "spot": lambda v: (v, v, 0),
        "entry": tuple.__getitem__,
        "f": f,
        "place": place,
        "idle_at": idle,
        "visitor": _last_visitor(agents, place, idle),
        "watched": case.problem.watched.__contains__,
        "new_place": new_place,
        "new_idle_at": new_idle,
        "new_visitor": _last_visitor(agents, new_place, new_idle),
        "handover": schedule.handover.__getitem__,
        "giver": schedule.handover.index,
        "walk": walk,
        "lap_start": lambda lap: lap * period,
        "lap": lambda y: y // period,
        "J": evaluate(log, case.problem.objective, end).cost,
    }
    offsets = _thin_out(sorted({Fraction(0), period / 3, *(row.time for row in schedule)}), _MOST_OFFSETS)
    in_the_segment = [begin + s for s in (*offsets, period)]
    in_the_laps = [lap * period + s for lap in range(_LAPS) for s in offsets]
    known_from = log.moment(known_span(log)[0])
    instants = [x for x in in_the_segment + in_the_laps if x > end or x >= known_from]
    vectors = [idle(begin + s) for s in offsets[:3]] + [new_idle(s) for s in offsets[:3]]
    ranges: dict[str, Any] = {
        "x": instants,
        "y": instants,
        "s": offsets,
        "j": range(_LAPS),
        "a": agents,
        "u": vectors,
        "w": vectors,
        "v": nodes,
        "any_node": nodes,
    }
    return Run(symbols, ranges)
