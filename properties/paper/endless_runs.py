"""What the symbols of the main theorems stand for. A long log, read in steps, stands in for an endless one."""

import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any

from impl.evaluation.evaluate import evaluate
from impl.model.maps import Map
from impl.model.problem import Problem
from impl.model.strategy import Strategy
from properties.claim import Case
from properties.paper import retiming
from properties.paper.runs import run_of_rows
from verify.grid.transfer import coarsened
from verify.proofs.reading import Run

Leg = tuple[int, int, int]

_FIRST_STEPS = 5
_MOST_STEPS = 400  # In which a state must repeat.
_ROWS = 7


class _GridPatrol:
    def __init__(
        self, lengths: Callable[[int, int], Fraction], agents: int, leg: Callable[[int, int], Leg], period: int = 0
    ) -> None:
        self.lengths, self.agents, self.leg, self.period = lengths, agents, cache(leg), period
        # By whole instant: each node's last visit, and by whom.
        self._visits: list[dict[int, tuple[Fraction, int]]] = []

    def _on_nodes(self, x: Fraction) -> dict[int, tuple[Fraction, int]]:
        legs = (self.leg(agent, math.floor(x)) for agent in range(self.agents))
        points = (_point(self.lengths, source, target, gone + x % 1) for source, target, gone in legs)
        return {source: (x, agent) for agent, (source, target, _) in enumerate(points) if source == target}

    def last_visits(self, x: Fraction) -> dict[int, tuple[Fraction, int]]:
        """An agent leaves only at a whole instant, so no other need be looked at."""
        while len(self._visits) <= x:
            self._visits.append((self._visits or [{}])[-1] | self._on_nodes(Fraction(len(self._visits))))
        return self._visits[math.floor(x)] | self._on_nodes(x)

    def cut(self, begin: int, end: int) -> "_GridPatrol":
        return _GridPatrol(self.lengths, self.agents, lambda a, k: self.leg(a, begin + k % (end - begin)), end - begin)


def _point(
    lengths: Callable[[int, int], Fraction], source: int, target: int, time: Fraction
) -> tuple[int, int, Fraction]:
    if time >= lengths(source, target):
        return target, target, Fraction(0)
    return (source, target, time) if time else (source, source, Fraction(0))


def _legs_of(log: Strategy, step: Fraction) -> tuple[Callable[[int, int], int], Callable[[int, int], Leg], int]:
    """An agent's next row and its leg in each step, and for how many steps these are known."""
    rows = list(log)
    own = [[n for n in range(len(rows)) if log.agent[n] == agent] for agent in range(len(log.agents))]

    def next_row(agent: int, k: int) -> int:
        return own[agent][bisect_right(own[agent], k * step, key=lambda n: rows[n].time)]

    def leg(agent: int, k: int) -> Leg:
        n = next_row(agent, k)
        before = log.links[0][n]
        if before < 0 or rows[n].time - rows[n].dwell <= k * step:
            return int(log.node[n]), int(log.node[n]), 0
        return int(log.node[before]), int(log.node[n]), k - int(rows[before].time / step)

    return next_row, leg, int(min(rows[each[-1]].time for each in own) / step)


def _repeat(state: Callable[[int], object], steps: int) -> tuple[int, int] | None:
    seen: dict[object, int] = {}
    return next(((seen[state(k)], k) for k in range(steps) if seen.setdefault(state(k), k) < k), None)


def _map_symbols(problem: Problem, map: Map, step: Fraction, deadlines: list[Any]) -> dict[str, Any]:
    def length(source: int, target: int) -> Fraction:
        """It means nothing where there is no edge."""
        return Fraction(0) if source == target else map.edges.get((source, target), map.min_edge) / step

    return {
        **dict.fromkeys(("node_number", "numbered_node", "agent_number", "numbered_agent"), int),
        "nodes": len(map.nodes),
        "agents": problem.agents,
        "edge": lambda source, target: (source, target) in map.edges,
        "length": length,
        "w_min": map.min_edge / step,
        "growth": step / map.min_edge,
        "w_max": max(map.edges.values()) / step,
        "point": lambda source, target, time: _point(length, source, target, time),
        "spot": lambda v: (v, v, 0),
        "weight": problem.weights.__getitem__,
        "has_deadline": lambda v: deadlines[v] is not None,
        "deadline": lambda v: (deadlines[v] or 0) / step,
    }


