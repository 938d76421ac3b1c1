"""The paper's pipeline as public functions: simulate, evaluate, discretize, recur and unroll."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from impl.algorithms import algorithm1_discretize as algorithm1
from impl.algorithms import algorithm1_epsilon_bounds
from impl.algorithms import algorithm2_recur as algorithm2
from impl.algorithms import algorithm3_simulate as algorithm3
from impl.errors import InputError
from impl.evaluation import evaluate as evaluator
from impl.evaluation.idleness import Gaps, strategy_gaps
from impl.model import schedule as schedules
from impl.model.maps import Map
from impl.model.problem import Objective
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.costs import Cost, scaled
from impl.numeric.exact import RESOLUTION, Number, exact, positive
from patrolcheck.display import Shown, Summary, recast
from patrolcheck.formats.files import PathLike
from patrolcheck.formats.maps.building import Loaded
from patrolcheck.formats.maps.fingerprints import fingerprint
from patrolcheck.formats.maps.options import map_options
from patrolcheck.formats.maps.saving import write_map
from patrolcheck.formats.patrols import write_patrol
from patrolcheck.inputs import MapLike, PatrolLike, as_patrol, loaded, read_map


class MapInfo(Shown, Loaded):
    def summary(self) -> Summary:
        map = self.map
        return {
            "format": self.format,
            "fingerprint": fingerprint(map),
            "nodes": len(map.nodes),
            "edges": len(map.edges),
            "min_edge": map.min_edge,
            "max_edge": max(map.edges.values()),
            "symmetric": map.two_way,
            "deadlines": map.deadline_count,
            "time_unit": map.time_unit,
            "weight": self.weight,
            "dropped": self.dropped,
            "notes": self.notes,
        }


@dataclass(frozen=True)
class _Bounded(Shown):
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
class Discrete(_Bounded):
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


@dataclass(frozen=True)
class Recurrent(_Bounded):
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


def info(
    map: MapLike,
    *,
    speed: Number = 1,
    time_unit: str | None = None,
    weight: str | int | None = None,
    largest_component: bool = False,
    undirected: bool = False,
    merge_nodes: bool = False,
    vehicle: str | None = None,
    nodes: PathLike | None = None,
    format: str | None = None,
    encoding: str | None = None,
) -> MapInfo:
    """What was read from a map, and what was dropped or not used. The options are those of `read_map`."""
    options = map_options(
        speed, time_unit, weight, RESOLUTION, largest_component, undirected, merge_nodes, vehicle, encoding
    )
    return recast(loaded(map, options, format, nodes), MapInfo)


def simulate(
    map: MapLike,
    agents: int,
    duration: Number,
    *,
    seed: int = 0,
    gamma: Number = algorithm3.GAMMA,
    delay_rate: Number = 1,
) -> Strategy:
    """Algorithm 3, Greedy-Random. With probability `gamma` a departure is late by Exp(λ = `delay_rate`)."""
    return algorithm3.simulate(
        read_map(map),
        agents,
        positive(duration, "duration"),
        seed,
        exact(gamma, "gamma"),
        positive(delay_rate, "delay_rate"),
    )


def _discretized(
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
    run, gaps, promised = _discretized(map, strategy, step, aim)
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
    run, gaps, promised = _discretized(map, strategy, step, aim)
    discrete = run.strategy
    del run
    found = algorithm2.recur(discrete, promised["step"], aim, first, gaps)
    del gaps
    result = evaluator.evaluate(found.schedule, aim)
    within = None if aim.over_time else result.cost <= promised["bound"]
    return Recurrent(
        result.cost, within_bound=within, meets_deadlines=result.meets_deadlines, **vars(found), **promised
    )


def unroll(map: MapLike, schedule: PatrolLike, until: Number) -> Strategy:
    """A schedule as a strategy, from time 0 to each agent's first departure at or after `until`."""
    patrol, end = as_patrol(map, schedule), exact(until, "until")
    if not isinstance(patrol, Schedule) or end < 0:
        raise InputError("`unroll` takes a schedule, such as `recur` or `solve` writes, and a time of 0 or more")
    return schedules.unroll(patrol, end)


def write(value: Map | Strategy | Schedule, path: PathLike) -> None:
    """Atomically: a strategy as CSV, a schedule as JSON, a map as node-link JSON or (by its suffix) GraphML."""
    if isinstance(value, Strategy | Schedule):
        write_patrol(value, path)
    else:
        write_map(read_map(value), path)
