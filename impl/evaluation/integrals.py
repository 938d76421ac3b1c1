"""Idleness averaged over time. It rises at slope 1 through a gap, so a gap of length g adds g²/2 to the integral."""

import math
from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np

from impl.evaluation.idleness import Gaps
from impl.numeric.arrays import Array, largest_magnitude

_LIMB = 18  # Bits. Products of two such parts add up within 64 bits, over the longest log that we read.


def squares_by_node(size: int, node: Array, lengths: Array) -> list[int]:
    """The exact sum of each node's squared lengths. A square may not fit in 64 bits, so it is taken in parts."""
    if lengths.dtype == object:
        limbs = [lengths]
    else:
        shifts = range(0, largest_magnitude(lengths).bit_length(), _LIMB)
        limbs = [(lengths >> shift) & (2**_LIMB - 1) for shift in shifts]
    total = np.zeros(size, dtype=object)
    for one, other in combinations_with_replacement(range(len(limbs)), 2):
        sums = np.zeros(size, dtype=lengths.dtype)
        np.add.at(sums, node, limbs[one] * limbs[other])
        occurrences = 1 if one == other else 2  # (a + b)² = a² + 2ab + b²
        total += sums.astype(object) * (occurrences << (_LIMB * (one + other)))
    return list(total)


def mean_idleness(gaps: Gaps) -> list[Fraction]:
    """Each node's exact mean over the span. A neglected node of a schedule has none, and its entry means nothing."""
    size = len(gaps.map.nodes)
    if gaps.span <= 0:
        return [Fraction(0)] * size
    node, begin, end = (column[gaps.counted] for column in (gaps.node, gaps.begin, gaps.end))
    doubled = [Fraction(total) for total in squares_by_node(size, node, end - begin)]
    for gap in np.flatnonzero(begin < math.ceil(gaps.since)):  # Take off the part before the span.
        doubled[node[gap]] -= (gaps.since - int(begin[gap])) ** 2
    return [integral / (2 * gaps.span * gaps.rate) for integral in doubled]
