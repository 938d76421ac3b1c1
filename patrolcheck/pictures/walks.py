"""A patrol on its map: a schedule's rounds with its agents on them, or how much a log uses each road."""

from bisect import bisect_left
from collections import Counter
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap

from impl.evaluation.evaluate import evaluate_gaps, gaps_of
from impl.evaluation.idleness import Gaps
from impl.evaluation.rounds import Round, rounds_of
from impl.model.maps import Edge, Map
from impl.model.problem import MAX, Objective
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.arrays import Array
from patrolcheck._text.clocks import clock, cost_in_words
from patrolcheck.pictures.ground import Ground, key
from patrolcheck.pictures.moments import Peak, peak_of, worst_finite
from patrolcheck.pictures.style import (
    ALARM,
    IDLENESS,
    MOST_IN_LEGEND,
    agent_style,
    figure_of,
    is_narrow,
    label,
    legend_below,
    time_axis,
    title,
)

_SHARED = ["#44546A", "#7B4FA3", "#5E7D1E", "#0F7F8C"]  # For rounds that belong to no one agent.
_MOST_ARROWS = 150
_MOST_NAMED_AGENTS = 30
_WIDEST_ROAD = 3.5  # Times the width of a walk.


def _beside(ground: Ground, hops: Array, lanes: Array) -> Array:
    """Each hop moved to the right of its road, so that a walk there and back reads as a loop."""
    segments = ground.places[hops]
    along = segments[:, 1] - segments[:, 0]
    along /= np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-12)
    return np.asarray(
        segments + (along[:, ::-1] * (1, -1) * lanes[:, None] * 1.9 * ground.line * ground.point)[:, None]
    )


