"""`evaluate` as a public function: the cost, the field's metrics, and what might mislead in them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial

from impl.errors import InputError
from impl.evaluation import evaluate as evaluator
from impl.evaluation.idleness import Gaps
from impl.evaluation.margins import Lateness, Loss, Slack, Span
from impl.evaluation.metrics import Intervals, Metrics, end_of_start_up, metrics
from impl.model.problem import Objective
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.costs import Cost
from impl.numeric.exact import Number, exact, number_text
from patrolcheck._api.read_map import MapLike
from patrolcheck._api.read_patrol import PatrolLike, as_patrol
from patrolcheck._text.caveats import WEIGHTED, ignored_importance
from patrolcheck._text.display import Printable, Summary, words
from patrolcheck._text.margin_tables import Margins


@dataclass(frozen=True)
class Evaluation(Printable, evaluator.Evaluation):
    """A patrol's exact cost, its missed deadlines, its margins, and the metrics that other tools report.

    Attributes:
        cost: The paper's J. It is infinite if a schedule never visits a node that counts.
        peak_time: The cost is reached just before this time. None for a time average, and for a cost of 0 or infinity.
        peak_node: The node that adds most to the cost, or None if the cost is 0.
        worst_idleness: The longest wait of each node, by name.
        meets_deadlines: Whether no node waits longer than its deadline.
        deadline_violations: Each wait that is too long, with `node`, `deadline`, `idleness`, `since` and `until`.
        time_average: Idleness, averaged over the nodes and over time.
        weighted_time_average: The same for importance × idleness.
        intervals: `count`, `min`, `mean`, `std`, `quadratic_mean` and `max` of the intervals between visits.
        nodes: A dictionary for each node, with its own worst idleness, time average and intervals.
        slack: For each deadline, the tightest first: `node`, `deadline`, `worst_idleness` and `slack`.
        lateness: How far any one agent may fall behind (`allowed`), and which `agent` could then miss which `node`.
            None if there is no deadline, if one is missed already, or if it was not worked out.
        if_lost: For each `agent`, the `cost`, `deadlines_missed` and `nodes_unvisited` without it. None if it was not
            worked out.
        start_up: When a log's start-up ends, if the peak lies in it and the rest is cheaper. Otherwise None.
        notes: What might mislead in these figures.
        known_until: For a log, when the first agent's rows end. A later peak may be due only to the missing rows.
        known_cost: The cost up to then. None for a schedule, and if `since` leaves nothing of that time.
    """

    start_up: Fraction | None = None
    notes: tuple[str, ...] = field(default=(), repr=False)
    _margins: Margins = field(kw_only=True, repr=False, compare=False)
    known_until: Fraction | None = field(default=None, kw_only=True, repr=False, compare=False)
    _cost_while_known: Callable[[], Cost | None] = field(default=type(None), kw_only=True, repr=False, compare=False)

    @cached_property
    def known_cost(self) -> Cost | None:
        return self._cost_while_known()

    @property
    def slack(self) -> list[Slack]:
        return self._margins.slack

    @property
    def lateness(self) -> Lateness | None:
        return self._margins.lateness

    @property
    def if_lost(self) -> list[Loss] | None:
        return self._margins.losses

    @cached_property
    def _metrics(self) -> Metrics:
        return metrics(self._gaps)

    @property
    def time_average(self) -> Cost:
        return self._metrics.time_average

    @property
    def weighted_time_average(self) -> Cost:
        return self._metrics.weighted_time_average

    @property
    def intervals(self) -> Intervals:
        return self._metrics.intervals

    @property
    def nodes(self) -> list[Summary]:
        """A row for each node."""
        columns = self.worst_idleness.items(), self._metrics.node_averages, self._metrics.node_intervals
        return [
            {"node": name, "worst_idleness": worst, "time_average": average}
            | {f"interval_{key}": value for key, value in intervals._asdict().items()}
            for (name, worst), average, intervals in zip(*columns, strict=True)
        ]

    def _other_metrics(self) -> Summary:
        averages = {"time_average": self.time_average, "weighted_time_average": self.weighted_time_average}
        return averages | {"intervals": self.intervals._asdict(), "peak_in_start_up": self.start_up is not None}

    def _facts(self) -> Summary:
        facts = {
            "cost": self.cost,
            "time_unit": self._gaps.map.time_unit,
            "peak_time": self.peak_time,
            "peak_node": self.peak_node,
            **({} if self.known_until is None else {"known_until": self.known_until, "known_cost": self.known_cost}),
            **self._other_metrics(),
            "worst_idleness": dict(sorted(self.worst_idleness.items(), key=lambda item: item[1], reverse=True)),
            "deadlines": self._gaps.map.deadline_count,
            "deadline_violations": [violation._asdict() for violation in self.deadline_violations],
        }
        if self.notes:
            facts["notes"] = self.notes
        return facts

    def summary(self) -> Summary:
        return self._facts() | self._margins.summary() | {"nodes": self.nodes}

    def _brief(self) -> Summary:
        return self._facts() | self._margins.brief()


def _end_of_log(gaps: Gaps) -> Fraction:
    return gaps.moment(int(gaps.span))


def _costly_start_up(result: evaluator.Evaluation, objective: Objective) -> tuple[Fraction | None, list[str]]:
    """If a log's peak lies in its start-up and the rest is cheaper: when the start-up ends, and a note on it."""
    gaps = result._gaps
    if result.peak_time is None:
        return None, []
    end = end_of_start_up(gaps, objective.watched(gaps.map))
    if result.peak_time > end or end >= _end_of_log(gaps):
        return None, []
    later_cost = evaluator.evaluate_from(gaps, objective, end).cost
    if later_cost == result.cost:
        return None, []
    where = f"the peak lies in the start-up, which ends at {words(end)}"
    return end, [f"{where}; from then on the cost is {words(later_cost)}: leave the warm-up out with --from"]


