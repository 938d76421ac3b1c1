"""A counterexample: the node at fault over its whole gap, above the patrol that does better."""

import math
from fractions import Fraction

from matplotlib.axes import Axes

from impl.errors import require_kind
from impl.evaluation.evaluate import gaps_of
from impl.evaluation.idleness import Gaps
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from patrolcheck._text.clocks import clock, short_number
from patrolcheck._text.explanations import is_about_own_algorithm, patrol_of, problem_of
from patrolcheck.pictures.canvas import MapCanvas
from patrolcheck.pictures.gaps import Gap, gap_at, longest_gap, peak_of, times_around
from patrolcheck.pictures.own_algorithms import draw_output_and_input
from patrolcheck.pictures.style import ALARM, figure_of, legend_below, legend_entry, plain_label, set_title
from patrolcheck.pictures.timeline import Stretch, draw_gap, draw_timeline, node_order, stretch_of
from properties.claim import Case, Counterexample

_ROWS_WITH_NO_GAP = 40
_BETTER_COLOUR = "#00795A"


def _headline(counterexample: Counterexample) -> list[str]:
    outcome = counterexample.outcome
    verdict, sign = ("is refuted", ">") if outcome.refutes else ("holds here", "≤")
    first_line = f"{plain_label(counterexample.claim, 40)} {verdict}"
    if counterexample.statement:
        first_line += f": “{plain_label(counterexample.statement, 200)}”"
    story = outcome.story or "Observed, against promised"
    story = plain_label(story[0].upper() + story[1:], 300)
    if (outcome.promised, outcome.observed) == (0, 1) and is_about_own_algorithm(counterexample):
        return [first_line, story]  # A breach has its numbers in the story.
    return [first_line, f"{story}: {short_number(outcome.observed)} {sign} {short_number(outcome.promised)}"]


def _node_at_fault(counterexample: Counterexample, gaps: Gaps) -> tuple[int | None, Gap | None]:
    """The node at fault, and its gap unless it is never visited. If a planner's outcome names none, the peak's."""
    outcome = counterexample.outcome
    map = gaps.map
    node = map.index(outcome.node) if outcome.node in map.nodes else None
    if node is None and outcome.instant is not None:
        open_gaps = filter(None, (gap_at(gaps, each, outcome.instant) for each in range(len(map.nodes))))
        gap = min(open_gaps, key=lambda gap: gap.since, default=None)
        return (gap.node, gap) if gap else (None, None)
    if node is None and isinstance(counterexample.value, Case):
        return None, None
    if node is None:
        peak = peak_of(gaps, problem_of(counterexample).objective)
        return (peak.gap.node, peak.gap) if peak else (None, None)
    if node in gaps.neglected:
        return node, None
    return node, longest_gap(gaps, node) if outcome.instant is None else gap_at(gaps, node, outcome.instant)


def _times_to_show(patrol: Strategy | Schedule, gap: Gap | None, instant: Fraction | None) -> tuple[Fraction, Fraction]:
    """From a little before the gap and the instant to a little after them."""
    if gap is None:
        if isinstance(patrol, Schedule):
            return Fraction(0), 2 * patrol.period
        return times_around(patrol, instant, _ROWS_WITH_NO_GAP)
    margin = max((gap.until - gap.since) / 3, 2 * patrol.map.min_edge)
    begin = min(gap.since, instant or gap.since) - margin
    end = max(gap.until, instant or gap.until) + margin
    earliest = -patrol.period if isinstance(patrol, Schedule) else patrol.moment(patrol.start)
    return max(begin, earliest), end


def _panel_below(axes: Axes) -> Axes:
    """Shrink the axes to their upper part, and return new ones for the lower."""
    place = axes.get_subplotspec()
    if place is None:
        left, bottom, width, height = axes.get_position().bounds
        axes.set_position((left, bottom + 0.6 * height, width, 0.4 * height))
        return figure_of(axes).add_axes((left, bottom, width, 0.4 * height))
    halves = place.subgridspec(2, 1)
    axes.set_subplotspec(halves[0])
    return figure_of(axes).add_subplot(halves[1])


def _better_stretch(better: Schedule, node: int | None, span: Fraction) -> tuple[Stretch, Gap | None]:
    """The stretch around the node's longest gap. It is as long as the one above, so that both have one scale."""
    gap = None if node is None else longest_gap(gaps_of(better), node)
    if gap is None:
        return stretch_of(better, Fraction(0), span), None
    # Move the gap on by whole periods, until neither it nor a stretch centred on it begins before time 0.
    too_early_by = max((span - gap.since - gap.until) / 2, -gap.since, Fraction(0))
    shift = better.period * math.ceil(too_early_by / better.period)
    gap = Gap(gap.node, gap.since + shift, gap.until + shift)
    span = max(span, gap.until - gap.since)
    begin = max(Fraction(0), (gap.since + gap.until - span) / 2)
    return stretch_of(better, begin, begin + span), gap


