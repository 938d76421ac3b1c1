"""What every picture of a map has: the roads, the nodes, and names that keep clear of both."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from impl.model.maps import Map
from impl.numeric.arrays import Array
from patrolcheck._text.clocks import clock, short
from patrolcheck._text.layout import width_of
from patrolcheck.pictures.positions import positions
from patrolcheck.pictures.style import COLOURS, figure_of, inches, is_narrow, label

MOST_NAMED = 45
_MOST_DEADLINES_IF_NARROW = 8
_DENSE = 8  # Edges for each node, past which drawing them all would hide everything else.
_MARGIN = 0.07
_SIDES = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)])


def is_dense(map: Map) -> bool:
    size, edges = len(map.nodes), len(map.edges)
    return edges > _DENSE * size or (size > 5 and edges == size * (size - 1))


def roads_of(map: Map) -> Array:
    """Each pair of neighbours once."""
    return np.unique(np.sort(np.column_stack(map.ends), axis=1), axis=0)


def key(text: str, **look: Any) -> Line2D:
    """An entry of a legend."""
    return Line2D([], [], label=text, linestyle=look.pop("linestyle", "none" if "marker" in look else "-"), **look)


@dataclass
class Ground:
    axes: Axes
    map: Map
    keys: list[Artist] = field(default_factory=list)  # For the legend.
    _taken: list[Array] = field(default_factory=list)  # Points that names should not cover.

    def __post_init__(self) -> None:
        width, height = self.places.max(axis=0)
        side = _MARGIN * (2 if is_narrow(self.axes) and len(self.places) <= MOST_NAMED else 1)
        self.axes.set(xlim=(-side, width + side), ylim=(-side, height + side), aspect="equal")
        self.axes.set_axis_off()
        self.keep_clear(self.places, 6)

    @cached_property
    def places(self) -> Array:
        return positions(self.map)

    @cached_property
    def point(self) -> float:
        """Roughly a printer's point, in the map's unit box."""
        width, height = self.places.max(axis=0) + 2 * _MARGIN
        room = inches(self.axes) - (0.1 if is_narrow(self.axes) else 1), figure_of(self.axes).get_figheight() - 1.3
        return float(max(width / max(room[0], 1), height / max(room[1], 1)) / 72)

    @cached_property
    def spacing(self) -> float:
        """The usual distance from a node to its nearest neighbour, in points."""
        source, target = self.map.ends
        lengths = np.linalg.norm(self.places[source] - self.places[target], axis=1)
        return float(np.median(np.minimum.reduceat(lengths, self.map.first_edge[:-1]))) / self.point

    @cached_property
    def diameters(self) -> Array:
        """Of the nodes, in points. A node's area grows with its importance."""
        usual, importance = float(np.clip(self.spacing / 2, 1.2, 11)), self.map.importance_floats
        if np.ptp(importance) == 0:
            return np.full(len(importance), usual)
        return np.asarray(usual * np.sqrt(0.25 + 2 * importance / importance.max()))

    @property
    def line(self) -> float:
        """The width of a walk, in points."""
        return float(np.clip(self.spacing / 9, 0.45, 2))

    def keep_clear(self, points: Array, weight: int = 1) -> None:
        if len(self.places) <= MOST_NAMED:
            self._taken += [points.reshape(-1, 2)] * weight

    def lines(self, segments: Array, **look: Any) -> LineCollection:
        if len(self.places) <= MOST_NAMED:
            self.keep_clear(np.linspace(segments[:, 0], segments[:, 1], 14))
        self.axes.add_collection(collection := LineCollection(list(segments), **look), autolim=False)
        return collection

    def roads(self) -> None:
        if not is_dense(self.map):
            self.lines(self.places[roads_of(self.map)], colors="0.82", linewidths=self.line / 2, zorder=1)

    def nodes(self, **look: Any) -> Any:
        rim = float(np.clip(self.diameters.min() / 14, 0, 0.7)) * (self.diameters.min() > 2.5)
        if np.ptp(importance := self.map.importance_floats):
            for node in (int(importance.argmin()), int(importance.argmax())):
                ring = {"markerfacecolor": "white", "color": "0.2", "markersize": self.diameters[node]}
                self.keys.append(key(f"importance {short(importance[node])}", marker="o", **ring))
        x, y = self.places.T
        return self.axes.scatter(x, y, s=self.diameters**2, edgecolors="0.2", linewidths=rim, zorder=3, **look)

    @property
    def _room_for_deadlines(self) -> bool:
        return not is_narrow(self.axes) or len(self.places) <= _MOST_DEADLINES_IF_NARROW

    def _name(self, node: int) -> str:
        deadline = self.map.deadlines[node]
        shown = deadline is not None and self._room_for_deadlines
        return label(self.map.nodes[node], 14) + (f"\n≤ {clock(self.map, deadline or 0)}" if shown else "")

    def write(self, place: Array, clearance: float, text: str, size: float, **look: Any) -> None:
        """Beside `place`, on the side where the text covers least."""
        lines = text.split("\n")
        half = np.array([max(map(width_of, lines)) * 0.29, len(lines) * 0.58]) * size
        offsets = _SIDES * (half + (clearance + 1.5) / np.linalg.norm(_SIDES, axis=1, keepdims=True))
        centres, reach = place + offsets * self.point, (half + 2) * self.point
        taken = np.concatenate([np.zeros((0, 2)), *self._taken])
        covered = (np.abs(taken - centres[:, None]) < reach).all(axis=2).sum(axis=1)
        outside = (centres[:, 0] - reach[0] < self.axes.get_xlim()[0]) | (
            centres[:, 0] + reach[0] > self.axes.get_xlim()[1]
        )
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

    def names(self, colours: Mapping[int, str] | None = None, always: Iterable[int] = ()) -> None:
        """Of every node if there is room. A deadline stands under its node's name."""
        room = len(self.places) <= (MOST_NAMED // 2 + 3 if is_narrow(self.axes) else MOST_NAMED)
        size = 8 if (len(self.places) < 25 and not is_narrow(self.axes)) or not room else 7
        named = list(dict.fromkeys([*always, *(range(len(self.places)) if room else ())]))
        for node in named:
            colour, clearance = (colours or {}).get(node, "black"), self.diameters[node] / 2 + 4 * (node in always)
            self.write(self.places[node], clearance, self._name(node), size, color=colour)
        if self._room_for_deadlines and any(self.map.deadlines[node] is not None for node in named):
            self.keys.append(key("deadline", marker="$≤$", color="black", markeredgewidth=0))

    def travel_times(self) -> None:
        """On a small map. An edge that differs from its way back gets an arrow, and its time nearer to its start."""
        for (source, target), time in self.map.edges.items() if len(self.map.edges) <= MOST_NAMED else ():
            start, along = self.places[source], self.places[target] - self.places[source]
            if not (both_ways := self.map.edges.get((target, source)) == time):
                arrow = {"arrowstyle": "->", "color": "0.3", "shrinkA": 0, "shrinkB": 0}
                self.axes.annotate("", tuple(start + 0.4 * along), tuple(start + 0.25 * along), arrowprops=arrow)
            if source < target or not both_ways:
                box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"}
                x, y = start + along * (0.5 if both_ways else 0.22)
                self.axes.text(
                    x, y, clock(self.map, time), ha="center", va="center", fontsize=9, color=COLOURS[0], bbox=box
                )
