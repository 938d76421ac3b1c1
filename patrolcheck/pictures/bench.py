"""A bench as a figure: a panel for each map, with every planner's cost over the certified bound."""

import math
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from patrolcheck._text.display import Summary
from patrolcheck.pictures.style import agent_style, plain_label

_COLUMNS = 3
_SLOT = 0.8  # The width that one team's planners share.
_LARGEST_LINEAR_RATIO = 4  # Past this, the scale is logarithmic.


def _draw_solver_lines(axes: Axes, row: Summary, place: int, unit: float) -> None:
    ends = place - _SLOT / 2, place + _SLOT / 2
    if row["best_cost"] is not None:
        axes.hlines(row["best_cost"] / unit, *ends, colors="0.45", linestyles="--", linewidth=1, label="best schedule")
    axes.hlines((row["lower_bound"] or 0) / unit, *ends, colors="black", linewidth=1.2, label="lower bound")


def _draw_mean(axes: Axes, row: Summary, x: float, unit: float, style: dict[str, Any]) -> None:
    """With its interval. A mean that is missing or infinite becomes a word at the top of the panel."""
    if row["mean"] in (None, math.inf):
        word, rotation = ("failed", 90) if row["mean"] is None else ("∞", 0)
        top = axes.get_xaxis_transform()
        axes.text(x, 0.98, word, transform=top, ha="center", va="top", rotation=rotation, color=style["color"])
        mean = math.nan  # The planner still gets its entry in the legend.
    else:
        mean = row["mean"] / unit
    half_width = (row["interval"][1] - row["mean"]) / unit if row["interval"] else 0
    name = plain_label(row["planner"], 40)
    axes.errorbar(x, mean, half_width, linestyle="none", markersize=5, capsize=2, label=name, **style)


def _draw_panel(axes: Axes, rows: list[Summary], planners: list[str], relative: bool) -> None:
    teams = list(dict.fromkeys(row["agents"] for row in rows))
    for row in rows:
        place = teams.index(row["agents"])
        number = planners.index(row["planner"])
        unit = row["lower_bound"] if relative else 1
        if number == 0:
            _draw_solver_lines(axes, row, place, unit)
        x = place + _SLOT * ((number + 0.5) / len(planners) - 0.5)
        _draw_mean(axes, row, x, unit, agent_style(number))
    axes.set(xticks=range(len(teams)), xticklabels=teams, xlim=(-0.5, len(teams) - 0.5), xlabel="agents")
    axes.set_title(plain_label(rows[0]["map"], 40), fontsize=10)
    for border in np.arange(len(teams) - 1) + 0.5:
        axes.axvline(border, color="0.9", linewidth=0.8)


def bench_figure(results: list[Summary], objective: str) -> Figure:
    """Costs are divided by their bounds, unless some bound is 0 or missing."""
    maps = list(dict.fromkeys(row["map"] for row in results))
    planners = list(dict.fromkeys(row["planner"] for row in results))
    relative = all(row["lower_bound"] for row in results)
    lines = math.ceil(len(maps) / _COLUMNS)
    columns = math.ceil(len(maps) / lines)
    figure = Figure(figsize=(max(6.5, 3.6 * columns), 3.2 * lines + 0.8), layout="constrained")
    panels = figure.subplots(lines, columns, squeeze=False, sharey=relative).ravel()
    entries: dict[str, Artist] = {}
    for axes, name in zip(panels, maps, strict=False):
        _draw_panel(axes, [row for row in results if row["map"] == name], planners, relative)
        handles, names = axes.get_legend_handles_labels()
        entries |= dict(zip(names, handles, strict=True))
    for axes in panels[len(maps) :]:
        axes.set_axis_off()
    ratios = [row["ratio_to_bound"] for row in results if row["ratio_to_bound"]]
    if relative and max(ratios, default=1) > _LARGEST_LINEAR_RATIO:
        panels[0].set(yscale="log", ylim=(0.9 * min(1, *ratios), None))
        panels[0].yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter())
        panels[0].yaxis.set_major_formatter("{x:g}")
    for axes in panels[::columns]:
        axes.set_ylabel(f"cost ({objective}) ÷ lower bound" if relative else f"cost ({objective})")
    look: dict[str, Any] = {
        "loc": "outside lower center",
        "ncols": max(3, columns + 1),
        "frameon": False,
        "fontsize": 8,
    }
    figure.legend(entries.values(), entries, **look)
    return figure
