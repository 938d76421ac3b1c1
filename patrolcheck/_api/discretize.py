"""`discretize`: Algorithm 1, and the bounds that it keeps."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from impl.algorithms import algorithm1_discretize as algorithm1
from impl.algorithms import algorithm1_epsilon_bounds
from impl.errors import InputError
from impl.evaluation import evaluate as evaluator
from impl.evaluation.idleness import Gaps, strategy_gaps
from impl.model.problem import Objective
from impl.model.strategy import Strategy
from impl.numeric.costs import Cost, scaled
from impl.numeric.exact import Number, positive
from patrolcheck._api.read_map import MapLike
from patrolcheck._api.read_patrol import PatrolLike, as_patrol
from patrolcheck._text.display import Printable, Summary


@dataclass(frozen=True)
class WithBounds(Printable):
    """A patrol that was made from a strategy, beside the bounds on its cost.

    J is `original_cost`, D is `step`, and w̲ is the shortest travel time. The bounds are about peaks, so for a time
    average every bound and ε is None, and so is `within_bound`.

    Attributes:
        cost: The cost of the new patrol.
        original_cost: The cost of the strategy that it was made from.
        bound: The corrected bound, (1 + D/w̲)·J + c·D, where c is the objective's value when every idleness is 1.
        within_bound: Whether the new patrol keeps that bound.
        step: Every departure is a multiple of this.
        paper_epsilon: Lemma 3's ε, (1/w̲ + 2/I̲)·D, where I̲ is the least positive idleness at an arrival. It is None
            if no node is ever idle at an arrival.
        paper_bound: The paper's bound, (1 + `paper_epsilon`)·J.
        table_epsilon: D/w̲, which the paper's tables use for ε.
        meets_deadlines: Whether the new patrol meets the map's deadlines.
        deadlines: How many nodes have a deadline.
    """

    cost: Cost
    original_cost: Cost
    bound: Cost | None
    within_bound: bool | None
    step: Fraction
    paper_epsilon: Fraction | None
    table_epsilon: Fraction | None
    meets_deadlines: bool
    deadlines: int

    @property
    def paper_bound(self) -> Cost | None:
        return None if self.paper_epsilon is None else scaled(self.original_cost, 1 + self.paper_epsilon)

    def summary(self) -> Summary:
        keys = [
            "cost",
            "original_cost",
            "bound",
            "within_bound",
            "paper_bound",
            "paper_epsilon",
            "table_epsilon",
            "step",
            "deadlines",
            "meets_deadlines",
        ]
        return {key: getattr(self, key) for key in keys}


@dataclass(frozen=True)
class Discrete(WithBounds):
    """The result of Algorithm 1. It also has the attributes of `WithBounds`, such as `cost` and `bound`.

    Attributes:
        strategy: The discrete `Strategy`.
        lags: How much later each departure is than in the original: the paper's d, row by row.
        max_lags: The largest lag so far: the paper's d̄, row by row.
        compared_cost: The cost up to the time at which every agent's next stop is known. It is this that `within_bound`
            compares with `bound`.
    """

    compared_cost: Cost
    _run: algorithm1.Discretized = field(repr=False)

    @property
    def strategy(self) -> Strategy:
        return self._run.strategy

    @property
    def lags(self) -> list[Fraction]:
        """The paper's d, row by row."""
        return self._run.lags

    @property
    def max_lags(self) -> list[Fraction]:
        """The paper's d̄, row by row."""
        return self._run.max_lags

    def summary(self) -> Summary:
        return super().summary() | {
            "compared_cost": self.compared_cost,
            "compared_until": self.strategy.known_until,
            "max_lag": self.strategy.moment(self._run.max_lag_ticks[-1]),
            "departures": len(self.strategy),
        }


def discretized_with_bounds(
    map: MapLike, log: PatrolLike, step: Number, objective: Objective
) -> tuple[algorithm1.Discretized, Gaps, dict[str, Any]]:
    """Algorithm 1's run, the gaps of its result, and the bounds that the original strategy sets."""
    grid = positive(step, "step")
    strategy = as_patrol(map, log)
    if not isinstance(strategy, Strategy):
        raise InputError("this takes a finite strategy, not a schedule: `unroll` the schedule first")
    gaps = strategy_gaps(strategy)
    cost = evaluator.evaluate_gaps(gaps, objective).cost
    least = gaps.least
    del gaps  # Those of a long log take much memory.
    run = algorithm1.discretize(strategy, grid)
    promised = {"original_cost": cost, "step": grid, "bound": None, "paper_epsilon": None, "table_epsilon": None}
    promised["deadlines"] = strategy.map.deadline_count
    if algorithm1_epsilon_bounds.bounds_apply(strategy.map, objective):
        promised |= {
            "bound": algorithm1_epsilon_bounds.corrected_bound(strategy.map, objective, grid, cost),
            "paper_epsilon": algorithm1_epsilon_bounds.paper_epsilon(strategy.map, grid, least),
            "table_epsilon": algorithm1_epsilon_bounds.table_epsilon(strategy.map, grid),
        }
    return run, strategy_gaps(run.strategy), promised


def discretize(
    map: MapLike, strategy: PatrolLike, step: Number, *, objective: str | Objective = "max", scale: Number = 1
) -> Discrete:
    """Algorithm 1: delay a strategy's departures, so that each falls on a multiple of `step`.

    Args:
        map: A `Map`, a networkx graph, the path of a map file, or "example:NAME". See `read_map`.
        strategy: A `Strategy`, the path of a log, or rows of (time, dwell, node, agent).
        step: The paper's D, a positive time in the map's unit.
        objective: What the cost measures, such as "max" or "average". `evaluate` lists them all.
        scale: The factor in front of "norm:P". With any other objective it must be 1.

    Returns:
        A `Discrete`, with the new `strategy`, its `cost`, the `original_cost`, the corrected `bound`, and whether it is
        `within_bound`. For a time average there is no bound, and the last two are None.

    Raises:
        InputError: If `strategy` is a schedule, is not legal on the map or is faster than it allows, or if an argument
            cannot be used.

    Example:
        >>> import patrolcheck as pc
        >>> log = pc.simulate("example:depot", agents=2, duration=100)
        >>> discrete = pc.discretize("example:depot", log, step=2)
        >>> all(row.time % 2 == 0 for row in discrete.strategy), discrete.within_bound
        (True, True)
    """
    aim = Objective.parse(objective, scale)
    run, gaps, promised = discretized_with_bounds(map, strategy, step, aim)
    whole = evaluator.evaluate_gaps(gaps, aim)
    cost, on_time, known = whole.cost, whole.meets_deadlines, run.strategy.known_until
    late_peak = aim.over_time or (whole.peak_time is not None and whole.peak_time > known)
    del gaps, whole
    compared = evaluator.evaluate(run.strategy, aim, known).cost if late_peak else cost
    return Discrete(
        cost,
        within_bound=None if promised["bound"] is None else compared <= promised["bound"],
        meets_deadlines=on_time,
        compared_cost=compared,
        _run=run,
        **promised,
    )
