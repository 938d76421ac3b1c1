"""The objective over time."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from impl.algorithms.algorithm1_discretize import discretize
from impl.algorithms.algorithm1_epsilon_bounds import bounds_apply, corrected_bound
from impl.algorithms.algorithm2_recur import recur
from impl.errors import require_kind
from impl.evaluation.evaluate import Evaluation, evaluate, evaluate_gaps, gaps_of
from impl.evaluation.idleness import Gaps, strategy_gaps
from impl.evaluation.peaks import profile
from impl.model.problem import MAX, Objective
from impl.model.schedule import Schedule, unroll
from impl.model.strategy import Strategy
from impl.numeric.arrays import Array
from impl.numeric.exact import Number, positive
from patrolcheck._text.clocks import clock, cost_in_words, short_number
from patrolcheck.pictures.style import (
    ALARM,
    COLOURS,
    legend_below,
    legend_entry,
    set_title,
    time_along_x,
    time_axis,
)

_BUCKETS = 600  # A run with more gaps than this is thinned to so many points.
_FAR_BOUND = 4  # Times the height of the curves. Showing a higher bound would flatten them.
_ORIGINAL: dict[str, Any] = {"color": COLOURS[0], "linestyle": "-", "linewidth": 1, "zorder": 3}
_DISCRETE: dict[str, Any] = {"color": COLOURS[1], "linestyle": (0, (4, 1.5)), "linewidth": 1, "zorder": 2.5}
_RECURRENT: dict[str, Any] = {"color": COLOURS[2], "linestyle": "-", "linewidth": 2, "zorder": 2}
_QUANTITIES = {
    "max": "idleness of the idlest node",
    "weighted-max": "largest importance × idleness",
    "average": "mean idleness",
    "time-average": "mean idleness",
    "weighted-time-average": "mean importance × idleness",
    "norm": "norm of importance × idleness",
}


def _objective_values(gaps: Gaps, objective: Objective, idleness: Array) -> Array:
    """The objective's value for each row of idleness, in floats."""
    terms = (idleness / gaps.rate).astype(float) * np.array(objective.weights(gaps.map), dtype=float)
    top: Array = terms.max(axis=1)
    if objective.power is None:
        return top
    scaled: Array = top * np.linalg.norm(terms / np.where(top > 0, top, 1)[:, None], float(objective.power), axis=1)
    return scaled


