"""Agents against nodes over time, with their waits, and one node's gap singled out."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from impl.errors import require_kind
from impl.evaluation.evaluate import gaps_of
from impl.evaluation.rounds import steady_state
from impl.model.problem import Objective
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.arrays import Array
from patrolcheck._text.clocks import clock
from patrolcheck.pictures.gaps import Gap, Peak, peak_of, times_around
from patrolcheck.pictures.style import (
    ALARM,
    MOST_IN_LEGEND,
    agent_style,
    is_narrow,
    legend_below,
    legend_entry,
    node_label,
    plain_label,
    set_title,
    time_along_x,
)
from patrolcheck.pictures.walks import peak_in_words

_MOST_ROWS = 240
_MOST_NAMED = 32
_MOST_DOTS = 400
_MOST_IN_MAP_ORDER = 6  # Nodes.


class Stretch(NamedTuple):
    """The part of a log from `begin` to `end`, on a clock that reads 0 at the log's time `origin`."""

    log: Strategy
    begin: Fraction
    end: Fraction
    origin: Fraction = Fraction(0)

    def rows(self) -> Array:
        """The log's rows inside the stretch, and those at both ends of each hop that crosses it, agent by agent."""
        log = self.log
        low, high = (int((time + self.origin) * log.rate) for time in (self.begin, self.end))
        previous = log.links[0]
        leaves_after_begin = np.asarray(log.time >= low, bool)
        arrives_before_end = np.asarray(log.time - log.dwell <= high, bool)
        crossing = (previous >= 0) & leaves_after_begin & arrives_before_end[previous]
        shown = (leaves_after_begin & arrives_before_end) | crossing
        shown[previous[crossing]] = True
        rows = np.flatnonzero(shown)
        return rows[np.argsort(log.agent[rows], kind="stable")]


def stretch_of(patrol: Strategy | Schedule, begin: Fraction, end: Fraction) -> Stretch:
    if isinstance(patrol, Strategy):
        return Stretch(patrol, begin, end)
    log, origin = steady_state(patrol, end)
    return Stretch(log, max(begin, -patrol.period), end, origin)


def node_order(stretches: Sequence[Stretch], also: Sequence[int] = ()) -> list[int]:
    """On all but the smallest maps, nodes stand in the order of their first visits, which keeps the lines short."""
    size = len(stretches[0].log.map.nodes)
    if size <= _MOST_IN_MAP_ORDER:
        return list(range(size))
    visited = [node for stretch in stretches for node in stretch.log.node[stretch.rows()].tolist()]
    return list(dict.fromkeys([*visited, *also]))


def draw_timeline(axes: Axes, stretch: Stretch, order: list[int], singled_out: int | None = None) -> None:
    log = stretch.log
    rows = stretch.rows()
    height = {node: place for place, node in enumerate(order)}
    dot_size = 3.5 if len(rows) <= _MOST_DOTS else 0
    for agent, name in enumerate(log.agents):
        own = rows[log.agent[rows] == agent]
        style = agent_style(agent)
        offset = (agent - (len(log.agents) - 1) / 2) * min(0.06, 0.4 / len(log.agents))  # Keeps agents' lines apart.
        ticks = np.column_stack([log.time[own] - log.dwell[own], log.time[own]]) - int(stretch.origin * log.rate)
        times = (ticks / log.rate).astype(float)
        levels = np.array([height[node] + offset for node in log.node[own].tolist()])
        entry = f"agent {plain_label(name)}" if agent < MOST_IN_LEGEND else None
        axes.plot(
            times.ravel(), levels.repeat(2), linewidth=0.9, markersize=dot_size, markevery=(1, 2), label=entry, **style
        )
        axes.hlines(levels, times[:, 0], times[:, 1], colors=style["color"], linewidth=4)
    # If not all nodes can be named, every so many are, counted from the one that is singled out.
    stride = 1 + len(order) // _MOST_NAMED
    first = 0 if singled_out is None else height.get(singled_out, 0) % stride
    named_nodes = order[first::stride]
    names = [node_label(axes, log.map.nodes[node]) for node in named_nodes]
    axes.set_yticks([height[node] for node in named_nodes], names, fontsize=7.5)
    if singled_out in named_nodes:
        axes.get_yticklabels()[named_nodes.index(singled_out)].set(color=ALARM, weight="bold")
    begin, end = float(stretch.begin), float(stretch.end)
    if stretch.begin == stretch.end:
        end += 1
    axes.set(xlim=(begin, end), ylim=(len(order) - 0.4, -0.6 - len(order) / 30))
    time_along_x(axes, log.map, end - begin)
    axes.tick_params(axis="x", labelsize=8)
    axes.grid(axis="y", color="0.93")
    axes.set_axisbelow(True)


