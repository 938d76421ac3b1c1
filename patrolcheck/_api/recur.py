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
    """The result of Algorithms 1 and 2. It also has the attributes of `WithBounds`, such as `cost` and `bound`.

    Attributes:
        schedule: The `Schedule` that repeats a segment of the discrete strategy.
        period: Its period.
        segment: The times at which that segment begins and ends.
        closure: "exact" if a state repeated. "stitched" if none did, so that the segment's ends had to be joined.
            Theorem 2 then promises nothing, and `within_bound` only says how it turned out.
    """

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
    """Algorithms 1 and 2: discretize a strategy, and make a schedule that repeats one segment of it for ever.

    Args:
        map: A `Map`, a networkx graph, the path of a map file, or "example:NAME". See `read_map`.
        strategy: A `Strategy`, the path of a log, or rows of (time, dwell, node, agent).
        step: The paper's D, a positive time in the map's unit.
        objective: What the cost measures, such as "max" or "average". `evaluate` lists them all.
        scale: The factor in front of "norm:P". With any other objective it must be 1.
        first: Whether to take the first segment that recurs, as the paper does, and not the cheapest.

    Returns:
        A `Recurrent`, with the `schedule`, its `cost` and `period`, the `original_cost`, the corrected `bound`, and
        whether it is `within_bound`. `closure` is "exact" if a state repeated, and "stitched" if none did, in which
        case no theorem promises the bound.

    Raises:
        InputError: If `strategy` is a schedule, is not legal on the map or is faster than it allows, or if an argument
            cannot be used.

    Example:
        >>> import patrolcheck as pc
        >>> log = pc.simulate("example:depot", agents=2, duration=200)
        >>> recurrent = pc.recur("example:depot", log, step=1)
        >>> recurrent.closure, recurrent.within_bound
        ('exact', True)
    """
    aim = Objective.parse(objective, scale)
    run, gaps, promised = discretized_with_bounds(map, strategy, step, aim)
    discrete = run.strategy
    del run  # The arrays of a long log take much memory, so each goes as soon as it has been used.
    found = algorithm2.recur(discrete, promised["step"], aim, first, gaps)
    del gaps
    result = evaluator.evaluate(found.schedule, aim)
    within = None if promised["bound"] is None else result.cost <= promised["bound"]
    return Recurrent(
        result.cost, within_bound=within, meets_deadlines=result.meets_deadlines, **vars(found), **promised
    )
