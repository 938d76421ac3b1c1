"""Real runs of the code, as meanings for the symbols of the theorems. A premise that is false of one proves nothing."""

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

Vector = tuple[Fraction, ...]
AgentPosition = tuple[int, int, Fraction]  # The node last left, the next, and the time since leaving.

_MOST_ROWS = 16
_MOST_INSTANTS = 12
_LAPS = 3


def _some(values: list[Any], most: int = _MOST_INSTANTS) -> list[Any]:
    return values[:: 1 + len(values) // most]


def _objective(case: Case) -> Callable[[Vector], Any] | None:
    """Unless its values may be irrational."""
    aim, map = case.problem.objective, case.problem.map
    return None if aim.power not in (None, 1) or aim.over_time else lambda vector: aim.value(map, vector)


def discretizing(case: Case) -> Run | None:
    """The first rows of the original and of what the shipped Algorithm 1 makes of it, in steps."""
    run, step, map, f = case.run, case.step, case.problem.map, _objective(case)
    if f is None:
        return None
    old, new = (Strategy.from_rows(map, list(log)[:_MOST_ROWS]) for log in (run.original, run.strategy))
    rows, nodes = range(len(old)), range(len(map.nodes))
    t, tau = ([row.time / step for row in log] for log in (old, new))
    arrive, new_arrive = ([(row.time - row.dwell) / step for row in log] for log in (old, new))

    def vectors(log: Strategy) -> Callable[[Fraction], Vector]:
        return cache(
            lambda x: tuple(idle / step for idle in strategy_gaps(log.refined(x * step)).idleness_before(x * step))
        )

    idle, new_idle, last_row = vectors(old), vectors(new), t[-1]
    seen = [(idle(arrive[n])[v], n, v) for n in rows for v in nodes]
    least, least_row, least_node = min((each for each in seen if each[0]), default=(0, 0, 0))
    if not least:
        return None
    symbols = {
        **{"floor": math.floor, "is_row": rows.__contains__, "rows_by": lambda x: len(rows)},
        **{
            "t": t.__getitem__,
            "arrive": arrive.__getitem__,
            "tau": tau.__getitem__,
            "new_arrive": new_arrive.__getitem__,
        },
        **{"d": lambda n: run.lags[n] / step, "d_max": lambda n: run.max_lags[n] / step},
        **{"before": old.links[0].tolist().__getitem__, "node": old.node.tolist().__getitem__},
        **{"w_min": map.min_edge / step, "growth": step / map.min_edge, "start": min(arrive)},
        "last": lambda v, x: max((n for n in rows if old.node[n] == v and arrive[n] < x), default=-1),
        **{"idle": idle, "new_idle": new_idle, "entry": tuple.__getitem__, "f": f, "ones": (Fraction(1),) * len(nodes)},
        "add": lambda u, w: tuple(a + b for a, b in zip(u, w, strict=True)),
        "scale": lambda c, u: tuple(c * a for a in u),
        "J": evaluate(old, case.problem.objective).cost / step,  # type: ignore[operator]
        **{"due_node": 0, "T": evaluate(old).worst_idleness[map.nodes[0]] / step},  # type: ignore[operator]
        **{"least_idleness": least, "least_row": least_row, "least_node": least_node},
    }
    instants = _some(sorted(x for x in {*arrive, *new_arrive, *(x - Fraction(1, 3) for x in tau)} if x <= last_row))
    samples = [each(x) for x in instants[1::4] for each in (idle, new_idle)]
    ranges: dict[str, Any] = dict.fromkeys(("n", "q", "some_row"), range(-1, len(rows) + 1))
    ranges |= {"x": instants, "v": nodes, "any_node": nodes, "u": samples, "w": samples, "c": [0, Fraction(1, 2), 3]}
    return Run(symbols, ranges)


def positions_in(log: Strategy, origin: Fraction = Fraction(0)) -> Callable[[int, Fraction], AgentPosition | None]:
    """Read straight off the rows. Before its first row, and after its last, an agent is nowhere."""
    walks = [[row for row in log if row.agent == name] for name in log.agents]

    @cache
    def place(agent: int, instant: Fraction) -> AgentPosition | None:
        walk, time = walks[agent], origin + instant
        if (index := bisect_left(walk, time, key=lambda row: row.time)) == len(walk):
            return None
        target = log.map.index(walk[index].node)
        if time >= walk[index].time - walk[index].dwell:
            return target, target, Fraction(0)
        return (log.map.index(walk[index - 1].node), target, time - walk[index - 1].time) if index else None

    return place


def repeating(case: Case) -> Run | None:
    """A discrete strategy, and the schedule that the shipped Algorithm 2 cuts out of it."""
    log, f = case.run.strategy, _objective(case)
    if f is None or (found := exact_recurrence(log, case.problem.objective)) is None:
        return None
    (begin, end), schedule = found.segment, found.schedule
    period, nodes, agents = schedule.period, range(len(log.map.nodes)), range(len(log.agents))
    repeated, origin = steady_state(schedule, end + (_LAPS + 1) * period)

    def vectors(of: Strategy, shift: Fraction, since: Fraction) -> Callable[[Fraction], Vector]:
        def at(x: Fraction) -> Vector:
            fine = of.refined(x)
            return tuple(
                min(fine.moment(idle), x - since)
                for idle in state_at(fine, nodes, int((shift + x) * fine.rate)).idleness
            )

        return cache(at)

    def visitor(place: Callable[..., AgentPosition | None], idle: Callable[[Fraction], Vector]) -> Callable[..., int]:
        return lambda v, x: next((a for a in agents if place(a, x - idle(x)[v]) == (v, v, Fraction(0))), 0)

    def walk(lap: int, agent: int) -> int:
        return walk(lap - 1, schedule.handover[agent]) if lap else agent

    start, place, new_place = log.moment(log.start), positions_in(log), positions_in(repeated, origin)
    idle, new_idle = vectors(log, Fraction(0), start), vectors(repeated, origin, Fraction(0))
    offsets = _some(sorted({Fraction(0), period / 3, *(row.time for row in schedule)}), 5)
    instants = [begin + s for s in (*offsets, period)] + [lap * period + s for lap in range(_LAPS) for s in offsets]
    symbols = {
        **{"start": start, "begin": begin, "end": end, "spot": lambda v: (v, v, 0), "entry": tuple.__getitem__, "f": f},
        **{
            "place": place,
            "idle_at": idle,
            "visitor": visitor(place, idle),
            "watched": case.problem.watched.__contains__,
        },
        **{"new_place": new_place, "new_idle_at": new_idle, "new_visitor": visitor(new_place, new_idle)},
        **{"handover": schedule.handover.__getitem__, "giver": schedule.handover.index, "walk": walk},
        **{"lap_start": lambda lap: lap * period, "lap": lambda y: y // period},
        "J": evaluate(log, case.problem.objective, end).cost,
    }
    known = [x for x in instants if x > end or x >= log.moment(known_span(log)[0])]
    samples = [idle(begin + s) for s in offsets[:3]] + [new_idle(s) for s in offsets[:3]]
    ranges: dict[str, Any] = {
        "x": known,
        "y": known,
        "s": offsets,
        "j": range(_LAPS),
        "a": agents,
        "u": samples,
        "w": samples,
    }
    return Run(symbols, ranges | {"v": nodes, "any_node": nodes})
