"""Idleness averaged over time. It rises at slope 1 through a gap, so a gap of length g adds g²/2 to the integral."""

from fractions import Fraction

import numpy as np

from impl.idleness import Gaps
from impl.kernels import holding, largest


def mean_idleness(gaps: Gaps) -> list[Fraction]:
    """Each node's exact mean over the span. A neglected node of a schedule has none, and its entry means nothing."""
    size = len(gaps.map.nodes)
    if gaps.span <= 0:
        return [Fraction(0)] * size
    node, begin, end = (column[gaps.counted] for column in (gaps.node, gaps.begin, gaps.end))
    lengths = holding(end - begin, largest(end - begin) * largest(end))  # One node's gaps add up to at most `end`.
    squares = np.zeros(size, dtype=lengths.dtype)
    np.add.at(squares, node, lengths * lengths)
    doubled = [Fraction(total) for total in squares.tolist()]
    for gap in np.flatnonzero(begin < -(-gaps.since // 1)):
        doubled[node[gap]] -= (gaps.since - int(begin[gap])) ** 2
    return [integral / (2 * gaps.span * gaps.rate) for integral in doubled]
