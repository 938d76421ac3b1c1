"""Each deadline beside the longest wait of its node."""

import math

from matplotlib.axes import Axes

from impl.errors import InputError
from impl.evaluation.evaluate import evaluate
from impl.evaluation.margins import slacks
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from patrolcheck._text.clocks import clock
from patrolcheck.pictures.style import ALARM, COLOURS, is_narrow, label, legend_below, time_axis, title

_MOST_ROWS = 24


def plot_margins(axes: Axes, patrol: Strategy | Schedule) -> None:
    """The tightest first."""
    map, every = patrol.map, slacks(evaluate(patrol))
    if not every:
        raise InputError("the map has no deadlines, so there are no margins to draw")
    rows, tightest = every[:_MOST_ROWS], every[0]
    reach = (
        max(float(time) for row in rows for time in (row.deadline, row.worst_idleness) if time != math.inf) * 1.04 or 1
    )
    for name, colour, missed in (
        ("worst idleness", COLOURS[4], False),
        ("worst idleness, past the deadline", ALARM, True),
    ):
        if bars := {
            place: min(float(row.worst_idleness), reach) for place, row in enumerate(rows) if (row.slack < 0) == missed
        }:
            axes.barh(list(bars), list(bars.values()), height=0.6, color=colour, label=name)
    deadlines = [float(row.deadline) for row in rows]
    axes.plot(deadlines, range(len(rows)), "|", color="black", markersize=11, markeredgewidth=2, label="deadline")
    names = [label(row.node, 12 if is_narrow(axes) else 18) + " (never)" * (row.slack == -math.inf) for row in rows]
    axes.set_yticks(range(len(rows)), names, fontsize=8)
    axes.get_yticklabels()[0].set(weight="bold")
    axes.set(xlim=(0, reach), ylim=(len(rows) - 0.4, -0.6))
    time_axis(axes.xaxis, map, reach, "time between visits", 3 if is_narrow(axes) else 7)
    axes.tick_params(axis="x", labelsize=8)
    room = f"{clock(map, tightest.slack, down=True)} to spare" if tightest.slack >= 0 else "a missed deadline"
    part = f"The {len(rows)} tightest of {len(every):,} deadlines are shown"
    title(axes, f"The tightest is {label(tightest.node)}, with {room}", *[part] * (len(rows) < len(every)))
    legend_below(axes)
