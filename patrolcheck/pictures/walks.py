"""A patrol on its map: a schedule's rounds with its agents on them, or how much a log uses each road."""

from bisect import bisect_left
from collections import Counter
from fractions import Fraction
from itertools import cycle, pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap

from impl.errors import require_kind
from impl.evaluation.evaluate import evaluate_gaps, gaps_of
from impl.evaluation.idleness import Gaps
from impl.evaluation.rounds import Round, rounds_of
from impl.model.maps import Edge, Map
from impl.model.problem import MAX, Objective
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.arrays import Array
from patrolcheck._text.clocks import clock, cost_in_words
from patrolcheck.pictures.canvas import MapCanvas
from patrolcheck.pictures.gaps import Peak, longest_finite_gap, peak_of
from patrolcheck.pictures.style import (
    ALARM,
    IDLENESS,
    MOST_IN_LEGEND,
    agent_style,
    figure_of,
    is_narrow,
    legend_below,
    legend_entry,
    plain_label,
    set_title,
    time_axis,
)

_SHARED_COLOURS = ["#44546A", "#7B4FA3", "#5E7D1E", "#0F7F8C"]  # For rounds that belong to no one agent.
_MOST_ARROWS = 150
_MOST_NAMED_AGENTS = 30  # On the map.
_MOST_LISTED_AGENTS = 5  # In one entry of the legend.
_WIDEST_ROAD = 3.5  # Times the width of a walk.
_LANE_WIDTH = 1.9  # Likewise.


class _Walk(NamedTuple):
    name: str
    colour: str
    hops: list[Edge]


def _segments_in_lanes(canvas: MapCanvas, hops: Array, lanes: Array) -> Array:
    """Each hop moved to the right of its road, so that a walk there and back reads as a loop."""
    segments = canvas.places[hops]
    along = segments[:, 1] - segments[:, 0]
    along /= np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-12)
    to_the_right = along[:, ::-1] * (1, -1)
    offsets = to_the_right * lanes[:, None] * _LANE_WIDTH * canvas.walk_width * canvas.point
    return np.asarray(segments + offsets[:, None])


