"""`recur`: Algorithms 1 and 2."""

from dataclasses import dataclass
from fractions import Fraction

from impl.algorithms import algorithm2_recur as algorithm2
from impl.evaluation import evaluate as evaluator
from impl.model.problem import Objective
from impl.model.schedule import Schedule
from impl.numeric.exact import Number
from patrolcheck._api.discretize import WithBounds, discretized_with_bounds
from patrolcheck._api.read_map import MapLike
from patrolcheck._api.read_patrol import PatrolLike
from patrolcheck._text.display import Summary


@dataclass(frozen=True)
class Recurrent(WithBounds):
    """With `closure` "stitched" no state repeated, so Theorem 2 promises nothing and `within_bound` is just a fact."""

    schedule: Schedule
    closure: str
    segment: tuple[Fraction, Fraction]

    @property
    def period(self) -> Fraction:
        return self.schedule.period

    def summary(self) -> Summary:
        shape = {
            "closure": self.closure,
            "period": self.period,
            "segment": self.segment,
            "departures": len(self.schedule),
        }
        return super().summary() | shape


def recur(
    map: MapLike,
    strategy: PatrolLike,
    step: Number,
    *,
    objective: str | Objective = "max",
    scale: Number = 1,
    first: bool = False,
) -> Recurrent:
    """Algorithms 1 and 2: a schedule that repeats the cheapest segment that recurs, or the paper's `first` one."""
    aim = Objective.parse(objective, scale)
    run, gaps, promised = discretized_with_bounds(map, strategy, step, aim)
    discrete = run.strategy
    del run
    found = algorithm2.recur(discrete, promised["step"], aim, first, gaps)
    del gaps
    result = evaluator.evaluate(found.schedule, aim)
    within = None if aim.over_time else result.cost <= promised["bound"]
    return Recurrent(
        result.cost, within_bound=within, meets_deadlines=result.meets_deadlines, **vars(found), **promised
    )
