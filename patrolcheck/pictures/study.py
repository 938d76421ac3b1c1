"""The figures of the paper's experiment, and that of the atlas."""

import math
from collections.abc import Mapping
from fractions import Fraction

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from patrolcheck._text.display import Summary
from patrolcheck.pictures.style import COLOURS, agent_style, figure_of, legend_below, new_axes, plain_label


def ratios_figure(cells: list[Summary], ratios: Mapping[str, list[float]]) -> Figure:
    figure = Figure(figsize=(9, 6.5), layout="constrained")
    names = list(dict.fromkeys(cell["map"] for cell in cells))
    for axes, (metric, values) in zip(figure.subplots(len(ratios), sharex=True), ratios.items(), strict=True):
        for index, name in enumerate(names):
            style = agent_style(index)
            shift = 0.7 * (index + 0.5) / len(names) - 0.35  # The maps stand side by side at each step.
            legend_name = plain_label(name) if name.startswith("stand-in") else f"map {plain_label(name)}"
            for closure, face in (("exact", style["color"]), ("stitched", "none")):
                points = [
                    (float(Fraction(cell["step"])) + shift, value)
                    for cell, value in zip(cells, values, strict=True)
                    if cell["map"] == name and cell["closure"] == closure
                ]
                axes.plot(
                    [x for x, _ in points],
                    [y for _, y in points],
                    linestyle="none",
                    markersize=5,
                    markerfacecolor=face,
                    label=legend_name if closure == "exact" else None,
                    **style,
                )
        axes.axhline(1, color="0.6", linewidth=0.8)
        axes.set_ylabel(f"{metric.upper()}: recurrent ÷ original")
    axes.set(
        xlabel="step D (hollow marks are stitched cells)",
        xticks=sorted({float(Fraction(cell["step"])) for cell in cells}),
    )
    if cells:
        legend_below(axes, 6)
    return figure


def segments_figure(traces: Mapping[str, list[list[list[float]]]], name: str, agents: int) -> Figure:
    """A panel for each step, on one scale, with both curves from the start of their own segment."""
    figure = Figure(figsize=(8, 1.2 + 1.35 * max(len(traces), 1)), layout="constrained")
    panels = figure.subplots(max(len(traces), 1), sharex=True, sharey=True, squeeze=False).ravel()
    for axes, (step, curves) in zip(panels, traces.items(), strict=False):
        for (times, values), text, colour in zip(curves, ("original", "discrete"), ("0.45", COLOURS[0]), strict=True):
            axes.plot([time - times[0] for time in times], values, color=colour, linewidth=1.1, label=text)
        axes.set_title(f"D = {step}", loc="left", fontsize=9, pad=2)
    panels[-1].set_xlabel("time since the segment began (s)")
    figure.supylabel("GMI (s)", fontsize=10)
    figure.suptitle(f"The recurring segment on {plain_label(name)}, with {agents} agents", fontsize=11)
    legend_below(panels[-1])
    return figure


def baselines_figure(ratios: Mapping[str, list[float]]) -> Figure:
    """A box plot for each planner of its cost ÷ the bound, over all cells of the atlas."""
    axes = new_axes(8, 1.2 + 0.38 * len(ratios))
    finite = [[ratio for ratio in values if math.isfinite(ratio)] for values in ratios.values()]
    names = [f"{name.replace('_', ' ')} ({len(values)})" for name, values in zip(ratios, finite, strict=True)]
    axes.boxplot(finite, tick_labels=names, orientation="horizontal")
    axes.set(xscale="log", xlabel="cost ÷ certified lower bound", ylabel="planner (cells with a finite cost)")
    axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 3, 5)), minor_locator=NullLocator())
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(axis="x", color="0.92")
    axes.invert_yaxis()
    return figure_of(axes)
