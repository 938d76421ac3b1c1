"""Moats on the map: as discs where agents go in straight lines, and otherwise as stretches of the roads."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

import numpy as np
from matplotlib.collections import EllipseCollection

from impl.model.paths import Paths
from impl.model.problem import Problem
from impl.numeric.arrays import Array
from patrolcheck._text.clocks import clock
from patrolcheck.pictures.ground import Ground, is_dense, key
from verify.bounds.moats.evidence import Evidence
from verify.bounds.proof import Proof

_OF_A_NODE = "#8EC7E8"
_OF_GROUPS = ["#F2B33D", "#B07AA1"]  # In turn, so that a moat differs from the next one out.
_MOST_WITH_BANKS = 200  # Nodes.
_NEAREST = 3  # Edges drawn for each node of a dense map.
_FAITHFUL = 0.05  # How far the ratio of travel time to distance may vary, on a map that is drawn to scale.


class _Family:
    """The evidence in the map's own unit of time. Sets with no moat are passed over."""

    def __init__(self, problem: Problem, evidence: Evidence) -> None:
        tick, size = evidence.scale * problem.map.rate, len(problem.map.nodes)
        self.widths = [width / tick for width in evidence.widths]
        self.shifts = np.array([shift / tick for shift in evidence.shifts or [0] * size])
        self._moated = [*range(len(self.widths)), -1]  # The innermost set from each on that has a moat.
        for index in reversed(range(len(self.widths))):
            self._moated[index] = index if self.widths[index] else self._moated[evidence.parents[index]]
        self._parents, self.colours, depth = evidence.parents, [], [0] * (len(self.widths) + 1)
        for index, parent in enumerate(evidence.parents):
            self.colours.append(_OF_A_NODE if index < len(evidence.nodes) else _OF_GROUPS[depth[index] % 2])
            depth[parent] = max(depth[parent], depth[index] + (index >= len(evidence.nodes) and self.widths[index] > 0))
        self.homes = [(home, 0.0) for home in evidence.homes] if evidence.homes else self._nearest(problem, evidence)

    def _nearest(self, problem: Problem, evidence: Evidence) -> list[tuple[int, float]]:
        """For each node, the single node whose moats reach furthest past it, and how far off that is."""
        map, nodes = problem.map, list(evidence.nodes)
        homes = {node: (index, 0.0) for index, node in enumerate(nodes)}
        if len(nodes) < len(map.nodes):
            apart = (Paths(map, map.travel_ticks(map.rate)).among(range(len(map.nodes))) / map.rate).astype(float)
            apart = apart + self.shifts - self.shifts[:, None]
            apart = np.minimum(apart, apart.T)[nodes]
            reach = np.array([max((far for _, far in self.around(index, 0)), default=0) for index in range(len(nodes))])
            best = (apart - reach[:, None]).argmin(axis=0)
            homes = {node: (int(index), float(apart[index, node])) for node, index in enumerate(best)} | homes
        return [homes[node] for node in range(len(map.nodes))]

    def around(self, home: int, away: float) -> Iterator[tuple[int, float]]:
        """From the inside out, each moat around a place that is `away` from its home, and how far past it that ends."""
        index, far = self._moated[home], -away
        while index >= 0:
            if (far := far + self.widths[index]) > 0:
                yield index, far
            index = self._moated[self._parents[index]]


def _scale(ground: Ground, family: _Family) -> float | None:
    """Length in the picture for each unit of time, if the map is one of straight lines."""
    source, target = ground.map.ends
    ratios = np.linalg.norm(ground.places[source] - ground.places[target], axis=1) / _times(ground)
    low, middle, high = np.quantile(ratios, [0.05, 0.5, 0.95])
    return (
        float(middle) if is_dense(ground.map) and not family.shifts.any() and high - low < _FAITHFUL * middle else None
    )


def _times(ground: Ground) -> Array:
    return (ground.map.travel_ticks(ground.map.rate) / ground.map.rate).astype(float)


