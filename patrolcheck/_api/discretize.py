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
    """`bound` is the corrected one, (1 + D/w̲)·J + c·D. The paper's is (1 + `paper_epsilon`)·J.

    Both are about peaks, so for a time average every bound and ε is None.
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
        keys = "cost original_cost bound within_bound paper_bound paper_epsilon table_epsilon step"
        keys += " deadlines meets_deadlines"
        return {key: getattr(self, key) for key in keys.split()}


@dataclass(frozen=True)
class Discrete(WithBounds):
    """`within_bound` compares `compared_cost`, the cost up to the time at which every next stop is known."""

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
    grid, strategy = positive(step, "step"), as_patrol(map, log)
    if not isinstance(strategy, Strategy):
        raise InputError("this takes a finite strategy, not a schedule: `unroll` the schedule first")
    gaps = strategy_gaps(strategy)
    cost, least = evaluator.evaluate_gaps(gaps, objective).cost, gaps.least
    del gaps
    run = algorithm1.discretize(strategy, grid)
    promised = {"original_cost": cost, "step": grid, "bound": None, "paper_epsilon": None, "table_epsilon": None}
    promised["deadlines"] = strategy.map.deadline_count
    if not objective.over_time:
        promised |= {
            "bound": algorithm1_epsilon_bounds.corrected_bound(strategy.map, objective, grid, cost),
            "paper_epsilon": algorithm1_epsilon_bounds.paper_epsilon(strategy.map, grid, least),
            "table_epsilon": algorithm1_epsilon_bounds.table_epsilon(strategy.map, grid),
        }
    return run, strategy_gaps(run.strategy), promised


def discretize(
    map: MapLike, strategy: PatrolLike, step: Number, *, objective: str | Objective = "max", scale: Number = 1
) -> Discrete:
    """Algorithm 1: the same patrol with every departure on a multiple of `step`."""
    aim = Objective.parse(objective, scale)
    run, gaps, promised = discretized_with_bounds(map, strategy, step, aim)
    whole = evaluator.evaluate_gaps(gaps, aim)
    cost, on_time, known = whole.cost, whole.meets_deadlines, run.strategy.known_until
    late_peak = aim.over_time or (whole.peak_time is not None and whole.peak_time > known)
    del gaps, whole
    compared = evaluator.evaluate(run.strategy, aim, known).cost if late_peak else cost
    return Discrete(
        cost,
        within_bound=None if aim.over_time else compared <= promised["bound"],
        meets_deadlines=on_time,
        compared_cost=compared,
        _run=run,
        **promised,
    )
