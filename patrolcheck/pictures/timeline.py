"""Agents against nodes over time, with their waits, and one node's gap singled out."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from impl.evaluation.evaluate import gaps_of
from impl.evaluation.rounds import steady_state
from impl.model.problem import Objective
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.arrays import Array
from patrolcheck._text.clocks import clock
from patrolcheck.pictures.ground import key
from patrolcheck.pictures.moments import Gap, peak_of, window
from patrolcheck.pictures.style import (
    ALARM,
    MOST_IN_LEGEND,
    agent_style,
    is_narrow,
    label,
    legend_below,
    time_axis,
    title,
)
from patrolcheck.pictures.walks import peak_in_words

_MOST_ROWS = 240
_MOST_NAMED = 32
_MOST_DOTS = 400


class Stretch(NamedTuple):
    """Of a log, from `begin` to `end` on a clock that starts at `origin`."""

    log: Strategy
    begin: Fraction
    end: Fraction
    origin: Fraction = Fraction(0)

    def rows(self) -> Array:
        """Those inside it and next to it, agent by agent."""
        log = self.log
        low, high = (int((time + self.origin) * log.rate) for time in (self.begin, self.end))
        previous, left, arrived = (
            log.links[0],
            np.asarray(log.time >= low, bool),
            np.asarray(log.time - log.dwell <= high, bool),
        )
        crossing = (previous >= 0) & left & arrived[previous]
        shown = (left & arrived) | crossing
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
    if (size := len(stretches[0].log.map.nodes)) <= 6:
        return list(range(size))
    return list(dict.fromkeys([*(node for each in stretches for node in each.log.node[each.rows()].tolist()), *also]))


def draw_timeline(axes: Axes, stretch: Stretch, order: list[int], singled_out: int | None = None) -> None:
    log, rows, height = stretch.log, stretch.rows(), {node: place for place, node in enumerate(order)}
    for agent, name in enumerate(log.agents):
        own, style = rows[log.agent[rows] == agent], agent_style(agent)
        lane = (agent - (len(log.agents) - 1) / 2) * min(0.06, 0.4 / len(log.agents))
        ticks = np.column_stack([log.time[own] - log.dwell[own], log.time[own]]) - int(stretch.origin * log.rate)
        times, levels = (
            (ticks / log.rate).astype(float),
            np.array([height[node] + lane for node in log.node[own].tolist()]),
        )
        named, dot = f"agent {label(name)}" if agent < MOST_IN_LEGEND else None, 3.5 * (len(rows) <= _MOST_DOTS)
        axes.plot(
            times.ravel(), levels.repeat(2), linewidth=0.9, markersize=dot, markevery=(1, 2), label=named, **style
        )
        axes.hlines(levels, times[:, 0], times[:, 1], colors=style["color"], linewidth=4)
    stride = 1 + len(order) // _MOST_NAMED
    named_nodes = order[height.get(-1 if singled_out is None else singled_out, 0) % stride :: stride]
    names = [label(log.map.nodes[node], 12 if is_narrow(axes) else 18) for node in named_nodes]
    axes.set_yticks([height[node] for node in named_nodes], names, fontsize=7.5)
    if singled_out in named_nodes:
        axes.get_yticklabels()[named_nodes.index(singled_out)].set(color=ALARM, weight="bold")
    begin, end = float(stretch.begin), float(stretch.end) + (stretch.begin == stretch.end)
    axes.set(xlim=(begin, end), ylim=(len(order) - 0.4, -0.6 - len(order) / 30))
    time_axis(axes.xaxis, log.map, end - begin, "time", 3 if is_narrow(axes) else 7)
    axes.tick_params(axis="x", labelsize=8)
    axes.grid(axis="y", color="0.93")
    axes.set_axisbelow(True)


def draw_gap(axes: Axes, gap: Gap, order: list[int], text: str, colour: str = ALARM) -> None:
    """A bar with end stops on the node's own line, and no wider than that line."""
    level, ends = order.index(gap.node), (float(gap.since), float(gap.until))
    axes.plot(
        ends, (level, level), color=colour, linewidth=2.5, marker="|", markersize=11, markeredgewidth=2, gid="gap"
    )
    shown = np.clip(ends, *axes.get_xlim())
    box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}
    middle = float(shown.mean()), level
    axes.annotate(text, middle, (0, 5), textcoords="offset points", ha="center", color=colour, fontsize=8, bbox=box)


def plot_timeline(axes: Axes, patrol: Strategy | Schedule, objective: str | Objective = "max") -> None:
    """A schedule's first two periods, or a whole log. A long one is cut to the stretch before its peak."""
    gaps, most = gaps_of(patrol), _MOST_ROWS // (1 + is_narrow(axes))
    peak = peak_of(gaps, Objective.parse(objective))
    if isinstance(patrol, Strategy):
        begin, end = window(patrol, peak and peak.instant, most)
        whole, shift = len(patrol) <= most, Fraction(0)
    else:
        span = patrol.period * min(Fraction(2), Fraction(most, len(patrol) + 1))
        whole = span > patrol.period
        # A gap that began before time 0 is shown as it comes round again.
        shift = patrol.period * bool(peak and peak.gap.since < 0 and peak.instant + patrol.period <= span)
        begin = (
            max(Fraction(0), peak.instant + shift - span * 9 / 10) if peak and span < 2 * patrol.period else Fraction(0)
        )
        end = begin + span
    stretch = stretch_of(patrol, begin, end)
    order = node_order([stretch], [peak.gap.node] if peak else [])
    draw_timeline(axes, stretch, order, peak and peak.gap.node)
    if peak:
        gap = Gap(peak.gap.node, peak.gap.since + shift, peak.gap.until + shift)
        draw_gap(axes, gap, order, f"idle for {clock(patrol.map, gap.until - gap.since)}")
    if isinstance(patrol, Schedule) and begin < patrol.period < end:
        axes.axvline(float(patrol.period), color="0.2", linestyle="--", linewidth=1, label="end of the period")
    part = f"Only the stretch where that gap ends is shown, of {len(patrol):,} departures"
    title(axes, peak_in_words(gaps, peak) + ", and a period later" * bool(shift), *[part] * (not whole))
    legend_below(axes, 6, more=[key("waiting", color="0.4", linewidth=4)] if patrol.dwell.any() else [])