def _draw_arrows(canvas: MapCanvas, segments: Array, colour: str) -> None:
    along = segments[:, 1] - segments[:, 0]
    lengths = np.linalg.norm(along, axis=1, keepdims=True)
    size = (2.2 + canvas.walk_width) * canvas.point
    chosen = np.flatnonzero(lengths[:, 0] > 6 * size)
    chosen = chosen[:: 1 + len(chosen) // _MOST_ARROWS]
    ahead = along[chosen] / lengths[chosen] * size
    middle = segments[chosen, 0] + 0.58 * along[chosen]
    aside = ahead[:, ::-1] * (0.7, -0.7)
    heads = np.stack([middle + ahead, middle - ahead + aside, middle - ahead - aside], axis=1)
    canvas.axes.add_collection(PolyCollection(list(heads), color=colour, linewidth=0, zorder=2), autolim=False)


def _draw_walks(canvas: MapCanvas, walks: list[_Walk]) -> None:
    """Walks that share a road are drawn side by side on it."""
    users = Counter(hop for walk in walks for hop in walk.hops)
    drawn: Counter[Edge] = Counter()
    for number, (name, colour, hops) in enumerate(walk for walk in walks if walk.hops):
        lanes = [drawn[hop] + (0.5 if hop[::-1] in users else (1 - users[hop]) / 2) for hop in hops]
        drawn.update(hops)
        segments = _segments_in_lanes(canvas, np.array(hops), np.array(lanes))
        canvas.draw_lines(segments, colors=colour, linewidths=canvas.walk_width, zorder=2, capstyle="round")
        _draw_arrows(canvas, segments, colour)
        if number < MOST_IN_LEGEND:
            canvas.legend.append(legend_entry(name, color=colour, linewidth=2))


def place_at(round: Round, agent: int, tick: Fraction) -> tuple[int, int, float]:
    """The node that the agent last left, the one that it is on or bound for, and the share of the way behind it."""
    if not round.length:
        return round.stops[0].node, round.stops[0].node, 1.0
    time = (tick + round.head_starts[agent]) % round.length
    index = bisect_left(round.stops, time, key=lambda stop: Fraction(stop.depart))
    last, coming = round.stops[index - 1], round.stops[index % len(round.stops)]
    # Before the first stop and after the last, the hop is the one that joins two laps.
    left = last.depart - round.length if index == 0 else last.depart
    arrives = coming.arrive + round.length if index == len(round.stops) else coming.arrive
    return last.node, coming.node, min(1.0, float((time - left) / (arrives - left)))


def _draw_agents(canvas: MapCanvas, schedule: Schedule, rounds: list[Round], instant: Fraction) -> None:
    """Agents are arrowheads, so as not to look like nodes. One that is arriving stands just short of its node."""
    for round in rounds:
        for agent in round.head_starts:
            source, target, share = place_at(round, agent, instant * schedule.rate)
            along = canvas.places[target] - canvas.places[source]
            colour = agent_style(agent)["color"]
            length = float(np.linalg.norm(along))
            ahead = along / length if length else np.array([0.0, -1.0])
            just_short = (canvas.diameters[target] / 2 + 6) * canvas.point
            place = canvas.places[target] - ahead * max((1 - share) * length, just_short)
            aside = ahead[::-1] * (0.8, -0.8)
            head = np.array([ahead, -ahead + aside, -0.4 * ahead, -ahead - aside, ahead])
            look: dict[str, Any] = {"markeredgecolor": "white", "markeredgewidth": 0.8, "markersize": 19, "zorder": 5}
            canvas.axes.plot(*place, marker=head, color=colour, gid=f"agent {agent}", **look)
            canvas.keep_clear(place + canvas.point * 5 * head, 3)
            if len(schedule.agents) <= _MOST_NAMED_AGENTS:
                flag = {"boxstyle": "round,pad=0.22", "facecolor": colour, "edgecolor": "white", "linewidth": 0.6}
                name = plain_label(schedule.agents[agent], 10)
                name = f"agent {name}" if len(schedule.agents) <= 6 and not is_narrow(canvas.axes) else f" {name} "
                canvas.write(place, 8, name, 7.5, color="white", weight="bold", bbox=flag, path_effects=[])


def _agents_in_words(schedule: Schedule, agents: list[int]) -> str:
    if len(agents) > _MOST_LISTED_AGENTS:
        return f"{len(agents)} agents"
    names = ", ".join(plain_label(schedule.agents[agent], 10) for agent in agents)
    return f"agent {names}" if len(agents) == 1 else f"agents {names}"


def _draw_rounds(canvas: MapCanvas, schedule: Schedule, instant: Fraction) -> None:
    rounds = rounds_of(schedule)
    shared_colours = cycle(_SHARED_COLOURS)
    walks = []
    for round in rounds:
        agents = sorted(round.head_starts)
        nodes = [stop.node for stop in round.stops]
        name = f"{_agents_in_words(schedule, agents)}: round of {clock(schedule.map, schedule.moment(round.length))}"
        colour = agent_style(agents[0])["color"] if len(agents) == 1 else next(shared_colours)
        hops = list(dict.fromkeys(pairwise([*nodes, nodes[0]]))) if round.length else []
        walks.append(_Walk(name, colour, hops))
    _draw_walks(canvas, walks)
    _draw_agents(canvas, schedule, rounds, instant)


def _draw_log(canvas: MapCanvas, log: Strategy) -> None:
    """A short log shows each agent's walk. In a long one every agent has been everywhere, so roads show their use."""
    previous = log.links[0]
    moved = (previous >= 0) & (log.node[previous] != log.node)
    hops = np.column_stack([log.node[previous[moved]], log.node[moved]]).astype(np.int64)
    if len(hops) <= 2 * len(log.map.nodes):
        walks = []
        for agent, name in enumerate(log.agents):
            own_hops = [(u, v) for u, v in np.unique(hops[log.agent[moved] == agent], axis=0).tolist()]
            walks.append(_Walk(f"agent {plain_label(name)}", agent_style(agent)["color"], own_hops))
        _draw_walks(canvas, walks)
        return
    size = len(log.map.nodes)
    roads, trips = np.unique(hops.min(axis=1) * size + hops.max(axis=1), return_counts=True)

    def width(count: Any) -> Any:
        return canvas.walk_width * (0.25 + _WIDEST_ROAD * count / trips.max())

    segments = canvas.places[np.column_stack(np.divmod(roads, size))]
    canvas.draw_lines(segments, colors=_SHARED_COLOURS[0], linewidths=width(trips), zorder=2, capstyle="round")
    for count in sorted({int(trips.min()), int(trips.min() + trips.max()) // 2, int(trips.max())}):
        text = "1 trip" if count == 1 else f"{count:,} trips"
        canvas.legend.append(legend_entry(text, color=_SHARED_COLOURS[0], linewidth=width(count)))


def _colour_nodes(canvas: MapCanvas, gaps: Gaps, idleness: Array, name: str) -> None:
    top = longest_finite_gap(gaps)
    narrow = is_narrow(canvas.axes)
    idleness[list(gaps.neglected)] = np.nan
    scale = LinearSegmentedColormap.from_list("idleness", IDLENESS).with_extremes(bad="white")
    dots = canvas.draw_nodes(c=idleness, cmap=scale, vmin=0, vmax=top, plotnonfinite=True)
    shape: dict[str, Any] = {"location": "bottom", "shrink": 0.85, "aspect": 30} if narrow else {"shrink": 0.7}
    bar = figure_of(canvas.axes).colorbar(dots, ax=canvas.axes, pad=0.02, **shape)
    time_axis(bar.long_axis, canvas.map, top, name, 4 if narrow else 6)
    bar.ax.tick_params(labelsize=8)
    if gaps.neglected:
        x, y = canvas.places[list(gaps.neglected)].T
        size = max(3.0, 0.7 * float(canvas.diameters.mean()))
        canvas.axes.plot(x, y, "x", color=ALARM, markersize=size, zorder=4, label="never visited")


def peak_in_words(gaps: Gaps, peak: Peak | None) -> str:
    if peak is None:
        return "No node is ever left waiting" if not gaps.neglected else "No agent moves"
    map = gaps.map
    name = plain_label(map.nodes[peak.gap.node])
    reads_as_a_name = len(name) >= 3 and name[0].isalpha()
    if not reads_as_a_name:
        name = f"node {name}"
    where = f"{name}, just before {clock(map, peak.instant)}"
    if peak.objective == MAX:
        among = " of the nodes visited" if gaps.neglected else ""
        return f"Worst idleness {clock(map, peak.instant - peak.gap.since)}{among}, at {where}"
    cost = cost_in_words(map, peak.objective, evaluate_gaps(gaps, peak.objective).cost)
    return f"Cost {cost} ({peak.objective}), most of all at {where}"


def _draw_map_alone(canvas: MapCanvas) -> None:
    map = canvas.map
    canvas.draw_nodes(color="white" if canvas.has_large_nodes else "0.3")
    canvas.draw_names()
    size = f"{len(map.nodes):,} nodes, {len(map.edges):,} edges"
    set_title(canvas.axes, f"{plain_label(map.name, 60)}: {size}" if map.name else size)
    legend_below(canvas.axes, drop=0, more=canvas.legend)


def plot_map(axes: Axes, subject: Map | Strategy | Schedule, objective: str | Objective = "max") -> None:
    """Draw a map, or a patrol on its map. Nodes stand at their coordinates, or else so as to imitate the travel times.

    Args:
        axes: The matplotlib axes to draw on.
        subject: A `Map`; a `Schedule`, which is shown as it stands just before its cost peaks; or a `Strategy`, which
            is shown with each node's worst idleness and the roads that it uses.
        objective: What the cost measures, such as "max" or "average". `patrolcheck.evaluate` lists them all.

    Raises:
        InputError: If the objective is unknown.

    Example:
        >>> import patrolcheck as pc
        >>> from matplotlib.figure import Figure
        >>> axes = Figure().subplots()
        >>> plot_map(axes, pc.read_map("example:depot"))
        >>> axes.get_title()
        'depot.json: 5 nodes, 12 edges'
    """
    require_kind("axes", axes, Axes, "matplotlib axes")
    require_kind("subject", subject, Map | Strategy | Schedule, "a Map, a Strategy or a Schedule")
    objective = Objective.parse(objective)
    map = subject if isinstance(subject, Map) else subject.map
    canvas = MapCanvas(axes, map)
    canvas.draw_roads()
    if isinstance(subject, Map):
        _draw_map_alone(canvas)
        return
    gaps = gaps_of(subject)
    peak = peak_of(gaps, objective)
    worst = evaluate_gaps(gaps, MAX).worst_idleness
    if isinstance(subject, Schedule):
        instant = peak.instant if peak else subject.period
        _draw_rounds(canvas, subject, instant)
        _colour_nodes(canvas, gaps, np.array(gaps.idleness_before(instant), dtype=float), "idleness at that moment")
    else:
        _draw_log(canvas, subject)
        _colour_nodes(canvas, gaps, np.array(list(worst.values()), dtype=float), "worst idleness")
    if peak:
        ring = {"markerfacecolor": "none", "markeredgewidth": 1.6, "markersize": canvas.diameters[peak.gap.node] + 9}
        axes.plot(*canvas.places[peak.gap.node], "o", color=ALARM, zorder=4, gid="peak", **ring)
        canvas.legend.append(legend_entry("the peak", marker="o", color=ALARM, **ring | {"markersize": 10}))
    late = [
        node
        for node, (due, idle) in enumerate(zip(map.deadlines, worst.values(), strict=True))
        if due is not None and idle > due
    ]
    canvas.draw_names(dict.fromkeys(late, ALARM), [peak.gap.node] if peak else [])
    lines = [peak_in_words(gaps, peak)]
    if late:
        lines.append(f"Deadlines missed, in red: {len(late)}")
    set_title(axes, *lines)
    legend_below(axes, drop=0, more=canvas.legend)
