"""Idleness over time, and counterexamples."""

from dataclasses import replace
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes

from impl.bounds import corrected_bound
from impl.discretize import discretize
from impl.evaluate import evaluate_gaps
from impl.exact import Number, positive
from impl.idleness import Gaps, strategy_gaps
from impl.kernels import Array
from impl.peaks import profile
from impl.problem import Objective, Problem
from impl.recur import recur
from impl.schedule import Schedule, unroll
from impl.strategy import Strategy
from patrolcheck.explanations import patrol_of, problem_of
from patrolcheck.pictures.style import COLOURS, label, legend_below, short
from patrolcheck.pictures.timeline import draw_timeline, steady_from, window
from patrolcheck.pictures.walks import draw_travel_times, plot_map
from properties.model import Case, Counterexample

_BUCKETS = 600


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
    cost = evaluate_gaps(gaps, objective).cost
    style = {
        "color": COLOURS[index],
        "linestyle": ("-", (0, (4, 1.5)), "-")[index],
        "linewidth": (1, 1, 2)[index],
        "zorder": 3 - index / 2,
    }
    label = f"{name}, {'mean' if objective.over_time else 'peak'} {short(cost)}"
    axes.plot(*curve(gaps, objective), label=label, **style)  # type: ignore[arg-type]


def plot_idleness(
    axes: Axes, patrol: Strategy | Schedule, step: Number | None = None, objective: str | Objective = "max"
) -> None:
    """The objective over time. With `step`, a strategy is shown with its discrete and recurrent forms and the bound."""
    aim = Objective.parse(objective)
    if isinstance(patrol, Schedule):
        until = steady_from(patrol) + 2 * patrol.period
        _draw(axes, strategy_gaps(unroll(patrol, until), until), aim, "schedule from a fresh start", 0)
    else:
        _draw(axes, gaps := strategy_gaps(patrol), aim, "original", 0)
        if step is not None:
            grid = positive(step, "step")
            discrete = discretize(patrol, grid).strategy
            _draw(axes, strategy_gaps(discrete), aim, "discrete", 1)
            found, until = recur(discrete, grid, aim), discrete.moment(discrete.time[-1] - discrete.start)
            recurrent = strategy_gaps(unroll(found.schedule, until), until)
            _draw(
                axes,
                replace(recurrent, origin=int(discrete.moment(discrete.start) * recurrent.rate)),
                aim,
                f"recurrent ({found.closure})",
                2,
            )
        if step is not None and not aim.over_time:
            bound = corrected_bound(patrol.map, aim, grid, evaluate_gaps(gaps, aim).cost)
            name, top = f"bound at step {short(grid)}: {short(bound)}", axes.get_ylim()[1]
            far = bound > 4 * top  # Showing it would flatten the curves.
            axes.axhline(float(bound), color="0.1", linestyle=":", label=name + " (off the scale)" * far)
            axes.set_ylim(top=top if far else max(top, 1.05 * float(bound)))
    thinned = " (the highest value in each stretch)" * (len(axes.lines[0].get_xydata()) == _BUCKETS)  # type: ignore[arg-type]
    axes.set(xlabel="time", ylabel=f"idleness ({aim})", ylim=(0, None))
    axes.set_title(f"Idleness over time{thinned}", fontsize=10)
    legend_below(axes, 2)


def plot_counterexample(axes: Axes, counterexample: Counterexample) -> None:
    """Who is where, up to the instant of the violation. For a claim about discretizing, this is the discrete
    strategy.
    """
    value, outcome, patrol = counterexample.value, counterexample.outcome, patrol_of(counterexample)
    instant = outcome.instant
    verdict, sign = ("is refuted", ">") if outcome.refutes else ("holds here", "≤")
    story = label(outcome.story[:1].upper() + outcome.story[1:] or "Observed, against promised", 300)
    statement = label(counterexample.statement, 200)
    lines = [
        f"{label(counterexample.claim, 40)} {verdict}" + (f": “{statement}”" if statement else ""),
        f"{story}: {short(outcome.observed)} {sign} {short(outcome.promised)}",
    ]
    if patrol is None:
        plot_map(axes, map := problem_of(counterexample).map)
        draw_travel_times(axes, map)
        lines += [f"Agents: {value.agents}"] if isinstance(value, Problem) else []
    axes.set_title("\n".join(fill(line, 90) for line in lines), fontsize=9)
    if patrol is None:
        return
    if isinstance(value, Case):
        strategy = value.run.strategy
    elif isinstance(patrol, Schedule):
        instant = None if instant is None else instant + steady_from(patrol)
        strategy = unroll(patrol, steady_from(patrol) + 2 * patrol.period)
    else:
        strategy = patrol
    begin, end = window(strategy, instant, 60)
    if instant:
        end = max(instant, min(end, instant + (instant - begin) / 3 + strategy.map.min_edge))
    height = draw_timeline(axes, strategy, begin, end)
    if instant is not None:
        idleness = strategy_gaps(strategy.refined(instant)).idleness_before(instant)
        idle = [
            (height[node], float(instant - lately)) for node, lately in enumerate(idleness) if lately and node in height
        ]
        if idle:
            levels, since = zip(*idle, strict=True)
            axes.hlines(
                levels, since, float(instant), colors="#F0E442", linewidth=16, zorder=0.6, label="idle until then"
            )
        axes.axvline(float(instant), color="0.1", linestyle="--", label=f"the peak, just before {short(instant)}")
    legend_below(axes, 4)
