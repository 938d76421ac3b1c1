"""What a user's own algorithm gave, above the strategy that it was given."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes

from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from patrolcheck._text.explanations import input_of
from patrolcheck.pictures.style import ALARM, legend_below, legend_entry
from patrolcheck.pictures.timeline import draw_timeline, node_order, stretch_of
from properties.claim import Case, Outcome
from properties.own_algorithms.discretizing import counterparts, read_rows

_ROWS_BEFORE, _ROWS_AFTER = 14, 4  # Around the row at fault.
_MOST_ROWS = 30  # If none is.


def _times_to_show(given: Strategy, outcome: Outcome) -> tuple[Fraction, Fraction]:
    rows = list(given)
    at = outcome.terms.get("row") or sum(row.time <= (outcome.instant or -1) for row in rows)
    shown = rows[max(at - _ROWS_BEFORE, 0) : at + _ROWS_AFTER] if at else rows[:_MOST_ROWS]
    return min(row.time - row.dwell for row in shown), shown[-1].time + given.map.min_edge


def draw_output_and_input(upper: Axes, lower: Axes, case: Case, claim: str, outcome: Outcome) -> None:
    """Both have the same time axis. The row at fault is ringed in each."""
    given = input_of(case, claim)
    output = outcome.patrol
    begin, end = _times_to_show(given, outcome)
    marks = []
    if (number := outcome.terms.get("row")) is not None:
        marks = [counterparts(given, read_rows(outcome.terms["rows"]))[number - 1], list(given)[number - 1]]
        end = max([end, *(row.time + case.step for row in marks if row)])
    if output is not None and set(output.agents) == set(given.agents):  # So that each agent keeps its colour.
        numbers = np.array([output.agents.index(name) for name in given.agents])
        given = replace(given, agent=numbers[given.agent], agents=output.agents)
    if isinstance(output, Schedule):
        end = max(end, 2 * output.period)
    stretches = [None if patrol is None else stretch_of(patrol, begin, end) for patrol in (output, given)]
    order = node_order([stretch for stretch in stretches if stretch], [])
    for axes, stretch, name in zip((upper, lower), stretches, ("yours", "what it was given"), strict=True):
        if stretch is None:
            axes.text(0.5, 0.5, "nothing to draw", ha="center", transform=axes.transAxes)
            axes.set(xticks=[], yticks=[])
        else:
            draw_timeline(axes, stretch, order, None)
        axes.set_ylabel(name)
    upper.set_xlabel("")
    ring = {"marker": "o", "markersize": 13, "markerfacecolor": "none", "color": ALARM, "linestyle": "none"}
    for axes, row in zip((upper, lower), marks, strict=False):
        if row and row.node in given.map.nodes and given.map.index(row.node) in order:
            axes.plot(float(row.time), order.index(given.map.index(row.node)), zorder=9, clip_on=False, **ring)  # type: ignore[arg-type]
    legend_below(lower, 5, more=[legend_entry(f"row {number}", **ring)] if marks else [])
