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
from patrolcheck.pictures.canvas import MARGIN, MapCanvas, is_dense
from patrolcheck.pictures.style import legend_entry
from verify.bounds.moats.evidence import Evidence
from verify.bounds.proof import Proof

_NODE_COLOUR = "#8EC7E8"
_GROUP_COLOURS = ["#F2B33D", "#B07AA1"]  # In turn, so that a moat differs from the next one out.
_MOST_WITH_ENDS = 200  # Nodes.
_NEAREST = 3  # Edges drawn for each node of a dense map.
_SCALE_TOLERANCE = 0.05  # How far the ratio of travel time to distance may vary, on a map that is drawn to scale.


class _Moats:
    """The evidence in the map's own unit of time. Sets with no moat are passed over."""

    def __init__(self, problem: Problem, evidence: Evidence) -> None:
        rate = evidence.scale * problem.map.rate
        self.widths = [width / rate for width in evidence.widths]
        self.shifts = np.array([shift / rate for shift in evidence.shifts or [0] * len(problem.map.nodes)])
        self._parents = evidence.parents
        # For each set, itself or the innermost set around it that has a moat. The last entry is for "no parent".
        self._next_with_moat = [*range(len(self.widths)), -1]
        for index in reversed(range(len(self.widths))):
            self._next_with_moat[index] = index if self.widths[index] else self._next_with_moat[evidence.parents[index]]
        self.colours = []
        depth = [0] * (len(self.widths) + 1)  # How many moats of groups lie one inside another within each set.
        for index, parent in enumerate(evidence.parents):
            is_group = index >= len(evidence.nodes)
            self.colours.append(_GROUP_COLOURS[depth[index] % 2] if is_group else _NODE_COLOUR)
            own_moats = 1 if is_group and self.widths[index] > 0 else 0
            depth[parent] = max(depth[parent], depth[index] + own_moats)
        self.homes = (
            [(home, 0.0) for home in evidence.homes] if evidence.homes else self._nearest_homes(problem, evidence)
        )

    def _nearest_homes(self, problem: Problem, evidence: Evidence) -> list[tuple[int, float]]:
        """For each node, the single node whose moats reach furthest past it, and how far off that is."""
        map = problem.map
        nodes = list(evidence.nodes)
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
        index = self._next_with_moat[home]
        far = -away
        while index >= 0:
            far += self.widths[index]
            if far > 0:
                yield index, far
            index = self._next_with_moat[self._parents[index]]


def _picture_scale(canvas: MapCanvas, moats: _Moats) -> float | None:
    """Length in the picture for each unit of time, if the map is one of straight lines."""
    source, target = canvas.map.ends
    ratios = np.linalg.norm(canvas.places[source] - canvas.places[target], axis=1) / _travel_times(canvas)
    low, middle, high = np.quantile(ratios, [0.05, 0.5, 0.95])
    is_to_scale = high - low < _SCALE_TOLERANCE * middle
    return float(middle) if is_to_scale and is_dense(canvas.map) and not moats.shifts.any() else None


def _travel_times(canvas: MapCanvas) -> Array:
    return (canvas.map.travel_ticks(canvas.map.rate) / canvas.map.rate).astype(float)


def _draw_discs(canvas: MapCanvas, moats: _Moats, scale: float) -> None:
    discs = [
        (index, node, far)
        for node, (home, away) in enumerate(moats.homes)
        if not away
        for index, far in moats.around(home, away)
    ]
    indices, nodes, radii = zip(*sorted(discs, reverse=True), strict=True)
    sizes = 2 * scale * np.array(radii)
    colours = [moats.colours[index] for index in indices]
    centres = canvas.places[list(nodes)]
    collection = EllipseCollection(
        sizes, sizes, 0, units="xy", offsets=centres, offset_transform=canvas.axes.transData, facecolors=colours
    )
    canvas.axes.add_collection(collection, autolim=False)
    low = (centres - sizes[:, None] / 2).min(axis=0)
    high = (centres + sizes[:, None] / 2).max(axis=0)
    for limit, axis in ((canvas.axes.set_xlim, 0), (canvas.axes.set_ylim, 1)):
        limit(min(low[axis], -MARGIN), max(high[axis], canvas.places[:, axis].max() + MARGIN))


def _draw_moat_ends(canvas: MapCanvas, segments: Array, along: Array) -> None:
    """A stroke across the road where each moat ends, to tell it from its neighbour."""
    across = along[:, ::-1] * (1, -1) / np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-12)
    reach = across * 2.2 * canvas.walk_width * canvas.point
    strokes = np.stack([segments[:, 1] - reach, segments[:, 1] + reach], axis=1)
    canvas.draw_lines(strokes, colors="0.25", linewidths=0.7, zorder=2.5)


def _draw_bands(canvas: MapCanvas, moats: _Moats) -> None:
    source, target = canvas.map.ends
    times = _travel_times(canvas) + moats.shifts[target] - moats.shifts[source]
    edges = np.arange(len(times))
    if is_dense(canvas.map):
        starts = canvas.map.first_edge
        edges = np.concatenate([a + np.argsort(times[a:b])[:_NEAREST] for a, b in pairwise(starts)])
    roads: dict[tuple[int, int], float] = {}
    for edge in edges[np.argsort(-times[edges])].tolist():  # The quicker way is the one that the moats must fit.
        roads[min(source[edge], target[edge]), max(source[edge], target[edge])] = times[edge]
    bands = []
    for road, time in roads.items():
        for one, other in (road, road[::-1]):
            for index, far in moats.around(*moats.homes[one]):
                bands.append((index, one, other, min(far / time, 1) if time > 0 else 0))
                if far >= time:
                    break
    canvas.draw_lines(canvas.places[np.array(list(roads))], colors="0.6", linewidths=canvas.walk_width / 2, zorder=1)
    indices, ones, others, shares = (np.array(column) for column in zip(*sorted(bands, reverse=True), strict=True))
    start = canvas.places[ones]
    along = canvas.places[others] - start
    segments = np.stack([start, start + along * shares[:, None]], axis=1)
    colours = [moats.colours[index] for index in indices]
    canvas.draw_lines(segments, colors=colours, linewidths=max(3 * canvas.walk_width, 1.2), zorder=2, capstyle="butt")
    if len(canvas.places) <= _MOST_WITH_ENDS:
        _draw_moat_ends(canvas, segments[shares < 1], along[shares < 1])
    canvas.legend.append(legend_entry("in no moat", color="0.6", linewidth=1))


def draw_moats(canvas: MapCanvas, problem: Problem, proof: Proof) -> str:
    """Draw the evidence, and return a sentence that explains it."""
    moats = _Moats(problem, proof.evidence)
    if scale := _picture_scale(canvas, moats):
        _draw_discs(canvas, moats, scale)
    else:
        _draw_bands(canvas, moats)
    if canvas.has_large_nodes:
        canvas.diameters = canvas.diameters * 0.6
        canvas.draw_nodes(color="white")
    used = {colour for colour, width in zip(moats.colours, moats.widths, strict=True) if width}
    names = {
        _NODE_COLOUR: "moat of one node",
        _GROUP_COLOURS[0]: "moat of a group",
        _GROUP_COLOURS[1]: "moat of a larger group",
    }
    canvas.legend[:0] = [
        legend_entry(name, color=colour, linewidth=6) for colour, name in names.items() if colour in used
    ]
    crossing = clock(problem.map, Fraction(2 * sum(proof.evidence.widths), proof.evidence.scale * problem.map.rate))
    return f"Each moat must be crossed in and out, unless agents stay inside it. That takes {crossing}"
