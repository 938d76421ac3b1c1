"""Simplify a fleet's schedule, so that every lap of a round is the same and has at most one wait."""

import math
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

from impl.evaluation.evaluate import evaluate
from impl.evaluation.margins import slacks
from impl.evaluation.rounds import lap_size
from impl.model.maps import Map
from impl.model.schedule import Loop, Schedule


class _Lap(NamedTuple):
    """One lap of a team's walk, and how often the walk `repeats` it."""

    nodes: list[int]
    clock: list[int]  # The steps to each node with no waiting, and last those back to the first.
    repeats: int
    agents: int


def _lap_of(map: Map, step: Fraction, walk: list[int], agents: int) -> _Lap:
    """The lap starts at its most urgent node."""
    nodes = walk[: lap_size(walk)]
    first = min(range(len(nodes)), key=lambda stop: map.deadlines[nodes[stop]] or math.inf)
    nodes = nodes[first:] + nodes[:first]
    hops = (math.ceil(map.edges[hop] / step) for hop in pairwise([*nodes, nodes[0]]))
    return _Lap(nodes, list(accumulate(hops, initial=0)), len(walk) // len(nodes), agents)


def _with_equal_laps(schedule: Schedule, step: Fraction) -> Schedule:
    """Each walk keeps its stops and its number of laps. All of its waiting is done at its most urgent node."""
    laps = []
    parked = []
    for cycle in schedule.cycles():
        if cycle[0] in schedule.parked:
            parked.append(Loop([schedule.parked[cycle[0]]], [], len(cycle)))
        else:
            walk = [node for agent in cycle for node in schedule.node[schedule.agent == agent].tolist()]
            laps.append(_lap_of(schedule.map, step, walk, len(cycle)))
    # The shortest period in which every lap fits, and takes a whole number of steps.
    period_divisor = math.lcm(*(lap.repeats // math.gcd(lap.repeats, lap.agents) for lap in laps))
    shortest = max(Fraction(lap.clock[-1] * lap.repeats, lap.agents) for lap in laps)
    period = period_divisor * math.ceil(shortest / period_divisor)
    loops = []
    for lap in laps:
        starts = (number * lap.agents * period // lap.repeats for number in range(lap.repeats))
        times = [(start + time) * step for start in starts for time in lap.clock[:-1]]
        loops.append(Loop(lap.nodes * lap.repeats, times, lap.agents))
    return Schedule.from_loops(schedule.map, period * step, loops + parked)


def tidied(schedule: Schedule, step: Fraction) -> Schedule:
    """The schedule with equal laps, or the schedule itself if that would leave its tightest deadline less slack."""
    if not len(schedule):
        return schedule
    return max(_with_equal_laps(schedule, step), schedule, key=lambda each: slacks(evaluate(each))[0].slack)