def _draw_discs(ground: Ground, family: _Family, scale: float) -> None:
    discs = [
        (index, node, far)
        for node, home in enumerate(family.homes)
        if not home[1]
        for index, far in family.around(*home)
    ]
    indices, nodes, radii = zip(*sorted(discs, reverse=True), strict=True)
    sizes, colours = 2 * scale * np.array(radii), [family.colours[index] for index in indices]
    centres = ground.places[list(nodes)]
    collection = EllipseCollection(
        sizes, sizes, 0, units="xy", offsets=centres, offset_transform=ground.axes.transData, facecolors=colours
    )
    ground.axes.add_collection(collection, autolim=False)
    low, high = (centres - sizes[:, None] / 2).min(axis=0), (centres + sizes[:, None] / 2).max(axis=0)
    for limit, axis in ((ground.axes.set_xlim, 0), (ground.axes.set_ylim, 1)):
        limit(min(low[axis], -0.07), max(high[axis], ground.places[:, axis].max() + 0.07))


def _draw_banks(ground: Ground, segments: Array, along: Array) -> None:
    """A stroke across the road where each moat ends, to tell it from its neighbour."""
    across = along[:, ::-1] * (1, -1) / np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-12)
    reach = across * 2.2 * ground.line * ground.point
    strokes = np.stack([segments[:, 1] - reach, segments[:, 1] + reach], axis=1)
    ground.lines(strokes, colors="0.25", linewidths=0.7, zorder=2.5)


def _draw_bands(ground: Ground, family: _Family) -> None:
    (source, target), times = ground.map.ends, _times(ground)
    times, edges = times + family.shifts[target] - family.shifts[source], np.arange(len(times))
    if is_dense(ground.map):
        starts = ground.map.first_edge
        edges = np.concatenate([a + np.argsort(times[a:b])[:_NEAREST] for a, b in pairwise(starts)])
    roads: dict[tuple[int, int], float] = {}
    for edge in edges[np.argsort(-times[edges])].tolist():  # The quicker way is the one that the moats must fit.
        roads[min(source[edge], target[edge]), max(source[edge], target[edge])] = times[edge]
    bands = []
    for road, time in roads.items():
        for one, other in (road, road[::-1]):
            for index, far in family.around(*family.homes[one]):
                bands.append((index, one, other, min(far / time, 1) if time > 0 else 0))
                if far >= time:
                    break
    ground.lines(ground.places[np.array(list(roads))], colors="0.6", linewidths=ground.line / 2, zorder=1)
    indices, ones, others, shares = (np.array(column) for column in zip(*sorted(bands, reverse=True), strict=True))
    start, along = ground.places[ones], ground.places[others] - ground.places[ones]
    segments, colours = np.stack([start, start + along * shares[:, None]], axis=1), [family.colours[n] for n in indices]
    ground.lines(segments, colors=colours, linewidths=max(3 * ground.line, 1.2), zorder=2, capstyle="butt")
    if len(ground.places) <= _MOST_WITH_BANKS:
        _draw_banks(ground, segments[shares < 1], along[shares < 1])
    ground.keys.append(key("in no moat", color="0.6", linewidth=1))


def draw_moats(ground: Ground, problem: Problem, proof: Proof) -> str:
    family = _Family(problem, proof.evidence)
    if scale := _scale(ground, family):
        _draw_discs(ground, family, scale)
    else:
        _draw_bands(ground, family)
    if ground.diameters.min() > 2.5:
        ground.diameters = ground.diameters * 0.6
        ground.nodes(color="white")
    used = {colour for colour, width in zip(family.colours, family.widths, strict=True) if width}
    names = {_OF_A_NODE: "moat of one node", _OF_GROUPS[0]: "moat of a group", _OF_GROUPS[1]: "moat of a larger group"}
    ground.keys[:0] = [key(name, color=colour, linewidth=6) for colour, name in names.items() if colour in used]
    crossing = clock(problem.map, Fraction(2 * sum(proof.evidence.widths), proof.evidence.scale * problem.map.rate))
    return f"Each moat must be crossed in and out, unless agents stay inside it. That takes {crossing}"
