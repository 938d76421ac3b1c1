"""Closed walks as counts of edges, and what a dual solution says of their length."""

from collections.abc import Mapping, Sequence

import numpy as np

from impl.numeric.arrays import Array
from verify.bounds.proof import require

DUAL_SCALE = 2**24  # Duals are whole numbers of these parts of a tick.

CountRange = tuple[int, int | None]  # The least and the most times that a walk takes an edge or crosses a cut.


def full_range(kind: str) -> CountRange:
    """The range of a count before any branch has narrowed it."""
    return (2, None) if kind == "cut" else (0, None)


class Walks:
    """Closed walks through all nodes, as counts of edges. An edge that two shorter ones replace is left out.

    A walk crosses every cut an even number of times, at least twice. A shortest one takes no edge more than `most_uses`
    times.
    """

    def __init__(self, distance: Array) -> None:
        self.size = len(distance)
        self.symmetric = bool((distance == distance.T).all())
        needed = distance > 0
        for middle in range(self.size):
            detour_is_longer = distance[:, middle, None] + distance[middle] > distance
            detour_is_longer[middle, :] = detour_is_longer[:, middle] = True
            needed &= detour_is_longer
        self.source, self.target = np.nonzero(np.triu(needed) if self.symmetric else needed)
        self.length = distance[self.source, self.target]
        self.most_uses = 2 if self.symmetric else self.size

    def crossing(self, nodes: Sequence[int]) -> Array:
        """The edges that have just one end among `nodes`."""
        inside = np.zeros(self.size, dtype=bool)
        inside[list(nodes)] = True
        require(0 < inside.sum() < self.size and min(nodes) >= 0, "a cut does not split the nodes")
        return np.flatnonzero(inside[self.source] != inside[self.target])

    def dual_bound(
        self,
        cuts: Sequence[Sequence[int]],
        ranges: Mapping[tuple[str, int], CountRange],
        duals: Sequence[Sequence[int]],
        potentials: Sequence[int],
    ) -> int:
        """By weak duality, in whole numbers: no walk whose counts lie in `ranges` is shorter than this."""
        reduced = self.length.astype(object) * DUAL_SCALE
        total = 0
        if not self.symmetric:
            potential = np.array(potentials, dtype=object)
            reduced += potential[self.target] - potential[self.source]
        for cut, dual in duals:
            low, high = ranges.get(("cut", cut), full_range("cut"))
            require(dual >= 0 or high is not None, "a dual has the wrong sign")
            reduced[self.crossing(cuts[cut])] -= dual
            if dual >= 0:
                total += dual * low
            elif high is not None:
                total += dual * high
        lows = np.zeros(len(reduced), dtype=object)
        highs = np.full(len(reduced), self.most_uses, dtype=object)
        for (kind, edge), (low, high) in ranges.items():
            if kind == "edge":
                lows[edge] = low
                highs[edge] = self.most_uses if high is None else high
        total += np.where(reduced > 0, reduced * lows, reduced * highs).sum()
        return -(-int(total) // DUAL_SCALE)  # Rounded up, since lengths are whole ticks.


def branches(
    ranges: Mapping[tuple[str, int], CountRange], kind: str, index: int, at: int
) -> list[dict[tuple[str, int], CountRange]]:
    """The count is at most `at`, or it is the next possible value or more."""
    low, high = ranges.get((kind, index), full_range(kind))
    require(kind == "edge" or (kind == "cut" and at % 2 == 0), "a branch leaves cases out")
    next_possible = at + 2 if kind == "cut" else at + 1
    return [{**ranges, (kind, index): span} for span in ((low, at), (next_possible, high))]
