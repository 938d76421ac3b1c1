"""Agents against nodes over time, with dwells, the period and the handover."""

from fractions import Fraction
from textwrap import shorten

import numpy as np
from matplotlib.axes import Axes

from impl.evaluate import evaluate
from impl.schedule import Schedule, unroll
from impl.strategy import Strategy
from patrolcheck.pictures.style import MOST_IN_LEGEND, agent_style, label, legend_below, short

_MOST_ROWS = 240
_MOST_NAMED = 40


def draw_timeline(
    axes: Axes, strategy: Strategy, begin: Fraction, end: Fraction, origin: Fraction = Fraction(0)
) -> dict[int, int]:
    """Draw the stretch from `begin` to `end`, on a clock that starts at `origin`. Returns each node's height."""
    arrive = strategy.time - strategy.dwell
    inside = np.asarray(
        (strategy.time >= int(begin * strategy.rate)) & (arrive <= int(end * strategy.rate)), dtype=bool
    )
    previous, shown = strategy.links[0], inside.copy()
    shown[previous[inside & (previous >= 0)]] = True
    shown |= (previous >= 0) & inside[previous]
    rows = np.flatnonzero(shown)
    rows = rows[np.argsort(strategy.agent[rows], kind="stable")]
    size = len(strategy.map.nodes)
    # On a large map, nodes stand in the order of their first visits, which keeps the lines short.
    order = list(range(size)) if size <= 6 else list(dict.fromkeys(strategy.node[rows].tolist()))
    height = {node: place for place, node in enumerate(order)}
    for agent, name in enumerate(strategy.agents):
        own, style = rows[strategy.agent[rows] == agent], agent_style(agent)
        lane = (agent - (len(strategy.agents) - 1) / 2) * min(0.06, 0.4 / len(strategy.agents))
        times = np.column_stack([arrive[own], strategy.time[own]]).astype(float) / strategy.rate - float(origin)
        levels = np.array([height[node] + lane for node in strategy.node[own].tolist()])
        named = f"agent {label(name)}" if agent < MOST_IN_LEGEND else None
        axes.plot(
            times.ravel(), levels.repeat(2), linewidth=0.9, markersize=3.5, markevery=(1, 2), label=named, **style
        )
        axes.hlines(levels, times[:, 0], times[:, 1], colors=style["color"], linewidth=4)
    named_nodes = order[:: 1 + len(order) // _MOST_NAMED]
    axes.set_yticks(
        [height[node] for node in named_nodes], [label(strategy.map.nodes[node]) for node in named_nodes], fontsize=7
    )
    axes.set(
        xlim=(float(begin - origin), float(end - origin) + (begin == end)),
        ylim=(len(order) - 0.4, -0.6),
        xlabel="time (thick lines are dwells)",
    )
    axes.grid(axis="y", color="0.93")
    axes.set_axisbelow(True)
    return height


def steady_from(schedule: Schedule) -> Fraction:
    """A multiple of the period by which an unrolled schedule has forgotten how it started."""
    return (2 + max(schedule.map.edges.values()) // schedule.period) * schedule.period


def window(strategy: Strategy, around: Fraction | None, rows: int) -> tuple[Fraction, Fraction]:
    """A stretch of about so many rows that includes `around`."""
    middle = 0 if around is None else int(np.searchsorted(strategy.time, int(around * strategy.rate)))
    stop = min(len(strategy), max(middle + rows // 4, rows))
    begin = strategy.start if stop <= rows else strategy.time[stop - rows]
    return strategy.moment(begin), strategy.moment(strategy.time[stop - 1])


def plot_timeline(axes: Axes, patrol: Strategy | Schedule) -> None:
    """Two periods of a schedule, or the stretch of a log around its worst idleness. Long ones are cut to stay
    legible.
    """
    if isinstance(patrol, Strategy):
        begin, end = window(patrol, evaluate(patrol).peak_time, _MOST_ROWS)
        draw_timeline(axes, patrol, begin, end)
        axes.set_title(
            "The whole log"
            if len(patrol) <= _MOST_ROWS
            else f"{_MOST_ROWS} of {len(patrol):,} departures, around the worst idleness",
            fontsize=10,
        )
    else:
        period, origin = patrol.period, steady_from(patrol)
        reach = period * min(Fraction(1), Fraction(_MOST_ROWS // 2, len(patrol) + 1))
        draw_timeline(
            axes, unroll(patrol, origin + 2 * period), origin + period - reach, origin + period + reach, origin
        )
        axes.axvline(float(period), color="0.2", linestyle="--", linewidth=1, label="end of the period")
        names = [label(name) for name in patrol.agents]
        handover = ", ".join(
            f"{names[agent]}→{names[walk]}" for agent, walk in enumerate(patrol.handover) if agent != walk
        )
        rule = (
            f"then each takes over a walk: {shorten(handover, 70, placeholder=' …')}"
            if handover
            else "then each agent repeats its own walk"
        )
        axes.set_title(
            f"Period {short(period)}{'' if reach == period else ' (shown around its end)'},\n{rule}", fontsize=10
        )
    legend_below(axes, 6)
