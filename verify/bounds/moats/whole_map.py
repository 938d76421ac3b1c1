"""Moats around every node of a map of any size, and the shifts of a one-way map, from the tour's relaxation."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from impl.model.maps import Map
from impl.model.problem import Problem
from impl.numeric.arrays import Array
from verify.bounds.moats.check import require_fit, widths_between
from verify.bounds.moats.edge_relaxation import StreetLP
from verify.bounds.moats.evidence import Evidence
from verify.bounds.moats.uncrossing import Nodes, uncrossed


@dataclass(frozen=True)
class Parameters:
    patience: int = 5  # Rounds of cuts without progress before the relaxation counts as solved.
    progress: float = 1e-5
    margin: float = 1e-5  # Everything shrinks by this share. That absorbs rounding, and frees a sliver at each node.
    parts: int = 2**24  # Of a tick.
    shift_margin: float = 1e-4  # Shifted edges keep at least this share of their length, so that no distance is 0.


_SEARCH = Parameters()
SHIFT_PARTS = 2**16  # Of a tick. With the margin, rounding a shift cannot use up an edge.


def _solved(map: Map, nodes: list[int], seed: int) -> Generator[None, None, StreetLP]:
    lp, best, stale = StreetLP(map, nodes, seed), 0.0, 0
    while True:
        length = lp.run()
        best, stale = max(best, length), 0 if length > best * (1 + _SEARCH.progress) else stale + 1
        if stale > _SEARCH.patience or not lp.cut():
            return lp
        yield None


def _whole(values: Array) -> Array:
    return np.array([int(value) for value in values.tolist()], dtype=object)


def _fitting(map: Map, loads: Array) -> float:
    """The factor, at most 1, that makes these ticks fit within each edge."""
    return 1 / max(1, float((loads / map.travel_ticks(map.rate).astype(float)).max()))


def clock_shifts(map: Map, nodes: list[int], seed: int) -> Generator[None, None, Array]:
    """In `SHIFT_PARTS` of a tick. They make the way back along each edge of a short tour as long as they can."""
    lp = yield from _solved(map, nodes, seed)
    shifts = lp.shifts * lp.unit
    factor = _fitting(map, shifts[map.ends[0]] - shifts[map.ends[1]]) * (1 - _SEARCH.shift_margin)
    return _whole(shifts * factor * SHIFT_PARTS)


def _tree(nested: dict[Nodes, float], nodes: list[int], size: int) -> tuple[list[int], Array, Array]:
    """Each set's parent and width, with `nodes` first, and each node's home."""
    singles = [frozenset([node]) for node in nodes]
    sets = singles + sorted(nested.keys() - set(singles), key=lambda members: (len(members), min(members)))
    parents, homes = [-1] * len(sets), np.full(size, -1)
    for index, members in reversed(list(enumerate(sets))):
        parents[index] = int(homes[min(members)])
        homes[list(members)] = index
    return parents, np.array([nested.get(members, 0.0) for members in sets]), homes


def whole_map_moats(problem: Problem, nodes: list[int], seed: int) -> Iterator[Evidence | None]:
    """Yields None while it works, and last the moats for `nodes`."""
    map, (source, target) = problem.map, problem.map.ends
    lp = yield from _solved(map, nodes, seed)
    parents, widths, homes = _tree(uncrossed(lp.moats(), lp.size, frozenset(nodes), 1e-7 * lp.unit), nodes, lp.size)
    shifts, parts = lp.shifts * lp.unit, _SEARCH.parts
    crossed = widths_between(parents, _whole(widths * parts).tolist(), homes[source], homes[target])
    factor = _fitting(map, crossed.astype(float) / parts + shifts[source] - shifts[target]) * (1 - _SEARCH.margin)
    widths *= factor
    widths[: len(nodes)] += float(map.min_edge * map.rate) * _SEARCH.margin / 4
    evidence = Evidence(
        tuple(nodes),
        tuple(parents),
        tuple(_whole(widths * parts)),
        parts,
        shifts=None if map.two_way else tuple(_whole(shifts * factor * parts)),
        homes=tuple(homes.tolist()),
    )
    require_fit(problem, evidence)
    yield evidence
