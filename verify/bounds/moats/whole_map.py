"""Moats around every node of a map of any size, and the shifts of a one-way map, from the tour's relaxation."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from impl.model.maps import Map
from impl.model.problem import Problem
from impl.numeric.arrays import Array
from verify.bounds.moats.check import require_fit, widths_between
from verify.bounds.moats.edge_relaxation import EdgeRelaxation
from verify.bounds.moats.evidence import Evidence
from verify.bounds.moats.uncrossing import Nodes, uncross


@dataclass(frozen=True)
class WholeMapParameters:
    patience: int = 5  # Iterations of cuts without progress before the relaxation counts as solved.
    progress: float = 1e-5  # A smaller relative rise does not count as progress.
    margin: float = 1e-5  # All widths shrink by this share. That absorbs rounding, and leaves some room at each node.
    least_dual: float = 1e-7  # A smaller one is the LP solver's rounding error.
    parts: int = 2**24  # Of a tick.
    shift_margin: float = 1e-4  # Shifted edges keep at least this share of their length, so that no distance is 0.


_WHOLE_MAP = WholeMapParameters()
SHIFT_PARTS = 2**16  # Of a tick. With the margin, rounding a shift cannot use up an edge.


def _solve_relaxation(map: Map, nodes: list[int], seed: int) -> Generator[None, None, EdgeRelaxation]:
    lp = EdgeRelaxation(map, nodes, seed)
    best = 0.0
    stale = 0
    while True:
        length = lp.run()
        stale = 0 if length > best * (1 + _WHOLE_MAP.progress) else stale + 1
        best = max(best, length)
        if stale > _WHOLE_MAP.patience or not lp.renew_cuts():
            return lp
        yield None


def _as_integers(values: Array) -> Array:
    """The values as Python integers, rounded towards 0."""
    return np.array([int(value) for value in values.tolist()], dtype=object)


def _factor_to_fit(map: Map, loads: Array) -> float:
    """The factor, at most 1, that makes these ticks fit within each edge."""
    return 1 / max(1, float((loads / map.travel_ticks(map.rate).astype(float)).max()))


def clock_shifts(map: Map, nodes: list[int], seed: int) -> Generator[None, None, Array]:
    """Each node's shift, in `SHIFT_PARTS` of a tick.

    They make the way back along each edge of a short tour as long as they can.
    """
    lp = yield from _solve_relaxation(map, nodes, seed)
    shifts = lp.shifts * lp.unit
    factor = _factor_to_fit(map, shifts[map.ends[0]] - shifts[map.ends[1]]) * (1 - _WHOLE_MAP.shift_margin)
    return _as_integers(shifts * factor * SHIFT_PARTS)


def _set_tree(nested: dict[Nodes, float], nodes: list[int], size: int) -> tuple[list[int], Array, Array]:
    """Each set's parent and width, with `nodes` first, and each node's home."""
    singles = [frozenset([node]) for node in nodes]
    sets = singles + sorted(nested.keys() - set(singles), key=lambda members: (len(members), min(members)))
    parents = [-1] * len(sets)
    homes = np.full(size, -1)
    for index, members in reversed(list(enumerate(sets))):
        parents[index] = int(homes[min(members)])
        homes[list(members)] = index
    return parents, np.array([nested.get(members, 0.0) for members in sets]), homes


def whole_map_moats(problem: Problem, nodes: list[int], seed: int) -> Iterator[Evidence | None]:
    """Yields None while it works, and last the moats for `nodes`."""
    map = problem.map
    source, target = problem.map.ends
    lp = yield from _solve_relaxation(map, nodes, seed)
    nested = uncross(lp.moats(), lp.size, frozenset(nodes), _WHOLE_MAP.least_dual * lp.unit)
    parents, widths, homes = _set_tree(nested, nodes, lp.size)
    shifts = lp.shifts * lp.unit
    parts = _WHOLE_MAP.parts
    crossed = widths_between(parents, _as_integers(widths * parts).tolist(), homes[source], homes[target])
    loads = crossed.astype(float) / parts + shifts[source] - shifts[target]
    factor = _factor_to_fit(map, loads) * (1 - _WHOLE_MAP.margin)
    widths *= factor
    # Part of the room that the margin freed goes to the single nodes, so that none has a moat of width 0.
    widths[: len(nodes)] += float(map.min_edge * map.rate) * _WHOLE_MAP.margin / 4
    evidence = Evidence(
        tuple(nodes),
        tuple(parents),
        tuple(_as_integers(widths * parts)),
        parts,
        shifts=None if map.two_way else tuple(_as_integers(shifts * factor * parts)),
        homes=tuple(homes.tolist()),
    )
    require_fit(problem, evidence)
    yield evidence