def _cost_while_known(log: Strategy, result: evaluator.Evaluation, objective: Objective, span: Span) -> Cost | None:
    since, until = span
    known = log.known_until if until is None else min(log.known_until, until)
    if since is not None and since >= known:
        return None
    if objective.over_time or (result.peak_time is not None and result.peak_time > known):
        return evaluate(log.map, log, objective=objective, until=known, since=since).cost
    return result.cost


def _notes_on_importance(gaps: Gaps, objective: Objective) -> list[str]:
    if not (notes := ignored_importance(gaps.map, objective)):
        return []
    cost = evaluator.evaluate_gaps(gaps, Objective.parse(WEIGHTED[objective.kind])).cost
    return [f"{notes[0]}, and gives {words(cost)}"]


def evaluate(
    map: MapLike,
    patrol: PatrolLike,
    *,
    objective: str | Objective = "max",
    scale: Number = 1,
    until: Number | None = None,
    since: Number | None = None,
    margins: bool = False,
    as_recorded: bool = False,
) -> Evaluation:
    """Work out a patrol's exact cost and every deadline that it misses.

    A schedule is judged in its steady state, for ever. A log is judged from its first arrival to its last departure.

    Args:
        map: A `Map`, a networkx graph, the path of a map file, or "example:NAME". See `read_map`.
        patrol: A `Strategy`, a `Schedule`, the path of one, or rows of (time, dwell, node, agent).
        objective: What the cost measures: "max" (the worst idleness), "weighted-max" (the same, times importance),
            "average" (the peak of the mean over nodes), "norm:P" (the peak of the P-norm of importance × idleness),
            "time-average" or "weighted-time-average".
        scale: The factor in front of "norm:P". With any other objective it must be 1.
        until: Judge a log only up to this time. A schedule takes none.
        since: Leave out a log's warm-up before this time. Idleness that was built up by then still counts. A schedule
            has no warm-up, so for one it changes nothing.
        margins: Whether to work out `lateness` and `if_lost` even for a patrol so long that this is slow.
        as_recorded: Whether to take a log's times as they are, even where a hop does not take the map's time.

    Returns:
        An `Evaluation`, with the `cost`, its `peak_time` and `peak_node`, each node's `worst_idleness`,
        `meets_deadlines`, the `deadline_violations`, the margins, and the metrics that other tools report.

    Raises:
        InputError: If the patrol is not legal on the map, if `since` leaves nothing of the log, or if an argument
            cannot be used.

    Example:
        >>> import patrolcheck as pc
        >>> rows = [(0, 0, "vault", "x"), (2, 0, "hall", "x"), (4, 0, "yard", "x"), (7, 0, "gate", "x")]
        >>> result = pc.evaluate("example:depot", rows)
        >>> print(result.cost, [late.node for late in result.deadline_violations])
        7 ['vault']
    """
    until = None if until is None else exact(until, "until")
    objective = Objective.parse(objective, scale)
    since = None if since is None else exact(since, "--from")
    patrol = as_patrol(map, patrol, as_recorded)
    if until is not None and isinstance(patrol, Schedule):
        raise InputError("a schedule's cost is that of its steady state, so it takes no --until: `unroll` it first")
    gaps = evaluator.gaps_of(patrol, until)
    start_up = None
    notes: list[str] = []
    if isinstance(patrol, Schedule):
        result = evaluator.evaluate_gaps(gaps, objective)
    elif since is None:
        result = evaluator.evaluate_gaps(gaps, objective)
        start_up, notes = _costly_start_up(result, objective)
    elif since < _end_of_log(gaps):
        result = evaluator.evaluate_from(gaps, objective, since)
    else:
        span = f"the log runs from {number_text(gaps.moment(0))} to {number_text(_end_of_log(gaps))}"
        raise InputError(f"--from {number_text(since)} leaves nothing: on its own clock, {span}")
    notes += _notes_on_importance(result._gaps, objective)
    lazy_margins = Margins(patrol, result, objective, Span(since, until), always=margins)
    evaluation = Evaluation(**vars(result), start_up=start_up, notes=tuple(notes), _margins=lazy_margins)
    if isinstance(patrol, Schedule):
        return evaluation
    known_cost = partial(_cost_while_known, patrol, result, objective, Span(since, until))
    return replace(evaluation, known_until=patrol.known_until, _cost_while_known=known_cost)