def _mark_node(
    axes: Axes, stretch: Stretch, order: list[int], node: int, gap: Gap | None, *, never_visited: bool, at_fault: bool
) -> None:
    map = stretch.log.map
    demands = ""
    if (deadline := map.deadlines[node]) is not None:
        demands += f", deadline {clock(map, deadline)}"
    if map.importance[node] != 1:
        demands += f", importance {short_number(map.importance[node])}"
    colour = ALARM if at_fault else _BETTER_COLOUR
    if gap:
        idle = "idle for" if at_fault else "idle for at most"
        draw_gap(axes, gap, order, f"{idle} {clock(map, gap.until - gap.since)}{demands}", colour)
    elif never_visited:
        draw_gap(axes, Gap(node, stretch.begin - 1, stretch.end + 1), order, f"never visited{demands}", colour)


def _draw_map_alone(axes: Axes, counterexample: Counterexample) -> None:
    canvas = MapCanvas(axes, problem_of(counterexample).map)
    canvas.draw_roads()
    canvas.draw_nodes(color="white")
    canvas.draw_travel_times()
    canvas.draw_names()
    lines = _headline(counterexample)
    if isinstance(counterexample.value, Problem):
        lines.append(f"Agents: {counterexample.value.agents}")
    set_title(axes, *lines)
    legend_below(axes, drop=0, more=canvas.legend)


def plot_counterexample(axes: Axes, counterexample: Counterexample) -> None:
    """Draw the patrol at fault over the whole gap of the node at fault, above the patrol that does better.

    For a claim about discretizing, the discrete strategy is at fault, and its original is the better patrol. A case
    with no patrol is drawn as its map.

    Args:
        axes: The matplotlib axes to draw on. If there is a better patrol, they are shrunk to make room for a second
            panel.
        counterexample: The `counterexample` or the `worst` case of a verdict from `hunt`, `replay` or `check`, or the
            `case` from `explore`.
    """
    require_kind("axes", axes, Axes, "matplotlib axes")
    require_kind("counterexample", counterexample, Counterexample, "the `counterexample` of a verdict")
    value = counterexample.value
    instant = counterexample.outcome.instant
    patrol = patrol_of(counterexample)
    if patrol is None:
        _draw_map_alone(axes, counterexample)
        return
    if isinstance(value, Case) and is_about_own_algorithm(counterexample):
        draw_output_and_input(axes, _panel_below(axes), value, counterexample.claim, counterexample.outcome)
        set_title(axes, *_headline(counterexample))
        return
    if isinstance(value, Case):
        patrol = value.run.strategy
        name = f"at step {short_number(value.step)}"
        better: Schedule | None = value.schedule
        better_name = "the original"
    else:
        name = "the planner"
        better = counterexample.outcome.rival
        better_name = "a better patrol"
    gaps = gaps_of(patrol)
    node, gap = _node_at_fault(counterexample, gaps)
    if isinstance(value, Case) and (gap is None or instant is None):
        better = None  # The claim is not about what discretizing costs.

    stretch = stretch_of(patrol, *_times_to_show(patrol, gap, instant))
    stretches = [stretch]
    if better is not None:
        better_stretch, better_gap = _better_stretch(better, node, stretch.end - stretch.begin)
        stretches.append(better_stretch)
    order = node_order(stretches, [] if node is None else [node])

    draw_timeline(axes, stretch, order, node)
    set_title(axes, *_headline(counterexample))
    if node is not None:
        _mark_node(axes, stretch, order, node, gap, never_visited=node in gaps.neglected, at_fault=True)
    legend = []
    if instant is not None:
        axes.axvline(float(instant), color="0.1", linestyle="--", linewidth=1)
        legend.append(legend_entry(f"judged just before {clock(patrol.map, instant)}", color="0.1", linestyle="--"))
    if isinstance(patrol, Schedule):
        legend.append(legend_entry(f"{name} repeats every {clock(patrol.map, patrol.period)}", linestyle="none"))

    lowest = axes
    if better is not None:
        lowest = _panel_below(axes)
        draw_timeline(lowest, better_stretch, order, node)
        axes.set(xlabel="", ylabel=name)
        lowest.set_ylabel(better_name)
        if node is not None:
            never_visited = node in gaps_of(better).neglected
            _mark_node(lowest, better_stretch, order, node, better_gap, never_visited=never_visited, at_fault=False)
    legend_below(lowest, 5, more=legend)