def _arrows(ground: Ground, segments: Array, colour: str) -> None:
    along = segments[:, 1] - segments[:, 0]
    lengths, size = np.linalg.norm(along, axis=1, keepdims=True), (2.2 + ground.line) * ground.point
    chosen = np.flatnonzero(lengths[:, 0] > 6 * size)
    chosen = chosen[:: 1 + len(chosen) // _MOST_ARROWS]
    ahead, middle = along[chosen] / lengths[chosen] * size, segments[chosen, 0] + 0.58 * along[chosen]
    aside = ahead[:, ::-1] * (0.7, -0.7)
    heads = np.stack([middle + ahead, middle - ahead + aside, middle - ahead - aside], axis=1)
    ground.axes.add_collection(PolyCollection(list(heads), color=colour, linewidth=0, zorder=2), autolim=False)


def _draw_walks(ground: Ground, walks: list[tuple[str, str, list[Edge]]]) -> None:
    """Each has a name, a colour and its hops. Walks that share a road are drawn side by side on it."""
    users = Counter(hop for *_, hops in walks for hop in hops)
    drawn: Counter[Edge] = Counter()
    for number, (name, colour, hops) in enumerate(walk for walk in walks if walk[2]):
        lanes = [drawn[hop] + (0.5 if hop[::-1] in users else (1 - users[hop]) / 2) for hop in hops]
        drawn.update(hops)
        segments = _beside(ground, np.array(hops), np.array(lanes))
        ground.lines(segments, colors=colour, linewidths=ground.line, zorder=2, capstyle="round")
        _arrows(ground, segments, colour)
        if number < MOST_IN_LEGEND:
            ground.keys.append(key(name, color=colour, linewidth=2))


def place_at(round: Round, agent: int, tick: Fraction) -> tuple[int, int, float]:
    """The node that the agent last left, the one that it is on or bound for, and the share of the way behind it."""
    if not round.length:
        return round.stops[0].node, round.stops[0].node, 1.0
    time = (tick + round.head_starts[agent]) % round.length
    index = bisect_left(round.stops, time, key=lambda stop: Fraction(stop.depart))
    last, coming = round.stops[index - 1], round.stops[index % len(round.stops)]
    left = last.depart - round.length * (index == 0)
    arrives = coming.arrive + round.length * (index == len(round.stops))
    return last.node, coming.node, min(1.0, float((time - left) / (arrives - left)))


def _draw_agents(ground: Ground, schedule: Schedule, rounds: list[Round], instant: Fraction) -> None:
    """As arrowheads with flags, which nobody takes for nodes. One that is arriving stands just short of its node."""
    for round in rounds:
        for agent in round.head_starts:
            source, target, share = place_at(round, agent, instant * schedule.rate)
            along, colour = ground.places[target] - ground.places[source], agent_style(agent)["color"]
            length = float(np.linalg.norm(along))
            ahead = along / length if length else np.array([0.0, -1.0])
            place = ground.places[target] - ahead * max(
                (1 - share) * length, (ground.diameters[target] / 2 + 6) * ground.point
            )
            aside = ahead[::-1] * (0.8, -0.8)
            head = np.array([ahead, -ahead + aside, -0.4 * ahead, -ahead - aside, ahead])
            look: dict[str, Any] = {"markeredgecolor": "white", "markeredgewidth": 0.8, "markersize": 19, "zorder": 5}
            ground.axes.plot(*place, marker=head, color=colour, gid=f"agent {agent}", **look)
            ground.keep_clear(place + ground.point * 5 * head, 3)
            if len(schedule.agents) <= _MOST_NAMED_AGENTS:
                flag = {"boxstyle": "round,pad=0.22", "facecolor": colour, "edgecolor": "white", "linewidth": 0.6}
                name = label(schedule.agents[agent], 10)
                name = f"agent {name}" if len(schedule.agents) <= 6 and not is_narrow(ground.axes) else f" {name} "
                ground.write(place, 8, name, 7.5, color="white", weight="bold", bbox=flag, path_effects=[])


def _draw_rounds(ground: Ground, schedule: Schedule, instant: Fraction) -> None:
    rounds, walks, shared = rounds_of(schedule), [], 0
    for round in rounds:
        agents, nodes = sorted(round.head_starts), [stop.node for stop in round.stops]
        names = ", ".join(label(schedule.agents[agent], 10) for agent in agents)
        who = (
            f"agent {names}" if len(agents) == 1 else f"agents {names}" if len(agents) <= 5 else f"{len(agents)} agents"
        )
        colour = agent_style(agents[0])["color"] if len(agents) == 1 else _SHARED[shared % len(_SHARED)]
        shared += len(agents) > 1
        hops = list(dict.fromkeys(pairwise([*nodes, nodes[0]]))) if round.length else []
        walks.append((f"{who}: round of {clock(schedule.map, schedule.moment(round.length))}", colour, hops))
    _draw_walks(ground, walks)
    _draw_agents(ground, schedule, rounds, instant)


def _draw_log(ground: Ground, log: Strategy) -> None:
    """A short log shows each agent's walk. In a long one every agent has been everywhere, so roads show their use."""
    previous = log.links[0]
    moved = (previous >= 0) & (log.node[previous] != log.node)
    hops = np.column_stack([log.node[previous[moved]], log.node[moved]]).astype(np.int64)
    if len(hops) <= 2 * len(log.map.nodes):
        own = (
            [(u, v) for u, v in np.unique(hops[log.agent[moved] == agent], axis=0).tolist()]
            for agent in range(len(log.agents))
        )
        named = zip(log.agents, own, strict=True)
        _draw_walks(
            ground, [(f"agent {label(name)}", agent_style(n)["color"], walk) for n, (name, walk) in enumerate(named)]
        )
        return
    size = len(log.map.nodes)
    roads, trips = np.unique(hops.min(axis=1) * size + hops.max(axis=1), return_counts=True)

    def width(count: Any) -> Any:
        return ground.line * (0.25 + _WIDEST_ROAD * count / trips.max())

    segments = ground.places[np.column_stack(np.divmod(roads, size))]
    ground.lines(segments, colors=_SHARED[0], linewidths=width(trips), zorder=2, capstyle="round")
    for count in sorted({int(trips.min()), int(trips.min() + trips.max()) // 2, int(trips.max())}):
        ground.keys.append(key(f"{count:,} trip{'s' * (count > 1)}", color=_SHARED[0], linewidth=width(count)))


def _colour_nodes(ground: Ground, gaps: Gaps, idleness: Array, name: str) -> None:
    top, narrow = worst_finite(gaps), is_narrow(ground.axes)
    idleness[list(gaps.neglected)] = np.nan
    scale = LinearSegmentedColormap.from_list("idleness", IDLENESS).with_extremes(bad="white")
    dots = ground.nodes(c=idleness, cmap=scale, vmin=0, vmax=top, plotnonfinite=True)
    shape: dict[str, Any] = {"location": "bottom", "shrink": 0.85, "aspect": 30} if narrow else {"shrink": 0.7}
    bar = figure_of(ground.axes).colorbar(dots, ax=ground.axes, pad=0.02, **shape)
    time_axis(bar.long_axis, ground.map, top, name, 4 if narrow else 6)
    bar.ax.tick_params(labelsize=8)
    if gaps.neglected:
        x, y = ground.places[list(gaps.neglected)].T
        size = max(3.0, 0.7 * float(ground.diameters.mean()))
        ground.axes.plot(x, y, "x", color=ALARM, markersize=size, zorder=4, label="never visited")


def peak_in_words(gaps: Gaps, peak: Peak | None) -> str:
    if peak is None:
        return "No node is ever left waiting" if not gaps.neglected else "No agent moves"
    map, idle = gaps.map, peak.instant - peak.gap.since
    name = label(map.nodes[peak.gap.node])
    where = f"{'node ' * (len(name) < 3 or not name[0].isalpha())}{name}, just before {clock(map, peak.instant)}"
    if peak.objective == MAX:
        return f"Worst idleness {clock(map, idle)}{' of the nodes visited' * bool(gaps.neglected)}, at {where}"
    cost = cost_in_words(map, peak.objective, evaluate_gaps(gaps, peak.objective).cost)
    return f"Cost {cost} ({peak.objective}), most of all at {where}"


def plot_map(axes: Axes, subject: Map | Strategy | Schedule, objective: str | Objective = "max") -> None:
    """A map alone, or a patrol on its map. A schedule is shown as it stands just before its cost peaks."""
    ground = Ground(axes, map := subject if isinstance(subject, Map) else subject.map)
    ground.roads()
    if isinstance(subject, Map):
        ground.nodes(color="white" if ground.diameters.min() > 2.5 else "0.3")
        ground.names()
        title(
            axes, f"{label(map.name, 60) + ': ' if map.name else ''}{len(map.nodes):,} nodes, {len(map.edges):,} edges"
        )
        legend_below(axes, drop=0, more=ground.keys)
        return
    gaps = gaps_of(subject)
    peak, worst = peak_of(gaps, Objective.parse(objective)), evaluate_gaps(gaps, MAX).worst_idleness
    if isinstance(subject, Schedule):
        instant = peak.instant if peak else subject.period
        _draw_rounds(ground, subject, instant)
        _colour_nodes(ground, gaps, np.array(gaps.idleness_before(instant), dtype=float), "idleness at that moment")
    else:
        _draw_log(ground, subject)
        _colour_nodes(ground, gaps, np.array(list(worst.values()), dtype=float), "worst idleness")
    if peak:
        ring = {"markerfacecolor": "none", "markeredgewidth": 1.6, "markersize": ground.diameters[peak.gap.node] + 9}
        axes.plot(*ground.places[peak.gap.node], "o", color=ALARM, zorder=4, gid="peak", **ring)
        ground.keys.append(key("the peak", marker="o", color=ALARM, **ring | {"markersize": 10}))
    late = [
        node
        for node, (due, idle) in enumerate(zip(map.deadlines, worst.values(), strict=True))
        if due is not None and idle > due
    ]
    ground.names(dict.fromkeys(late, ALARM), [peak.gap.node] if peak else [])
    title(axes, peak_in_words(gaps, peak), *[f"Deadlines missed, in red: {len(late)}"] * bool(late))
    legend_below(axes, drop=0, more=ground.keys)
