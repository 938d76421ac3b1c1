"""What every picture of a map has: the roads, the nodes, and names that keep clear of both."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patheffects import withStroke

from impl.model.maps import Map
from impl.numeric.arrays import Array
from patrolcheck._text.clocks import clock, short_number
from patrolcheck._text.layout import width_of
from patrolcheck.pictures.positions import positions
from patrolcheck.pictures.style import COLOURS, figure_of, is_narrow, legend_entry, plain_label, width_in_inches

MOST_NAMED = 45  # Nodes.
_MOST_NAMED_IF_NARROW = 25
_MOST_DEADLINES_IF_NARROW = 8
_POINTS_AN_INCH = 72
_DENSE = 8  # Edges for each node, past which drawing them all would hide everything else.
MARGIN = 0.07  # Around the map's unit box.
_SMALLEST_WITH_RIM = 2.5  # Points across. A smaller node is a plain dot.
_HALF_LETTER = 0.29  # Half the width of a letter, and half the height of a line, in font sizes.
_HALF_LINE = 0.58
# Where a name may stand beside its node, in order of preference.
_SIDES = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)])


def is_dense(map: Map) -> bool:
    size = len(map.nodes)
    is_complete = len(map.edges) == size * (size - 1)
    return len(map.edges) > _DENSE * size or (is_complete and size > 5)


def roads_of(map: Map) -> Array:
    """Each pair of neighbours once."""
    return np.unique(np.sort(np.column_stack(map.ends), axis=1), axis=0)


@dataclass
class MapCanvas:
    """A map being drawn on some axes. It remembers what is covered, so that names can be placed clear of it."""

    axes: Axes
    map: Map
    legend: list[Artist] = field(default_factory=list)
    _taken: list[Array] = field(default_factory=list)  # Points that names should not cover.

    def __post_init__(self) -> None:
        width, height = self.places.max(axis=0)
        side = MARGIN * (2 if is_narrow(self.axes) and len(self.places) <= MOST_NAMED else 1)
        self.axes.set(xlim=(-side, width + side), ylim=(-side, height + side), aspect="equal")
        self.axes.set_axis_off()
        self.keep_clear(self.places, 6)

    @cached_property
    def places(self) -> Array:
        return positions(self.map)

    @cached_property
    def point(self) -> float:
        """Roughly a printer's point, in the map's unit box."""
        width, height = self.places.max(axis=0) + 2 * MARGIN
        inches_wide = width_in_inches(self.axes) - (0.1 if is_narrow(self.axes) else 1)  # Less the colour bar.
        inches_high = figure_of(self.axes).get_figheight() - 1.3  # Less the title and the legend.
        return float(max(width / max(inches_wide, 1), height / max(inches_high, 1)) / _POINTS_AN_INCH)

    @cached_property
    def spacing(self) -> float:
        """The usual distance from a node to its nearest neighbour, in points."""
        source, target = self.map.ends
        lengths = np.linalg.norm(self.places[source] - self.places[target], axis=1)
        return float(np.median(np.minimum.reduceat(lengths, self.map.first_edge[:-1]))) / self.point

    @cached_property
    def diameters(self) -> Array:
        """Of the nodes, in points. A node's area grows with its importance."""
        usual = float(np.clip(self.spacing / 2, 1.2, 11))
        importance = self.map.importance_floats
        if np.ptp(importance) == 0:
            return np.full(len(importance), usual)
        return np.asarray(usual * np.sqrt(0.25 + 2 * importance / importance.max()))

    @property
    def walk_width(self) -> float:
        """The width of a walk, in points."""
        return float(np.clip(self.spacing / 9, 0.45, 2))

    @property
    def has_large_nodes(self) -> bool:
        return bool(self.diameters.min() > _SMALLEST_WITH_RIM)

    def keep_clear(self, points: Array, weight: int = 1) -> None:
        """Ask that no name cover these points. Each counts `weight` times."""
        if len(self.places) <= MOST_NAMED:
            self._taken += [points.reshape(-1, 2)] * weight

    def draw_lines(self, segments: Array, **look: Any) -> LineCollection:
        if len(self.places) <= MOST_NAMED:
            self.keep_clear(np.linspace(segments[:, 0], segments[:, 1], 14))
        collection = LineCollection(list(segments), **look)
        self.axes.add_collection(collection, autolim=False)
        return collection

    def draw_roads(self) -> None:
        if not is_dense(self.map):
            self.draw_lines(self.places[roads_of(self.map)], colors="0.82", linewidths=self.walk_width / 2, zorder=1)

    def draw_nodes(self, **look: Any) -> Any:
        rim = float(np.clip(self.diameters.min() / 14, 0, 0.7)) if self.has_large_nodes else 0.0
        importance = self.map.importance_floats
        if importance.min() < importance.max():
            for node in (int(importance.argmin()), int(importance.argmax())):
                ring = {"markerfacecolor": "white", "color": "0.2", "markersize": self.diameters[node]}
                self.legend.append(legend_entry(f"importance {short_number(importance[node])}", marker="o", **ring))
        x, y = self.places.T
        return self.axes.scatter(x, y, s=self.diameters**2, edgecolors="0.2", linewidths=rim, zorder=3, **look)

    @property
    def _room_for_deadlines(self) -> bool:
        return not is_narrow(self.axes) or len(self.places) <= _MOST_DEADLINES_IF_NARROW

    def _name(self, node: int) -> str:
        name = plain_label(self.map.nodes[node], 14)
        deadline = self.map.deadlines[node]
        if deadline is not None and self._room_for_deadlines:
            name += f"\n≤ {clock(self.map, deadline)}"
        return name

    def write(self, place: Array, clearance: float, text: str, size: float, **look: Any) -> None:
        """Write beside `place`, on the side where the text covers least."""
        lines = text.split("\n")
        half = np.array([max(map(width_of, lines)) * _HALF_LETTER, len(lines) * _HALF_LINE]) * size
        offsets = _SIDES * (half + (clearance + 1.5) / np.linalg.norm(_SIDES, axis=1, keepdims=True))
        centres = place + offsets * self.point
        reach = (half + 2) * self.point
        taken = np.concatenate([np.zeros((0, 2)), *self._taken])
        covered = (np.abs(taken - centres[:, None]) < reach).all(axis=2).sum(axis=1)
        left, right = self.axes.get_xlim()
        outside = (centres[:, 0] - reach[0] < left) | (centres[:, 0] + reach[0] > right)
        side = int((covered + 4 * outside).argmin())
        grid = np.stack(np.meshgrid(np.linspace(-1, 1, 7), np.linspace(-1, 1, 3)), axis=-1)
        self._taken += [(centres[side] + grid * half * self.point).reshape(-1, 2)] * 3
        look = {"path_effects": [withStroke(linewidth=2, foreground="white")], "zorder": 6, **look}
        self.axes.annotate(
            text,
            tuple(place),
            tuple(offsets[side]),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=size,
            **look,
        )

    def draw_names(self, colours: Mapping[int, str] | None = None, always: Iterable[int] = ()) -> None:
        """Name every node if there is room, and otherwise those in `always`. A deadline stands under the name."""
        narrow = is_narrow(self.axes)
        all_fit = len(self.places) <= (_MOST_NAMED_IF_NARROW if narrow else MOST_NAMED)
        crowded = all_fit and (narrow or len(self.places) >= _MOST_NAMED_IF_NARROW)
        size = 7 if crowded else 8
        named = list(always)
        if all_fit:
            named += range(len(self.places))
        for node in dict.fromkeys(named):
            clearance = self.diameters[node] / 2
            if node in always:
                clearance += 4  # It has a ring round it.
            self.write(self.places[node], clearance, self._name(node), size, color=(colours or {}).get(node, "black"))
        if self._room_for_deadlines and any(self.map.deadlines[node] is not None for node in named):
            self.legend.append(legend_entry("deadline", marker="$≤$", color="black", markeredgewidth=0))

    def draw_travel_times(self) -> None:
        """Only on a small map. An edge that differs from its way back gets an arrow, and its time near its start."""
        if len(self.map.edges) > MOST_NAMED:
            return
        for (source, target), time in self.map.edges.items():
            start = self.places[source]
            along = self.places[target] - start
            both_ways = self.map.edges.get((target, source)) == time
            if not both_ways:
                arrow = {"arrowstyle": "->", "color": "0.3", "shrinkA": 0, "shrinkB": 0}
                self.axes.annotate("", tuple(start + 0.4 * along), tuple(start + 0.25 * along), arrowprops=arrow)
            if source < target or not both_ways:
                box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"}
                x, y = start + along * (0.5 if both_ways else 0.22)
                self.axes.text(
                    x, y, clock(self.map, time), ha="center", va="center", fontsize=9, color=COLOURS[0], bbox=box
                )
