"""The objective over time."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from impl.algorithms.algorithm1_discretize import discretize
from impl.algorithms.algorithm1_epsilon_bounds import corrected_bound
from impl.algorithms.algorithm2_recur import recur
from impl.evaluation.evaluate import Evaluation, evaluate, evaluate_gaps, gaps_of
from impl.evaluation.idleness import Gaps, strategy_gaps
from impl.evaluation.peaks import profile
from impl.model.problem import MAX, Objective
from impl.model.schedule import Schedule, unroll
from impl.model.strategy import Strategy
from impl.numeric.arrays import Array
from impl.numeric.exact import Number, positive
from patrolcheck._text.clocks import clock, cost_in_words, short
from patrolcheck.pictures.ground import key
from patrolcheck.pictures.style import ALARM, COLOURS, is_narrow, legend_below, time_axis, title

_BUCKETS = 600
_QUANTITIES = {
    "max": "idleness of the idlest node",
    "weighted-max": "largest importance × idleness",
    "average": "mean idleness",
    "time-average": "mean idleness",
    "weighted-time-average": "mean importance × idleness",
    "norm": "norm of importance × idleness",
}


def _values(gaps: Gaps, objective: Objective, idleness: Array) -> Array:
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
        values = np.column_stack([_values(gaps, objective, table) for table in (before, after)]).ravel()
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
    at_peaks, at_edges = (_values(gaps, objective, gaps.before(instants)) for instants in (peaks, edges[1:]))
    return (np.where(at_peaks >= at_edges, peaks, edges[1:]).astype(float) + gaps.origin) / gaps.rate, np.maximum(
        at_peaks, at_edges
    )


def _draw(axes: Axes, gaps: Gaps, objective: Objective, name: str, index: int) -> None:
    result = evaluate_gaps(gaps, objective)
    times, values = curve(gaps, objective)
    style: dict[str, Any] = {"linestyle": ("-", (0, (4, 1.5)), "-")[index], "linewidth": (1, 1, 2)[index]}
    text = f"{name}, {'mean' if objective.over_time else 'peak'} {cost_in_words(gaps.map, objective, result.cost)}"
    axes.plot(times, values, label=text, color=COLOURS[index], zorder=3 - index / 2, **style)
    _mark_cost(axes, result, objective, COLOURS[index])


def _mark_cost(axes: Axes, result: Evaluation, objective: Objective, colour: str) -> None:
    if objective.over_time and result.cost != math.inf:
        axes.axhline(float(result.cost), color=colour, linestyle="--", linewidth=1)
    elif result.peak_time is not None:
        ring = {"markerfacecolor": "none", "markeredgewidth": 1.6, "markersize": 10, "zorder": 4, "clip_on": False}
        axes.plot(float(result.peak_time), float(result.cost), "o", color=ALARM, gid="peak", **ring)  # type: ignore[arg-type]


def _draw_steady(axes: Axes, schedule: Schedule, objective: Objective) -> str:
    """Two periods. Nodes that are never visited would hide all the others, so they are left out."""
    gaps = gaps_of(schedule)
    closed = np.arange(len(gaps.node))[gaps.counted]
    # A third period supplies the gaps that are still open at the end of the second.
    laps = [(column[closed], schedule.length) for column in (gaps.begin, gaps.end)]
    begin, end = (np.concatenate([ticks + lap * length for lap in range(3)]) for ticks, length in laps)
    result = (
        evaluate_gaps(replace(gaps, neglected=()), objective)
        if objective.power is None
        else evaluate_gaps(gaps, objective)
    )
    if len(closed):
        columns: dict[str, Any] = {"node": np.tile(gaps.node[closed], 3), "total": np.tile(gaps.total[closed], 3)}
        steady = replace(
            gaps, begin=begin + gaps.origin, end=end + gaps.origin, origin=0, counted=slice(0, len(end)), **columns
        )
        times, values = curve(steady, objective)
    else:
        times, values = np.array([0, 2 * float(schedule.period)]), np.zeros(2)
    cost = cost_in_words(schedule.map, objective, result.cost)
    axes.plot(times, values, color=COLOURS[0], linewidth=1, label=f"{'mean' if objective.over_time else 'peak'} {cost}")
    _mark_cost(axes, result, objective, COLOURS[0])
    axes.axvline(float(schedule.period), color="0.2", linestyle="--", linewidth=1, label="end of the period")
    axes.set_xlim(0, 2 * float(schedule.period))
    return f", without the {len(gaps.neglected)} nodes that are never visited" * bool(gaps.neglected)


def _draw_algorithms(axes: Axes, log: Strategy, step: Fraction, objective: Objective) -> None:
    discrete = discretize(log, step).strategy
    _draw(axes, strategy_gaps(discrete), objective, "discrete", 1)
    found, until = recur(discrete, step, objective), discrete.moment(discrete.time[-1] - discrete.start)
    recurrent = strategy_gaps(unroll(found.schedule, until), until)
    shifted = replace(recurrent, origin=int(discrete.moment(discrete.start) * recurrent.rate))
    _draw(axes, shifted, objective, f"recurrent ({found.closure})", 2)
    if not objective.over_time:
        bound, top = corrected_bound(log.map, objective, step, evaluate(log, objective).cost), axes.get_ylim()[1]
        name, far = f"bound at step {short(step)}: {cost_in_words(log.map, objective, bound)}", bound > 4 * top
        axes.axhline(float(bound), color="0.1", linestyle=":", label=name + " (off the scale)" * far)
        axes.set_ylim(top=top if far else max(top, 1.05 * float(bound)))  # A far one would flatten the curves.


def plot_idleness(
    axes: Axes, patrol: Strategy | Schedule, step: Number | None = None, objective: str | Objective = "max"
) -> None:
    """The objective over time. With `step`, a strategy is shown with its discrete and recurrent forms and the bound."""
    aim, map, remark = Objective.parse(objective), patrol.map, ""
    if isinstance(patrol, Schedule):
        remark = _draw_steady(axes, patrol, aim)
    else:
        _draw(axes, strategy_gaps(patrol), aim, "original", 0)
        if step is not None:
            _draw_algorithms(axes, patrol, positive(step, "step"), aim)
    if aim == MAX and len(deadlines := set(map.deadlines)) == 1 and (deadline := deadlines.pop()) is not None:
        axes.axhline(float(deadline), color=ALARM, linewidth=1, label=f"deadline {clock(map, deadline)}")
    axes.set_ylim(0, 1.03 * axes.get_ylim()[1])
    time_axis(axes.xaxis, map, float(np.ptp(axes.get_xlim())), "time", 3 if is_narrow(axes) else 7)
    if aim.uses_importance:
        axes.set_ylabel(_QUANTITIES[aim.kind] + (f" ({map.time_unit})" if map.time_unit else ""))
    else:
        time_axis(axes.yaxis, map, axes.get_ylim()[1], _QUANTITIES[aim.kind])
    axes.tick_params(labelsize=8)
    thinned = " (the highest value in each stretch)" * (np.size(axes.lines[0].get_xdata()) == _BUCKETS)
    title(axes, f"The objective {aim} over time{remark}{thinned}")
    ringed = any(line.get_gid() == "peak" for line in axes.lines)
    legend_below(axes, 3, more=[key("the peak", marker="o", color=ALARM, markerfacecolor="none")] * ringed)