def curve(gaps: Gaps, objective: Objective) -> tuple[Array, Array]:
    """Times and values of the objective. A long run is thinned to each bucket's highest point, so no peak is lost."""
    if len(gaps.end) <= _BUCKETS:
        instants = np.unique(np.concatenate([gaps.begin, gaps.end, np.zeros(1, dtype=gaps.end.dtype)]))
        before = gaps.before(instants)
        after = before.copy()
        ended = gaps.end < instants[-1]
        after[np.searchsorted(instants, gaps.end[ended]), gaps.node[ended]] = 0
        values = np.column_stack([_objective_values(gaps, objective, table) for table in (before, after)]).ravel()
        return (instants.repeat(2).astype(float) + gaps.origin) / gaps.rate, values
    heights = profile(gaps, objective)
    edges = np.array([int(gaps.end[-1]) * bucket // _BUCKETS for bucket in range(_BUCKETS + 1)], dtype=gaps.end.dtype)
    buckets = np.split(np.arange(len(heights)), np.searchsorted(gaps.end, edges[1:-1], side="right"))
    peaks = np.array(
        [
            gaps.end[rows[heights[rows].argmax()]] if len(rows) else edge
            for rows, edge in zip(buckets, edges[1:], strict=True)
        ],
        dtype=edges.dtype,
    )
    at_peaks, at_edges = (_objective_values(gaps, objective, gaps.before(instants)) for instants in (peaks, edges[1:]))
    ticks = np.where(at_peaks >= at_edges, peaks, edges[1:])
    return (ticks.astype(float) + gaps.origin) / gaps.rate, np.maximum(at_peaks, at_edges)


def _cost_label(result: Evaluation, objective: Objective) -> str:
    kind = "mean" if objective.over_time else "peak"
    return f"{kind} {cost_in_words(result._gaps.map, objective, result.cost)}"


def _draw_curve(axes: Axes, gaps: Gaps, objective: Objective, name: str, style: dict[str, Any]) -> None:
    result = evaluate_gaps(gaps, objective)
    times, values = curve(gaps, objective)
    axes.plot(times, values, label=f"{name}, {_cost_label(result, objective)}", **style)
    _mark_cost(axes, result, objective, style["color"])


def _mark_cost(axes: Axes, result: Evaluation, objective: Objective, colour: str) -> None:
    if objective.over_time and result.cost != math.inf:
        axes.axhline(float(result.cost), color=colour, linestyle="--", linewidth=1)
    elif result.peak_time is not None:
        ring = {"markerfacecolor": "none", "markeredgewidth": 1.6, "markersize": 10, "zorder": 4, "clip_on": False}
        axes.plot(float(result.peak_time), float(result.cost), "o", color=ALARM, gid="peak", **ring)  # type: ignore[arg-type]


def _draw_schedule(axes: Axes, schedule: Schedule, objective: Objective) -> str:
    """Draw two periods, and return a remark for the title. Unvisited nodes are left out: they would hide the rest."""
    gaps = gaps_of(schedule)
    closed = np.arange(len(gaps.node))[gaps.counted]
    # A third period supplies the gaps that are still open at the end of the second.
    shifts = [seams * schedule.length for seams in range(3)]
    begin = np.concatenate([gaps.begin[closed] + shift for shift in shifts])
    end = np.concatenate([gaps.end[closed] + shift for shift in shifts])
    counted = replace(gaps, neglected=()) if objective.power is None else gaps
    result = evaluate_gaps(counted, objective)
    if len(closed):
        columns: dict[str, Any] = {"node": np.tile(gaps.node[closed], 3), "total": np.tile(gaps.total[closed], 3)}
        steady = replace(
            gaps, begin=begin + gaps.origin, end=end + gaps.origin, origin=0, counted=slice(0, len(end)), **columns
        )
        times, values = curve(steady, objective)
    else:
        times, values = np.array([0, 2 * float(schedule.period)]), np.zeros(2)
    axes.plot(times, values, color=COLOURS[0], linewidth=1, label=_cost_label(result, objective))
    _mark_cost(axes, result, objective, COLOURS[0])
    axes.axvline(float(schedule.period), color="0.2", linestyle="--", linewidth=1, label="end of the period")
    axes.set_xlim(0, 2 * float(schedule.period))
    return f", without the {len(gaps.neglected)} nodes that are never visited" if gaps.neglected else ""


def _draw_algorithms(axes: Axes, log: Strategy, step: Fraction, objective: Objective) -> None:
    discrete = discretize(log, step).strategy
    _draw_curve(axes, strategy_gaps(discrete), objective, "discrete", _DISCRETE)
    found = recur(discrete, step, objective)
    until = discrete.moment(discrete.time[-1] - discrete.start)
    recurrent = strategy_gaps(unroll(found.schedule, until), until)
    shifted = replace(recurrent, origin=int(discrete.moment(discrete.start) * recurrent.rate))
    _draw_curve(axes, shifted, objective, f"recurrent ({found.closure})", _RECURRENT)
    if bounds_apply(log.map, objective):
        bound = corrected_bound(log.map, objective, step, evaluate(log, objective).cost)
        name = f"bound at step {short_number(step)}: {cost_in_words(log.map, objective, bound)}"
        top = axes.get_ylim()[1]
        if bound > _FAR_BOUND * top:
            name += " (off the scale)"
        else:
            top = max(top, 1.05 * float(bound))
        axes.axhline(float(bound), color="0.1", linestyle=":", label=name)
        axes.set_ylim(top=top)


def plot_idleness(
    axes: Axes, patrol: Strategy | Schedule, step: Number | None = None, objective: str | Objective = "max"
) -> None:
    """Draw the objective's value over time, with its peak or its mean marked.

    Args:
        axes: The matplotlib axes to draw on.
        patrol: A `Strategy`, which is drawn whole, or a `Schedule`, of which two periods are drawn.
        step: For a strategy, also draw its discrete and recurrent forms at this step, and the corrected bound.
        objective: What the cost measures, such as "max" or "average". `patrolcheck.evaluate` lists them all.

    Raises:
        InputError: If the objective is unknown, or the step is not positive.
    """
    require_kind("axes", axes, Axes, "matplotlib axes")
    require_kind("patrol", patrol, Strategy | Schedule, "a Strategy or a Schedule")
    grid = None if step is None else positive(step, "step")
    objective = Objective.parse(objective)
    map = patrol.map
    heading = f"The objective {objective} over time"
    if isinstance(patrol, Schedule):
        heading += _draw_schedule(axes, patrol, objective)
    else:
        _draw_curve(axes, strategy_gaps(patrol), objective, "original", _ORIGINAL)
        if grid is not None:
            _draw_algorithms(axes, patrol, grid, objective)
    shared_deadline = map.deadlines[0] if len(set(map.deadlines)) == 1 else None
    if objective == MAX and shared_deadline is not None:
        axes.axhline(float(shared_deadline), color=ALARM, linewidth=1, label=f"deadline {clock(map, shared_deadline)}")
    axes.set_ylim(0, 1.03 * axes.get_ylim()[1])
    time_along_x(axes, map, float(np.ptp(axes.get_xlim())))
    quantity = _QUANTITIES[objective.kind]
    if objective.uses_importance:
        axes.set_ylabel(f"{quantity} ({map.time_unit})" if map.time_unit else quantity)
    else:
        time_axis(axes.yaxis, map, axes.get_ylim()[1], quantity)
    axes.tick_params(labelsize=8)
    if np.size(axes.lines[0].get_xdata()) == _BUCKETS:
        heading += " (the highest value in each stretch)"
    set_title(axes, heading)
    legend = []
    if any(line.get_gid() == "peak" for line in axes.lines):
        legend.append(legend_entry("the peak", marker="o", color=ALARM, markerfacecolor="none"))
    legend_below(axes, 3, more=legend)
