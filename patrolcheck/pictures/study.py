"""The paper's two result figures."""

from collections.abc import Mapping
from fractions import Fraction

from matplotlib.figure import Figure

from patrolcheck.display import Summary
from patrolcheck.pictures.style import COLOURS, agent_style, figure_of, label, legend_below, new_axes


def ratios_figure(cells: list[Summary], ratios: Mapping[str, list[float]]) -> Figure:
    figure = Figure(figsize=(9, 6.5), layout="constrained")
    names = list(dict.fromkeys(cell["map"] for cell in cells))
    for axes, (metric, values) in zip(figure.subplots(len(ratios), sharex=True), ratios.items(), strict=True):
        for index, name in enumerate(names):
            style, shift = agent_style(index), 0.7 * (index + 0.5) / len(names) - 0.35
            for closure, face in (("exact", style["color"]), ("stitched", "none")):
                points = [
                    (float(Fraction(c["step"])) + shift, v)
                    for c, v in zip(cells, values, strict=True)
                    if (c["map"], c["closure"]) == (name, closure)
                ]
                named = (
                    f"map {label(name)}".removeprefix("map " * name.startswith("stand-in"))
                    if closure == "exact"
                    else None
                )
                axes.plot(
                    [x for x, _ in points],
                    [y for _, y in points],
                    linestyle="none",
                    markersize=5,
                    markerfacecolor=face,
                    label=named,
                    **style,
                )
        axes.axhline(1, color="0.6", linewidth=0.8)
        axes.set_ylabel(f"{metric.upper()}: recurrent ÷ original")
    axes.set(
        xlabel="step D (hollow marks are stitched cells)",
        xticks=sorted({float(Fraction(cell["step"])) for cell in cells}),
    )
    if cells:
        legend_below(axes, 6, 0.2)
    return figure


def segments_figure(traces: Mapping[str, list[list[list[float]]]], name: str, agents: int) -> Figure:
    axes = new_axes(9, 4.5)
    for index, (step, (original, discrete)) in enumerate(traces.items()):
        colour = COLOURS[index % len(COLOURS)]
        axes.plot(*original, color=colour, linestyle=":", linewidth=1, label=f"original, for D = {step}")
        axes.plot(*discrete, color=colour, linewidth=1.3, label=f"discrete, D = {step}")
    axes.set(xlabel="time (s)", ylabel="GMI (s)", title=f"The recurring segment on {label(name)}, with {agents} agents")
    if traces:
        legend_below(axes)
    return figure_of(axes)
