"""A counterexample: the node at fault over its whole gap, above the patrol that does better."""

import math
from fractions import Fraction

from matplotlib.axes import Axes

from impl.evaluation.evaluate import gaps_of
from impl.evaluation.idleness import Gaps
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from patrolcheck._text.clocks import clock, short
from patrolcheck._text.explanations import patrol_of, problem_of
from patrolcheck.pictures.ground import Ground, key
from patrolcheck.pictures.moments import Gap, gap_at, longest_gap, peak_of, window
from patrolcheck.pictures.style import ALARM, figure_of, label, legend_below, title
from patrolcheck.pictures.timeline import Stretch, draw_gap, draw_timeline, node_order, stretch_of
from properties.claim import Case, Counterexample

_ROWS_WITH_NO_GAP = 40
_FINE = "#00795A"


def _headline(counterexample: Counterexample) -> list[str]:
    outcome, statement = counterexample.outcome, label(counterexample.statement, 200)
    verdict, sign = ("is refuted", ">") if outcome.refutes else ("holds here", "≤")
    story = label(outcome.story[:1].upper() + outcome.story[1:] or "Observed, against promised", 300)
    return [
        f"{label(counterexample.claim, 40)} {verdict}" + (f": “{statement}”" if statement else ""),
        f"{story}: {short(outcome.observed)} {sign} {short(outcome.promised)}",
    ]


def _at_fault(counterexample: Counterexample, gaps: Gaps) -> tuple[int | None, Gap | None]:
    """The node, and its gap unless it is never visited. A claim about a planner may name neither: then the peak."""
    outcome, map = counterexample.outcome, gaps.map
    node = map.index(outcome.node) if outcome.node in map.nodes else None
    if node is None and outcome.instant is not None:
        open_gaps = filter(None, (gap_at(gaps, each, outcome.instant) for each in range(len(map.nodes))))
        gap = min(open_gaps, key=lambda gap: gap.since, default=None)
        return gap and gap.node, gap
    if node is None and isinstance(counterexample.value, Case):
        return None, None
    if node is None:
        peak = peak_of(gaps, problem_of(counterexample).objective)
        return (peak.gap.node, peak.gap) if peak else (None, None)
    if node in gaps.neglected:
        return node, None
    return node, longest_gap(gaps, node) if outcome.instant is None else gap_at(gaps, node, outcome.instant)


def _around(patrol: Strategy | Schedule, gap: Gap | None, instant: Fraction | None) -> tuple[Fraction, Fraction]:
    if gap is None:
        return (
            (Fraction(0), 2 * patrol.period)
            if isinstance(patrol, Schedule)
            else window(patrol, instant, _ROWS_WITH_NO_GAP)
        )
    margin = max((gap.until - gap.since) / 3, 2 * patrol.map.min_edge)
    begin, end = min(gap.since, instant or gap.since) - margin, max(gap.until, instant or gap.until) + margin
    return (
        (max(begin, -patrol.period), end)
        if isinstance(patrol, Schedule)
        else (max(begin, patrol.moment(patrol.start)), end)
    )


def _panel_below(axes: Axes) -> Axes:
    if (place := axes.get_subplotspec()) is None:
        left, bottom, width, height = axes.get_position().bounds
        axes.set_position((left, bottom + 0.6 * height, width, 0.4 * height))
        return figure_of(axes).add_axes((left, bottom, width, 0.4 * height))
    halves = place.subgridspec(2, 1)
    axes.set_subplotspec(halves[0])
    return figure_of(axes).add_subplot(halves[1])


def _better_stretch(better: Schedule, node: int | None, span: Fraction) -> tuple[Stretch, Gap | None]:
    """As long as the stretch above it, so that the two gaps are drawn to one scale."""
    if gap := None if node is None else longest_gap(gaps_of(better), node):
        shift = better.period * math.ceil(
            max(span - gap.since - gap.until, -2 * gap.since, Fraction(0)) / 2 / better.period
        )
        gap = Gap(gap.node, gap.since + shift, gap.until + shift)
        span = max(span, gap.until - gap.since)
    begin = max(Fraction(0), (gap.since + gap.until - span) / 2) if gap else Fraction(0)
    return stretch_of(better, begin, begin + span), gap


def _mark(axes: Axes, stretch: Stretch, order: list[int], node: int, gap: Gap | None, never: bool, colour: str) -> None:
    map = stretch.log.map
    due = "" if (deadline := map.deadlines[node]) is None else f", deadline {clock(map, deadline)}"
    weight = "" if map.importance[node] == 1 else f", importance {short(map.importance[node])}"
    if gap:
        draw_gap(
            axes,
            gap,
            order,
            f"idle for {'at most ' * (colour == _FINE)}{clock(map, gap.until - gap.since)}{due}{weight}",
            colour,
        )
    elif never:
        draw_gap(axes, Gap(node, stretch.begin - 1, stretch.end + 1), order, f"never visited{due}{weight}", colour)


def plot_counterexample(axes: Axes, counterexample: Counterexample) -> None:
    """For a claim about discretizing, the discrete strategy is at fault, and its original is the better patrol."""
    value, outcome, patrol = counterexample.value, counterexample.outcome, patrol_of(counterexample)
    if patrol is None:
        ground = Ground(axes, problem_of(counterexample).map)
        ground.roads()
        ground.nodes(color="white")
        ground.travel_times()
        ground.names()
        title(axes, *_headline(counterexample), *([f"Agents: {value.agents}"] if isinstance(value, Problem) else []))
        legend_below(axes, drop=0, more=ground.keys)
        return
    better, names = outcome.rival, ("the planner", "a better patrol")
    if isinstance(value, Case):
        patrol, better, names = value.run.strategy, value.schedule, (f"at step {short(value.step)}", "the original")
    node, gap = _at_fault(counterexample, gaps := gaps_of(patrol))
    stretch = stretch_of(patrol, *_around(patrol, gap, outcome.instant))
    below = None if better is None else _better_stretch(better, node, stretch.end - stretch.begin)
    if isinstance(value, Case) and (gap is None or outcome.instant is None):
        below = None  # The claim is about something else than what discretizing costs.
    order = node_order([stretch, *([below[0]] if below else [])], [] if node is None else [node])
    draw_timeline(lowest := axes, stretch, order, node)
    title(axes, *_headline(counterexample))
    if node is not None:
        _mark(axes, stretch, order, node, gap, node in gaps.neglected, ALARM)
    if outcome.instant is not None:
        axes.axvline(float(outcome.instant), color="0.1", linestyle="--", linewidth=1)
    if below and better is not None:
        draw_timeline(lowest := _panel_below(axes), below[0], order, node)
        axes.set(xlabel="", ylabel=names[0])
        lowest.set_ylabel(names[1])
        if node is not None:
            _mark(lowest, below[0], order, node, below[1], node in gaps_of(better).neglected, _FINE)
    instant = outcome.instant
    line = (
        []
        if instant is None
        else [key(f"judged just before {clock(patrol.map, instant)}", color="0.1", linestyle="--")]
    )
    if isinstance(patrol, Schedule):
        line.append(key(f"{names[0]} repeats every {clock(patrol.map, patrol.period)}", linestyle="none"))
    legend_below(lowest, 5, more=line)