def _run_on_the_grid(case: Case, name: str, log: Strategy) -> Run | None:
    """`log` is what has been made of the case's original, and `name` is the theorem's symbol for that."""
    original, step, problem = case.original, case.step, case.problem
    of_rows = run_of_rows(case, len(original))
    arrivals = [(row.time - row.dwell) / step for row in original]
    next_row, leg, steps = _legs_of(log, step)
    steps = min(steps, math.floor(max(arrivals)), _MOST_STEPS) - 2
    if of_rows is None or steps <= _FIRST_STEPS:
        return None
    worst = evaluate(original).worst_idleness.values()
    deadlines: list[Any] = [
        None if due is None else max(due, idle) for due, idle in zip(log.map.deadlines, worst, strict=True)
    ]
    if name == "rounded":
        deadlines = [due and math.ceil(due / step) * step for due in deadlines]
    symbols = {**of_rows.symbols, **_map_symbols(problem, log.map, step, deadlines)}
    nodes, agents = range(len(log.map.nodes)), range(problem.agents)
    patrol = _GridPatrol(symbols["length"], problem.agents, leg)

    @cache
    def idle_in(g: _GridPatrol, x: Fraction) -> tuple[Fraction, ...]:
        visits = g.last_visits(Fraction(x))
        return tuple(x - visits.get(v, (0, 0))[0] for v in nodes)

    repeat = _repeat(lambda k: (*(leg(a, k) for a in agents), *(idle_in(patrol, k)[v] for v in problem.watched)), steps)
    if repeat is None:
        return None
    begin, end = repeat
    cut = cache(_GridPatrol.cut)
    symbols |= {
        name: patrol,
        "agent": log.agent.tolist().__getitem__,
        "row_after": lambda x: arrivals.index(max(arrivals)),
        "leaves": lambda g, n: log.moment(int(log.time[n])) / step,
        "next_row": lambda g, a, k: next_row(a, k),
        "source": lambda g, a, k: g.leg(a, k)[0],
        "target": lambda g, a, k: g.leg(a, k)[1],
        "gone": lambda g, a, k: g.leg(a, k)[2],
        "period": lambda g: g.period,
        "cut": cut,
        "idle_in": idle_in,
        "visitor_in": lambda g, v, x: g.last_visits(Fraction(x)).get(v, (0, 0))[1],
    }
    if name == "discrete":
        symbols["new_idle"] = lambda x: idle_in(patrol, max(x, 0))
    whole = sorted({*range(_FIRST_STEPS), begin, max(end - begin - 1, 0), end})
    instants = sorted({Fraction(0), Fraction(4, 3), Fraction(begin), end - Fraction(1, 7), Fraction(steps, 2)})
    ranges = {
        **of_rows.ranges,
        **dict.fromkeys(("here", "there"), nodes),
        **dict.fromkeys(("g", "h", "some_patrol"), (patrol, cut(patrol, begin, end))),
        **dict.fromkeys(("k", "some_step", "last_step"), whole),
        **dict.fromkeys(("x", "y"), instants),
        "n": range(-1, _ROWS),
        "p": range(_ROWS),
        "q": (1, 3),
        "a": agents,
        "s": (0, Fraction(1, 2), 1, 5),
        "u": [idle_in(patrol, x) for x in instants[-3:]],
        "w": [idle_in(patrol, x) for x in instants[-3:]],
    }
    return Run(symbols, ranges)


def run_of_algorithm1(case: Case) -> Run | None:
    return _run_on_the_grid(case, "discrete", case.run.strategy)


def run_of_stretching(case: Case) -> Run | None:
    return _run_on_the_grid(case, "stretched", retiming.stretched(case.original, case.step))


def run_of_rounding(case: Case) -> Run | None:
    """Onto the map that the solver's coarse grids use."""
    case = replace(case, step=min(case.step, case.problem.map.min_edge))
    coarse = coarsened(case.problem, case.step).map
    return _run_on_the_grid(case, "rounded", retiming.rounded_up(case.original, coarse, case.step))
