"""The figures that the field reports, read off the gaps: time averages, and the intervals between visits."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from impl.evaluation.idleness import Gaps
from impl.evaluation.integrals import mean_idleness, squares_by_node
from impl.numeric.arrays import largest_magnitude
from impl.numeric.costs import Cost, square_root


class Intervals(NamedTuple):
    """An interval runs from a departure to the node's next arrival. With none, every figure but `count` is None."""

    count: int  # type: ignore[assignment]
    min: Fraction | None = None
    mean: Fraction | None = None
    std: Cost | None = None  # Of the intervals themselves, so with n and not n - 1.
    quadratic_mean: Cost | None = None
    max: Fraction | None = None


class Metrics(NamedTuple):
    time_average: Cost
    weighted_time_average: Cost
    intervals: Intervals
    node_averages: list[Cost]
    node_intervals: list[Intervals]


def _intervals(rate: int, count: int, shortest: int, total: int, squares: int, longest: int) -> Intervals:
    if not count:
        return Intervals(0)
    mean, mean_square = Fraction(total, count * rate), Fraction(squares, count * rate**2)
    spread = square_root(mean_square - mean**2), square_root(mean_square)
    return Intervals(count, Fraction(shortest, rate), mean, *spread, Fraction(longest, rate))


def _all_intervals(gaps: Gaps) -> tuple[Intervals, list[Intervals]]:
    size, ended = len(gaps.map.nodes), slice(gaps.counted.start, gaps.closed)
    node, begin = gaps.node[ended], gaps.begin[ended]
    after_a_visit = begin > 0
    after_a_visit[~after_a_visit] = np.isin(node[~after_a_visit], gaps.homes)
    node, lengths = node[after_a_visit], (gaps.end[ended] - begin)[after_a_visit]
    shortest, (totals, longest) = (
        np.full(size, largest_magnitude(lengths), lengths.dtype),
        np.zeros((2, size), lengths.dtype),
    )
    for fold, column in ((np.minimum, shortest), (np.add, totals), (np.maximum, longest)):
        fold.at(column, node, lengths)
    counts, squares = np.bincount(node, minlength=size).tolist(), squares_by_node(size, node, lengths)
    rows = zip(counts, shortest.tolist(), totals.tolist(), squares, longest.tolist(), strict=True)
    overall = sum(counts), int(shortest.min()), sum(totals.tolist()), sum(squares), int(longest.max())
    return _intervals(gaps.rate, *overall), [_intervals(gaps.rate, *row) for row in rows]


def metrics(gaps: Gaps) -> Metrics:
    means, size = mean_idleness(gaps), len(gaps.map.nodes)

    def average(weights: Sequence[Fraction | int]) -> Cost:
        if any(weights[node] for node in gaps.neglected):
            return math.inf
        return sum((weight * mean for weight, mean in zip(weights, means, strict=True)), Fraction(0)) / size

    neglected, (overall, by_node) = set(gaps.neglected), _all_intervals(gaps)
    averages: list[Cost] = [math.inf if node in neglected else mean for node, mean in enumerate(means)]
    return Metrics(average([1] * size), average(gaps.map.importance), overall, averages, by_node)


def end_of_start_up(gaps: Gaps, watched: Sequence[int]) -> Fraction:
    """For a log. The start-up has the gaps that begin before every watched node has ended its first one."""
    counts = np.isin(np.arange(len(gaps.map.nodes)), watched)[gaps.node]
    covered = gaps.end[counts & (gaps.begin == 0)].max(initial=0)
    return gaps.moment(gaps.end[counts & (gaps.begin < covered)].max(initial=0))
