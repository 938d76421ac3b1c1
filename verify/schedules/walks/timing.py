"""From a plan to a schedule: one period for all teams, into which each fits a whole number of its own."""

import math
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from impl.model.paths import Paths
from impl.model.schedule import Loop, Schedule
from verify.schedules.walks import jitted
from verify.schedules.walks.plans import AnnealingState, Plan, Route

_MOST_ROWS = 20_000  # A longer period fits the teams' paces more closely, but makes a schedule that nobody can read.
_MOST_REPEATS = 200  # The periods that are tried are the teams' paces, times up to so many.
_CLOSE_ENOUGH = 1e-3  # The shortest period wins that costs at most this share more than the best.


class _PeriodOption(NamedTuple):
    lateness: float
    cost: float
    period: int
    repeats: list[int]


def _choose_period(state: AnnealingState, plan: Plan, paces: list[int]) -> tuple[int, list[int]]:
    """The period, and how many of its own paces each team fits into it. A team is slowed down to fill the rest."""
    if plan.joint or len(paces) == 1:
        return max(paces), [1] * len(paces)
    sizes = np.array([len(route.stops) for route in plan.routes])
    goal = state.goal
    options: list[_PeriodOption] = []
    for period in sorted({pace * count for pace in paces for count in range(1, _MOST_REPEATS)}):
        repeats = [period // pace if size > 1 else 1 for pace, size in zip(paces, sizes, strict=True)]
        if 0 in repeats:
            continue
        if options and sizes @ repeats > _MOST_ROWS:
            break
        slowing = np.array([[period / (count * pace)] for count, pace in zip(repeats, paces, strict=True)])
        longest, mean = ((each * slowing).min(axis=0) for each in (state.longest, state.mean))
        cost = (longest * goal.weight).max() if goal.kind == jitted.LARGEST else mean @ goal.weight
        lateness = max((longest - goal.deadline).max() - jitted.ROUNDING, 0)
        options.append(_PeriodOption(lateness, cost, period, repeats))
    best = min(options)
    cost_limit = best.cost * (1 + _CLOSE_ENOUGH)
    chosen = next(option for option in options if option.lateness == best.lateness and option.cost <= cost_limit)
    return chosen.period, [min(count, _MOST_ROWS) for count in chosen.repeats]


def _team_loops(route: Route, clock: list[int], period: int, repeats: int, step: Fraction) -> list[Loop]:
    """In one period an agent moves `repeats` places along its team, which therefore splits into several loops."""
    stops = route.stops.tolist()
    crew = route.crew
    length = clock[-1]
    leaving = [place for place, node in enumerate(stops) if node != stops[(place + 1) % len(stops)]]
    if not leaving:
        return [Loop(stops[:1], [], crew)]
    groups = math.gcd(repeats, crew)
    head_start = round(route.offset * period / repeats)
    loops = []
    for group in range(groups):
        laps = range(repeats // groups)
        exact = ((lap * crew + group) * length + clock[place] * crew for lap in laps for place in leaving)
        rounded_up = (-(-time * period // (repeats * length)) for time in exact)
        times = [(head_start + time) * step for time in rounded_up]
        loops.append(Loop([stops[place] for place in leaving] * len(laps), times, crew // groups))
    return loops


def plan_to_schedule(plan: Plan, state: AnnealingState, paths: Paths, grain: int, step: Fraction) -> Schedule:
    """The plan as a schedule. `paths` and `grain` are in steps.

    Slowing a walk evenly keeps its visits in their order and proportion.
    """
    clocks = []
    for route in plan.routes:
        stops = route.stops.tolist()
        hops = zip(stops, stops[1:] + stops[:1], route.pauses.tolist(), strict=True)
        times = (pause * grain if a == b else paths.length(a, b) for a, b, pause in hops)
        parked = len(set(stops)) == 1
        clocks.append([0, 1] if parked else list(accumulate(times, initial=0)))
    paces = [-(-clock[-1] // route.crew) for clock, route in zip(clocks, plan.routes, strict=True)]
    period, repeats = _choose_period(state, plan, paces)
    teams = zip(plan.routes, clocks, repeats, strict=True)
    loops = [loop for route, clock, count in teams for loop in _team_loops(route, clock, period, count, step)]
    return Schedule.from_loops(paths.map, period * step, loops)
