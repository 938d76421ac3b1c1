"""The map, with each agent's walk, and nodes coloured by their worst idleness."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from impl.evaluate import evaluate
from impl.kernels import Array
from impl.maps import Map
from impl.schedule import Schedule
from impl.strategy import Strategy
from patrolcheck.pictures.style import (
    COLOURS,
    MOST_IN_LEGEND,
    agent_style,
    figure_of,
    label,
    legend_below,
    positions,
    short,
)

_MOST_NAMED = 45


def _hops(patrol: Strategy | Schedule) -> Array:
    """The distinct (source, target, agent). In a schedule, the hop across the seam is its starter's."""
    previous, last = patrol.links
    moved = previous >= 0
    shape = len(patrol.map.nodes), len(patrol.map.nodes), len(patrol.agents)
    keys = np.ravel_multi_index((patrol.node[previous[moved]], patrol.node[moved], patrol.agent[moved]), shape).tolist()
    if isinstance(patrol, Schedule):
        first = dict(zip(patrol.agent[~moved].tolist(), patrol.node[~moved].tolist(), strict=True))
        for agent in first:
            walk = patrol.handover[agent]
            while walk not in first:
                walk = patrol.handover[walk]
            keys.append(int(np.ravel_multi_index((patrol.node[last[agent]], first[walk], agent), shape)))
    return np.column_stack(np.unravel_index(np.unique(np.array(keys, dtype=np.int64)), shape))


def _draw_walks(axes: Axes, patrol: Strategy | Schedule, places: Array, spacing: float) -> None:
    """Agents that share a road are drawn side by side on it."""
    roads: dict[tuple[int, int], dict[int, set[bool]]] = {}
    for source, target, agent in _hops(patrol).tolist():
        if source != target:
            roads.setdefault((min(source, target), max(source, target)), {}).setdefault(agent, set()).add(
                source < target
            )
    crowd = max(map(len, roads.values()), default=1)
    gap = min(0.011, spacing / 2.5 / crowd)
    width = float(np.clip(gap * 300, 0.6, 2.6))
    segments: list[list[Array]] = [[] for _ in patrol.agents]
    for (source, target), users in roads.items():
        along = places[target] - places[source]
        along = along / (np.linalg.norm(along) or 1)
        for place, (agent, directions) in enumerate(sorted(users.items())):
            segment = places[[source, target]] + np.array([-along[1], along[0]]) * gap * (place - (len(users) - 1) / 2)
            segments[agent].append(segment)
            if len(directions) == 1 and len(places) <= 60:
                middle, ahead = segment.mean(axis=0), along * (0.012 if True in directions else -0.012)
                arrow = {"arrowstyle": "-|>", "color": agent_style(agent)["color"], "shrinkA": 0, "shrinkB": 0, "lw": 0}
                axes.annotate(
                    "",
                    tuple(middle + ahead),
                    tuple(middle - ahead),
                    arrowprops={**arrow, "mutation_scale": 15},
                    zorder=2,
                )
    for agent, name in enumerate(patrol.agents):
        style = agent_style(agent)
        axes.add_collection(LineCollection(segments[agent], colors=style["color"], linewidths=width, zorder=2))
        marks = [(3 + agent % 3) / 10 * (b - a) + a for a, b in segments[agent][:: 1 + len(segments[agent]) // 5]]
        if isinstance(patrol, Schedule) and agent in patrol.parked:
            marks = [places[patrol.parked[agent]] + (0.03, -0.03)]
        x, y = np.array(marks).reshape(-1, 2).T
        axes.plot(
            x,
            y,
            linestyle="none",
            markersize=5,
            label=f"agent {label(name)}" if agent < MOST_IN_LEGEND else None,
            **style,
        )


def plot_map(axes: Axes, subject: Map | Strategy | Schedule) -> None:
    """A map alone, or a patrol on its map. Arrows mark roads that an agent takes one way only."""
    map = subject if isinstance(subject, Map) else subject.map
    places, size = positions(map), len(map.nodes)
    roads = places[np.column_stack(map.ends)]
    axes.add_collection(LineCollection(list(roads), colors="0.82", linewidths=1, zorder=1))
    dots: dict[str, Any] = {
        "s": float(np.clip(3000 / size, 6, 150)),
        "edgecolors": "0.15",
        "linewidths": 0.6,
        "zorder": 3,
    }
    if isinstance(subject, Map):
        axes.scatter(places[:, 0], places[:, 1], color="white", **dots)
        axes.set_title(f"{size} nodes, {len(map.edges)} edges", fontsize=10)
    else:
        _draw_walks(axes, subject, places, float(np.median(np.linalg.norm(roads[:, 0] - roads[:, 1], axis=1))))
        worst = np.array([float(idleness) for idleness in evaluate(subject).worst_idleness.values()])
        seen = np.isfinite(worst)
        shown = axes.scatter(
            places[seen, 0], places[seen, 1], c=worst[seen], cmap="cividis", vmin=0, vmax=worst[seen].max() or 1, **dots
        )
        figure_of(axes).colorbar(shown, ax=axes, label="worst idleness", shrink=0.7)
        if not seen.all():
            axes.scatter(
                places[~seen, 0], places[~seen, 1], marker="x", color="#D55E00", s=60, zorder=3, label="never visited"
            )
        period = f", period {short(subject.period)}" if isinstance(subject, Schedule) else ""
        axes.set_title(f"Worst idleness {short(worst.max())}{period}", fontsize=10)
        legend_below(axes, drop=0)
    for name, place in zip(map.nodes if size <= _MOST_NAMED else (), places, strict=False):
        box = {"boxstyle": "square,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.7}
        axes.annotate(
            label(name, 12),
            tuple(place),
            (5, 6),
            textcoords="offset points",
            fontsize=8 if size < 25 else 6,
            bbox=box,
            zorder=4,
        )
    width, height = places.max(axis=0)
    axes.set(xlim=(-0.07, width + 0.1), ylim=(-0.07, height + 0.08), aspect="equal")
    axes.set_axis_off()


def draw_travel_times(axes: Axes, map: Map) -> None:
    """On a small map. An edge that differs from its way back gets an arrow, and its time nearer to its start."""
    places = positions(map)
    for (source, target), time in map.edges.items() if len(map.nodes) <= _MOST_NAMED else ():
        start, along, both_ways = (
            places[source],
            places[target] - places[source],
            map.edges.get((target, source)) == time,
        )
        if not both_ways:
            arrow = {"arrowstyle": "->", "color": "0.3", "shrinkA": 0, "shrinkB": 0}
            axes.annotate("", tuple(start + 0.4 * along), tuple(start + 0.25 * along), arrowprops=arrow)
        if source < target or not both_ways:
            box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"}
            x, y = start + along * (0.5 if both_ways else 0.22)
            axes.text(x, y, short(time), ha="center", va="center", fontsize=9, color=COLOURS[0], bbox=box)
