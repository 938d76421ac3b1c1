"""Closed walks as counts of edges, and what a dual solution says of their length."""

from collections.abc import Mapping, Sequence

import numpy as np

from impl.numeric.arrays import Array
from verify.bounds.proof import require

DUAL_SCALE = 2**24  # Duals are whole numbers of these parts of a tick.

Range = tuple[int, int | None]


class Walks:
    """Closed walks through all nodes, as counts of edges. An edge that two shorter ones replace is left out.

    A walk crosses every cut an even number of times, at least twice. A shortest one uses an edge at most `most` times.
    """

    def __init__(self, distance: Array) -> None:
        self.size, self.symmetric = len(distance), bool((distance == distance.T).all())
        needed = distance > 0
        for middle in range(self.size):
            through = distance[:, middle, None] + distance[middle] > distance
            through[middle, :] = through[:, middle] = True
            needed &= through
        self.source, self.target = np.nonzero(np.triu(needed) if self.symmetric else needed)
        self.length, self.most = distance[self.source, self.target], 2 if self.symmetric else self.size

    def crossing(self, nodes: Sequence[int]) -> Array:
        inside = np.zeros(self.size, dtype=bool)
        inside[list(nodes)] = True
        require(0 < inside.sum() < self.size and min(nodes) >= 0, "a cut does not split the nodes")
        return np.flatnonzero(inside[self.source] != inside[self.target])

    def dual_bound(
        self,
        cuts: Sequence[Sequence[int]],
        ranges: Mapping[tuple[str, int], Range],
        duals: Sequence[Sequence[int]],
        potentials: Sequence[int],
    ) -> int:
        """By weak duality, in whole numbers: no walk whose counts lie in `ranges` is shorter than this."""
        reduced, total = self.length.astype(object) * DUAL_SCALE, 0
        if not self.symmetric:
            potential = np.array(potentials, dtype=object)
            reduced += potential[self.target] - potential[self.source]
        for cut, dual in duals:
            low, high = ranges.get(("cut", cut), (2, None))
            require(dual >= 0 or high is not None, "a dual has the wrong sign")
            reduced[self.crossing(cuts[cut])] -= dual
            total += dual * (low if dual >= 0 else high or 0)
        lows, highs = np.zeros(len(reduced), dtype=object), np.full(len(reduced), self.most, dtype=object)
        for (kind, edge), (low, high) in ranges.items():
            if kind == "edge":
                lows[edge], highs[edge] = low, self.most if high is None else high
        return -(-int(total + np.where(reduced > 0, reduced * lows, reduced * highs).sum()) // DUAL_SCALE)


def branches(
    ranges: Mapping[tuple[str, int], Range], kind: str, index: int, at: int
) -> list[dict[tuple[str, int], Range]]:
    """The count is at most `at`, or it is the next possible value or more."""
    low, high = ranges.get((kind, index), (2 if kind == "cut" else 0, None))
    require(kind == "edge" or (kind == "cut" and at % 2 == 0), "a branch leaves cases out")
    return [{**ranges, (kind, index): span} for span in ((low, at), (at + (2 if kind == "cut" else 1), high))]
