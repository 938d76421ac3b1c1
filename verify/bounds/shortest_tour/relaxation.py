"""The linear relaxation of the shortest closed walk, solved by cutting planes.

Its floats only suggest cuts, branches and duals. Every bound is then worked out in whole numbers by a checker.
"""

from collections.abc import Iterator

import numpy as np

from impl.numeric.arrays import Array
from verify.bounds.highs import INFINITY, Highs
from verify.bounds.shortest_tour.walks import Walks

MAX_LP_NODES = 500
_FLOW_NOISE = 1e-7  # The LP solver's rounding error on one edge.
_CUT_NOISE = 1e-6  # The same on a whole cut.


def _components(size: int, source: Array, target: Array) -> Array:
    """A label for each connected component."""
    label = np.arange(size)
    for one, other in zip(source.tolist(), target.tolist(), strict=True):
        if label[one] != label[other]:
            label[label == label[other]] = label[one]
    labels: Array = np.unique(label, return_inverse=True)[1]
    return labels


def _thin_cuts(walks: Walks, flow: Array) -> list[Array]:
    """Sets crossed less than twice: the components if there are several, else the phases of Stoer and Wagner."""
    used = flow > _FLOW_NOISE
    label = _components(walks.size, walks.source[used], walks.target[used])
    if label.max():
        return [label == group for group in range(label.max() + 1)]
    full = flow > 2 - _FLOW_NOISE  # No thin cut crosses these, so their ends are merged.
    label = _components(walks.size, walks.source[full], walks.target[full])
    weight = np.zeros((label.max() + 1,) * 2)
    np.add.at(weight, (label[walks.source], label[walks.target]), flow)
    weight = weight + weight.T
    unmerged = np.ones(len(weight), dtype=bool)
    cuts = []
    for remaining in range(len(weight), 1, -1):
        np.fill_diagonal(weight, 0)
        attachment = np.where(unmerged, 0.0, -np.inf)
        before = 0
        last = 0
        for _ in range(remaining):
            before = last
            last = int(attachment.argmax())
            attachment += weight[last]
            attachment[last] = -np.inf
        if weight[last, unmerged].sum() < 2 - _CUT_NOISE:
            cuts.append(label == last)
        weight[before] += weight[last]
        weight[:, before] += weight[:, last]
        unmerged[last] = False
        label[label == last] = before
    return cuts


class WalkLP:
    """Rows are flow conservation at each node (on one-way maps only), then the cuts."""

    def __init__(self, walks: Walks, most_uses: float = INFINITY) -> None:
        self.walks = walks
        self.highs = Highs(presolve="off")
        edges = len(walks.length)
        self.unit = float(walks.length.mean())
        self.highs.addVars(edges, np.zeros(edges), np.full(edges, most_uses))
        self.highs.changeColsCost(edges, np.arange(edges, dtype=np.int32), walks.length.astype(float) / self.unit)
        self.first_cut = 0 if walks.symmetric else walks.size
        for node in range(self.first_cut):
            columns = walks.crossing([node])
            self.highs.add_row(0, 0, columns, np.where(walks.source[columns] == node, 1, -1))
        self.cuts: list[tuple[int, ...]] = []
        self._known: set[bytes] = set()
        for inside in np.eye(walks.size, dtype=bool):
            self._add_cut(inside)
        self.feasible = False
        self.solution = self.highs.getSolution()

    def _add_cut(self, inside: Array) -> bool:
        """Returns whether the cut is new."""
        key = (inside ^ inside[0]).tobytes()  # The same for both sides of the cut.
        if key in self._known:
            return False
        self._known.add(key)
        smaller_side = inside if 2 * inside.sum() <= len(inside) else ~inside
        self.cuts.append(tuple(np.flatnonzero(smaller_side).tolist()))
        columns = self.walks.crossing(self.cuts[-1])
        self.highs.add_row(2, INFINITY, columns, np.ones(len(columns)))
        return True

    def run(self) -> float:
        """The optimum with the cuts so far, in ticks."""
        self.feasible = self.highs.solve()
        self.solution = self.highs.getSolution()
        return float(self.highs.getObjectiveValue()) * self.unit if self.feasible else INFINITY

    def tighten(self, enough: float = INFINITY) -> Iterator[None]:
        """Add thin cuts until there are none, or the optimum reaches `enough`."""
        while self.run() < enough:
            added = [self._add_cut(inside) for inside in _thin_cuts(self.walks, np.array(self.solution.col_value))]
            if not any(added):
                return
            yield None
