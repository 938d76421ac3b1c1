"""The recurrent strategy: cut a segment between equal states, and repeat it with the handover χ."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Literal

import numpy as np

from impl.algorithms.algorithm2_repeats import State, equal_hash_pairs, state_at
from impl.algorithms.algorithm2_stitch import stitch
from impl.evaluation.idleness import Gaps, strategy_gaps
from impl.evaluation.peaks import profile
from impl.model.features import PAPER_FEATURES, TIME_AVERAGE, require_support
from impl.model.problem import MAX, Objective, features_of
from impl.model.schedule import Schedule
from impl.model.strategy import Departures, Strategy
from impl.numeric.arrays import Array
from impl.numeric.jit import jit_when_large

SUPPORTS = PAPER_FEATURES | {TIME_AVERAGE}

# Segments whose costs, as floats, differ by a smaller share than this count as equally cheap.
_PEAK_TOLERANCE = 1e-14
_MEAN_TOLERANCE = 1e-9  # Larger, since a mean is the difference of two long sums.


@dataclass(frozen=True)
class Recurrence:
    """The schedule, and the segment [τ(p), τ(q)) of the discrete strategy that it repeats."""

    schedule: Schedule
    closure: Literal["exact", "stitched"]
    segment: tuple[Fraction, Fraction]


@jit_when_large
def _range_maxima(values: Array, starts: Array, stops: Array, maxima: Array) -> None:
    """max(values[start:stop]) for ranges in order of their stops; 0 for an empty range."""
    stack = np.empty(len(values), dtype=np.int64)  # Places whose value exceeds every later one so far.
    top = taken = 0
    for query in range(len(starts)):
        while taken < stops[query]:
            while top > 0 and values[stack[top - 1]] <= values[taken]:
                top -= 1
            stack[top] = taken
            top += 1
            taken += 1
        low, high = 0, top
        while low < high:
            middle = (low + high) // 2
            if stack[middle] < starts[query]:
                low = middle + 1
            else:
                high = middle
        maxima[query] = values[stack[low]] if low < top else 0.0


def _cheapest_segment(gaps: Gaps, objective: Objective, begins: Array, ends: Array) -> int:
    """The index of the cheapest segment, and of the shortest among equally cheap ones.

    Between equal states idleness is already steady, so a segment costs what the strategy does over it.
    """
    starts, stops = (np.searchsorted(gaps.end, ticks - gaps.origin, side="right") for ticks in (begins, ends))
    if objective.over_time:
        weights = np.array(objective.weights(gaps.map), dtype=float)
        areas = np.append(0, np.cumsum(weights[gaps.node] * (gaps.end - gaps.begin).astype(float) ** 2))
        costs = (areas[stops] - areas[starts]) / (ends - begins).astype(float)
        tolerance = _MEAN_TOLERANCE
    else:
        costs = np.empty(len(begins))
        tolerance = _PEAK_TOLERANCE
        _range_maxima(profile(gaps, objective), starts, stops, costs)
    tied = np.flatnonzero(costs <= costs.min() * (1 + tolerance))
    return int(tied[(ends[tied] - begins[tied]).argmin()])


def _handover(before: State, after: State) -> list[int]:
    """χ: each agent goes on as the one that began where it now is. It keeps its own walk if it can."""
    moved = [agent for agent, place in enumerate(before.positions) if place != after.positions[agent]]
    handover = list(range(len(before.positions)))
    takers = sorted(moved, key=after.positions.__getitem__)
    walks = sorted(moved, key=before.positions.__getitem__)
    for taker, walk in zip(takers, walks, strict=True):
        handover[taker] = walk
    return handover


def _repeat_segment(strategy: Strategy, begin: int, end: int, before: State, after: State) -> Schedule:
    """The schedule that repeats the ticks [begin, end), at which the strategy is in the states `before` and `after`."""
    rows = slice(*np.searchsorted(strategy.time, [begin, end]))
    time = strategy.time[rows] - begin
    agent = strategy.agent[rows]
    segment = Departures(
        strategy.map, strategy.rate, time, np.zeros_like(time), strategy.node[rows], agent, strategy.agents
    )
    handover = _handover(before, after)
    moving = set(agent.tolist())
    parked = {
        taker: before.positions[taker][0]
        for taker, walk in enumerate(handover)
        if walk == taker and taker not in moving
    }
    return Schedule.closing(segment, end - begin, handover, parked)


def exact_recurrence(
    discrete: Strategy, objective: Objective = MAX, first: bool = False, gaps: Gaps | None = None
) -> Recurrence | None:
    """The cheapest segment that recurs, or the `first`. None if no state repeats."""
    require_support("Algorithm 2", SUPPORTS, features_of(discrete.map, objective))
    watched = objective.watched(discrete.map)
    salts = count()
    while True:
        begins, ends = equal_hash_pairs(discrete, watched, next(salts))
        if not len(ends):
            return None
        chosen = 0 if first else _cheapest_segment(gaps or strategy_gaps(discrete), objective, begins, ends)
        begin, end = int(begins[chosen]), int(ends[chosen])
        before, after = state_at(discrete, watched, begin), state_at(discrete, watched, end)
        if before.matches(after):
            segment = discrete.moment(begin), discrete.moment(end)
            return Recurrence(_repeat_segment(discrete, begin, end, before, after), "exact", segment)
        # A collision may also have hidden a true pair, so hash everything again with other keys.


def recur(
    discrete: Strategy, step: Fraction, objective: Objective = MAX, first: bool = False, gaps: Gaps | None = None
) -> Recurrence:
    """A schedule from a discrete strategy: exact if a state repeats, else stitched."""
    if found := exact_recurrence(discrete, objective, first, gaps):
        return found
    schedule, begin, end = stitch(discrete.refined(step), step, objective)
    return Recurrence(schedule, "stitched", (begin, end))
