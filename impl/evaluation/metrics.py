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
    """The intervals between visits. One runs from a departure to the node's next arrival.

    If there are none, every figure but `count` is None.

    Attributes:
        count: How many intervals there are.
        min: The shortest.
        mean: Their mean.
        std: Their standard deviation, with n and not n - 1 as the divisor.
        quadratic_mean: The square root of the mean of their squares.
        max: The longest.
    """

    count: int  # type: ignore[assignment]
    min: Fraction | None = None
    mean: Fraction | None = None
    std: Cost | None = None
    quadratic_mean: Cost | None = None
    max: Fraction | None = None


class Metrics(NamedTuple):
    """The figures for the whole map, and then for each node."""

    time_average: Cost
    weighted_time_average: Cost
    intervals: Intervals
    node_averages: list[Cost]
    node_intervals: list[Intervals]


def _intervals(rate: int, count: int, shortest: int, total: int, squares: int, longest: int) -> Intervals:
    if not count:
        return Intervals(0)
    mean = Fraction(total, count * rate)
    mean_square = Fraction(squares, count * rate**2)
    std = square_root(mean_square - mean**2)
    return Intervals(count, Fraction(shortest, rate), mean, std, square_root(mean_square), Fraction(longest, rate))


def _all_intervals(gaps: Gaps) -> tuple[Intervals, list[Intervals]]:
    """The intervals of all nodes together, and those of each node."""
    size = len(gaps.map.nodes)
    ended = slice(gaps.counted.start, gaps.closed)
    node, begin = gaps.node[ended], gaps.begin[ended]
    after_a_visit = begin > 0
    after_a_visit[~after_a_visit] = np.isin(node[~after_a_visit], gaps.occupied_at_start)
    node = node[after_a_visit]
    lengths = (gaps.end[ended] - begin)[after_a_visit]
    shortest = np.full(size, largest_magnitude(lengths), lengths.dtype)
    totals = np.zeros(size, lengths.dtype)
    longest = np.zeros(size, lengths.dtype)
    np.minimum.at(shortest, node, lengths)
    np.add.at(totals, node, lengths)
    np.maximum.at(longest, node, lengths)
    counts = np.bincount(node, minlength=size).tolist()
    squares = squares_by_node(size, node, lengths)
    rows = zip(counts, shortest.tolist(), totals.tolist(), squares, longest.tolist(), strict=True)
    overall = sum(counts), int(shortest.min()), sum(totals.tolist()), sum(squares), int(longest.max())
    return _intervals(gaps.rate, *overall), [_intervals(gaps.rate, *row) for row in rows]


def metrics(gaps: Gaps) -> Metrics:
    means = mean_idleness(gaps)
    size = len(gaps.map.nodes)

    def average(weights: Sequence[Fraction | int]) -> Cost:
        if any(weights[node] for node in gaps.neglected):
            return math.inf
        return sum((weight * mean for weight, mean in zip(weights, means, strict=True)), Fraction(0)) / size

    neglected = set(gaps.neglected)
    overall, by_node = _all_intervals(gaps)
    averages: list[Cost] = [math.inf if node in neglected else mean for node, mean in enumerate(means)]
    return Metrics(average([1] * size), average(gaps.map.importance), overall, averages, by_node)


def end_of_start_up(gaps: Gaps, watched: Sequence[int]) -> Fraction:
    """When the start-up of a log is over: the end of every gap that began before all watched nodes had a visit."""
    is_watched = np.isin(np.arange(len(gaps.map.nodes)), watched)[gaps.node]
    all_visited = gaps.end[is_watched & (gaps.begin == 0)].max(initial=0)
    return gaps.moment(gaps.end[is_watched & (gaps.begin < all_visited)].max(initial=0))
