"""Every split of a few nodes, by a compiled dynamic program."""

from fractions import Fraction

import numpy as np

from impl.baselines.tours import Team
from impl.numeric.arrays import Array
from impl.numeric.jit import compiled

_UNREACHABLE = 2**30
_LONGEST_TOUR = 2**29  # Distances are scaled to keep tours below this. Added to `_UNREACHABLE`, it fits in 32 bits.


def table_bytes(size: int) -> int:
    """The memory that `best_splits` needs for so many nodes."""
    return (1 << size) * size * np.dtype(np.int32).itemsize


def _fill_subset_paths(distance: Array, paths: Array, tours: Array) -> None:
    """paths[subset, last]: the shortest path from the subset's lowest node through all of it to `last`."""
    size = len(distance)
    for subset in range(1, len(paths)):
        start = 0
        while not subset >> start & 1:
            start += 1
        tour = 0 if subset == 1 << start else _UNREACHABLE
        for last in range(size):
            best = 0 if subset == 1 << last else _UNREACHABLE
            if last > start and subset >> last & 1:
                for before in range(size):
                    best = min(best, paths[subset ^ (1 << last), before] + distance[last, before])
                tour = min(tour, best + distance[last, start])
            paths[subset, last] = best
        tours[subset] = tour


def _subset_tour(distance: Array, paths: Array, subset: int) -> list[int]:
    """The shortest tour of a subset, read back from `paths`."""
    order = [(subset & -subset).bit_length() - 1]  # Its lowest node.
    while subset.bit_count() > 1:
        order.append(int((paths[subset] + distance[order[-1]]).argmin()))
        subset ^= 1 << order[-1]
    return order


def best_splits(distance: Array) -> tuple[Fraction, list[list[Team]]]:
    """The least cost in ticks, the best shared tour, and the best pair of tours."""
    # Distances too long for 32 bits are rounded down, which keeps the bound valid.
    size = len(distance)
    grain = int(np.gcd.reduce(distance, axis=None))
    grain *= 1 + int(distance.max()) // grain * size // _LONGEST_TOUR
    distance = (distance // grain).astype(np.int32)
    paths = np.empty((2**size, size), dtype=np.int32)
    tours = np.zeros(2**size, dtype=np.int32)
    compiled(_fill_subset_paths)(distance, paths, tours)
    # The complement of a subset is at the mirrored index.
    split = int(np.maximum(tours, tours[::-1])[1:-1].argmin()) + 1
    everything = 2**size - 1
    best = min(Fraction(int(tours[-1]), 2), Fraction(int(max(tours[split], tours[everything ^ split]))))
    shared: list[Team] = [(_subset_tour(distance, paths, everything), 2)]
    apart: list[Team] = [(_subset_tour(distance, paths, part), 1) for part in (split, everything ^ split)]
    return best * grain, [shared, apart]
