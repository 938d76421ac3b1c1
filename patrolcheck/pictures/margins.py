"""Each deadline beside the longest wait of its node."""

import math

from matplotlib.axes import Axes

from impl.errors import InputError, require_kind
from impl.evaluation.evaluate import evaluate
from impl.evaluation.margins import slacks
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from patrolcheck._text.clocks import clock
from patrolcheck.pictures.style import ALARM, COLOURS, legend_below, node_label, plain_label, set_title, time_along_x

MOST_BARS = 24


def plot_margins(axes: Axes, patrol: Strategy | Schedule) -> None:
    """Draw each deadline beside its node's worst idleness, the tightest first. At most 24 are shown.

    Args:
        axes: The matplotlib axes to draw on.
        patrol: A `Strategy` or a `Schedule`.

    Raises:
        InputError: If the map has no deadlines.
    """
    require_kind("axes", axes, Axes, "matplotlib axes")
    require_kind("patrol", patrol, Strategy | Schedule, "a Strategy or a Schedule")
    map = patrol.map
    all_rows = slacks(evaluate(patrol))
    if not all_rows:
        raise InputError("the map has no deadlines, so there are no margins to draw")
    rows = all_rows[:MOST_BARS]
    times = [float(time) for row in rows for time in (row.deadline, row.worst_idleness) if time != math.inf]
    right = max(times) * 1.04 or 1
    for name, colour, missed in (
        ("worst idleness", COLOURS[4], False),
        ("worst idleness, past the deadline", ALARM, True),
    ):
        places = [place for place, row in enumerate(rows) if (row.slack < 0) == missed]
        if places:
            lengths = [min(float(rows[place].worst_idleness), right) for place in places]
            axes.barh(places, lengths, height=0.6, color=colour, label=name)
    deadlines = [float(row.deadline) for row in rows]
    axes.plot(deadlines, range(len(rows)), "|", color="black", markersize=11, markeredgewidth=2, label="deadline")
    names = [node_label(axes, row.node) + (" (never)" if row.slack == -math.inf else "") for row in rows]
    axes.set_yticks(range(len(rows)), names, fontsize=8)
    axes.get_yticklabels()[0].set(weight="bold")
    axes.set(xlim=(0, right), ylim=(len(rows) - 0.4, -0.6))
    time_along_x(axes, map, right, "time between visits")
    axes.tick_params(axis="x", labelsize=8)
    tightest = rows[0]
    room = f"{clock(map, tightest.slack, down=True)} to spare" if tightest.slack >= 0 else "a missed deadline"
    lines = [f"The tightest is {plain_label(tightest.node)}, with {room}"]
    if len(rows) < len(all_rows):
        lines.append(f"The {len(rows)} tightest of {len(all_rows):,} deadlines are shown")
    set_title(axes, *lines)
    legend_below(axes)
