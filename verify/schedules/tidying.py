"""A fleet's schedule made fit to hand out: every lap of a round the same, with at most one wait."""

import math
from fractions import Fraction
from itertools import accumulate, pairwise

from impl.evaluation.evaluate import evaluate
from impl.evaluation.margins import slacks
from impl.evaluation.rounds import lap_size
from impl.model.schedule import Loop, Schedule


def _evened(schedule: Schedule, step: Fraction) -> Schedule:
    """Each walk keeps its stops and its number of laps. All of its waiting is done at its most urgent node."""
    map, walks, parked = schedule.map, [], []
    for cycle in schedule.cycles():
        if cycle[0] in schedule.parked:
            parked.append(Loop([schedule.parked[cycle[0]]], [], len(cycle)))
            continue
        nodes = [node for agent in cycle for node in schedule.node[schedule.agent == agent].tolist()]
        lap = nodes[: lap_size(nodes)]
        first = min(range(len(lap)), key=lambda stop: map.deadlines[lap[stop]] or math.inf)
        lap = lap[first:] + lap[:first]
        steps = list(accumulate((math.ceil(map.edges[hop] / step) for hop in pairwise([*lap, lap[0]])), initial=0))
        walks.append((lap, steps, len(nodes) // len(lap), len(cycle)))
    grain = math.lcm(*(laps // math.gcd(laps, agents) for *_, laps, agents in walks))
    period = grain * max(-(-steps[-1] * laps // (agents * grain)) for _, steps, laps, agents in walks)
    loops = [
        Loop(
            lap * laps,
            [(n * agents * period // laps + time) * step for n in range(laps) for time in steps[:-1]],
            agents,
        )
        for lap, steps, laps, agents in walks
    ]
    return Schedule.from_loops(map, period * step, loops + parked)


def tidied(schedule: Schedule, step: Fraction) -> Schedule:
    """The schedule itself, if evening it out would leave its tightest deadline less slack."""
    if not len(schedule):
        return schedule
    return max(_evened(schedule, step), schedule, key=lambda each: slacks(evaluate(each))[0].slack)
