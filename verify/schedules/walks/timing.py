"""From a plan to a schedule: one period for all teams, into which each fits a whole number of its own."""

import math
from fractions import Fraction
from itertools import accumulate

import numpy as np

from impl.model.paths import Paths
from impl.model.schedule import Loop, Schedule
from verify.schedules.walks import jitted
from verify.schedules.walks.plans import AnnealingState, Plan, Route

_MOST_ROWS = 20_000  # A longer period fits the teams' paces more closely, but makes a schedule that nobody can read.
_MOST_TURNS = 200
_CLOSE_ENOUGH = 1e-3  # The shortest period wins that costs at most this share more than the best.


def _turns(shop: AnnealingState, plan: Plan, paces: list[int]) -> tuple[int, list[int]]:
    """The period, and how many of its own paces each team fits into it. A team is slowed down to fill the rest."""
    if plan.joint or len(paces) == 1:
        return max(paces), [1] * len(paces)
    sizes, goal = np.array([len(route.stops) for route in plan.routes]), shop.goal
    options: list[tuple[float, float, int, list[int]]] = []
    for period in sorted({pace * turns for pace in paces for turns in range(1, _MOST_TURNS)}):
        turns = [period // pace if size > 1 else 1 for pace, size in zip(paces, sizes, strict=True)]
        if not min(turns):
            continue
        if options and sizes @ turns > _MOST_ROWS:
            break
        slowed = np.array([[period / (count * pace)] for count, pace in zip(turns, paces, strict=True)])
        longest, mean = ((each * slowed).min(axis=0) for each in (shop.longest, shop.mean))
        cost = (longest * goal.weight).max() if goal.kind == jitted.LARGEST else mean @ goal.weight
        options.append((max((longest - goal.deadline).max() - jitted.ROUNDING, 0), cost, period, turns))
    late, cost, _, _ = min(options)
    chosen = next(option for option in options if option[0] == late and option[1] <= cost * (1 + _CLOSE_ENOUGH))
    return chosen[2], [min(count, _MOST_ROWS) for count in chosen[3]]


def _loops(route: Route, clock: list[int], period: int, turns: int, step: Fraction) -> list[Loop]:
    """In one period an agent moves `turns` places along its team, which therefore splits into several loops."""
    stops, crew, length = route.stops.tolist(), route.crew, clock[-1]
    leaving = [place for place, node in enumerate(stops) if node != stops[(place + 1) % len(stops)]]
    if not leaving:
        return [Loop(stops[:1], [], crew)]
    groups, head_start, loops = math.gcd(turns, crew), round(route.offset * period / turns), []
    for group in range(groups):
        laps = range(turns // groups)
        exact = ((lap * crew + group) * length + clock[place] * crew for lap in laps for place in leaving)
        times = [(head_start - (-time * period // (turns * length))) * step for time in exact]
        loops.append(Loop([stops[place] for place in leaving] * len(laps), times, crew // groups))
    return loops


def timed(plan: Plan, shop: AnnealingState, paths: Paths, grain: int, step: Fraction) -> Schedule:
    """`paths` and `grain` are in steps. Slowing a walk evenly keeps its visits in their order and proportion."""
    clocks = []
    for route in plan.routes:
        stops = route.stops.tolist()
        hops = zip(stops, stops[1:] + stops[:1], route.pauses.tolist(), strict=True)
        times = (pause * grain if a == b else paths.length(a, b) for a, b, pause in hops)
        clocks.append(list(accumulate(times, initial=0)) if len(set(stops)) > 1 else [0, 1])
    paces = [-(-clock[-1] // route.crew) for clock, route in zip(clocks, plan.routes, strict=True)]
    period, turns = _turns(shop, plan, paces)
    teams = zip(plan.routes, clocks, turns, strict=True)
    loops = [loop for route, clock, count in teams for loop in _loops(route, clock, period, count, step)]
    return Schedule.from_loops(paths.map, period * step, loops)
