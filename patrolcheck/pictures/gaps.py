"""The gaps and peaks of a patrol that pictures point at."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from impl.evaluation.evaluate import evaluate_gaps
from impl.evaluation.idleness import Gaps
from impl.model.problem import MAX, Objective
from impl.model.strategy import Strategy


class Gap(NamedTuple):
    """A node is idle from `since` to `until`."""

    node: int
    since: Fraction
    until: Fraction


def gap_at(gaps: Gaps, node: int, instant: Fraction) -> Gap | None:
    """The node's gap that is open just before the instant."""
    tick = math.ceil(instant * gaps.rate) - gaps.origin
    found = np.flatnonzero((gaps.node == node) & (gaps.begin < tick) & (tick <= gaps.end))
    return Gap(node, gaps.moment(gaps.begin[found[0]]), gaps.moment(gaps.end[found[0]])) if len(found) else None


def longest_gap(gaps: Gaps, node: int) -> Gap | None:
    own = np.flatnonzero(gaps.node[gaps.counted] == node) + gaps.counted.start
    if not len(own):
        return None
    longest = own[(gaps.end[own] - gaps.begin[own]).argmax()]
    return Gap(node, gaps.moment(gaps.begin[longest]), gaps.moment(gaps.end[longest]))


class Peak(NamedTuple):
    """Just before `instant`, when the idleness of `gap` adds most to the objective."""

    instant: Fraction
    gap: Gap
    objective: Objective


def peak_of(gaps: Gaps, objective: Objective = MAX) -> Peak | None:
    """Where the cost has no peak, being infinite or a mean, this is the longest gap that ends."""
    result = evaluate_gaps(gaps, objective)
    if result.peak_time is None:
        objective = MAX
        result = evaluate_gaps(replace(gaps, neglected=()), objective)
    if result.peak_time is None:
        return None
    gap = gap_at(gaps, gaps.map.index(result.peak_node), result.peak_time)
    return Peak(result.peak_time, gap, objective) if gap else None


def longest_finite_gap(gaps: Gaps) -> float:
    """The longest gap that ends, or 1 if there is none. It is the top of the colour scale of idleness."""
    return float((gaps.end - gaps.begin)[gaps.counted].max(initial=0) / gaps.rate) or 1.0


def times_around(strategy: Strategy, around: Fraction | None, rows: int) -> tuple[Fraction, Fraction]:
    """The first and last time of a stretch of about so many rows that includes `around`."""
    middle = 0 if around is None else int(np.searchsorted(strategy.time, int(around * strategy.rate)))
    stop = min(len(strategy), max(middle + rows // 4, rows))
    begin = strategy.start if stop <= rows else strategy.time[stop - rows]
    return strategy.moment(begin), strategy.moment(strategy.time[stop - 1])
