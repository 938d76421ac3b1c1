"""`evaluate` as a public function: the cost, the field's metrics, and what might mislead in them."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from impl.errors import InputError
from impl.evaluation import evaluate as evaluator
from impl.evaluation.idleness import Gaps
from impl.evaluation.margins import Lateness, Loss, Slack, Span
from impl.evaluation.metrics import Intervals, Metrics, end_of_start_up, metrics
from impl.model.problem import Objective
from impl.model.schedule import Schedule
from impl.numeric.costs import Cost
from impl.numeric.exact import Number, exact, number_text
from patrolcheck._api.read_map import MapLike
from patrolcheck._api.read_patrol import PatrolLike, as_patrol
from patrolcheck._text.display import Printable, Summary, words
from patrolcheck._text.margin_tables import Margins

_WEIGHTED = {"max": "weighted-max", "average": "weighted-time-average", "time-average": "weighted-time-average"}


@dataclass(frozen=True)
class Evaluation(Printable, evaluator.Evaluation):
    """`start_up` is the time at which the start-up ends, if the peak lies in it and the rest is cheaper."""

    start_up: Fraction | None = None
    notes: tuple[str, ...] = field(default=(), repr=False)
    _margins: Margins = field(kw_only=True, repr=False, compare=False)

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

    def _field_metrics(self) -> Summary:
        averages = {"time_average": self.time_average, "weighted_time_average": self.weighted_time_average}
        return averages | {"intervals": self.intervals._asdict(), "peak_in_start_up": self.start_up is not None}

    def _facts(self) -> Summary:
        return {
            "cost": self.cost,
            "time_unit": self._gaps.map.time_unit,
            "peak_time": self.peak_time,
            "peak_node": self.peak_node,
            **self._field_metrics(),
            "worst_idleness": dict(sorted(self.worst_idleness.items(), key=lambda item: item[1], reverse=True)),
            "deadlines": self._gaps.map.deadline_count,
            "deadline_violations": [violation._asdict() for violation in self.deadline_violations],
            **({"notes": self.notes} if self.notes else {}),
        }

    def summary(self) -> Summary:
        return self._facts() | self._margins.summary() | {"nodes": self.nodes}

    def _brief(self) -> Summary:
        return self._facts() | self._margins.brief()


def _start_up(result: evaluator.Evaluation, objective: Objective) -> tuple[Fraction, str] | None:
    gaps = result._gaps
    if result.peak_time is None:
        return None
    end = end_of_start_up(gaps, objective.watched(gaps.map))
    if not result.peak_time <= end < gaps.moment(int(gaps.span)):
        return None
    if (later := evaluator.evaluate_from(gaps, objective, end).cost) == result.cost:
        return None
    where = f"the peak lies in the start-up, which ends at {words(end)}"
    return end, f"{where}; from then on the cost is {words(later)}: leave the warm-up out with --from"


def _unused_importance(gaps: Gaps, objective: Objective) -> list[str]:
    if objective.uses_importance or set(gaps.map.importance) == {1}:
        return []
    other = _WEIGHTED[objective.kind]
    cost = evaluator.evaluate_gaps(gaps, Objective.parse(other)).cost
    return [
        f"the map has importances, which {objective} ignores: --objective {other} uses them, and gives {words(cost)}"
    ]


def evaluate(
    map: MapLike,
    patrol: PatrolLike,
    *,
    objective: str | Objective = "max",
    scale: Number = 1,
    until: Number | None = None,
    since: Number | None = None,
    margins: bool = False,
) -> Evaluation:
    """The exact cost and every missed deadline, of a schedule for ever or of a log from `since` to `until`.

    Idleness that was built up before `since` still counts. A schedule has no warm-up, so `since` changes nothing.
    `margins` asks for `lateness` and `if_lost` however long the patrol is.
    """
    limit, aim = None if until is None else exact(until, "until"), Objective.parse(objective, scale)
    begin, subject = None if since is None else exact(since, "--from"), as_patrol(map, patrol)
    if limit is not None and isinstance(subject, Schedule):
        raise InputError("a schedule's cost is that of its steady state, so it takes no --until: `unroll` it first")
    gaps, start_up = evaluator.gaps_of(subject, limit), None
    if isinstance(subject, Schedule):
        result = evaluator.evaluate_gaps(gaps, aim)
    elif begin is None:
        result = evaluator.evaluate_gaps(gaps, aim)
        start_up = _start_up(result, aim)
    elif begin < (end := gaps.moment(int(gaps.span))):
        result = evaluator.evaluate_from(gaps, aim, begin)
    else:
        span = f"the log runs from {number_text(gaps.moment(0))} to {number_text(end)}"
        raise InputError(f"--from {number_text(begin)} leaves nothing: on its own clock, {span}")
    notes = ([start_up[1]] if start_up else []) + _unused_importance(result._gaps, aim)
    room = Margins(subject, result, aim, Span(begin, limit), margins)
    return Evaluation(**vars(result), start_up=start_up[0] if start_up else None, notes=tuple(notes), _margins=room)