def draw_gap(axes: Axes, gap: Gap, order: list[int], text: str, colour: str = ALARM) -> None:
    """A bar with end stops on the node's own line, and no wider than that line."""
    level = order.index(gap.node)
    ends = float(gap.since), float(gap.until)
    axes.plot(
        ends, (level, level), color=colour, linewidth=2.5, marker="|", markersize=11, markeredgewidth=2, gid="gap"
    )
    shown = np.clip(ends, *axes.get_xlim())
    box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}
    middle = float(shown.mean()), level
    axes.annotate(text, middle, (0, 5), textcoords="offset points", ha="center", color=colour, fontsize=8, bbox=box)


def _schedule_window(schedule: Schedule, peak: Peak | None, rows: int) -> tuple[Fraction, Fraction, Fraction]:
    """The first and last time of up to two periods with about so many rows, and how much later the peak is shown."""
    period = schedule.period
    span = period * min(Fraction(2), Fraction(rows, len(schedule) + 1))
    begin = shift = Fraction(0)
    if peak:
        if peak.gap.since < 0 and peak.instant + period <= span:
            shift = period  # A gap that began before time 0 is shown as it comes round again.
        if span < 2 * period:
            begin = max(Fraction(0), peak.instant + shift - span * 9 / 10)
    return begin, begin + span, shift


def plot_timeline(axes: Axes, patrol: Strategy | Schedule, objective: str | Objective = "max") -> None:
    """Draw each agent's way from node to node over time, with its waits, and mark the gap in which the cost peaks.

    Args:
        axes: The matplotlib axes to draw on.
        patrol: A `Strategy`, which is drawn whole, or a `Schedule`, of which two periods are drawn. A long one is cut
            to the stretch where that gap ends.
        objective: What the cost measures, such as "max" or "average". `patrolcheck.evaluate` lists them all.

    Raises:
        InputError: If the objective is unknown.
    """
    require_kind("axes", axes, Axes, "matplotlib axes")
    require_kind("patrol", patrol, Strategy | Schedule, "a Strategy or a Schedule")
    gaps = gaps_of(patrol)
    most_rows = _MOST_ROWS // 2 if is_narrow(axes) else _MOST_ROWS
    peak = peak_of(gaps, Objective.parse(objective))
    if isinstance(patrol, Strategy):
        begin, end = times_around(patrol, peak.instant if peak else None, most_rows)
        shift = Fraction(0)
        is_whole = len(patrol) <= most_rows
    else:
        begin, end, shift = _schedule_window(patrol, peak, most_rows)
        is_whole = end - begin > patrol.period
    stretch = stretch_of(patrol, begin, end)
    order = node_order([stretch], [peak.gap.node] if peak else [])
    draw_timeline(axes, stretch, order, peak.gap.node if peak else None)
    if peak:
        gap = Gap(peak.gap.node, peak.gap.since + shift, peak.gap.until + shift)
        draw_gap(axes, gap, order, f"idle for {clock(patrol.map, gap.until - gap.since)}")
    if isinstance(patrol, Schedule) and begin < patrol.period < end:
        axes.axvline(float(patrol.period), color="0.2", linestyle="--", linewidth=1, label="end of the period")
    lines = [peak_in_words(gaps, peak)]
    if shift:
        lines[0] += ", and a period later"
    if not is_whole:
        lines.append(f"Only the stretch where that gap ends is shown, of {len(patrol):,} departures")
    set_title(axes, *lines)
    legend_below(axes, 6, more=[legend_entry("waiting", color="0.4", linewidth=4)] if patrol.dwell.any() else [])
